from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._heuristics import Heuristic

__all__ = ["VERSION", "generate", "hunt", "main", "pack", "pack_vectors", "read", "solve", "sweep"]

_Sizes: TypeAlias = NDArray[np.int64] | NDArray[np.float64] | NDArray[np.float32] | list[str]
# The name, the capacity, the sizes, what those two are to be divided by, and the labels.
_Fields: TypeAlias = tuple[str, int, NDArray[np.uint32] | NDArray[np.uint64] | list[int], int, list[str] | None]
_Keywords: TypeAlias = list[tuple[str, str | None]]
_Rows: TypeAlias = list[dict[str, Any]]

VERSION: str

def pack(
    sizes: _Sizes, capacity: str, k: str, name: str, heuristics: Sequence[Heuristic]
) -> tuple[int, NDArray[np.uint32]]: ...
def pack_vectors(
    columns: list[tuple[_Sizes, str]], k: str, measure: str, name: str, heuristics: Sequence[Heuristic]
) -> tuple[int, NDArray[np.uint32]]: ...
def solve(
    sizes: _Sizes, capacity: str, k: str, seconds: float, tick: Callable[[], None]
) -> tuple[int, NDArray[np.uint32], int]: ...
def generate(keywords: _Keywords) -> tuple[list[_Fields], list[str]]: ...
def read(path: str | PathLike[str], keywords: _Keywords) -> tuple[list[list[_Fields]], list[str]]: ...
def sweep(
    keywords: _Keywords, heuristics: Sequence[Heuristic], tick: Callable[[int, int], None]
) -> tuple[_Rows, _Rows, list[str]]: ...
def hunt(
    name: str, heuristics: Sequence[Heuristic], settings: dict[str, Any], tick: Callable[[], None]
) -> tuple[_Fields, list[int], int, float | None, int]: ...
def main(arguments: list[str], launcher: list[str], heuristics: Sequence[Heuristic]) -> int: ...
