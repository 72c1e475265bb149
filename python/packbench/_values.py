"""Brings Python's values into the forms that Rust takes. No float is ever rounded on the way."""

import math
import numbers
import os
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Number: TypeAlias = int | float | Fraction | Decimal | np.integer[Any] | np.floating[Any]
Sizes: TypeAlias = Iterable[Number] | NDArray[Any]
Limit: TypeAlias = int | float | None
_Array: TypeAlias = NDArray[np.int64] | NDArray[np.float64] | NDArray[np.float32]


def number_text(value: object, what: str) -> str:
    """A number as Rust reads it. A float prints as its shortest decimal."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise ValueError(f"{what} must be a number, not {value!r}")
    return str(value)


def whole_number(value: object, what: str, least: int, most: int) -> int:
    """Takes `1e6` for a million too."""
    text = number_text(value, what)
    try:
        number = Fraction(text)
    except ValueError:  # It is infinite or NaN.
        number = None
    if number is None or number.denominator != 1 or not least <= number <= most:
        raise ValueError(f"{what} must be a whole number from {least} to {most}, not {value!r}")
    return int(number)


def seconds_in(value: object, what: str) -> float:
    number_text(value, what)
    if not isinstance(value, numbers.Real | Decimal) or not float(value) > 0:
        raise ValueError(f"{what} must be positive, not {value!r}")
    return float(value)


def limit_text(k: object) -> str:
    """`None` and infinity are no limit on the items in a bin."""
    if isinstance(k, str):
        return k
    return "inf" if k is None or k == math.inf else str(whole_number(k, "k", 1, 2**32 - 2))


def _in_order(sizes: object) -> list[Any]:
    # A mapping would give its keys, and a set has no order for the assignment to follow.
    if isinstance(sizes, str | bytes | dict | set | frozenset) or not isinstance(sizes, Iterable):
        raise ValueError(f"sizes must be a list or an array of numbers, not of type {type(sizes).__name__}")
    return list(sizes)


def sizes_for_rust(sizes: object) -> _Array | list[str]:
    """An array where one holds the sizes exactly, and else their texts."""
    if hasattr(sizes, "__array__"):
        return _from_array(sizes)
    listed = _in_order(sizes)
    types = set(map(type, listed))
    if types == {float}:
        return np.array(listed, dtype=np.float64)
    if types <= {int}:
        try:
            return np.array(listed, dtype=np.int64)
        except OverflowError:
            pass
    return _texts(listed)


def dimensions_for_rust(sizes: Any, capacity: object) -> list[tuple[_Array | list[str], str]]:
    """The sizes and the capacity of each dimension."""
    if isinstance(capacity, str) or not isinstance(capacity, Iterable):
        capacity_text = number_text(capacity, "the capacity")
        return [(sizes_for_rust(sizes), capacity_text)]
    capacities = [number_text(number, "a capacity") for number in capacity]
    return list(zip(_columns(sizes, len(capacities)), capacities, strict=True))


def _columns(sizes: Iterable[Any], dimensions: int) -> list[_Array | list[str]]:
    """The sizes of each dimension, from a row for each item."""
    columns: list[Any] | None
    if hasattr(sizes, "iloc") and hasattr(sizes, "columns"):  # Each column of a data frame keeps its own type.
        columns = [sizes.iloc[:, place] for place in range(len(sizes.columns))]
    elif hasattr(sizes, "__array__"):
        array = np.asanyarray(sizes)
        columns = list(array.T) if array.ndim == 2 else None
    else:
        rows = [list(row) if isinstance(row, Iterable) else [row] for row in _in_order(sizes)]
        for item, row in enumerate(rows):
            if len(row) != dimensions:
                raise ValueError(f"item {item} has {len(row)} sizes, but there are {dimensions} capacities")
        columns = [[row[dimension] for row in rows] for dimension in range(dimensions)]
    if columns is None or len(columns) != dimensions:
        raise ValueError(f"with {dimensions} capacities, sizes must be n × {dimensions}, not {np.asarray(sizes).shape}")
    return [sizes_for_rust(column) for column in columns]


def _from_array(sizes: object) -> _Array | list[str]:
    if np.ma.is_masked(sizes):
        raise ValueError("some sizes are masked; drop them or fill them in")
    array = np.asarray(sizes)
    if array.ndim != 1:
        raise ValueError(f"with one capacity, sizes must have one dimension, not the shape {array.shape}")
    kind, width = array.dtype.kind, array.dtype.itemsize
    if kind == "i" or kind == "u" and (width < 8 or array.max(initial=0) < 2**63):
        return np.require(array, np.int64, ["C", "A"])
    if kind == "f" and width == 8:
        return np.require(array, np.float64, ["C", "A"])
    if kind == "f" and width == 4:
        return np.require(array, np.float32, ["C", "A"])
    if kind not in "ufO":
        raise ValueError(f"sizes must be numbers, not of type {array.dtype}")
    return _texts(array)


def _texts(sizes: Iterable[object]) -> list[str]:
    return [number_text(size, f"the size at index {index}") for index, size in enumerate(sizes)]


def as_texts(keywords: dict[str, object]) -> list[tuple[str, str | None]]:
    """Each keyword with its value's text. `None` and `False` leave one out, and `True` has no text."""
    texts: list[tuple[str, str | None]] = []
    for keyword, value in keywords.items():
        if value is True:
            texts.append((keyword, None))
        elif value is not None and value is not False:
            texts.append((keyword, ",".join(_word(part, keyword) for part in as_list(value, keyword))))
    return texts


def as_list(value: object, what: str) -> list[object]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [value]
    listed = list(value)
    if not listed:
        raise ValueError(f"{what} is an empty list")
    return listed


def _word(value: object, what: str) -> str:
    return str(os.fspath(value)) if isinstance(value, str | os.PathLike) else number_text(value, what)
