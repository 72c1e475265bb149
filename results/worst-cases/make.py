#!/usr/bin/env python3
"""Hunts every algorithm at each k, and writes worst-cases.csv and a plot beside this file.

Max-Min's rows come from the longer hunts in datasets/records. PACKBENCH names the program.
"""

import csv
import io
import os
import subprocess
from fractions import Fraction
from pathlib import Path

import matplotlib.pyplot as plt

HERE = Path(__file__).parent
LIMITS = ["2", "3", "4", "5", "7", "10", "inf"]
# An iteration on runs of equal sizes costs far less than one on items.
ITERATIONS = {"mm": "3e6", "nfd": "3e6", "ffd": "2e6", "bfd": "2e6", "ss": "1e5", "best-max-min": "3e4"}
OTHER_ITERATIONS = "3e5"
COLOURS = {"mm": "#D55E00", "nfd": "#777777", "nf": "#000000", "ffd": "#0072B2", "ff": "#56B4E9"}

Row = dict[str, str]


def packbench(*arguments: str) -> list[Row]:
    command = [os.environ.get("PACKBENCH", "packbench"), *arguments, "--output", "csv"]
    return list(csv.DictReader(io.StringIO(subprocess.run(command, check=True, capture_output=True, text=True).stdout)))


def forced_ratios() -> list[tuple[str, str, str, float, str]]:
    """The k, class, space, ratio and source of each lower bound that `verify` checks."""
    forced = []
    for row in packbench("verify", "--quick"):
        if row["claim"].startswith("every "):
            _, kind, space, _, bound, *_ = row["claim"].split()
            forced.append((row["k"], kind, space, float(Fraction(bound.split("·")[0])), row["theorem"]))
    return forced


def proven_lower_bound(name: str, description: str, k: str, forced: list[tuple[str, str, str, float, str]]) -> tuple[float, str]:
    kind, space = description.split(", ")
    kinds = ["online", "pre-sorted", "max-min", "offline"]
    spaces = ["1-bounded", "bounded", "unbounded"]
    bounds = [(1.0, "")]
    for bound_k, bound_kind, bound_space, ratio, source in forced:
        is_in_class = min(kinds.index(kind), 2) <= kinds.index(bound_kind)
        # The adaptive adversary has no hold on an algorithm that sees the whole instance.
        is_in_space = spaces.index(space) <= spaces.index(bound_space.removeprefix("B-")) and (kind, bound_space) != ("offline", "unbounded")
        if bound_k == k and is_in_class and is_in_space:
            bounds.append((ratio, source))
    if name in ("ffd", "bfd") and k not in ("2", "3"):
        bounds.append((11 / 9, "johnson"))
    if name in ("ff", "bf") and k == "inf":
        bounds.append((1.7, "ff-tight"))
    if name in ("nf", "wf") and k == "inf":
        bounds.append((2.0, "nf-tight"))
    return max(bounds)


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
    with open(HERE.parent.parent / "datasets/records/records.csv") as file:
        records = {(row["algo"], row["k"]): row for row in csv.DictReader(file)}
    forced, rows = forced_ratios(), []
    for algorithm in (row for row in packbench("list") if row["kind"] == "algorithm"):
        name = algorithm["name"].split(":")[0]
        for k in (k for k in LIMITS if (name, k) != ("cch", "inf")):
            iterations = ITERATIONS.get(name, OTHER_ITERATIONS)
            found = records.get((name, k)) or packbench("hunt", "--algo", name, "--k", k, "--iterations", iterations)[0]
            lower, source = proven_lower_bound(name, algorithm["class"], k, forced)
            rows.append(
                {"algo": found["algo"], "k": k, "proven_lower": f"{lower:.4f}", "lower_source": source}
                | {"hunt_ratio": found["ratio"], "proven_upper": found["proven_ratio"]}
                | {column: found[column] for column in ("repeated_ratio", "bins", "planted_bins", "seed", "iterations")}
            )
    with open(HERE / "worst-cases.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, rows[0].keys(), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    plot(rows)


if __name__ == "__main__":
    main()
