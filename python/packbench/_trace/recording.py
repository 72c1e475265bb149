"""The instructions of one trace. `program.rs` in the native part runs them."""

from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# A name, the numbers of the earlier instructions that are its operands, and what else it needs.
Instruction: TypeAlias = tuple[str, tuple[int, ...], float | NDArray[np.float64]]

# A `while` on a reduction would go on for as long as it is guessed to.
_MOST_BRANCHES = 32
_MOST_INSTRUCTIONS = 2000


class Untraceable(Exception):
    """Its text says what the function does that cannot be traced."""


class SizesPart(Exception):
    """The sizes that are traced together go different ways."""

    def __init__(self, ways: list[bool]) -> None:
        self.ways = ways


def same_for_all(ways: list[bool]) -> bool:
    """The way that every size goes."""
    if any(ways) and not all(ways):
        raise SizesPart(ways)
    return ways[0]


class Recording:
    def __init__(self, shape: tuple[int, ...], branches: Sequence[bool]) -> None:
        # That of a table: the sizes, and the rooms.
        self.shape = shape
        self.instructions: list[Instruction] = []
        self._numbers: dict[Hashable, int] = {}
        self._planned = branches
        self._branch_count = 0
        self._end_of_last_branch = 0

    def add(self, name: str, *operands: int, parameter: float = 0.0) -> int:
        """The number of this instruction. One that was recorded before is not repeated."""
        instruction = (name, operands, parameter)
        return self._numbered(instruction, instruction)

    def constant(self, value: float) -> int:
        if float(value) != value and value == value:  # noqa: PLR0124 (NaN is a float)
            raise Untraceable("it computes with integers above 2**53")
        # As a key, the text tells 0.0 from -0.0.
        return self._numbered(float(value).hex(), ("constant", (), float(value)))

    def table(self, values: NDArray[Any]) -> int:
        """With a single column, it has a constant for each size."""
        floats = values.astype(np.float64, order="C")
        if values.dtype.kind == "i" and floats.astype(values.dtype).tobytes() != values.tobytes():
            raise Untraceable("it computes with integers above 2**53")
        return self._numbered((floats.shape, floats.tobytes()), ("table", (), floats))

    def branch(self, condition: int) -> bool:
        """The way that this trace goes at an `if`."""
        so_far = self._branch_count
        if so_far == _MOST_BRANCHES:
            raise Untraceable(f"it branches on the bins more than {_MOST_BRANCHES} times")
        way = self._planned[so_far] if so_far < len(self._planned) else True
        self._branch_count += 1
        self._end_of_last_branch = self._numbered(("branch", so_far), ("branch", (condition,), way)) + 1
        return way

    def up_to_last_branch(self) -> list[Instruction]:
        return self.instructions[: self._end_of_last_branch]

    def _numbered(self, key: Hashable, instruction: Instruction) -> int:
        count = len(self.instructions)
        number = self._numbers.setdefault(key, count)
        if number == count:
            if count == _MOST_INSTRUCTIONS:
                raise Untraceable(f"it takes more than {_MOST_INSTRUCTIONS} operations")
            self.instructions.append(instruction)
        return number
