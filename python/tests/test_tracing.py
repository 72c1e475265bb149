"""`priority` gives the packing of FunSearch's loop, whether it runs a function natively or calls it."""

import collections
import copy
import dataclasses
import functools
import math
import os
import pickle
import random
import sys
import types
import warnings
from pathlib import Path

import numpy as np
import pytest

import packbench as pb
from learned import funsearch_or, plain_loop
from packbench import _runner
from random_functions import random_function

sys.path.insert(0, str(Path(__file__).parents[2] / "benches"))
from priority_functions import BY_KIND

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
SIZES = pb.generate("weibull:45:3", 1500, 100)


def packed(function, sizes=SIZES, capacity=100, k=None, item_type=int):
    """The heuristic, once it has been seen to pack as the loop does."""
    np.random.seed(0)
    expected = plain_loop(function, [item_type(size) for size in sizes], capacity, k, all_bins=True)
    np.random.seed(0)
    mine = pb.priority("mine", function, item_type=item_type)
    assert pb.pack(sizes, capacity, mine, k).assignment.tolist() == expected
    # An audit would hide a fault of the traces.
    assert "audit" not in mine.reason
    return mine


@pytest.mark.parametrize(("kind", "function"), [(kind, one) for kind, some in BY_KIND.items() for one in some])
def test_each_kind_is_traced_and_says_so(kind, function):
    mine = packed(function)
    assert mine.method == ("calls" if kind == "untraced" else "native")
    assert kind == "untraced" or kind in mine.reason


def test_random_functions_pack_as_in_the_loop():
    outcomes = collections.Counter()
    first, count = map(int, os.environ.get("PACKBENCH_FUNCTIONS", "0,400").split(","))
    for seed in range(first, first + count):
        function, source = random_function(seed)
        rng = random.Random(seed)
        capacity, k = rng.choice([6, 30, 64, 100]), rng.choice([None, None, 3])
        distribution = rng.choice(["uniform", "uniform:0:50%", "weibull:45%:3"])
        sizes, item_type = pb.generate(distribution, 450, capacity, seed), rng.choice([int, np.int64, np.float64])
        try:
            plain_loop(function, [item_type(size) for size in sizes], capacity, k, all_bins=True)
        except (ArithmeticError, TypeError, ValueError, IndexError) as error:
            with pytest.raises(type(error)):
                pb.pack(sizes, capacity, pb.priority("mine", function, item_type=item_type), k)
            outcomes["raises"] += 1
            continue
        try:
            outcomes[packed(function, sizes, capacity, k, item_type).method] += 1
        except AssertionError as error:
            raise AssertionError(f"seed {seed}:\n{source}") from error
    assert outcomes["native"] > 0.55 * count, outcomes


