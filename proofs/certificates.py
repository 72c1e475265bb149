#!/usr/bin/env python3
"""Prints the certificates as a Coq file, in which the checker runs on each.

Nothing here needs trust: if it went wrong, the checker would refuse the result.
"""

import json
from fractions import Fraction
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent.parent / "datasets/certificates/upper"
LIMITS = [*range(4, 14), "inf"]


def coq_list(numbers: list[int]) -> str:
    return f"[{'; '.join(map(str, numbers))}]%N"


def coq_tree(node: dict[str, Any], has_sand: bool) -> str:
    if "weights" in node:
        weights = node["weights"]
        if has_sand:
            return f"(Leaf {weights[0]} {coq_list([0, *weights[1:]])})"
        return f"(Leaf 0 {coq_list(weights)})"
    kind = "split" if "split" in node else "cut"
    head_band, tail_band = node[kind]
    first, second = (coq_tree(child, has_sand) for child in node["then"])
    return f"({kind.title()} {head_band} {tail_band}\n{first}\n{second})"


def main() -> None:
    print("Require Export Checker.")
    for k in LIMITS:
        certificate = json.loads((FOLDER / f"mm-k{k}.json").read_text())
        ratio = Fraction(certificate["ratio"])
        capacity = certificate["denominator"]
        parts = capacity // certificate["heads_above"]
        limit = "None" if k == "inf" else f"(Some {k})"
        print(f"Definition grid_{k} := {coq_list(certificate['grid'][:-1])}.")
        print(f"Definition tree_{k} := {coq_tree(certificate['tree'], has_sand=k == 'inf')}.")
        claim = f"check {limit} {capacity} grid_{k} {parts} {ratio.numerator} {ratio.denominator} tree_{k}"
        print(f"Lemma checked_{k} : {claim} = true.")
        print("Proof. vm_cast_no_check (eq_refl true). Qed.")


if __name__ == "__main__":
    main()
