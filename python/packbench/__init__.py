"""Measure bin packing algorithms, your own among them, at native speed.

>>> import packbench as pb
>>> pb.pack([7, 6, 5, 4, 3, 2, 1], 10, algo="mm").bins()
[[0, 5, 6], [1, 4], [2, 3]]

`priority` and `scored` make a heuristic of a NumPy function. `compare` ranks it on fixed sets of instances, `sweep`
measures it on random ones, and `hunt` looks for its worst case. `limit` computes the built-in algorithms' ratios for n without end.
Bad input raises `ValueError`.
"""

from ._command import main
from ._compare import Comparison, compare
from ._heuristics import Heuristic, priority, scored
from ._hunt import WorstCase, hunt
from ._instances import Instance, generate, read
from ._limit import limit
from ._messages import Note
from ._native import VERSION as __version__
from ._packing import Packing, Solution, pack, solve
from ._sweep import Results, sweep

__all__ = [
    "Comparison",
    "Heuristic",
    "Instance",
    "Note",
    "Packing",
    "Results",
    "Solution",
    "WorstCase",
    "__version__",
    "compare",
    "generate",
    "hunt",
    "limit",
    "main",
    "pack",
    "priority",
    "read",
    "scored",
    "solve",
    "sweep",
]
