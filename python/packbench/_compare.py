"""Compares algorithms on fixed sets of instances."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike, fspath
from typing import Any, TypeAlias

from . import _native
from ._heuristics import Heuristic, names_and_own
from ._instances import Instance
from ._messages import Progress, warn
from ._sizes import dimensions_for_rust
from ._values import (
    Limit,
    Number,
    Sizes,
    as_list,
    as_texts,
    limit_text,
    seconds_in,
    whole_number,
)
from ._workers import Pool

InstanceSet: TypeAlias = str | PathLike[str] | Instance | Iterable[Instance | tuple[Sizes | Iterable[Sizes], Any]]
_MOST = 2**64 - 1


@dataclass(frozen=True)
class Comparison:
    """The rows of a comparison, each a dict by column, so that `pandas.DataFrame` takes them as they are.

    An empty cell is `None`, and no limit on k is `math.inf`. Printing it shows the ranking on each set.
    """

    summary: list[dict[str, Any]]
    """A row for each set, k and algorithm."""
    instances: list[dict[str, Any]]
    """A row for each instance, k and algorithm whose status is ok."""
    pairs: list[dict[str, Any]]
    """A row for each set, k and two such algorithms. A difference is the bins of `algo` less those of `versus`."""
    notes: list[str]
    _table: str

    def __repr__(self) -> str:
        return self._table.rstrip()


def compare(
    algo: str | Heuristic | Iterable[str | Heuristic] | None,
    sets: Mapping[str, InstanceSet],
    k: Limit | str | Iterable[Limit] = None,
    bound: str | None = None,
    timeout: float | None = 20,
    workers: int | None = None,
    seed: int = 0,
    *,
    measure: str | None = None,
    effort: Number | None = None,
    shuffle: int | None = None,
    keep_order: bool = False,
    out: str | PathLike[str] | None = None,
    force: bool = False,
    memory: str | None = None,
    progress: bool | None = None,
) -> Comparison:
    """Packs every instance of each set with each algorithm, and ranks the algorithms.

    A set is a list of instances from `read`, or of pairs of sizes and a capacity as `pack` takes them. It may also be
    the path of a file or a folder. The excess is over the optimum, unless `bound` is l1, l2 or lp.

    Python functions run in up to `workers` processes, one for each core unless it is given. A function that raises or
    dies gets the status `error` on that set. One that needs more than `timeout` seconds for a set, in all processes
    together, gets `timeout`. Each instance finds the function as it is now, with random numbers of its own that repeat
    with `seed`.

    An instance that is sorted, grouped by size or listed bin by bin is shuffled with a fixed seed, unless `keep_order`
    is set. The columns `shuffled` and `shuffle_seed` record that.

    The other keywords are the flags of `packbench compare`.

    >>> import packbench as pb
    >>> worst_fit = pb.priority("mine", lambda item, bins: bins * (bins < bins.max()))
    >>> results = pb.compare(["bf", worst_fit], {"own": [([5, 7, 3, 5], 10), ([6, 6], 10)]})
    >>> [(row["algo"], row["excess"], row["mean_rank"]) for row in results.summary]
    [('bf', 0.0, 1.25), ('mine', 0.25, 1.75)]
    """
    if not isinstance(sets, Mapping) or not all(isinstance(name, str) for name in sets):
        raise ValueError('sets must be a dict of each set by its name, such as {"or3": pb.read(path)}')
    if isinstance(algo, Mapping):
        raise ValueError("algo must be a list; give a function its name with `priority(name, function)`")
    names, own = ([], []) if algo is None else names_and_own(algo, "algo")
    keywords: dict[str, object] = {"algo": names or None, "k": [limit_text(limit) for limit in as_list(k, "k")]}
    keywords |= {
        "bound": bound,
        "measure": measure,
        "effort": effort,
        "out": out,
        "force": force,
        "memory": memory,
    }
    keywords["threads"] = None if workers is None else whole_number(workers, "workers", 1, 4096)
    settings = {
        "timeout": math.inf if timeout is None else seconds_in(timeout, "timeout"),
        "seed": whole_number(seed, "the seed", 0, _MOST),
        "shuffle": None if shuffle is None else whole_number(shuffle, "shuffle", 0, _MOST),
        "keep_order": bool(keep_order),
    }
    given = [(name, _for_rust(name, instances)) for name, instances in sets.items()]
    with Progress(progress) as shown:
        pool = Pool(own, shown.share)
        results = Comparison(*_native.compare(given, as_texts(keywords), settings, own, pool.run, shown.share))
    warn(results.notes)
    return results


def _for_rust(name: str, instances: InstanceSet) -> str | list[_native._Given]:
    if isinstance(instances, str | PathLike):
        return fspath(instances)
    if isinstance(instances, Instance):
        instances = [instances]
    if not isinstance(instances, Iterable) or isinstance(instances, Mapping):
        raise ValueError(f"set {name!r} must be a list of instances or a path, not of type {type(instances).__name__}")
    given = []
    for position, instance in enumerate(instances):
        try:
            if isinstance(instance, Instance):
                given.append((instance.name, dimensions_for_rust(instance.sizes, instance.capacity)))
            elif isinstance(instance, tuple | list) and len(instance) == 2:
                given.append((str(position), dimensions_for_rust(*instance)))
            else:
                raise ValueError(
                    "an instance is a pair (sizes, capacity) or one from `read`, and a set is a list of those, as in "
                    f"[(sizes, 100)], or one path; this is of type {type(instance).__name__}"
                )
        except ValueError as error:
            raise ValueError(f"set {name!r}, instance {position}: {error}") from None
    return given
