#!/usr/bin/env python3
"""Measures how often packbench's intervals cover the truth, and prints the least and the median share.

usage: coverage.py PACKBENCH

Each seed is a sample of its own, with the default bound. The truth comes from `--bound exact` on far more instances.
"""

import csv
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    n: int
    instances: int
    effort: int
    samples: int
    truth_instances: int


# In the first two every instance is solved. The third solves a tenth of them, and the last 40.
CASES = [
    Case(n=100, instances=30, effort=1000, samples=500, truth_instances=50_000),
    Case(n=100, instances=100, effort=1000, samples=500, truth_instances=50_000),
    Case(n=100, instances=10_000, effort=100, samples=200, truth_instances=400_000),
    Case(n=600, instances=100, effort=1000, samples=100, truth_instances=2000),
]
SETTINGS = """
dist = ["uniform", "uniform:1:50%", "normal:38%:6%", "weibull:45%:3"]
algo = ["mm", "mmu", "nf", "ffd", "bfd"]
k = [3, "inf"]
capacity = 1000
"""
# For each interval: its file, and the estimate.
INTERVALS = {
    "ratio_ci": ("summary.csv", "ratio"),
    "student_ci": ("pairs.csv", "mean_difference"),
    "difference_ci": ("pairs.csv", "mean_difference"),
}

Row = dict[str, str]


def run(sweep: str) -> dict[str, list[Row]]:
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.toml")
        out = Path(folder, "out")
        plan.write_text(f"{SETTINGS}[[sweep]]\n{sweep}")
        subprocess.run([sys.argv[1], "run", plan, "--out", out], check=True, capture_output=True)
        return {file: list(csv.DictReader((out / file).read_text().splitlines())) for file, _ in INTERVALS.values()}


def subject(row: Row) -> tuple[str, ...]:
    return tuple(row.get(column, "") for column in ("dist", "k", "algo", "versus"))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("interval,n,instances,subjects,least_coverage,median_coverage")
    for case in CASES:
        truths = run(f"n = {case.n}\ninstances = {case.truth_instances}\nbound = 'exact'\neffort = 300")
        samples = run(f"n = {case.n}\ninstances = {case.instances}\neffort = {case.effort}\nseed = '1..{case.samples}'")
        for interval, (file, estimate) in INTERVALS.items():
            truth = {subject(row): float(row[estimate]) for row in truths[file]}
            covering: Counter[tuple[str, ...]] = Counter()
            for row in samples[file]:
                if float(row[f"{interval}_low"]) <= truth[subject(row)] <= float(row[f"{interval}_high"]):
                    covering[subject(row)] += 1
            shares = [covering[key] / case.samples for key in truth]
            print(f"{interval},{case.n},{case.instances},{len(shares)},{min(shares):.3f},{statistics.median(shares):.3f}", flush=True)


if __name__ == "__main__":
    main()
