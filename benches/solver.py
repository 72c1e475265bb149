#!/usr/bin/env python3
"""Times `sweep --bound exact --effort 50` against an earlier release on one thread, and compares the shares that they prove.

usage: solver.py PACKBENCH EARLIER N [MORE FLAGS OF SWEEP]
"""

import csv
import itertools
import resource
import statistics
import subprocess
import sys

DISTRIBUTIONS = [
    "uniform",
    "uniform:1:50%",
    "uniform:25%:50%",
    "normal:35%:15%",
    "normal:38%:6%",
    "exponential:20%",
    "weibull:45%:3",
    "zipf:1",
    "bimodal:25%:60%:5%",
]
ITEMS = 500_000
# A shorter run would mostly time the start of the process.
LEAST_SECONDS = 0.2


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(program: str, flags: list[str], items: int) -> tuple[float, float]:
    """The CPU seconds, and the share of instances whose optimum is proved."""
    command = [program, "sweep", "--bound", "exact", "--effort", "50", "--threads", "1", "--items", str(items), *flags]
    before = cpu_seconds()
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return cpu_seconds() - before, float(next(csv.DictReader(printed.splitlines()))["proved_share"])


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    current, earlier, n, *more = sys.argv[1:]
    print("dist,capacity,k,items,times_as_fast,proved_share,earlier_proved_share")
    gains = []
    for dist, capacity, k in itertools.product(DISTRIBUTIONS, ["1000", "1000000"], ["3", "inf"]):
        flags = ["--dist", dist, "--capacity", capacity, "--k", k, "--n", n, *more]
        items = ITEMS
        earlier_seconds, earlier_share = measure(earlier, flags, items)
        while earlier_seconds < LEAST_SECONDS:
            items *= 10
            earlier_seconds, earlier_share = measure(earlier, flags, items)
        seconds, share = measure(current, flags, items)
        gains.append(earlier_seconds / seconds)
        print(f"{dist},{capacity},{k},{items},{gains[-1]:.1f},{share},{earlier_share}", flush=True)
    print(f"geometric mean,,,,{statistics.geometric_mean(gains):.1f},,")


if __name__ == "__main__":
    main()
