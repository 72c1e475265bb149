"""The stand-ins that a traced function computes with. `operators.py` gives them their behaviour."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .recording import Recording, Untraceable, same_for_all

# Instructions compute in these types only. Tables may have others too.
BOOL, INT, FLOAT = np.dtype(np.bool_), np.dtype(np.int64), np.dtype(np.float64)
TYPES: dict[type, np.dtype[Any]] = {
    bool: BOOL,
    int: INT,
    float: FLOAT,
    np.bool_: BOOL,
    np.int64: INT,
    np.float64: FLOAT,
}


class Traced:
    """A value that depends on the bins. Either `table` has it for each size and room, or instruction `node` gives it."""

    __slots__ = ("dtype", "node", "recording", "table")
    recording: Recording
    table: NDArray[Any] | None
    node: int | None
    dtype: np.dtype[Any]

    def recorded(self) -> int:
        """The number of an instruction that gives it."""
        if self.node is None:
            if self.table is None:
                raise Untraceable("it reads a slice of an array that it has changed since")
            if self.table.ndim != 2:
                raise Untraceable("it uses a matrix together with the other bins")
            self.node = self.recording.table(self.table)
        return self.node


class Array(Traced):
    """A value for each candidate, or for those in `selection`. It can be changed in place, but a table never is."""

    __slots__ = ("is_index", "selection", "slices", "source")

    def __init__(
        self,
        recording: Recording,
        table: NDArray[Any] | None,
        node: int | None,
        dtype: np.dtype[Any],
        selection: "Array | None",
    ) -> None:
        # Rust holds a table as int64 or float64, which lack some values of these types.
        if dtype.kind == "u" or dtype.type in (np.longdouble, np.clongdouble):
            raise Untraceable(f"it computes in {dtype}")
        self.recording = recording
        self.table = table
        self.node = node
        self.dtype = dtype
        # A mask over all the candidates. Outside it the values mean nothing.
        self.selection = selection
        # Whether it holds the places of its selection, as from `np.nonzero`.
        self.is_index = False
        # A slice shares its memory with its source.
        self.source: tuple[Array, slice] | None = None
        self.slices: tuple[Array, ...] = ()

    @staticmethod
    def of_table(recording: Recording, table: NDArray[Any], selection: "Array | None" = None) -> "Array":
        return Array(recording, table, None, table.dtype, selection)

    @staticmethod
    def of_places(recording: Recording) -> "Array":
        return Array(recording, None, recording.add("place"), INT, None)

    def within(self, selection: "Array | None") -> "Array":
        """A copy with another selection."""
        return Array(self.recording, self.table, self.node, self.dtype, selection)

    def key(self) -> Hashable:
        """Equal for equal masks."""
        return self.recorded() if self.table is None else self.table.tobytes()

    @property
    def ndim(self) -> int:
        return 1 if self.table is None else self.table.ndim - 1

    @property
    def size(self) -> Any:
        if self.ndim != 1:
            raise Untraceable("it asks for the shape of a matrix")
        return Length(self.recording, self.selection, 0)

    @property
    def shape(self) -> tuple[Any]:
        return (self.size,)


class Scalar(Traced):
    """One number that depends on the other bins, such as their mean."""

    __slots__ = ("is_builtin",)

    def __init__(self, recording: Recording, node: int | None, dtype: np.dtype[Any], is_builtin: bool = False) -> None:
        self.recording = recording
        self.table = None
        self.node = node
        self.dtype = dtype
        # Python's own numbers raise where NumPy's give infinity.
        self.is_builtin = is_builtin


class PerSize(Traced):
    """A number that depends on the size alone, such as the item. It is computed for each size, with the real types."""

    __slots__ = ("values",)

    def __init__(self, recording: Recording, values: list[Any]) -> None:
        column = np.array(values)[:, None]
        kind = type(values[0])
        if kind not in TYPES or column.dtype != TYPES[kind] or any(type(value) is not kind for value in values):
            raise Untraceable("it computes something unusual from the item")
        self.recording = recording
        self.table = column
        self.node = None
        self.dtype = column.dtype
        self.values = values

    @property
    def is_builtin(self) -> bool:
        return not isinstance(self.values[0], np.generic)


def per_size(recording: Recording, values: list[Any]) -> Any:
    """The number itself, if it is the same for all sizes."""
    if len(values) == 1:
        return values[0]
    stand_in = PerSize(recording, values)
    assert stand_in.table is not None
    is_constant = stand_in.table.tobytes() == stand_in.table[0].tobytes() * len(values)
    return values[0] if is_constant else stand_in


class Length(Scalar):
    """The length of an array that has the selection `counted`, plus `offset`."""

    __slots__ = ("counted", "offset")

    def __init__(self, recording: Recording, counted: Array | None, offset: int) -> None:
        super().__init__(recording, None, INT, is_builtin=True)
        self.counted = counted
        self.offset = offset

    def recorded(self) -> int:
        add, constant = self.recording.add, self.recording.constant
        count = add("count", constant(1) if self.counted is None else self.counted.recorded())
        return add("add", count, constant(self.offset)) if self.offset else count

    def least(self) -> int:
        return int(has_empty_bin(self.counted)) + self.offset


class PlaceWithin(Scalar):
    """A place within the selection `within`, as from `np.argmin(bins[mask])`. It is good only as an index there."""

    __slots__ = ("among_all", "within")

    def __init__(self, among_all: Scalar, within: Array) -> None:
        super().__init__(among_all.recording, None, INT)
        self.among_all = among_all
        self.within = within

    def recorded(self) -> int:
        raise Untraceable("it computes with places within a part of the bins")


def has_empty_bin(selection: Array | None) -> bool:
    """Whether it is sure to. One is always a candidate, and its room is the last of a row."""
    return selection is None or selection.table is not None and same_for_all(selection.table[:, -1].tolist())


def require_same(ours: Array | None, theirs: Array | None) -> None:
    if ours is not theirs and (ours is None or theirs is None or ours.key() != theirs.key()):
        raise Untraceable("it combines different selections of the bins")
