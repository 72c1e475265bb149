#!/usr/bin/env python3
"""Measures how often the interval that `report` extrapolates from a ladder covers the exact limit.

usage: extrapolation.py PACKBENCH

The interval for the true ratio goes from `limit_over_best_ci_low` to `limit_ci_high`. `report` gives none where it
knows the limit, so it is run again on a copy of the summary in which the algorithms have other names.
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

Row = dict[str, str]


def read(path: Path) -> list[Row]:
    return list(csv.DictReader(path.read_text().splitlines()))


def report(folder: Path) -> list[Row]:
    subprocess.run([sys.argv[1], "report", folder], check=True, capture_output=True)
    return read(folder / "asymptotics.csv")


def cases(capacity: str, top: str) -> list[tuple[Row, Row]]:
    """For each, the row with its exact limit and the row with its estimate."""
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryDirectory() as renamed:
        sweep = ["sweep", *FLAGS, f"--capacity={capacity}", f"--n=10..{top}:x10", f"--out={out}"]
        subprocess.run([sys.argv[1], *sweep], check=True, capture_output=True)
        summary = read(Path(out, "summary.csv"))
        with Path(renamed, "summary.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(summary[0]))
            writer.writeheader()
            writer.writerows(row | {"algo": f"unknown-{row['algo']}"} for row in summary)
        return list(zip(report(Path(out)), report(Path(renamed)), strict=True))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("capacity,n_max,cases,not_settled,covered,missed,undecided,worst_miss,median_width")
    for capacity, top in LADDERS:
        every = cases(capacity, top)
        settled = [(row, estimate) for row, estimate in every if estimate["status"] != "not settled"]
        misses, covered, widths = [], 0, []
        for row, estimate in settled:
            low, high = float(estimate["limit_over_best_ci_low"]), float(estimate["limit_ci_high"])
            exact_low, exact_high = float(row["exact_ratio_low"]), float(row["exact_ratio_high"])
            # The interval has six places. Where the optimum is bracketed, it may hold only a part of the exact range.
            covered += low <= exact_low + 1e-6 and exact_high <= high + 1e-6
            if (miss := max(low - exact_high, exact_low - high)) > 1e-6:
                misses.append(miss)
                print(f"{row['algo']} on {row['dist']}, k = {row['k']}: {low} to {high}, but {exact_low} to {exact_high}", file=sys.stderr)
            widths.append(high - low)
        counts = f"{len(every)},{len(every) - len(settled)},{covered},{len(misses)},{len(settled) - covered - len(misses)}"
        print(f"{capacity},{top},{counts},{max(misses, default=0):.5f},{statistics.median(widths):.5f}", flush=True)


if __name__ == "__main__":
    main()
