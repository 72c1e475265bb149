#!/usr/bin/env python3
"""Compares the algorithms on the public instances and solves those, and writes the results beside this file.

usage: make.py FOLDER, the folder that docs/development.md describes. PACKBENCH names the program.
"""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

HERE = Path(__file__).resolve().parent
SETS = {
    "Falkenauer U": "orlib/binpack[1-4].txt",
    "Falkenauer T": "orlib/binpack[5-8].txt",
    "Scholl 1": "scholl/N?C*",
    "Scholl 2": "scholl/N?W*",
    "Scholl 3": "scholl/HARD*",
    "Schwerin 1": "esicup/SCH_WAE1.BPP",
    "Schwerin 2": "esicup/SCH_WAE2.BPP",
    "Wäscher": "esicup/WAE_GAU1.BPP",
    "Hard28": "esicup/hard28",
}
ALGORITHMS = "mm,nf,nfd,ff,ffd,bf,bfd,wf,wfd,harmonic,nkf,bbf,ss,mmb,mmu"


def packbench(folder: Path, *arguments: str | Path, status: int = 0) -> str:
    command = [os.environ.get("PACKBENCH", "packbench"), *arguments]
    ran = subprocess.run(command, cwd=folder, check=False, stdout=subprocess.PIPE, text=True)
    if ran.returncode != status:
        sys.exit(f"{arguments[0]} ended with status {ran.returncode}")
    return ran.stdout


def link_sets(public: Path, folder: Path) -> pd.DataFrame:
    """Makes a folder for each set. Returns the known optimum of each instance there."""
    files = []
    for name, pattern in SETS.items():
        (folder / name).mkdir()
        for path in public.glob(pattern):
            (folder / name / path.name).symlink_to(path)
            files.append((name, f"{name}/{path.name}", str(path.relative_to(public))))
    optima = pd.read_csv(public / "optima.csv").rename(columns={"file": "original"})
    return pd.DataFrame(files, columns=["set", "file", "original"]).merge(optima[["original", "position", "optimum"]])


def compare(folder: Path, optima: pd.DataFrame) -> None:
    # The files are sorted or in optimal order, so online algorithms get them shuffled.
    flags = ["--algo", f"{ALGORITHMS},best-max-min", "--shuffle", "0", "--bound", "exact", "--effort", "1e5"]
    # The status is 1 since the capacity of Scholl 3 is too large for ss.
    packbench(folder, "compare", *SETS, *flags, "--out", HERE, "--force", status=1)
    if pd.read_csv(HERE / "summary.csv").query("status != 'ok'").algo.tolist() != ["ss"]:
        sys.exit("another algorithm failed too")
    bounds = pd.read_csv(HERE / "instances.csv").query("algo == 'mm'").groupby("set").lower_bound.sum()
    if not bounds.equals(optima.groupby("set").optimum.sum()):
        sys.exit("the bounds are not the known optima")
    packbench(folder, "report", HERE)


def solve(folder: Path, optima: pd.DataFrame) -> None:
    printed = packbench(folder, "solve", "--time-limit", "10", "--threads", "1", *SETS)
    rows = pd.read_csv(io.StringIO(printed)).merge(optima, validate="one_to_one")
    if not ((rows.lower_bound <= rows.optimum) & (rows.optimum <= rows.bins)).all():
        sys.exit("a bound or a packing contradicts a known optimum")
    by_set = rows.assign(at_optimum=rows.bins == rows.optimum).groupby("set", sort=False).agg(
        instances=("bins", "size"),
        proved=("optimal", "sum"),
        optimum_found=("at_optimum", "sum"),
        median_seconds=("seconds", "median"),
        max_seconds=("seconds", "max"),
    )
    by_set.round(6).to_csv(HERE / "solver.csv")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    public = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name:
        optima = link_sets(public, Path(name))
        compare(Path(name), optima)
        solve(Path(name), optima)
    packed = packbench(public, "pack", "--algo", ALGORITHMS, "--shuffle", "0", "weibull5k", "packedbert")
    (HERE / "without-optima.csv").write_text(packed)


if __name__ == "__main__":
    main()
