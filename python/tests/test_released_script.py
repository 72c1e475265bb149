"""Scripts that were written against each release still print what they printed then."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[2] / "crates/packbench/tests/fixtures"


@pytest.mark.parametrize(("version", "count"), [("v2", 3), ("v3", 2)])
def test_it_prints_the_same_lines_with_perhaps_more_columns(version, count, tmp_path):
    program = FIXTURES / version / "program"
    shutil.copy(program / "sizes.csv", tmp_path)
    runs = (program / "script-printed.txt").read_text().split("$ script.py")[1:]
    assert len(runs) == count
    for run in runs:
        arguments, *then = run.splitlines()
        command = [sys.executable, program / "script.py", *arguments.split()]
        now = subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True, check=True).stdout
        for new, old in zip(now.splitlines(), then, strict=True):
            assert new == old or new.startswith(old + ",")
