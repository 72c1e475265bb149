"""The examples of the last release's manual, 0.3.0, still run. Columns are checked by name, and no wording is."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import packbench as pb

FROZEN = Path(__file__).parent / "last_release"


@pytest.mark.skipif(os.name != "posix", reason="the commands are for a POSIX shell")
def test_its_commands_give_its_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    ran = subprocess.run(["sh", "-e", FROZEN / "commands.sh"], capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    for line in (FROZEN / "columns.txt").read_text().splitlines():
        file, columns = line.split()
        header = Path(file).read_text().splitlines()[0]
        assert set(columns.split(",")) <= set(header.split(",")), file

    mine = pb.priority("mine", lambda item, bins: item - bins)
    results = pb.compare(["bf", "ss", mine], {"uniform": "out/uniform", "own": [([60, 50, 40], 150)]})
    assert [row["status"] for row in results.summary] == ["ok"] * 6


def test_its_sweep_of_a_priority_function():
    def wary(item, bins):
        gap = bins - item
        return np.where((gap > 5) & (gap < 24), -1000, -gap)

    mine = pb.priority("wary", wary)
    results = pb.sweep("uniform:20:100", n=500, capacity=150, algo=["bf", mine], instances=10**5)
    figures = "{mean_difference:.2f} {student_ci_low:.2f} {student_ci_high:.2f}".format(**results.pairs[0])
    assert figures == "4.13 4.13 4.14"


def test_its_comparison_of_a_priority_function():
    def priority(item, bins):
        gap = bins - item
        return np.where((gap > 2) & (gap < 0.2 * bins.mean()), -1000, -gap)

    weibull = [(pb.generate("weibull:45:3", n=5000, capacity=100, index=i), 100) for i in range(5)]
    results = pb.compare(["ff", "bf", "funsearch-weibull", pb.priority("mine", priority)], {"weibull": weibull})
    bins = {row["algo"]: row["mean_bins"] for row in results.summary}
    assert bins == {"ff": 2102.8, "bf": 2097.0, "funsearch-weibull": 2029.2, "mine": 2073.6}


def test_its_table_of_functions():
    packing = pb.pack([7, 6, 5, 4, 3, 2, 1], 10, algo="ffd", k=None)
    assert packing.bin_count == len(packing.bins()) == max(packing.assignment) + 1 == 3
    assert pb.pack(np.array([[96, 128], [64, 512], [32, 640]]), [128, 768], measure="sum").bin_count == 2
    solution = pb.solve([5, 4, 4, 3, 2, 2], 10, k=None, time_limit=10)
    assert (solution.bin_count, solution.lower_bound, solution.optimal) == (2, 2, True)
    assert pb.limit("uniform:20:100", 150, 3, "mm")[0]["algo"] == "mm"
