#!/usr/bin/env python3
"""Times the Python package against the Rust call and two other packages, on one thread.

usage: from_python.py [COMMAND...]

COMMAND prints the times of the Rust call, and is `cargo bench --bench call` unless it is given. This needs
`pip install . seqpacker lightbinpack`. Each figure is the least of several, taken in turns.
Those of Rust are criterion's estimates.
"""

import csv
import math
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

import lightbinpack  # type: ignore[import-not-found, import-untyped, unused-ignore]
import seqpacker  # type: ignore[import-not-found, import-untyped, unused-ignore]

import packbench as pb

ROUNDS = 3
LONG = 10**6


def least_ns(calls: dict[str, tuple[Callable[[], object], int]]) -> dict[str, float]:
    """Nanoseconds per item, for each call with its number of items."""
    least = dict.fromkeys(calls, math.inf)
    for _ in range(ROUNDS):
        for name, (call, items) in calls.items():
            started = time.perf_counter()
            result = call()
            least[name] = min(least[name], (time.perf_counter() - started) * 1e9 / items)
            del result
    return least


def show(ours: str, theirs: str, times: dict[str, float], what: str) -> None:
    print(
        f'"{what}",{ours},{theirs},{times[ours]:.1f},{times[theirs]:.1f},{times[theirs] / times[ours]:.2f}', flush=True
    )


def time_pack(rust_command: list[str]) -> None:
    least: dict[tuple[int, str], dict[str, float]] = {}
    for _ in range(2):
        printed = subprocess.run(rust_command, check=True, stdout=subprocess.PIPE, text=True).stdout
        # Criterion prints its own lines around the table.
        table = next(block for block in printed.split("\n\n") if block.lstrip().startswith("capacity,"))
        for row in csv.DictReader(table.strip().splitlines()):
            capacity, algo = int(row["capacity"]), row["algo"]
            sizes = pb.generate("uniform", LONG, capacity)
            if pb.pack(sizes, capacity, algo).bin_count != int(row["bins"]):
                sys.exit(f"Rust and Python differ on {algo}")
            # The others get the form that they take fastest, made off the clock.
            calls: dict[str, Callable[[], object]] = {
                "pack": partial(pb.pack, sizes, capacity, algo),
                "seqpacker": partial(seqpacker.Packer(capacity=capacity, strategy=algo).pack_flat, sizes),
                "lightbinpack": partial(getattr(lightbinpack, algo), sizes.tolist(), capacity),
            }
            times = least_ns({name: (call, LONG) for name, call in calls.items()}) | {"rust": float(row["ns_per_item"])}
            earlier = least.get((capacity, algo), times)
            least[capacity, algo] = {name: min(time, earlier[name]) for name, time in times.items()}
    for (capacity, algo), times in least.items():
        for theirs in ("rust", "seqpacker", "lightbinpack"):
            show("pack", theirs, times, f"{algo}, C = {capacity}")


def main() -> None:
    print("what,ours,theirs,our_ns_per_item,their_ns_per_item,times_as_fast")
    time_pack(sys.argv[1:] or ["cargo", "bench", "--quiet", "--bench", "call"])


if __name__ == "__main__":
    main()
