"""Finds out what a function computes, by calling it with stand-ins for the item and for the array of rooms.

Take `lambda item, bins: -abs(bins - item - bins.mean())`, at capacity 10 and for the sizes 7 and 8. The stand-in for
`bins` holds a row for each size, with every room that it fits: 7 8 9 10 and 8 8 9 10. NumPy itself computes
`bins - item` on those, which gives a table. The mean depends on the other bins, so it and all that follows is recorded
as instructions, which Rust then runs for each item.

Sizes that go different ways at an `if` are traced apart. If anything else is doubtful, each size is traced by itself
with the real item. What is doubtful even then is declined, and the function is called for each item.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._interrupts import is_interruption
from . import operators  # noqa: F401 (it gives the stand-ins their behaviour)
from .isolation import isolated
from .recording import Instruction, Recording, SizesPart, Untraceable
from .values import Array, Traced, per_size

# After so many traces that were cut short because the sizes parted, each is traced by itself.
_MOST_PARTINGS = 100


class Trace(NamedTuple):
    sizes: list[int]
    instructions: list[Instruction]
    # The score of each size and room, the number of the instruction that gives the scores, or why there are none.
    outcome: NDArray[Any] | int | str


class Tracer:
    def __init__(self, function: Callable[..., object], item_type: type) -> None:
        self._original, self._item_type = function, item_type
        self._copy: Callable[..., object] | None = None
        self._guesses: list[bool] = []
        self._partings = 0
        self.is_one_by_one = False

    def trace(self, sizes: list[int], capacity: int, branches: Sequence[bool]) -> Trace:
        """Traces the first of the sizes, and as many others as go with it.

        It follows the function into these `branches`. Any further ones go as they last did, which Rust checks.
        """
        self._guesses[: len(branches)] = branches
        while len(sizes) > 1 and not self.is_one_by_one:
            try:
                trace = self._together(sizes, capacity)
            except SizesPart as parting:
                sizes = [size for size, way in zip(sizes, parting.ways, strict=True) if way == parting.ways[0]]
                self._partings += 1
                self.is_one_by_one = self._partings > _MOST_PARTINGS
                continue
            if not isinstance(trace.outcome, str):
                return trace
            alone = self._together(sizes[:1], capacity)
            self.is_one_by_one = not isinstance(alone.outcome, str)
            return alone
        return self._together(sizes[:1], capacity)

    def _together(self, sizes: list[int], capacity: int) -> Trace:
        # A row is padded with its least room.
        rooms = np.maximum(np.arange(min(sizes), capacity + 1), np.array(sizes)[:, None], dtype=np.int64)
        recording = Recording(rooms.shape, list(self._guesses))
        try:
            item = per_size(recording, list(map(self._item_type, sizes)))
            scores = self._scores(item, Array.of_table(recording, rooms))
            if scores.table is None:
                return Trace(sizes, recording.instructions, scores.recorded())
            return Trace(sizes, recording.up_to_last_branch(), scores.table)
        except Exception as error:
            if isinstance(error, SizesPart) or is_interruption(error):
                raise
            return Trace(sizes, recording.up_to_last_branch(), _reason(error))

    def _scores(self, item: object, rooms: Array) -> Array:
        if self._copy is None:
            if "raise" in np.geterr().values():
                raise Untraceable("NumPy is set to raise on floating-point errors")
            self._copy = isolated(self._original, {})
        # Many of the rooms are those of no bin, so a division by 0 is no news.
        with np.errstate(all="ignore"):
            scores = self._copy(item, rooms)
        if not isinstance(scores, Array) or scores.selection is not None or scores.ndim != 1:
            raise Untraceable("it returns something else than an array of all the bins")
        if scores.dtype.kind not in "biuf":
            raise Untraceable("it returns something else than real numbers")
        return scores


def _reason(error: Exception) -> str:
    if isinstance(error, Untraceable):
        return str(error)
    if isinstance(error, AttributeError) and isinstance(error.obj, Traced):
        return f"it uses .{error.name}"
    return f"it raised {error!r} while it was traced, where it gets every room at once"
