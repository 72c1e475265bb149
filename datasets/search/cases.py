"""What is known at one node of a certificate's tree. docs/theory/upper-bounds.md has the rules."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
# The columns of `Case.bins`. With tails of sand, TAILS is the size that they fill.
HEAD_BAND, TAIL_BAND, HEADS, TAILS = range(4)


@dataclass(frozen=True)
class Cut:
    scale: int
    # A row for each band: the size that it counts for at each end of the segment, times `scale`.
    lifted: Integers


@dataclass(frozen=True)
class Case:
    capacity: int
    k: int | None
    lo: Integers
    hi: Integers
    # A row for each cell.
    bins: Integers
    cuts: tuple[Cut, ...] = ()

    def split(self, head: int, tail: int) -> tuple["Case", "Case"]:
        head_above, tail_above = self.bins[:, HEAD_BAND] > head, self.bins[:, TAIL_BAND] > tail
        first, second = self.bins[~(head_above & tail_above)], self.bins[head_above | tail_above]
        return replace(self, bins=first), replace(self, bins=second)

    def can_cut(self, row: int) -> bool:
        head, tail, heads, sure = self.bins[row]
        is_pure = heads == (self.capacity - 1) // self.lo[head]
        has_place = heads + sure < self.k if self.k else tail > 0
        least = heads * self.lo[head] + (sure + 1) * self.lo[tail]
        most = heads * self.hi[head] + (sure + 1) * self.hi[tail]
        return bool(is_pure and has_place and sure > 0 and self.hi[head] > self.hi[tail] and least < self.capacity < most)

    def cut(self, row: int) -> tuple["Case", "Case"]:
        head, tail, heads, sure = self.bins[row].tolist()
        tails, with_one_more = sure + 1, self.bins.copy()
        with_one_more[row, TAILS] = tails

        old_bands = np.sort(np.append(np.arange(len(self.lo)), [head, tail]))
        lo, hi, upper_head, upper_tail = self.lo[old_bands], self.hi[old_bands], head + 2, tail + 1
        parted = []
        for old_head, old_tail, *counts in self.bins.tolist():
            lowest_head, lowest_tail = (band + (band > tail) + (band > head) for band in (old_head, old_tail))
            for a in range(lowest_head, lowest_head + 1 + (old_head in (head, tail))):
                for b in range(lowest_tail, lowest_tail + 1 + (old_tail in (head, tail))):
                    if b <= a and (a >= upper_head) == (b < upper_tail):
                        parted.append([a, b, heads, tails] if (a, b) == (upper_head, tail) else [a, b, *counts])

        # What the heads fill at the two ends of the segment.
        least = max(heads * self.lo[head], self.capacity - tails * self.hi[tail])
        most = min(heads * self.hi[head], self.capacity - tails * self.lo[tail])
        lifted, numbers = np.outer(lo, [heads * tails] * 2), np.arange(len(lo))
        lifted[(hi == hi[upper_head]) & (numbers >= upper_head)] = np.array([least, most]) * tails
        lifted[(hi == hi[upper_tail]) & (numbers >= upper_tail)] = (self.capacity - np.array([least, most])) * heads
        cuts = (*(Cut(cut.scale, cut.lifted[old_bands]) for cut in self.cuts), Cut(heads * tails, lifted))
        return replace(self, bins=with_one_more), Case(self.capacity, self.k, lo, hi, np.array(parted), cuts)


def root(k: int | None, grid: list[int], heads_above: int) -> Case:
    capacity, bins = grid[-1], []
    places = k or capacity
    for head, (lo, hi) in enumerate(pairwise([0, *grid])):
        if lo < heads_above:
            continue
        heads = min(places, capacity // hi)
        room, is_pure = capacity - heads * hi, heads == min(places, (capacity - 1) // lo)
        for tail in range(head + 1):
            if k is None and tail == 0:
                tails = max(0, room - grid[0])
            else:
                tails = min(places - heads, max(room // grid[tail], 2 - heads))
            bins.append([head, tail, heads, tails if is_pure else 0])
    return Case(capacity, k, np.array([0, *grid[:-1]]), np.array(grid), np.array(bins))
