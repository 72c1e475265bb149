#!/usr/bin/env python3
"""Times `packbench sweep` against an earlier release on one thread, and checks that both print the same figures.

usage: against_release.py PACKBENCH EARLIER
"""

import csv
import subprocess
import sys

from processes import HEADER, Process, compare

SWEEPS = [
    "--algo mm,nfd --n 1e6 --instances 200",
    "--algo mm,nfd --n 1e6 --capacity 1000 --instances 400",
    "--algo nf,harmonic,nkf,bbf --n 1e6 --bound l1 --instances 64",
    "--algo ff,bf,wf --n 1e5 --instances 200",
    "--algo ss --capacity 1000 --k 3,inf --items 2e7",
    "--algo mm,nfd --dimensions 3 --n 120 --capacity 1000 --dist uniform:100:400 --items 2e7",
    "--algo mm,nfd,nf --dist weibull:45%:3 --items 2e8",
    "--algo nkf:3,bbf:3,mmb:3 --n 7e4 --instances 256",
    # Their neighbours.
    "--algo mm,nfd --n 1e5 --instances 1000",
    "--algo mm,nfd --n 1e6 --dist weibull:45%:3 --instances 100",
    "--algo mm,nfd --n 1e6 --capacity 1e9 --instances 50",
    "--algo mm,nfd,ffd --n 1e5 --capacity 150 --k 3 --dist uniform:20:100 --instances 2000",
    "--algo nf,harmonic:7,nkf:4,bbf:4 --n 2e5 --k 3 --dist normal:35%:15% --instances 128",
    "--algo ff,bf,wf --n 1e4 --k 5 --dist exponential:20% --instances 1000",
    "--algo ff,bf,wf --n 1e6 --instances 8",
    "--algo ss --capacity 5000 --n 300 --k 5 --dist weibull:45%:3 --items 1e7",
    "--algo ss --capacity 1000 --n 1000 --k 3,inf --items 5e6",
    "--algo mm,nfd --dimensions 5 --n 500 --k 3 --items 5e6",
    "--algo mm,nfd --dimensions 2 --n 120 --capacity 150 --dist correlated:20:99:10 --items 2e7",
    "--algo nkf:8,bbf:8,mmb:8 --n 7e4 --instances 128",
    # Others, which must not get slower.
    "--k 2..5,inf",
    "--algo mmb,mmu --n 100 --items 1e8",
    "--algo nkf,bbf,mmb --n 1e5",
    "--algo ss --capacity 100 --n 5000 --dist weibull:45:3",
    "--algo mm,nfd,nf --n 100 --capacity 1e12 --items 1e8",
    "--algo mm,nfd,nf --n 2e4 --items 1e8",
    "--algo mm,nfd,nf --n 1e6 --items 1e8",
    "--algo mm,nf,bf --n 3 --simd off",
    "--algo wf,wfd,bf,bfd --k 3 --n 1e4",
    "--algo wf,wfd,bf,bfd --k 3 --n 1e6",
    # Those of whole_process.py.
    "--bound l1 --algo mm,nfd,nf --n 100 --instances 1e6",
    "--bound l1 --algo mm,nfd,nf --n 100 --instances 1e6 --k 3",
    "--bound l1 --algo mm,nfd,nf --n 1000 --instances 5e4",
    "--bound l1 --algo mm,nfd,nf --n 1e6 --instances 20",
    "--bound l1 --algo ff,bf,ffd,bfd --n 100",
    "--bound l1 --algo ff,bf,ffd,bfd --n 1000 --instances 5000",
    "--bound l1 --algo ff,bf,ffd,bfd --n 1e6 --instances 3",
    "--bound l1 --algo mm,nfd,ffd,bfd --n 1000 --instances 3e4 --capacity 150 --dist uniform:20:100",
]


def rows_of(command: list[str]) -> list[dict[str, str]]:
    return list(csv.DictReader(subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()))


def extends(new: dict[str, str], old: dict[str, str]) -> bool:
    """A later version may add columns, and have other intervals and proven ratios."""
    return all(new[column] == cell or "_ci_" in column or column == "proven_ratio" for column, cell in old.items())


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    print(HEADER)
    for listed in SWEEPS:
        flags = listed
        # The versions' defaults differ.
        if "--bound" not in flags:
            flags += " --bound l2"
        if "--instances" not in flags and "--items" not in flags:
            flags += " --items 1e7"
        current, earlier = ([program, "sweep", "--threads", "1", *flags.split()] for program in sys.argv[1:])
        rows = rows_of(current)
        both = zip(rows_of(earlier), rows, strict=True)
        # Up to 0.3.0 these kept a bin with k items open. That shows in every row's best packing too.
        has_new_rule = any(row["algo"].startswith(("nkf", "bbf")) and row["k"] != "inf" for row in rows)
        if not has_new_rule and not all(extends(new, old) for old, new in both):
            sys.exit(f"the figures differ for: {flags}")
        items = int(rows[0]["n"]) * int(rows[0]["instances"])
        compare(flags, Process(current, items), Process(earlier, items))


if __name__ == "__main__":
    main()