def test_the_first_nan_wins_with_one_note():
    def function(item, bins):
        return (bins - item) / (bins - item) - bins

    for sizes, method in (([5, 5, 5, 5], "calls"), (SIZES // 10, "native")):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", pb.Note)
            assert packed(function, sizes, 10).method == method
        assert ["NaN" in str(one.message) for one in caught if one.category is pb.Note] == [True]
    assert (
        sum("NaN" in note for note in pb.sweep(capacity=10, algo=pb.priority("f", function), instances=99).notes) == 1
    )


def test_the_items_type_decides_as_in_each_framework():
    def truncating(item, bins):
        score = np.zeros_like(bins - item)
        score[:] = item / bins
        return score

    counts = {kind: pb.pack(SIZES, 100, packed(truncating, item_type=kind)).bin_count for kind in (int, np.float64)}
    assert counts[np.float64] == pb.pack(SIZES, 100, "bf").bin_count != counts[int]

    def dividing(item, bins):
        return 1 / (item - 50) - bins

    assert packed(dividing, item_type=np.int64).method == "native"
    with pytest.raises(ZeroDivisionError):
        pb.pack(SIZES, 100, pb.priority("mine", dividing))
    with pytest.raises(ValueError, match="item_type"):
        pb.priority("mine", dividing, item_type=str)


WEIGHTS, OPTIONS, config = np.cos(np.arange(101)), {"tight": [0, 1, 2]}, types.ModuleType("config")
config.SLOPE = 0.5


def helper(gap, slope=config.SLOPE):
    from numpy import exp

    return exp(-slope * gap)


def guarded(item, bins):
    assert isinstance(bins, np.ndarray)
    if len(bins) == 0 or not bins.size:
        return np.array([])
    bins = np.asarray(bins, dtype=float)
    with np.errstate(divide="ignore"):
        return 1 / (bins - item)


def changes_its_array(item, bins):
    bins -= item
    bins[bins > 20] = 4
    return -bins


@pytest.mark.parametrize(
    "function",
    [
        funsearch_or,
        guarded,
        changes_its_array,
        lambda item, bins: WEIGHTS[bins - item] * WEIGHTS[item] + helper(bins - item) * config.SLOPE,
        lambda item, bins: sum(bins - item == gap for gap in OPTIONS["tight"]) - bins / 1000,
        lambda item, bins: math.log(item) * np.cos(bins) + (item / bins) ** item,
        lambda item, bins: -bins if item % 7 < 3 else bins if item > 60 else max(item, 30) / (bins + 0.5) % 0.3,
        lambda item, bins: 2**62 - (bins - item) % 9,
        lambda item, bins: (item / bins).astype(np.float32) * item,
        lambda item, bins: (
            np.select([bins == item, bins > 2 * item], [9, 1 / bins], default=-1) + np.isclose(bins, item + 1)
        ),
        functools.partial(lambda scale, item, bins: np.round(np.sin(scale * (bins - item)), 1), 0.3),
    ],
)
def test_the_idioms_of_tables_are_traced(function):
    assert "table" in packed(function, np.tile(SIZES, 2)).reason


def best_of_some(item, bins):
    scores, valid = np.zeros(len(bins)), np.where(bins - item != 7)[0]
    scores.fill(-1)
    if len(valid) > 0:
        scores[valid[np.argmin(bins[valid] % 30)]] = 1
        scores[valid[0]] += 0.5
    scores[np.where(bins == item)] = 2
    return scores


def by_quantiles_twice(item, bins):
    gap = bins - item
    quantiles, scores = np.percentile(gap, [0.2, 0.5]), -1.0 * gap
    for quantile in quantiles:
        scores += gap < quantile
    for quantile in quantiles:
        scores -= 50 * (gap <= quantile) * (item < 25)
    return scores + quantiles[1]


@pytest.mark.parametrize(
    "function",
    [
        best_of_some,
        by_quantiles_twice,
        lambda item, bins: np.cos(bins * float(bins.mean()) / int(bins.std(ddof=1) + 1)) if len(bins) > 1 else bins,
        lambda item, bins: -bins if any(bins == item) or all(bins > 70) else np.cos(bins * np.count_nonzero(bins < 60)),
        lambda item, bins: -abs(bins - np.min(bins[bins < 50], initial=75)).clip(min=2) / np.arange(1, 1 + len(bins)),
        lambda item, bins: (
            np.isin(bins - int(item), [0, 30]) + np.polyval([1e-4, -0.02], bins / float(item)) * bins.min()
        ),
    ],
)
def test_the_idioms_of_reductions_are_traced(function):
    assert packed(function).method == "native"


@pytest.mark.parametrize(
    "function", [lambda item, bins: -bins[:, None], lambda item, bins: np.diff(bins, append=0)[:9]]
)
def test_scores_of_another_shape_choose_as_in_the_loop(function):
    with pytest.warns(pb.Note, match="one score for each bin"):
        assert packed(function).method == "calls"


def with_state():
    count, seen, last = 0, [], {}

    def counting(item, bins):
        nonlocal count
        count += 1
        return np.cos(bins * count)

    def remembering(item, bins):
        seen.append(item)
        return np.cos(bins * len(seen))

    def only_for_one_size(item, bins):
        if item == 60:
            last["gap"] = last.get("gap", 0) + 1
        return -abs(bins - item - last.get("gap", 0))

    def by_default(item, bins, total=np.zeros(1)):  # noqa: B008
        total += item
        return np.cos(bins * total[0])

    def by_attribute(item, bins):
        by_attribute.count += 1
        return np.cos(bins * by_attribute.count)

    def by_ufunc(item, bins):
        np.add.at(histogram, item, 1)
        return histogram[bins - item] / histogram.sum() - bins / 1000

    def by_dict(item, bins):
        by_dict.__dict__.setdefault("seen", []).append(item)
        return np.cos(bins * len(by_dict.seen))

    histogram = np.zeros(101)
    by_attribute.count, rng = 0, np.random.default_rng(1)
    return [
        counting,
        remembering,
        only_for_one_size,
        by_default,
        by_attribute,
        by_ufunc,
        by_dict,
        lambda _, bins: rng.random(len(bins)),
    ]


@pytest.mark.parametrize("which", range(len(with_state())))
def test_tracing_leaves_a_functions_state_alone(which):
    mine = pb.priority("mine", with_state()[which])
    found = pb.pack(SIZES, 100, mine).assignment.tolist()
    assert found == plain_loop(with_state()[which], SIZES.tolist(), 100, all_bins=True)
    assert mine.method == "calls"


def catching(item, bins):
    try:
        return [float(room) for room in bins]
    except Exception:  # noqa: BLE001
        return -bins


def stale_slice(item, bins):
    tail = bins[1:]
    bins *= -1
    bins[:-1] += tail
    return bins


def matching(item, bins):
    match item:
        case int() if item > 60:
            return bins
    return -bins


def random_for_one_size(item, bins):
    return np.random.random(len(bins)) if item == 33 else -bins


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (catching, "try"),
        (stale_slice, "slice"),
        (random_for_one_size, "random"),
        (lambda item, bins: [-room for room in bins], "loops"),
        (matching, "matches"),
        (lambda item, bins: bins[::-1], "step"),
        (lambda item, bins: -np.abs(bins[:, None] - bins).min(axis=1) - bins, "each other"),
        (lambda item, bins: -bins if type(bins) is np.ndarray else bins, "uses type"),
        (lambda item, bins: np.tanh(bins + bins.mean() + 30), "too close"),
        (lambda item, bins: np.roll(0 - bins.astype(np.uint64), 0), "uint64"),
        (lambda item, bins: np.roll(1 - bins * np.longdouble(2) ** -60, 0), "computes in"),
    ],
)
def test_what_is_doubtful_is_declined_with_its_reason(function, words):
    mine = packed(function, np.tile(SIZES, 2) if "close" in words else SIZES[:800])
    assert mine.method == "calls" and words in mine.reason


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize(
    "function",
    [
        lambda item, bins: -np.clip(bins - bins.mean(), np.nan, 50),
        lambda item, bins: -np.clip(bins, 0, np.nan if item > 30 else 90),
        lambda item, bins: -np.clip(bins, np.sqrt(-bins.mean()), 90),
        lambda item, bins: -np.clip(bins, np.sqrt(-bins * bins.mean()), 90),
    ],
)
def test_a_bound_of_clip_that_is_nan_is_declined(function):
    mine = packed(function)
    assert mine.method == "calls" and "np.clip" in mine.reason


