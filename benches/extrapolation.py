#!/usr/bin/env python3
"""Measures how often the interval that `report` extrapolates from a ladder covers the exact limit.

usage: extrapolation.py PACKBENCH

The interval for the true ratio goes from `limit_over_best_ci_low` to `limit_ci_high`.
"""

import csv
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

FLAGS = [
    "--dist=uniform,uniform:1:50%,uniform:25%:50%,normal:35%:15%,normal:38%:6%,weibull:45%:3,bimodal:25%:60%:5%,exponential:20%,zipf:1",
    "--algo=mm,nfd,ffd,nf",
    "--k=3,5,inf",
    "--bound=grid",
]
# The capacity, and the largest n.
LADDERS = [("400", "1e6"), ("400", "1e4"), ("1000000", "1e6")]


def estimates(capacity: str, top: str) -> list[dict[str, str]]:
    with tempfile.TemporaryDirectory() as out:
        sweep = ["sweep", *FLAGS, f"--capacity={capacity}", f"--n=10..{top}:x10", f"--out={out}"]
        for arguments in (sweep, ["report", out]):
            subprocess.run([sys.argv[1], *arguments], check=True, capture_output=True)
        return list(csv.DictReader(Path(out, "asymptotics.csv").read_text().splitlines()))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("capacity,n_max,cases,covered,missed,undecided,worst_miss,median_width")
    for capacity, top in LADDERS:
        rows, misses, covered, widths = estimates(capacity, top), [], 0, []
        for row in rows:
            low, high = float(row["limit_over_best_ci_low"]), float(row["limit_ci_high"])
            exact_low, exact_high = float(row["exact_ratio_low"]), float(row["exact_ratio_high"])
            # The interval has six places. Where the optimum is bracketed, it may hold only a part of the exact range.
            covered += low <= exact_low + 1e-6 and exact_high <= high + 1e-6
            if (miss := max(low - exact_high, exact_low - high)) > 1e-6:
                misses.append(miss)
                print(f"{row['algo']} on {row['dist']}, k = {row['k']}: {low} to {high}, but {exact_low} to {exact_high}", file=sys.stderr)
            widths.append(high - low)
        counts = f"{len(rows)},{covered},{len(misses)},{len(rows) - covered - len(misses)}"
        print(f"{capacity},{top},{counts},{max(misses, default=0):.5f},{statistics.median(widths):.5f}", flush=True)


if __name__ == "__main__":
    main()
