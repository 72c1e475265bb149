"""Instances from files and from distributions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._messages import warn
from ._sizes import in_order_of_columns, named_values
from ._values import Number, as_list, as_texts

if TYPE_CHECKING:
    from ._native import _Fields


@dataclass(frozen=True, eq=False)
class Instance:
    """A capacity and sizes, exactly as their file has them."""

    name: str
    capacity: Any
    """An `int` or a `Fraction`; in d dimensions a tuple of d such, and `sizes` is then n × d."""
    sizes: NDArray[Any]
    """An int64 array if all numbers are whole and fit one, and else an array of `int` and `Fraction` objects."""
    labels: list[str] | None = field(repr=False)


def instance_from(fields: _Fields) -> Instance:
    name, capacity, sizes, scale, labels = fields
    if scale == 1 and capacity < 2**63:
        return Instance(name, capacity, np.asarray(sizes, dtype=np.int64), labels)

    def unscaled(number: int) -> int | Fraction:
        return Fraction(number, scale) if number % scale else number // scale

    return Instance(name, unscaled(capacity), np.array([unscaled(int(size)) for size in sizes], dtype=object), labels)


def _joined(dimensions: list[_Fields]) -> Instance:
    first, *others = each = [instance_from(fields) for fields in dimensions]
    if not others:
        return first
    sizes = np.column_stack([dimension.sizes for dimension in each])
    return Instance(first.name, tuple(dimension.capacity for dimension in each), sizes, first.labels)


def generate(
    dist: str = "uniform",
    n: int = 100,
    capacity: Number | None = None,
    seed: int = 0,
    index: int = 0,
    dimensions: int = 1,
    **reading: object,
) -> NDArray[Any]:
    """The sizes of instance `index` of a sweep, such as a summary's `worst_index`.

    They are the same in every version. The capacity is a million unless it is given, or an empirical file has its
    own. Such a file is read with the keywords of `read`. With several `dimensions`, the array has a column for each.

    >>> import packbench as pb
    >>> pb.generate("weibull:45:3", n=5000, capacity=100).shape
    (5000,)
    """
    keywords = {"dist": dist, "n": n, "capacity": capacity, "seed": seed, "index": index, "dimensions": dimensions}
    fields, notes = _native.generate(as_texts(keywords | reading))
    warn(notes)
    return _joined(fields).sizes


def read(
    path: str | PathLike[str],
    capacity: Number | str | Iterable[Number] | Mapping[str, Number] | None = None,
    *,
    format: str | None = None,
    column: str | int | Iterable[str | int] | None = None,
    count_column: str | int | None = None,
    label_column: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    comments: str | None = None,
    spaces: str | None = None,
    skip: int | None = None,
    skip_footer: int | None = None,
    header: bool | str | None = None,
    comment_mark: str | None = None,
    rows: str | None = None,
    memory: str | None = None,
) -> list[Instance]:
    """The instances in any file that the command reads.

    The keywords are named after the command's flags. Columns are numbered from 1, and for several dimensions `column`
    and `capacity` are lists, or `capacity` is a dict or a Series by column. Whatever the reader leaves unused or
    decides by itself is a `Note`.
    """
    keywords = dict(locals())
    del keywords["path"]
    if isinstance(capacity, Mapping) or hasattr(capacity, "iloc"):
        names, capacities = named_values(capacity)
        if names is not None:
            keywords["column"] = columns = names if column is None else as_list(column, "column")
            keywords["capacity"] = in_order_of_columns(capacities, names, columns)
    instances, notes = _native.read(path, as_texts(keywords))
    warn(notes)
    return [_joined(dimensions) for dimensions in instances]