def test_near_ties_are_left_to_the_function():
    # In exact arithmetic every score would be the same, so only NumPy's own rounding decides.
    mine = packed(lambda item, bins: (bins + (1 / bins).mean()) * 0.1 - bins * 0.1, SIZES[:900])
    assert mine.method == "native" and " 0 of" not in mine.reason


def test_a_mismatch_in_an_audit_falls_back_to_calls(monkeypatch):
    monkeypatch.setattr(_runner, "_comparable", lambda scores: np.where(scores == -100, -100, -scores))
    mine = pb.priority("mine", lambda item, bins: -bins)
    assert pb.pack(SIZES, 100, mine).assignment.tolist() == pb.pack(SIZES, 100, "bf").assignment.tolist()
    assert mine.method == "calls" and "audit" in mine.reason


def test_a_mismatch_after_other_instances_is_an_error_once(monkeypatch):
    mine = pb.priority("mine", lambda item, bins: -bins)
    pb.pack([60] * 500, 100, mine)
    monkeypatch.setattr(_runner, "_comparable", lambda scores: np.where(scores == -100, -100, -scores))
    with pytest.raises(ValueError, match="packed so far may be wrong"):
        pb.pack(SIZES, 100, mine)
    assert pb.pack(SIZES, 100, mine).bins() == pb.pack(SIZES, 100, "bf").bins()


