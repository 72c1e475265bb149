#!/usr/bin/env python3
"""Hunts every algorithm at each k, and writes worst-cases.csv and a plot beside this file.

usage: make.py [--again]

The hunts that the file has already are kept, unless --again is given. Max-Min's rows come from the longer hunts in
datasets/records. PACKBENCH names the program.
"""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
from known import Row, lower_bound, upper_bound

HERE = Path(__file__).parent
LIMITS = ["2", "3", "4", "5", "7", "10", "inf"]
# An iteration on runs of equal sizes costs far less than one on items.
ITERATIONS = {"mm": "3e6", "nfd": "3e6", "ffd": "2e6", "bfd": "2e6", "ss": "1e5"}
ITERATIONS |= dict.fromkeys(["best-max-min", "mm-weighted", "mm-tails"], "3e6")
OTHER_ITERATIONS = "3e5"
# The learned heuristics are hunted at the capacity that their constants are for, where there is less to search.
CAPACITIES = {"funsearch-or": "150", "ab-ff": "150", "ab-bf": "150", "funsearch-weibull": "100", "ab-wf": "100"}
ITERATIONS |= dict.fromkeys(CAPACITIES, "5e4") | {"funsearch-weibull": "1e4"}
COLOURS = {"mm": "#D55E00", "nfd": "#777777", "nf": "#000000", "ffd": "#0072B2", "ff": "#56B4E9"}


def packbench(*arguments: str) -> list[Row]:
    """No rows if the algorithm is not made for that k."""
    command = [os.environ.get("PACKBENCH", "packbench"), *arguments, "--output", "csv"]
    ran = subprocess.run(command, check=False, capture_output=True, text=True)
    if ran.returncode != 0 and "is made for" not in ran.stderr and "needs a finite k" not in ran.stderr:
        sys.exit(ran.stderr)
    return list(csv.DictReader(io.StringIO(ran.stdout)))


def read(path: Path) -> dict[tuple[str, str], Row]:
    with open(path, encoding="utf-8") as file:
        return {(row["algo"].split(":")[0], row["k"]): row for row in csv.DictReader(file)}


def hunt(name: str, k: str) -> Row | None:
    capacity = ["--capacity", CAPACITIES[name]] if name in CAPACITIES else []
    found = packbench("hunt", "--algo", name, "--k", k, "--iterations", ITERATIONS.get(name, OTHER_ITERATIONS), *capacity)
    return found[0] if found else None


def plot(rows: list[Row]) -> None:
    plt.rcParams.update({"svg.hashsalt": "packbench", "svg.fonttype": "none"})
    figure, panels = plt.subplots(1, len(COLOURS), figsize=(11, 3.6), sharey=True, layout="constrained")
    for panel, (name, colour) in zip(panels, COLOURS.items()):
        own = [row for row in rows if row["algo"] == name]
        marks = [("proven_upper", "v", "none", "proven upper bound"), ("hunt_ratio", ".", colour, "hunt's record"), ("proven_lower", "^", "none", "proven lower bound")]
        for column, marker, face, label in marks:
            values = [float(row[column] or "nan") for row in own]
            panel.plot([row["k"] for row in own], values, marker, color=colour, markerfacecolor=face, markersize=9, label=label)
        panel.set(title=name, xlabel="k")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("bins / optimum, in the worst case")
    panels[-1].legend(loc="upper left", fontsize=8)
    figure.savefig(HERE / "worst-cases.svg", metadata={"Date": None})


def main() -> None:
    hunts = {} if "--again" in sys.argv else read(HERE / "worst-cases.csv")
    hunts |= read(HERE.parent.parent / "datasets/records/records.csv")
    claims, cells, rows = packbench("verify", "--quick"), packbench("verify", "--quick", "--table"), []
    for algorithm in (row for row in packbench("list") if row["kind"] == "algorithm"):
        base = algorithm["name"].split(":")[0]
        for k in LIMITS:
            found = hunts.get((base, k)) or hunt(base, k)
            if found is None:
                continue
            lower, lower_source = lower_bound(found["algo"], algorithm["class"], k, cells, claims)
            upper = upper_bound(found["algo"], k, claims)
            # `verify` shows a few ratios to four places only, but ours as fractions.
            exact_upper = found.get("proven_ratio") or found.get("proven_upper")
            if upper and upper[1] == "Coq":
                exact_upper = None
            rows.append(
                {"algo": found["algo"], "k": k, "proven_lower": f"{lower:.4f}", "lower_source": lower_source}
                | {"hunt_ratio": found.get("ratio") or found["hunt_ratio"]}
                | {"proven_upper": exact_upper or (f"{upper[0]:.6f}" if upper else "")}
                | {column: found[column] for column in ("repeated_ratio", "bins", "planted_bins", "seed", "iterations")}
                | {"upper_source": upper[1] if upper else "", "fixed_capacity": CAPACITIES.get(base, "")}
            )
    with open(HERE / "worst-cases.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0].keys(), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    plot(rows)


if __name__ == "__main__":
    main()
