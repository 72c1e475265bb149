"""Computes what ratios on random instances tend to as n grows."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from . import _native
from ._heuristics import Heuristic, names_and_own
from ._messages import warn
from ._values import Limit, Number, as_list, as_texts, limit_text


def limit(
    dist: str | Iterable[str] | None = None,
    capacity: Number | str | Iterable[Number] | None = None,
    k: Limit | str | Iterable[Limit] = None,
    algo: str | Heuristic | Iterable[str | Heuristic] | None = None,
    *,
    threads: int | None = None,
    memory: str | None = None,
    format: str | None = None,
    column: str | int | None = None,
    count_column: str | int | None = None,
    label_column: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    comments: str | None = None,
    spaces: str | None = None,
    skip: int | None = None,
    skip_footer: int | None = None,
    header: bool | str | None = None,
    comment_mark: str | None = None,
    rows: str | None = None,
) -> list[dict[str, Any]]:
    """The rows of `packbench limit`, each a dict by column. The keywords are those of `sweep`.

    `exact` is a `Fraction`, or `None` where that would be long.

    >>> import packbench as pb
    >>> [row] = pb.limit("uniform:20:100", capacity=150, algo="mm")
    >>> row["exact"], round(row["ratio_low"], 6)
    (Fraction(229, 486), 1.177984)
    """
    keywords = dict(locals())
    keywords["k"] = [limit_text(each) for each in as_list(k, "k")]
    if algo is not None:
        keywords["algo"], own = names_and_own(algo, "algo")
        if own:
            advice = 'For an estimate, sweep over a ladder of growing n: sweep(n="100..1e6:x10")'
            raise ValueError(f"{own[0].name} has no exact limit. {advice}")
    found, notes = _native.limit(as_texts(keywords), lambda: None)
    for row in found:
        row["exact"] = row["exact"] and Fraction(row["exact"])
    warn(notes)
    return found
