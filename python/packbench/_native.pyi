from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._heuristics import Heuristic
from ._workers import Job, Outcome

__all__ = [
    "VERSION",
    "Traces",
    "check_name",
    "compare",
    "generate",
    "hunt",
    "limit",
    "main",
    "pack",
    "read",
    "solve",
    "stop_command",
    "sweep",
]

_Sizes: TypeAlias = NDArray[np.int64] | NDArray[np.float64] | NDArray[np.float32] | list[str]
# The name, the capacity, the sizes, what those two are to be divided by, and the labels.
_Fields: TypeAlias = tuple[str, int, NDArray[np.uint32] | NDArray[np.uint64] | list[int], int, list[str] | None]
_Keywords: TypeAlias = list[tuple[str, str | None]]
_Rows: TypeAlias = list[dict[str, Any]]

# An instance's name, and the sizes and the capacity of each dimension.
_Given: TypeAlias = tuple[str, list[tuple[_Sizes, str]]]
_RunJobs: TypeAlias = Callable[[list[Job], int, float, int], tuple[list[Outcome], list[str]]]

VERSION: str

class Traces:
    def latest(self) -> tuple[bool, str] | None: ...

def check_name(name: str) -> None: ...
def pack(
    dimensions: list[tuple[_Sizes, str]],
    k: str,
    measure: str,
    name: str,
    heuristics: Sequence[Heuristic],
    memory: str | None,
) -> tuple[int, NDArray[np.uint32], list[str]]: ...
def solve(
    sizes: _Sizes, capacity: str, k: str, seconds: float, tick: Callable[[], None], memory: str | None
) -> tuple[int, NDArray[np.uint32], int]: ...
def generate(keywords: _Keywords) -> tuple[list[_Fields], list[str]]: ...
def read(path: str | PathLike[str], keywords: _Keywords) -> tuple[list[list[_Fields]], list[str]]: ...
def sweep(
    keywords: _Keywords, heuristics: Sequence[Heuristic], tick: Callable[[int, int], None]
) -> tuple[_Rows, _Rows, list[str]]: ...
def limit(keywords: _Keywords, tick: Callable[[], None]) -> tuple[_Rows, list[str]]: ...
def hunt(
    name: str, heuristics: Sequence[Heuristic], settings: dict[str, Any], tick: Callable[[], None]
) -> tuple[tuple[_Fields, list[int], int, float | None, int], list[str]]: ...
def compare(
    sets: list[tuple[str, str | list[_Given]]],
    keywords: _Keywords,
    settings: dict[str, Any],
    heuristics: Sequence[Heuristic],
    run_jobs: _RunJobs,
    tick: Callable[[int, int], None],
) -> tuple[_Rows, _Rows, _Rows, list[str], str]: ...
def main(arguments: list[str], launcher: list[str], heuristics: Sequence[Heuristic], run_jobs: _RunJobs) -> int: ...
def stop_command() -> bool: ...
