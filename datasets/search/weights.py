"""The best weights for one case, by an LP to which heavy patterns are added until none is left. All in floats."""

from dataclasses import dataclass

import highspy
import numpy as np
from cases import HEAD_BAND, HEADS, TAIL_BAND, TAILS, Case, Integers
from numpy.typing import NDArray

Floats = NDArray[np.float64]
PATTERNS_PER_ROUND = 40


@dataclass(frozen=True)
class Solution:
    ratio: float
    weights: Floats
    # The dual is the instance that the weights cannot rule out: its share of each of the case's regular bins, and of
    # each pattern. A pattern is a count for each band.
    bin_shares: Floats
    patterns: Floats
    pattern_shares: Floats


class Knapsack:
    """The bands that a cut lifts are listed in every combination, and a table fills the room that those leave."""

    def __init__(self, case: Case) -> None:
        self.case = case
        is_lifted = np.zeros(len(case.lo), bool)
        for cut in case.cuts:
            is_lifted |= (cut.lifted != cut.scale * case.lo[:, None]).any(axis=1)
        self.plain = np.flatnonzero(~is_lifted)[0 if case.k else 1 :]
        self.starts = np.zeros((1, len(case.lo)), np.int64)
        for band in np.flatnonzero(is_lifted):
            more = self.starts
            while len(more):
                more = more + (np.arange(len(case.lo)) == band)
                more = more[(self.size(more) < case.capacity) & (more.sum(axis=1) <= (case.k or case.capacity))]
                self.starts = np.vstack([self.starts, more])
        self.sizes = self.size(self.starts)

    def size(self, patterns: Integers) -> Integers:
        by_cuts = [(patterns @ cut.lifted).min(axis=1) // cut.scale for cut in self.case.cuts]
        sizes: Integers = np.max([patterns @ self.case.lo, *by_cuts], axis=0)
        return sizes

    def table(self, gains: Floats) -> tuple[Floats, Integers]:
        """The most that plain items gain, by their number and their room, and the bands that are of use in that."""
        case, useful = self.case, []
        table = np.zeros((1 + (case.k or 0), case.capacity))
        for band in self.plain:
            size, gain = case.lo[band], gains[band]
            if gain <= table[min(1, len(table) - 1), size] + 1e-12:
                continue
            useful.append(band)
            for items in range(1, len(table)):
                np.maximum(table[items, size:], table[items - 1, : case.capacity - size] + gain, out=table[items, size:])
            while case.k is None and size < case.capacity:
                np.maximum(table[0, size:], table[0, :-size] + gain, out=table[0, size:])
                size, gain = 2 * size, 2 * gain
        return table, np.array(useful, np.int64)

    def heavier_than(self, limit: float, weights: Floats) -> list[Floats]:
        case = self.case
        sand, place = (0.0, 1) if case.k else (weights[0] / case.capacity, 0)
        gains = weights - sand * case.lo
        table, useful = self.table(gains)
        rooms, places = case.capacity - 1 - self.sizes, (case.k or 0) - place * self.starts.sum(axis=1)
        so_far = self.starts @ weights + sand * (rooms + 1)
        alone = so_far + table[places, rooms]
        # For variety, also the heaviest pattern that has an item of each band.
        left = rooms[:, None] - case.lo[useful]
        with_band = so_far[:, None] + gains[useful] + table[(places - place)[:, None], np.maximum(left, 0)]
        with_band[(left < 0) | (places < place)[:, None]] = 0
        found = [(alone[start], start, -1) for start in np.argsort(-alone)[:PATTERNS_PER_ROUND]]
        found += [(with_band[start, at], start, at) for at, start in enumerate(with_band.argmax(axis=0))]
        patterns: dict[bytes, Floats] = {}
        for weight, start, at in sorted(found, reverse=True):
            if weight <= limit or len(patterns) == PATTERNS_PER_ROUND:
                break
            pattern, room, free = self.starts[start].astype(float), rooms[start], places[start]
            while at >= 0 or table[free, room] > 0:
                if at < 0:
                    fit = useful[case.lo[useful] <= room]
                    at = int(np.argmax(gains[fit] + table[free - place, room - case.lo[fit]]))
                pattern[useful[at]] += 1
                room, free, at = room - case.lo[useful[at]], free - place, -1
            if case.k is None:
                pattern[0] = (room + 1) / case.capacity
            patterns[pattern.tobytes()] = pattern
        return list(patterns.values())


def add_rows(model: highspy.Highs, rows: Floats, of_ratio: float, least: float, most: float) -> None:
    rows = np.column_stack([rows, np.full(len(rows), of_ratio)])
    numbers, columns = np.nonzero(rows)
    starts = np.searchsorted(numbers, np.arange(len(rows)))
    bounds = np.full(len(rows), least), np.full(len(rows), most)
    model.addRows(len(rows), *bounds, len(columns), starts, columns, rows[numbers, columns])


def lightest_bins(case: Case) -> list[int]:
    """Weights rise with the size, so a bin matters only if it has fewer tails than those with smaller ones."""
    rows, fewest = [], dict[int, int]()
    for row, (head, tail, _, tails) in sorted(enumerate(case.bins.tolist()), key=lambda each: each[1]):
        if case.k is None and tail == 0:
            rows.append(row)
        elif tails < fewest.get(head, case.capacity):
            fewest[head] = tails
            rows.append(row)
    return rows


def solve(case: Case, known_patterns: Floats | None) -> Solution:
    bands, rows = len(case.lo), lightest_bins(case)
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 1)
    model.setOptionValue("presolve", "off")
    model.addVars(bands + 1, np.zeros(bands + 1), np.full(bands + 1, 3.0))
    model.changeColCost(bands, 1.0)

    bins, one_item = case.bins[rows], np.eye(bands)
    one_tail = one_item.copy()
    one_tail[0, 0] = 1 if case.k else 1 / case.capacity
    contents = bins[:, [HEADS]] * one_item[bins[:, HEAD_BAND]] + bins[:, [TAILS]] * one_tail[bins[:, TAIL_BAND]]
    add_rows(model, contents, 0, 1, np.inf)
    add_rows(model, np.diff(one_item, axis=0)[0 if case.k else 1 :], 0, 0, np.inf)

    knapsack, patterns = Knapsack(case), np.zeros((0, bands))
    new = patterns if known_patterns is None else known_patterns
    while True:
        add_rows(model, new, -1, -np.inf, 0)
        patterns = np.vstack([patterns, new])
        model.run()
        solution = model.getSolution()
        weights, ratio = np.array(solution.col_value[:bands]), solution.col_value[bands]
        new = np.array(knapsack.heavier_than(ratio + 2e-7, weights))
        if len(new) == 0:
            break
    shares, bin_shares = np.abs(solution.row_dual), np.zeros(len(case.bins))
    bin_shares[rows] = shares[: len(rows)]
    heaviest = np.argsort(-patterns @ weights)[: 3 * bands]
    return Solution(ratio, weights, bin_shares, patterns[heaviest], shares[len(shares) - len(patterns) :][heaviest])