def test_it_says_why_small_work_and_large_capacities_are_called():
    mine = pb.priority("mine", lambda item, bins: -bins)
    assert mine.method is None and mine.reason is None
    methods = [(pb.pack(SIZES[:120], 100, mine), mine.method)[1] for _ in range(4)]
    assert methods[0] == "calls" and methods[-1] == "native"
    pb.pack(SIZES, 5000, mine)
    assert (mine.method, mine.reason) == ("calls", "the capacity is above 4096")


CHANGING = """
import types
import numpy as np
settings, passed = types.ModuleType("settings"), types.ModuleType("passed")
settings.gap = passed.gap = GAP = 0
GAPS, LISTED, FIRST, SECOND = np.zeros(2), [0], None, 1

def aim(module):
    return module.gap + (0 if FIRST is None else 1)

def f(item, bins):
    return -abs(bins - item - GAP - GAPS[1] - LISTED[0] - aim(passed) - settings.gap) + 0 * (SECOND or 0)

class Base:
    extra = 0
    def scores(self, item, bins):
        return f(item + self.extra, bins)

class Derived(Base):
    def __call__(self, item, bins):
        return self.scores(item, bins)
"""


@pytest.mark.parametrize(("make", "function"), [(pb.scored, "f"), (pb.priority, "f"), (pb.scored, "Derived()")])
def test_what_was_kept_is_dropped_when_the_function_changes(make, function, monkeypatch):
    module = types.ModuleType("changing")
    monkeypatch.setitem(sys.modules, "changing", module)
    exec(f"{CHANGING}\nfunction = {function}", vars(module))  # noqa: S102
    mine = make("mine", module.function)
    changes = ["pass", "GAP = 1", "GAPS[1] = 1", "LISTED[0] = 1", "settings.gap = 1", "passed.gap = 1"]
    for change in [*changes, "FIRST, SECOND = 1, None", "Base.extra = 1", "def aim(module): return 0"]:
        exec(change, vars(module))  # noqa: S102
        found = pb.pack(SIZES, 100, mine).assignment.tolist()
        assert found == plain_loop(module.function, SIZES, 100, all_bins=make is pb.priority), change
        assert mine.method == "native" and mine._runner() is mine._runner()


def test_a_heuristic_that_has_run_can_be_copied_and_pickled():
    mine = packed(funsearch_or)
    for twin in (copy.deepcopy(mine), pickle.loads(pickle.dumps(mine)), dataclasses.replace(mine, name="twin")):
        assert twin.method is None
        assert pb.pack(SIZES, 100, twin).bin_count == pb.pack(SIZES, 100, "funsearch-or").bin_count


def test_a_sweep_gives_the_same_rows_on_any_threads():
    function = BY_KIND["reductions"][1]
    rows = [pb.sweep("uniform", 200, 60, algo=pb.priority("f", function), instances=200, threads=one) for one in (1, 5)]
    expected = [
        len(set(plain_loop(function, pb.generate("uniform", 200, 60, index=i), 60, all_bins=True))) for i in range(200)
    ]
    assert rows[0].summary == rows[1].summary and rows[0].summary[0]["mean_bins"] == pytest.approx(np.mean(expected))
