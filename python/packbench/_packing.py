"""Packs or solves one instance."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._heuristics import Heuristic, name_and_own, running
from ._messages import Progress, warn
from ._sizes import dimensions_for_rust, sizes_for_rust
from ._values import Limit, Number, Sizes, limit_text, number_text, plain, seconds_in


@dataclass(frozen=True, eq=False)
class Packing:
    """Items in bins. Both are numbered from 0."""

    bin_count: int
    assignment: NDArray[np.uint32]
    """The bin of each item, in the order in which the items were given."""

    def bins(self) -> list[list[int]]:
        """The items of each bin, by their indices."""
        bins: list[list[int]] = [[] for _ in range(self.bin_count)]
        for item, number in enumerate(self.assignment.tolist()):
            bins[number].append(item)
        return bins


@dataclass(frozen=True, eq=False)
class Solution(Packing):
    """The best packing that `solve` found."""

    lower_bound: int
    """No packing has fewer bins."""

    @property
    def optimal(self) -> bool:
        """Whether it is proved to have the fewest bins."""
        return self.bin_count == self.lower_bound


def pack(
    sizes: Sizes | Iterable[Sizes],
    capacity: Number | Iterable[Number] | Mapping[str, Number],
    algo: str | Heuristic = "ffd",
    k: Limit = None,
    *,
    measure: str = "sum",
    memory: str | None = None,
) -> Packing:
    """Packs `sizes` into bins of `capacity`, with at most `k` items in each.

    Sizes may be integers, `Fraction`, `Decimal` or floats. A float counts as its shortest decimal. They are scaled
    to whole numbers exactly. A heuristic of your own takes such sizes only if it is `scale_invariant`.

    In d dimensions, `sizes` is n × d and `capacity` has d numbers. If both have names, as a data frame and a Series or
    a dict do, those say which belong together. `measure` orders the items: sum, max or l2.

    An instance that may not fit in memory raises `ValueError`. `memory` sets another limit, such as "4G" or "inf".

    >>> import packbench as pb
    >>> pb.pack([0.1, 0.2], 0.3).bin_count
    1
    >>> pb.pack([[96, 128], [64, 512], [32, 640], [64, 256]], [128, 768], "dot").bins()
    [[1, 3], [0, 2]]
    """
    dimensions, (name, own) = dimensions_for_rust(sizes, capacity), name_and_own(algo)
    with running(own):
        bin_count, assignment, notes = _native.pack(dimensions, limit_text(k), measure, name, own, memory)
    warn(notes)
    return Packing(bin_count, assignment)


def solve(
    sizes: Sizes,
    capacity: Number,
    k: Limit = None,
    time_limit: float = 10,
    *,
    progress: bool | None = None,
    memory: str | None = None,
) -> Solution:
    """Looks for a packing with the fewest bins, and for the proof of that, for up to `time_limit` seconds.

    Sizes and `memory` are as for `pack`. Progress shows on a terminal and in a notebook, unless `progress` says otherwise.

    >>> import packbench as pb
    >>> best = pb.solve([5, 4, 4, 3, 2, 2], 10)
    >>> best.bin_count, best.optimal
    (2, True)
    """
    if isinstance(plain(capacity), list | tuple | np.ndarray):
        raise ValueError("solve works in one dimension only, so the capacity must be one number")
    capacity_text, seconds = number_text(capacity, "the capacity"), seconds_in(time_limit, "time_limit")
    with Progress(progress) as shown:
        found = _native.solve(
            sizes_for_rust(sizes), capacity_text, limit_text(k), seconds, lambda: shown.seconds(seconds), memory
        )
    return Solution(*found)
