"""Searches for an algorithm's worst case."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._heuristics import Heuristic, name_and_own, running
from ._instances import instance_from
from ._messages import Progress, warn
from ._packing import Packing
from ._values import Limit, limit_text, seconds_in, whole_number

_DEFAULT_SECONDS = 10
_MOST = 2**64 - 1


@dataclass(frozen=True, eq=False)
class WorstCase:
    """The worst instance that a hunt found."""

    ratio: float
    """`bins` over `planted_bins`. The ratio over the optimum is at least that."""
    bins: int
    """The algorithm's bins."""
    planted_bins: int
    capacity: int
    sizes: NDArray[np.int64]
    """In the order that hurts an online algorithm."""
    planted: Packing
    """A checked packing into `planted_bins` bins."""
    repeated_ratio: float | None
    """The ratio with each bin repeated 1,000 times, for the built-in algorithms where that is cheap."""
    iterations: int
    """So many find the same instance again, with the same seed."""


def hunt(
    algo: str | Heuristic = "mm",
    capacity: int | None = None,
    seconds: float | None = None,
    *,
    k: Limit = None,
    iterations: int | None = None,
    geometric: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> WorstCase:
    """Searches for an instance of at least 1,000 bins on which `algo` does badly.

    A heuristic of your own needs the `capacity` that it was made for. The search takes 10 seconds, unless `seconds`
    or `iterations` is given. Only a number of iterations gives the same result on every machine. With `geometric`,
    it starts from families of sizes whose gaps shrink by a fixed factor.

    >>> import packbench as pb
    >>> pb.hunt("nf", capacity=150, iterations=20_000).ratio > 1.5
    True
    """
    if seconds is not None:
        seconds = seconds_in(seconds, "seconds")
    elif iterations is None:
        seconds = _DEFAULT_SECONDS
    settings = {
        "k": limit_text(k),
        "capacity": None if capacity is None else whole_number(capacity, "the capacity", 1, _MOST),
        "seconds": seconds,
        "iterations": None if iterations is None else whole_number(iterations, "iterations", 1, _MOST),
        "geometric": bool(geometric),
        "seed": whole_number(seed, "the seed", 0, _MOST),
        "threads": None if threads is None else whole_number(threads, "threads", 1, 4096),
    }
    name, own = name_and_own(algo)
    with Progress(progress) as shown, running(own):
        found, notes = _native.hunt(name, own, settings, lambda: shown.seconds(seconds))
    warn(notes)
    fields, assignment, bins, repeated_ratio, tried = found
    instance, planted = instance_from(fields), Packing(max(assignment) + 1, np.array(assignment, dtype=np.uint32))
    ratio = bins / planted.bin_count
    return WorstCase(
        ratio, bins, planted.bin_count, int(instance.capacity), instance.sizes, planted, repeated_ratio, tried
    )
