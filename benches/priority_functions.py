"""Functions in FunSearch's form, written for the benchmark in the styles that the published ones have."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Bins = NDArray[np.int64]
Priority = Callable[[Any, Bins], Any]

BY_KIND: dict[str, list[Priority]] = {}


def kind(name: str) -> Callable[[Priority], Priority]:
    def listed(function: Priority) -> Priority:
        BY_KIND.setdefault(name, []).append(function)
        return function

    return listed


@kind("table")
def best_fit(item: int, bins: Bins) -> Any:
    return item - bins


@kind("table")
def steps(item: int, bins: Bins) -> Any:
    return np.array([5, 4, 3, 0.5, 1, 2])[np.searchsorted([1, 3, 6, 14, 30], bins - item)]


@kind("table")
def shuns_small_gaps(item: int, bins: Bins) -> Any:
    gap = bins - item
    return np.where((gap > 2) & (gap < 18), -1000, -gap)


@kind("table")
def two_bells(item: int, bins: Bins) -> Any:
    gap = bins - item
    return 3 * np.exp(-(gap**2) / 4) + np.exp(-((gap - 40) ** 2) / 300) + 0.01 * np.log(item / bins)


@kind("table")
def bonuses(item: int, bins: Bins) -> Any:
    scores = np.zeros(len(bins))
    gap = bins - item
    scores[gap == 0] += 100
    snug = (gap > 0) & (gap < 0.08 * bins)
    scores[snug] += 20 / gap[snug]
    scores[bins == bins.max()] -= 1
    if np.any(gap >= 0):
        scores += item / bins
    return scores


@kind("table")
def logistic(item: int, bins: Bins) -> Any:
    fill = (bins.max() - bins + item) / bins.max()
    return 1 / (1 + np.exp(-12 * (fill - 0.9))) + 0.3 * np.sqrt(np.abs(fill - 0.75))


@kind("table")
def near_multiples(item: int, bins: Bins) -> Any:
    gap = bins - item
    distance = np.abs(gap[:, None] - np.array([0, 30, 40, 50])).min(axis=1)
    return -distance - 0.05 * gap


@kind("table")
def truncated(item: int, bins: Bins) -> Any:
    scores = np.zeros_like(bins)
    used = bins < bins.max()
    scores[used] = 3 * item / (bins[used] - item + 1)
    return scores


@kind("reductions")
def far_from_mean(item: int, bins: Bins) -> Any:
    return np.abs(bins - item - bins.mean()) / (bins + 1)


@kind("reductions")
def standardised(item: int, bins: Bins) -> Any:
    gap = bins - item
    return 2 / (gap + 0.5) - np.tanh((gap - gap.mean()) / (10 * gap.std() + 1))


@kind("reductions")
def min_max_scaled(item: int, bins: Bins) -> Any:
    gap = bins - item
    scaled = (gap - gap.min()) / (gap.max() - gap.min() + 1e-9)
    return np.where(gap < 3, 2.0, 1 / (1 + np.exp(5 * (scaled - 0.4))))


@kind("reductions")
def below_median(item: int, bins: Bins) -> Any:
    return np.where(bins < np.median(bins), item / bins, 0.4) + (bins == item)


@kind("reductions")
def between_quartiles(item: int, bins: Bins) -> Any:
    low, high = np.percentile(bins, [25, 75])
    return -np.log1p(bins - item) * np.where(bins < low, 0.8, 1.0) * (1 + (high - low) / 100)


@kind("reductions")
def share_of_total(item: int, bins: Bins) -> Any:
    gap = bins - item
    return np.exp(-gap / 3) - 50 * gap / np.sum(bins)


@kind("reductions")
def by_phase(item: int, bins: Bins) -> Any:
    used = bins[bins < bins.max()]
    if len(used) > 0 and used.mean() > item + 15:
        return np.cos((bins - item) / 7) - bins / 200
    return item / bins


@kind("reductions")
def softmax(item: int, bins: Bins) -> Any:
    weights = np.exp((item - bins) / 8)
    return weights / weights.sum() + 0.1 * (bins - item > 25) * (bins < bins.max())


@kind("neighbours")
def drop_from_previous(item: int, bins: Bins) -> Any:
    scores = (bins.max() - bins) ** 2 / item + (bins / item) ** 2
    scores[bins > item] *= -1
    scores[1:] -= scores[:-1]
    return scores


@kind("neighbours")
def smoothed(item: int, bins: Bins) -> Any:
    tightness = 1 / (bins - item + 1)
    return tightness + 0.05 * (np.roll(tightness, 1) + np.roll(tightness, -1))


@kind("neighbours")
def differences(item: int, bins: Bins) -> Any:
    return item / bins - 0.001 * np.abs(np.diff(bins, prepend=0))


@kind("places")
def earlier_is_better(item: int, bins: Bins) -> Any:
    return 30 / (bins - item + 0.5) - np.arange(len(bins))


@kind("places")
def later_is_better(item: int, bins: Bins) -> Any:
    return item / bins + 0.01 * np.log(np.arange(1, len(bins) + 1))


@kind("places")
def discounted(item: int, bins: Bins) -> Any:
    return np.exp(-(bins - item) / 5) / np.sqrt(np.arange(1, len(bins) + 1))


@kind("places")
def rewards_tightest(item: int, bins: Bins) -> Any:
    scores = np.sin((bins - item) / 12)
    scores[np.argmin(bins)] += 0.5
    return scores


@kind("untraced")
def jittered(item: int, bins: Bins) -> Any:
    return item / bins + 0.01 * np.random.random(len(bins))


@kind("untraced")
def running_total(item: int, bins: Bins) -> Any:
    return item / bins - 1e-4 * np.cumsum(bins - item)


@kind("untraced")
def by_rank(item: int, bins: Bins) -> Any:
    return 5 * (bins == item) - np.searchsorted(np.sort(bins), bins)
