"""The best bounds on record for an algorithm's asymptotic ratio: those that `verify` prints, and some from the literature."""

import json
import re
from fractions import Fraction
from pathlib import Path

Row = dict[str, str]
Bound = tuple[float, str]

CERTIFICATES = Path(__file__).parent.parent.parent / "datasets/certificates"
CLASSES = ["online", "pre-sorted", "max-min"]
SPACES = ["1-bounded", "bounded", "unbounded"]
# These open a bin only for an item that the one before it does not take. So of two neighbours the first has k
# items, or the two hold more than C. With an item weighing 1/k + (2 - 2/k) size/C, all but one bin weigh 1 on average.
LIKE_NEXT_FIT = {"ffd", "bf", "bfd", "wf", "wfd", "nkf:2", "bbf:2", "mmb:2", "mmu", "mffd"}
# The lower and the upper bound without k. They are recalled, and the hunt agrees with each.
WITHOUT_K = {
    "wf": (2.0, 2.0, "after Johnson"),
    "wfd": (11 / 9, 5 / 4, "after Johnson"),
    "nkf:2": (2.0, 2.0, "after Mao"),
    "bbf:2": (1.7, 1.7, "after Csirik, Johnson"),
    "harmonic": (1.0, 5 / 3 + 12 / 11 / 42, "after Lee, Lee"),
    "ss": (2.0, 3.0, "after Csirik et al."),
}


def from_literature(name: str, k: str) -> tuple[float, float, str] | None:
    if name == "ffd" and k not in ("2", "inf"):
        return 2 - 2 / int(k), 2 - 2 / int(k), "after Krause, Shen, Schwetman"
    return WITHOUT_K.get(name) if k == "inf" else None


def is_within(name: str, description: str, kind: str, space: str) -> bool:
    own_kind, own_space = description.split(", ")
    if name == "best-max-min":
        return kind == "max-min" and space != "unbounded"
    if own_kind not in CLASSES or kind not in CLASSES:
        return False
    return CLASSES.index(own_kind) <= CLASSES.index(kind) and SPACES.index(own_space) <= SPACES.index(space)


def lower_bound(name: str, description: str, k: str, cells: list[Row], claims: list[Row]) -> Bound:
    bounds = [(1.0, "")]
    for cell in cells:
        if cell["k"] == k and is_within(name, description, cell["class"], cell["space"]):
            bounds.append((float(cell["lower"]), cell["lower_source"]))
    for claim in claims:
        found = re.fullmatch(r"(.*) ≥ ([0-9/.]+)·OPT.* on (\S+)", claim["claim"])
        if found and claim["k"] == k:
            subject = found[1].split()
            if subject == [name] or subject[0] == "every" and is_within(name, description, *subject[1:]):
                bounds.append((float(Fraction(found[2])), found[3]))
    certificate = CERTIFICATES / f"{name}-k{k}.json"
    if certificate.exists():
        bounds.append((float(Fraction(json.loads(certificate.read_text())["limit"])), "certificate"))
    if name == "bfd" and k not in ("2", "3"):
        bounds.append((11 / 9, "johnson"))
    if name == "mffd" and k not in ("2", "3", "4"):
        bounds.append((71 / 60, "mffd-tight"))
    if known := from_literature(name, k):
        bounds.append((known[0], known[2]))
    return max(bounds, key=lambda bound: round(bound[0], 5))


def upper_bound(name: str, k: str, claims: list[Row]) -> Bound | None:
    bounds = []
    for claim in claims:
        found = re.match(r"(\S+) ≤ (?:([0-9/.]+)·)?OPT", claim["claim"])
        if found and (found[1], claim["k"]) == (name, k):
            bounds.append((float(Fraction(found[2] or 1)), claim["theorem"]))
    if bounds:
        return min(bounds)
    if known := from_literature(name, k):
        return known[1], known[2]
    if name in LIKE_NEXT_FIT:
        return 2 if k == "inf" else 3 - 2 / int(k), "as Next Fit"
    return None
