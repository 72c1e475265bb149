"""What Rust asks of a user's function: a choice, a trace, or the scores of all rooms."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._chance import Source, seed_all
from ._trace import Trace, Tracer

Rooms: TypeAlias = NDArray[np.int64]

# Without a table, a function is probed again whenever an item has so many candidates.
_PROBED_CANDIDATES = (4, 16, 64)
# How often a probe repeats one room.
_CROWD = 300
# Scores that differ by less than this share may do so by rounding, even in float32.
_ROUNDING = 1e-4
_ROUNDS_BY_COMPANY = "the last digits of its scores depend on the other bins"


class Runner:
    """A function, and what is known of it for as long as nothing that it uses changes."""

    def __init__(self, name: str, function: Callable[..., ArrayLike], sees_all_bins: bool, item_type: type) -> None:
        self.name, self.function, self.sees_all_bins, self.item_type = name, function, sees_all_bins, item_type
        self.traces = _native.Traces()
        # The generators of random numbers that the function can reach.
        self.sources: list[Source] = []
        self._tracer = Tracer(function, item_type)

    def seed(self, stream: int, index: int) -> None:
        """Goes before each instance of a sweep."""
        seed_all(self.sources, self.name, stream, index)

    def choose(self, size: int, rooms: Rooms) -> tuple[int, bool, bool]:
        """The place of the first highest score, whether that is NaN, and whether the scores had the rooms' shape."""
        if self.sees_all_bins:
            scores = self._call(size, rooms)
        else:
            scores = self.call_quietly(size, rooms)
            if len(rooms) in _PROBED_CANDIDATES:
                self.probe(size, rooms, scores)
        # FunSearch's loop takes any array whose highest score is at the place of some bin.
        place = int(scores.argmax()) if scores.size else len(rooms)
        if place >= len(rooms):
            raise self._misshapen(rooms, scores)
        highest = scores.flat[place]
        return place, bool(highest != highest), scores.shape == rooms.shape  # noqa: PLR0124 (np.isnan refuses Fractions)

    def trace(self, sizes: list[int], capacity: int, branches: Sequence[bool]) -> tuple[Trace, bool, bool]:
        """A trace for the first size and perhaps others, whether it is only assumed that a score depends on its room
        alone, and whether each size takes a trace of its own."""
        tracer = self._tracer
        trace = tracer.trace(sizes, capacity, branches)
        is_assumed = not self.sees_all_bins and (bool(trace.instructions) or not isinstance(trace.outcome, np.ndarray))
        if is_assumed:
            if len(trace.sizes) > 1:
                tracer.is_one_by_one = True
                trace = tracer.trace(sizes, capacity, branches)
            rooms = np.arange(sizes[0], capacity + 1, dtype=np.int64)
            scores = self.call_quietly(sizes[0], rooms)
            is_exact = self.probe(sizes[0], rooms, scores)
            if isinstance(trace.outcome, str):
                trace = trace._replace(outcome=scores[None] if is_exact else _ROUNDS_BY_COMPANY)
        if isinstance(trace.outcome, np.ndarray):
            trace = trace._replace(outcome=_comparable(trace.outcome))
        return trace, is_assumed, tracer.is_one_by_one

    def audit(self, size: int, rooms: Rooms) -> str | None:
        """Probes real candidates. Says why a table will not do, if it will not."""
        return None if self.probe(size, rooms, self.call_quietly(size, rooms)) else _ROUNDS_BY_COMPANY

    def table(self, size: int, capacity: int) -> NDArray[Any]:
        """The score of each room, for a checkpoint's fingerprint."""
        return _comparable(self.call_quietly(size, np.arange(size, capacity + 1, dtype=np.int64))[None])

    def _call(self, size: int, rooms: Rooms) -> NDArray[Any]:
        scores = np.asanyarray(self.function(self.item_type(size), rooms))
        if scores.dtype.kind not in "biufO" or scores.ndim == 0 and scores.item() is None:
            raise ValueError(f"{self.name} must return real numbers, but returned {scores!r}")
        if scores.ndim == 0:
            return np.broadcast_to(scores, rooms.shape)
        return scores

    def _misshapen(self, rooms: Rooms, scores: NDArray[Any]) -> ValueError:
        return ValueError(f"{self.name} must return a score for each of {len(rooms)} rooms, not {scores.shape}")

    def call_quietly(self, size: int, rooms: Rooms) -> NDArray[Any]:
        # Most scores are for rooms that no bin will ever have, so a division by 0 there is no news.
        with np.errstate(all="ignore"):
            scores = self._call(size, rooms.copy())
        if scores.shape != rooms.shape:
            raise self._misshapen(rooms, scores)
        if type(scores) is not np.ndarray and np.ma.isMaskedArray(scores):
            # As `np.argmax` takes them.
            scores = np.ma.filled(scores, -np.inf if scores.dtype.kind == "O" else np.ma.maximum_fill_value(scores))
        return np.array(scores)

    def probe(self, size: int, rooms: Rooms, scores: NDArray[Any]) -> bool:
        """Asks for some of the same rooms again, in other company. The last, which is the empty bin's, is always there.

        Returns whether they get exactly the same scores, and refuses the function if they get quite different ones.
        """
        last, is_exact = len(rooms) - 1, True
        companies = [range(last, -1, -2), [last // 3, last], [0] * _CROWD + [last, last], [last // 2] + [last] * _CROWD]
        for places in map(np.array, companies):
            try:
                again = self.call_quietly(size, rooms[places])
            except (IndexError, ValueError) as error:
                raise self._refusal(size) from error
            differs = (again != scores[places]) & ((again == again) | (scores[places] == scores[places]))  # noqa: PLR0124
            if differs.any():
                is_exact = False
                if scores.dtype.kind != "f" or not _is_rounding(again[differs], scores[places][differs], scores):
                    raise self._refusal(size)
        return is_exact

    def _refusal(self, size: int) -> ValueError:
        return ValueError(
            f"the score that {self.name} gives a bin depends on the other bins, or on chance (at size {size}). "
            "`scored` needs one that depends on the size and the bin's own room alone; use `priority` for this one"
        )


def _is_rounding(ours: NDArray[Any], theirs: NDArray[Any], all_scores: NDArray[Any]) -> bool:
    # A score near 0 may be the difference of terms as large as the other scores.
    magnitudes = np.abs(all_scores[np.isfinite(all_scores)])
    typical = np.median(magnitudes) if len(magnitudes) else 0
    return bool(np.allclose(ours, theirs, rtol=_ROUNDING, atol=_ROUNDING * typical))


def _comparable(scores: NDArray[Any]) -> NDArray[np.float64] | NDArray[np.int64]:
    """Numbers that Rust can take, in the same order."""
    if scores.dtype.kind in "bi":
        return np.require(scores, np.int64, "C")
    if scores.dtype.kind == "f" and scores.dtype.itemsize <= 8:
        return np.require(scores, np.float64, "C")
    ranks = np.unique(scores, return_inverse=True)[1].reshape(scores.shape)
    return np.where(scores != scores, np.nan, ranks)  # noqa: PLR0124 (np.isnan refuses Fractions)
