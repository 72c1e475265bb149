#!/usr/bin/env python3
"""Writes limits.csv and its plot beside this file, and prints the table of ../README.md. PACKBENCH names the program."""

import csv
import io
import os
import subprocess
from pathlib import Path

import matplotlib.pyplot as plt

HERE = Path(__file__).parent
DISTRIBUTIONS = [
    "uniform",
    "uniform:1:50%",
    "uniform:25%:50%",
    "normal:35%:15%",
    "normal:38%:6%",
    "weibull:45%:3",
    "bimodal:25%:60%:5%",
    "exponential:20%",
    "zipf:1",
]
LIMITS = ["2", "3", "4", "5", "7", "10", "inf"]
# Up to this capacity the optimum is known to six places.
CAPACITY = "400"
LOOKS = {"ffd": ("#0072B2", "s"), "mm": ("#D55E00", "o"), "nfd": ("#777777", "^"), "nf": ("#000000", "D")}
LIMITS_IN_TABLE = ["3", "5", "inf"]

Ratios = dict[tuple[str, str, str], float]


def plot(ratios: Ratios) -> None:
    plt.rcParams.update({"svg.hashsalt": "packbench", "svg.fonttype": "none"})
    figure, panels = plt.subplots(3, 3, figsize=(10, 7.5), sharex=True, sharey=True, layout="constrained")
    for panel, dist in zip(panels.flat, DISTRIBUTIONS):
        for algo, (colour, marker) in LOOKS.items():
            panel.plot(LIMITS, [ratios[dist, algo, k] for k in LIMITS], color=colour, marker=marker, markersize=5, label=algo)
        panel.set_title(dist, fontsize=11)
        panel.grid(alpha=0.3)
    figure.supxlabel("most items in a bin, k")
    figure.supylabel("bins / optimum, as n grows")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=len(LOOKS), frameon=False)
    figure.savefig(HERE / "limits.svg", metadata={"Date": None})


def print_table(ratios: Ratios) -> None:
    columns = [(algo, k) for algo in LOOKS for k in LIMITS_IN_TABLE]
    print("| distribution |", " | ".join(f"`{algo}`: k = {k}" if k == LIMITS_IN_TABLE[0] else k for algo, k in columns), "|")
    print("|---" * (len(columns) + 1) + "|")
    for dist in DISTRIBUTIONS:
        print(f"| `{dist}` |", " | ".join(f"{ratios[dist, algo, k]:.4f}" for algo, k in columns), "|")


def main() -> None:
    flags = ["--dist", ",".join(DISTRIBUTIONS), "--capacity", CAPACITY, "--k", ",".join(LIMITS), "--output", "csv"]
    printed = subprocess.check_output([os.environ.get("PACKBENCH", "packbench"), "limit", *flags], text=True)
    (HERE / "limits.csv").write_text(printed, encoding="utf-8")
    ratios = {(row["dist"], row["algo"], row["k"]): float(row["ratio_high"]) for row in csv.DictReader(io.StringIO(printed))}
    plot(ratios)
    print_table(ratios)


if __name__ == "__main__":
    main()
