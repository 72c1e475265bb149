#!/usr/bin/env python3
"""Times `pb.priority` against FunSearch's loop, with all its set-up, and checks that the packings are the same.

usage: priority.py [DISTRIBUTION CAPACITY N INSTANCES]

The default is 5 instances of 5,000 Weibull sizes at a capacity of 100. Times are CPU times.
"""

import statistics
import sys
import time
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import packbench as pb
from priority_functions import BY_KIND, Priority


class Timed(NamedTuple):
    loop_seconds: float
    our_seconds: float
    heuristic: pb.Heuristic

    @property
    def times_as_fast(self) -> float:
        return self.loop_seconds / self.our_seconds


def loop(function: Priority, items: Iterable[Any], capacity: int, n: int) -> list[int]:
    """The bin of each item."""
    rooms, chosen = np.full(n, capacity, dtype=np.int64), []
    for item in items:
        fitting = np.nonzero(rooms - item >= 0)[0]
        best = fitting[np.argmax(function(item, rooms[fitting]))]
        rooms[best] -= item
        chosen.append(best)
    return chosen


def by_first_use(bins: list[int]) -> list[int]:
    numbers: dict[int, int] = {}
    return [numbers.setdefault(one, len(numbers)) for one in bins]


def measure(function: Priority, instances: list[NDArray[Any]], capacity: int, item_type: Any = int) -> Timed:
    """The two take turns, so that a slow spell of the machine hits both."""
    started = time.process_time()
    heuristic = pb.priority("mine", function, item_type=item_type)
    our_seconds, loop_seconds = time.process_time() - started, 0.0
    for position, sizes in enumerate(instances):
        items = [item_type(size) for size in sizes]
        np.random.seed(position)
        started = time.process_time()
        expected = loop(function, items, capacity, len(items))
        loop_seconds += time.process_time() - started
        np.random.seed(position)
        started = time.process_time()
        packing = pb.pack(sizes, capacity, heuristic)
        our_seconds += time.process_time() - started
        if packing.assignment.tolist() != by_first_use(expected):
            sys.exit(f"{function.__name__} packs otherwise than in the loop")
    return Timed(loop_seconds, our_seconds, heuristic)


def main() -> None:
    if len(sys.argv) not in (1, 5):
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    distribution, *numbers = sys.argv[1:] or ["weibull:45:3", "100", "5000", "5"]
    capacity, n, count = map(int, numbers)
    instances = [pb.generate(distribution, n, capacity, index=index) for index in range(count)]
    native, ratios = [], []
    print("kind,function,method,loop_ns_per_item,our_ns_per_item,times_as_fast")
    for kind, functions in BY_KIND.items():
        for function in functions:
            timed = measure(function, instances, capacity)
            loop_ns, our_ns = (1e9 * seconds / (n * count) for seconds in timed[:2])
            print(
                f"{kind},{function.__name__},{timed.heuristic.method},{loop_ns:.0f},{our_ns:.0f},{timed.times_as_fast:.1f}"
            )
            ratios.append(timed.times_as_fast)
            if timed.heuristic.method == "native":
                native.append(timed.times_as_fast)
    median = f"{statistics.median(native):.0f}" if native else "none"
    print(
        f"{len(native)} of {len(ratios)} are native, with a median of {median}; the least of all is {min(ratios):.2f}",
        file=sys.stderr,
    )


if __name__ == "__main__":
    main()
