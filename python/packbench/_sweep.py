"""Measures algorithms on random instances."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import Any

from . import _native
from ._chance import restoring_chance
from ._heuristics import Heuristic, names_and_own, running
from ._messages import Progress, warn
from ._values import Limit, Number, as_list, as_texts, limit_text


@dataclass(frozen=True)
class Results:
    """The rows of a sweep, each a dict by column, so that `pandas.DataFrame` takes them as they are.

    An empty cell is `None`, and no limit on k is `math.inf`. polars infers its types from the first 100 rows, so call
    `polars.DataFrame(rows, infer_schema_length=None)`.
    """

    summary: list[dict[str, Any]]
    """As in summary.csv: a row for each distribution, capacity, seed, n, k and algorithm."""
    pairs: list[dict[str, Any]]
    """As in pairs.csv: a row for each two algorithms. A difference is the bins of `algo` less those of `versus`."""
    notes: list[str]

    def __repr__(self) -> str:
        return f"<Results with {len(self.summary)} rows of summary and {len(self.pairs)} of pairs>"


def sweep(
    dist: str | Iterable[str] | None = None,
    n: Number | str | Iterable[Number] | None = None,
    capacity: Number | str | Iterable[Number] | None = None,
    k: Limit | str | Iterable[Limit] = None,
    algo: str | Heuristic | Iterable[str | Heuristic] | None = None,
    instances: Number | None = None,
    *,
    items: Number | None = None,
    dimensions: int | str | Iterable[int] | None = None,
    measure: str | Iterable[str] | None = None,
    seed: int | str | Iterable[int] | None = None,
    bound: str | None = None,
    effort: Number | None = None,
    out: str | PathLike[str] | None = None,
    force: bool = False,
    shard: str | None = None,
    per_instance: bool = False,
    dry_run: bool = False,
    threads: int | None = None,
    memory: str | None = None,
    simd: str | None = None,
    checkpoint_every: float | None = None,
    output: str | None = None,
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
    progress: bool | None = None,
) -> Results:
    """Packs random instances in every combination of distribution, capacity, seed, n, k and algorithm.

    Each keyword is a flag of `packbench sweep`, with the same default. Where that takes a list, give a list, or the
    flag's own text such as `"10..1e6:x10"`. With `out`, the command's files are written, and the same call resumes
    what was interrupted. `output` also prints the summary, and `dry_run` gives the cells and their times in its place.

    Progress shows on a terminal and in a notebook, unless `progress` says otherwise.

    >>> import packbench as pb
    >>> results = pb.sweep(n=50, capacity=150, k=[3, None], algo=["bf", "ffd"], instances=1000)
    >>> [(row["k"], row["algo"]) for row in results.summary]
    [(3, 'bf'), (3, 'ffd'), (inf, 'bf'), (inf, 'ffd')]
    """
    keywords = dict(locals())
    del keywords["progress"]
    keywords["k"] = [limit_text(limit) for limit in as_list(k, "k")]
    own: list[Heuristic] = []
    if algo is not None:
        keywords["algo"], own = names_and_own(algo, "algo")
    with Progress(progress) as shown, restoring_chance(), running(own):
        results = Results(*_native.sweep(as_texts(keywords), own, shown.items))
    warn(results.notes)
    return results
