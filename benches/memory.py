#!/usr/bin/env python3
"""Compares packbench's estimates of memory with the measured peaks, and fails if an estimate is too low.

usage: memory.py PACKBENCH

A sweep's estimate is the one that `--dry-run` prints. Any other command is given its measured peak as
`--memory`, and so must refuse to start or give up threads.
"""

import contextlib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from processes import Process, measure

SWEEPS = [
    "--threads 1",
    "--k 2..200 --items 1e6 --threads 2 --out out",
    "--k 2..5,inf --n 1000 --items 2e6 --threads 8 --per-instance --out out",
    "--n 10 --algo mm,nf --instances 3e6 --threads 8 --per-instance --out out",
    "--n 32768 --algo mm,nf --instances 1024 --threads 8",
    "--n 2e6 --algo ff,wf,nf --k 4,4096 --instances 4 --threads 1",
    "--n 2000 --dimensions 8 --algo mm,nf --instances 256 --threads 2",
    "--n 3e5 --k 3 --instances 4 --threads 4",
    "--n 1e7 --algo mm,nfd,nf --instances 2 --threads 2",
    "--n 1e7 --algo ff,wf,wfd,ffd,bfd --k 2,3,inf --instances 1 --threads 8",
    "--n 3e6,4e6 --capacity 1e6,1e18 --dist uniform:51%:100% --algo bf,bfd,wf,mmu --instances 1 --threads 1",
    "--n 2e6 --algo mm --bound grid --dist uniform:20%:50% --instances 1 --threads 1",
    "--n 1500 --algo mm --bound exact --dist uniform:20%:50% --instances 2 --effort 3000 --threads 2",
    "--n 3e4 --algo best-max-min --dist uniform:1:30% --instances 1 --threads 1",
    "--n 1e6 --dimensions 3,10 --algo mm,mmd,nf --measure sum,l2 --instances 2 --threads 2",
    "--n 3e4 --dimensions 20 --algo ff,bf --instances 1 --threads 1",
]
COMMANDS = [
    "pack long.txt --algo mm",
    "pack long.txt --k 3",
    "pack long.txt --algo bfd,wf --shuffle 1 --assignment out.csv",
    "pack labelled.csv --capacity 1e6 --algo nf",
    "pack map.json --capacity 1e6 --algo nf",
    "pack long.vbp --algo mm",
    "pack long.vbp --algo mm --measure l2 --shuffle 1 --assignment out.csv",
    "solve long.txt --time-limit 2",
    "solve hard.txt --time-limit 10",
]


def write_inputs(program: str) -> None:
    for name, flags in [("long.txt", "--n 3e6"), ("long.vbp", "--n 1e6 --dimensions 3"), ("hard.txt", "--dist triplets --n 1500")]:
        with open(name, "w") as file:
            subprocess.run([program, "generate", *flags.split()], stdout=file, check=True)
    # Line by line, since a child's peak starts at this process's own.
    with open("labelled.csv", "w") as table, open("map.json", "w") as mapping:
        table.write("name,size\n")
        mapping.write('{"first": 1')
        for size in range(10**6):
            table.write(f"part {size},{size}\n")
            mapping.write(f', "part {size}": {size}')
        mapping.write("}")


def peak_of(command: list[str]) -> float:
    return measure(Process(command, 1))[1]


def stderr_of(command: list[str]) -> str:
    return subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=False).stderr


def megabytes_in(message: str) -> float | None:
    found = re.search(r"up to ([0-9.]+) ([MG])B", message)
    return float(found[1]) * (1000 if found[2] == "G" else 1) if found else None


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    program, too_low = str(Path(sys.argv[1]).resolve()), []
    print("command,peak_mb,estimate_mb,estimate_over_peak")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs(program)
        for words in [*(f"sweep {flags}" for flags in SWEEPS), *COMMANDS]:
            command = [program, *words.split(), *(["--force"] if "--out" in words else [])]
            peak = peak_of([*command, "--memory=inf"])
            said = stderr_of([*command, "--dry-run" if command[1] == "sweep" else f"--memory={peak}MB"])
            estimate = megabytes_in(said)
            # A reader stops as soon as it would pass the limit, and so names no figure.
            figures = f"{estimate:.0f},{estimate / peak:.2f}" if estimate else ","
            print(f'"{words}",{peak:.0f},{figures}', flush=True)
            if estimate < peak if estimate else "needs more memory" not in said:
                too_low.append(words)
    if too_low:
        sys.exit(f"the estimate is below the peak for: {'; '.join(too_low)}")


if __name__ == "__main__":
    main()
