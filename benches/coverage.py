#!/usr/bin/env python3
"""Measures how often packbench's intervals cover the truth, and prints the least and the median share.

usage: coverage.py PACKBENCH

Each seed is a sample of its own. The truth comes from one sweep with far more instances.
"""

import csv
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

SAMPLES = 500
SAMPLE_SIZES = [10, 30, 100]
TRUTH_INSTANCES = 40_000
SETTINGS = """
dist = ["uniform", "uniform:1:50%", "weibull:45%:3"]
algo = ["mm", "mmu", "nf", "ffd", "bfd"]
k = [3, "inf"]
n = [100, 1000]
capacity = 1000
"""
# For each interval: its file, and the estimate.
INTERVALS = {
    "ratio_ci": ("summary.csv", "ratio"),
    "student_ci": ("pairs.csv", "mean_difference"),
    "difference_ci": ("pairs.csv", "mean_difference"),
}

Row = dict[str, str]


def run(seeds: range, instances: int) -> dict[str, list[Row]]:
    with tempfile.TemporaryDirectory() as folder:
        plan, out = Path(folder, "plan.toml"), Path(folder, "out")
        sweeps = (f"[[sweep]]\nseed = {seed}\ninstances = {instances}\n" for seed in seeds)
        plan.write_text(SETTINGS + "".join(sweeps))
        subprocess.run([sys.argv[1], "run", plan, "--out", out], check=True, capture_output=True)
        return {file: list(csv.DictReader((out / file).read_text().splitlines())) for file, _ in INTERVALS.values()}


def subject(row: Row) -> tuple[str, ...]:
    return tuple(row.get(column, "") for column in ("dist", "n", "k", "algo", "versus"))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    truths = run(range(1), TRUTH_INSTANCES)
    print("interval,instances,subjects,least_coverage,median_coverage")
    for instances in SAMPLE_SIZES:
        samples = run(range(1, SAMPLES + 1), instances)
        for interval, (file, estimate) in INTERVALS.items():
            low, high = f"{interval}_low", f"{interval}_high"
            truth = {subject(row): float(row[estimate]) for row in truths[file]}
            covering = Counter(subject(row) for row in samples[file] if float(row[low]) <= truth[subject(row)] <= float(row[high]))
            shares = [covering[key] / SAMPLES for key in truth]
            print(f"{interval},{instances},{len(shares)},{min(shares):.3f},{statistics.median(shares):.3f}", flush=True)


if __name__ == "__main__":
    main()
