"""A script that was written against version 0.2.0 still prints what it printed then."""

import shutil
import subprocess
import sys
from pathlib import Path

PROGRAM = Path(__file__).parents[2] / "crates/packbench/tests/fixtures/v2/program"


def test_it_prints_the_same_lines_with_perhaps_more_columns(tmp_path):
    shutil.copy(PROGRAM / "sizes.csv", tmp_path)
    runs = (PROGRAM / "script-printed.txt").read_text().split("$ script.py")[1:]
    assert len(runs) == 3
    for run in runs:
        arguments, *then = run.splitlines()
        command = [sys.executable, PROGRAM / "script.py", *arguments.split()]
        now = subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True, check=True).stdout
        for new, old in zip(now.splitlines(), then, strict=True):
            assert new == old or new.startswith(old + ",")
