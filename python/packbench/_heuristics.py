"""A NumPy function as a packing heuristic."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._interrupts import is_interruption
from ._reach import reach_of
from ._runner import Rooms, Runner
from ._values import as_list

ScoreFunction: TypeAlias = Callable[[Any, Rooms], ArrayLike]
ItemType: TypeAlias = type[int] | type[float] | type[np.int64] | type[np.float64]

# A size and a capacity to try a new function on.
_PROBES = [(2, 9), (3, 40), (30, 100)]


@dataclass
class _Kept:
    """What a heuristic keeps from one call to the next."""

    runner: Runner | None = None
    digest: str | None = None
    # Whether the latest packing was native, and why.
    latest: tuple[bool, str] | None = None

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A copy starts afresh."""
        return _Kept, ()


@dataclass(frozen=True, eq=False)
class Heuristic:
    """An algorithm of your own, from `scored` or `priority`. It goes wherever an algorithm's name does."""

    name: str
    function: ScoreFunction
    pre_sorted: bool
    sees_all_bins: bool
    item_type: ItemType = int
    scale_invariant: bool = False

    @property
    def summary(self) -> str:
        """The first line of the function's docstring, which `packbench list` shows."""
        return (self.function.__doc__ or "").strip().partition("\n")[0]

    @property
    def method(self) -> Literal["native", "calls"] | None:
        """How its latest instance was packed: natively, or by a call for each item. `None` before the first."""
        latest = kept_by(self).latest
        return None if latest is None else "native" if latest[0] else "calls"

    @property
    def reason(self) -> str | None:
        """Why by that `method`."""
        latest = kept_by(self).latest
        return None if latest is None else latest[1]

    def _runner(self) -> Runner:
        """Rust calls this. What was found out before is dropped if the function may have changed since."""
        kept = kept_by(self)
        reach = reach_of(self.function)
        if kept.runner is None or reach.digest is None or reach.digest != kept.digest:
            kept.runner = Runner(self.name, self.function, self.sees_all_bins, self.item_type)
        kept.digest = reach.digest
        kept.runner.sources = reach.sources
        return kept.runner

    def _digest(self) -> str | None:
        """Rust calls this. A stored run knows the heuristic by it, and without one is neither resumed nor merged."""
        digest = reach_of(self.function).digest
        order = "sorted" if self.pre_sorted else "online"
        kind = "priority" if self.sees_all_bins else "scored"
        return None if digest is None else f"{kind}:{order}:{self.item_type.__name__}:{digest}"


def kept_by(heuristic: Heuristic) -> _Kept:
    """It is no field, so `dataclasses.replace` does not pass it on to another function."""
    kept: _Kept = vars(heuristic).setdefault("_kept", _Kept())
    return kept


@contextmanager
def running(heuristics: Sequence[Heuristic]) -> Iterator[None]:
    """Goes around a call of Rust that packs with them."""
    yield
    for kept, heuristic in ((kept_by(heuristic), heuristic) for heuristic in heuristics):
        if kept.runner is not None:
            kept.latest = kept.runner.traces.latest() or kept.latest
            # A function that counts its own calls has not changed by that.
            if not heuristic.sees_all_bins and kept.digest is not None:
                kept.digest = reach_of(heuristic.function).digest


def scored(
    name: str,
    function: ScoreFunction,
    *,
    pre_sorted: bool = False,
    item_type: ItemType = int,
    scale_invariant: bool = False,
) -> Heuristic:
    """A heuristic whose score for a bin depends on the size and that bin's room alone.

    `function(size, rooms)` gets an item's size and an int64 array of rooms that it fits, and returns a score for
    each. The candidates are the bins in use and one empty bin, so `rooms.max()` is the capacity. The item goes to the
    highest score. Ties go to the earliest, and the empty one is last. The keywords are those of `priority`.

    Up to a capacity of 4,096 the scores are kept in a table, even if the function cannot be traced. It is then probed,
    and audited as it packs, and `ValueError` says if it needs `priority`.

    >>> import packbench as pb
    >>> tightest = pb.scored("tightest", lambda size, rooms: size - rooms)
    >>> pb.pack([5, 7, 3], 10, algo=tightest).bins()
    [[0], [1, 2]]
    """
    heuristic = _checked(Heuristic(name, function, pre_sorted, False, item_type, scale_invariant))
    runner = heuristic._runner()
    for size, capacity in _PROBES:
        rooms = np.arange(size, capacity + 1, dtype=np.int64)
        try:
            scores = runner.call_quietly(size, rooms)
        except Exception as error:
            if is_interruption(error):
                raise
            # It may be made for other sizes. If it is simply wrong, it will raise again when it is used.
            continue
        runner.probe(size, rooms, scores)
    return heuristic


def priority(
    name: str,
    function: ScoreFunction,
    *,
    pre_sorted: bool = False,
    item_type: ItemType = int,
    scale_invariant: bool = False,
) -> Heuristic:
    """A heuristic in FunSearch's convention, which gives exactly the packing of its loop.

    There are as many bins as items from the start. `function(item, bins)` gets the item's size and an int64 array
    with the room of every bin that it fits, in order and with the empty ones, and returns their scores. `np.argmax`
    chooses, so the first NaN wins. Only the bins that are used count, and they are numbered by first use.

    The item is an `int` as in FunSearch, unless `item_type` is `np.int64` as in EoH, or `np.float64` as in ReEvo.
    With `pre_sorted`, the items come largest first.

    Sizes that are not whole are refused, unless `scale_invariant` declares that the function chooses alike when the
    sizes and the capacity are all multiplied by one number. It then sees them scaled to whole numbers.

    The function is traced and run natively where it can be, and else called for each item. `.method` says which, and
    `.reason` why.

    >>> import packbench as pb
    >>> near_mean = pb.priority("near-mean", lambda item, bins: -abs(bins - item - bins.mean()))
    >>> packing = pb.pack(pb.generate("weibull:45:3", 5000, 100), 100, algo=near_mean)
    >>> near_mean.method
    'native'
    """
    return _checked(Heuristic(name, function, pre_sorted, True, item_type, scale_invariant))


def _checked(heuristic: Heuristic) -> Heuristic:
    if not isinstance(heuristic.name, str) or not callable(heuristic.function):
        raise ValueError(f"give a name and then a function, not {heuristic.name!r} and {heuristic.function!r}")
    if not any(heuristic.item_type is allowed for allowed in (int, float, np.int64, np.float64)):
        raise ValueError(f"item_type must be int, float, np.int64 or np.float64, not {heuristic.item_type!r}")
    _native.check_name(heuristic.name)
    return heuristic


def name_and_own(algo: object) -> tuple[str, list[Heuristic]]:
    """An algorithm's name, and the heuristic that must be registered for that, if any."""
    if isinstance(algo, Heuristic):
        return algo.name, [algo]
    if not isinstance(algo, str):
        raise ValueError(f"an algorithm is a name, or what `scored` or `priority` returns, not {algo!r}")
    return algo, []


def names_and_own(algorithms: object, what: str) -> tuple[list[str], list[Heuristic]]:
    """The same for one or several."""
    named = [name_and_own(one) for one in as_list(algorithms, what)]
    return [name for name, _ in named], list(dict.fromkeys(heuristic for _, own in named for heuristic in own))
