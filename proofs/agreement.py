#!/usr/bin/env python3
"""Checks that `mm` and `mm_tails` of Claims.v give the same bins as packbench's, item for item, on seeded instances.

usage: agreement.py PACKBENCH

Run `make` first. It writes the program's bins as equations, which Coq must prove by computing.
"""

import csv
import json
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

HERE = Path(__file__).parent
INSTANCES_PER_LIMIT = 60
MOST_ITEMS = 40
LIMITS = ["1", "2", "3", "4", "5", "7", "12", "inf"]
COQ_NAMES = {"mm": "mm", "mm-tails": "mm_tails"}

Instance = tuple[int, list[int]]


def random_instance(rng: random.Random) -> Instance:
    """Small capacities give ties and exact fits, and small sizes give bins with k items."""
    capacity = rng.choice([1, 6, 12, 30, 60, 211])
    tops = [capacity // rng.choice([1, 1, 2, 3, 5, 12]) for _ in range(3)]
    sizes = [rng.randint(0, rng.choice(tops)) for _ in range(rng.randint(1, MOST_ITEMS))]
    return capacity, sorted(sizes, reverse=True)


def bins_of_program(program: str, instances: list[Instance], algo: str, k: str, folder: Path) -> list[list[list[int]]]:
    named = [{"name": f"i{number}", "capacity": capacity, "sizes": sizes} for number, (capacity, sizes) in enumerate(instances)]
    source, assignment = folder / "instances.json", folder / f"{algo}-{k}.csv"
    source.write_text(json.dumps(named))
    command = [program, "pack", str(source), "--algo", algo, "--k", k, "--assignment", str(assignment)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    packings: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    with open(assignment, encoding="utf-8") as file:
        for row in csv.DictReader(file):
            packings[row["instance"]][int(row["bin"])].append(int(row["size"]))
    return [[sorted(sizes) for _, sizes in sorted(packings[f"i{number}"].items())] for number in range(len(instances))]


def coq_list(values: object) -> str:
    return str(values).replace(",", ";")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    rng = random.Random(0)
    # An assignment does not keep the order within a bin, so both sides sort each bin.
    lines = ["Require Import Claims Mergesort."]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for k in LIMITS:
            instances = [random_instance(rng) for _ in range(INSTANCES_PER_LIMIT)]
            limit = MOST_ITEMS + 1 if k == "inf" else k
            for algo, coq_name in COQ_NAMES.items():
                for (capacity, sizes), bins in zip(instances, bins_of_program(sys.argv[1], instances, algo, k, folder)):
                    packed = f"map NatSort.sort ({coq_name} {capacity} {limit} {coq_list(sizes)})"
                    lines.append(f"Goal {packed} = {coq_list(bins)}. vm_compute. reflexivity. Qed.")
        (folder / "Agreement.v").write_text("\n".join(lines))
        subprocess.run(["coqc", "-Q", str(HERE), "", str(folder / "Agreement.v")], check=True)
    print(f"Coq and packbench agree on {len(lines) - 1} packings of {INSTANCES_PER_LIMIT * len(LIMITS)} instances")


if __name__ == "__main__":
    main()
