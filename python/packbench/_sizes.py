"""Brings lists, arrays and tables of sizes into the forms that Rust takes. No float is ever rounded on the way."""

import warnings
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._messages import Note
from ._values import number_text, plain

_Array: TypeAlias = NDArray[np.int64] | NDArray[np.float64] | NDArray[np.float32]


def _in_order(sizes: object) -> list[Any]:
    # A mapping would give its keys, and a set has no order for the assignment to follow.
    if isinstance(sizes, str | bytes | Mapping | AbstractSet) or not isinstance(sizes, Iterable):
        raise ValueError(f"sizes must be a list or an array of numbers, not of type {type(sizes).__name__}")
    return list(sizes)


def sizes_for_rust(sizes: object) -> _Array | list[str]:
    """An array where one holds the sizes exactly, and else their texts."""
    if type(sizes).__module__ == "datasets.arrow_dataset" and hasattr(sizes, "column_name"):
        sizes = _whole_column(sizes)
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


def dimensions_for_rust(sizes: Any, capacity: Any) -> list[tuple[_Array | list[str], str]]:
    """The sizes and the capacity of each dimension. If both have names, those decide which belong together."""
    capacity = plain(capacity)
    if isinstance(capacity, str) or not isinstance(capacity, Iterable):
        capacity_text = number_text(capacity, "the capacity")
        return [(sizes_for_rust(sizes), capacity_text)]
    names, numbers = named_values(capacity)
    capacities = [number_text(number, "a capacity") for number in numbers]
    column_names, columns = _columns(sizes, len(capacities))
    if hasattr(capacity, "_fields") and set(capacity._fields) == set(column_names or []):
        names = list(capacity._fields)
    if names is not None and (column_names is not None or set(names) == set(range(len(names)))):
        capacities = in_order_of_columns(capacities, names, column_names or list(range(len(names))))
    elif names is not None:
        raise ValueError(
            f"the capacities are for {names}, but the sizes have no named columns; give the capacities as a list, "
            "in the order of the columns"
        )
    dimensions = list(zip(map(sizes_for_rust, columns), capacities, strict=True))
    used = [(column, most) for column, most in dimensions if not (_is_zero(most) and all(map(_is_zero, column)))]
    if 0 < len(used) < len(dimensions):
        warnings.warn("a dimension whose capacity and sizes are all 0 is left out", Note, stacklevel=3)
    return used or dimensions


def _is_zero(number: object) -> bool:
    return str(number).strip("0.") == ""


def in_order_of_columns(capacities: list[Any], names: list[Any], columns: list[Any]) -> list[Any]:
    if len(set(names)) < len(names) or set(names) != set(columns):
        raise ValueError(f"the capacities are for {names}, but the sizes have the columns {columns}")
    return [capacities[names.index(name)] for name in columns]


def named_values(capacity: Any) -> tuple[list[Any] | None, list[Any]]:
    """The names of several capacities or sizes, if they have any, and their values."""
    if isinstance(capacity, Mapping):
        return list(capacity), list(capacity.values())
    if isinstance(capacity, AbstractSet):
        raise ValueError("the capacities must be in the order of the dimensions, which a set does not have")
    # A Series that was given no names is numbered from 0.
    if hasattr(capacity, "iloc") and capacity.ndim == 1 and list(capacity.index) != list(range(len(capacity))):
        return list(capacity.index), list(capacity.array)
    return None, list(capacity)


def _columns(sizes: Any, dimensions: int) -> tuple[list[Any] | None, list[Any]]:
    """The names of a table's columns, if it has any, and the columns. Each keeps its own type."""
    names = None
    if hasattr(sizes, "iloc") and hasattr(sizes, "columns"):  # pandas
        columns = [sizes.iloc[:, place] for place in range(len(sizes.columns))]
        names = None if list(sizes.columns) == list(range(len(columns))) else list(sizes.columns)
    elif names := _column_names(sizes):
        if len(set(names)) < len(names):
            raise ValueError(f"the columns {names} must have different names")
        columns = [sizes[name] for name in names]
    elif hasattr(sizes, "__array__"):
        array = np.asanyarray(sizes)
        if array.ndim != 2:
            raise ValueError(f"with {dimensions} capacities, sizes must be n × {dimensions}, not {array.shape}")
        columns = list(array.T)
    else:
        return _columns_of_rows([_by_name(row) for row in _in_order(sizes)], dimensions)
    if len(columns) != dimensions:
        raise ValueError(f"with {dimensions} capacities, sizes must be n × {dimensions}, not {(len(sizes), len(columns))}")
    return names, columns


def _column_names(table: Any) -> list[str] | None:
    """Those of Arrow, Hugging Face, polars, or a structured array."""
    if hasattr(table, "column_names") and not isinstance(table, Mapping):
        return list(table.column_names)
    if hasattr(table, "get_columns"):
        return list(table.columns)
    return list(table.dtype.names) if isinstance(table, np.ndarray) and table.dtype.names else None


def _by_name(row: Any) -> Any:
    """A named tuple, or a Series with names, as a dict."""
    if hasattr(row, "_fields"):
        return dict(zip(row._fields, row, strict=True))
    if hasattr(row, "iloc"):
        names, values = named_values(row)
        return values if names is None else dict(zip(names, values, strict=True))
    return row


def _columns_of_rows(items: list[Any], dimensions: int) -> tuple[list[Any] | None, list[Any]]:
    names = list(items[0]) if items and isinstance(items[0], Mapping) else None
    rows = []
    for index, item in enumerate(items):
        if isinstance(item, Mapping) and names is not None and set(item) == set(names):
            rows.append([item[name] for name in names])
        elif isinstance(item, Mapping | AbstractSet) or names is not None:
            raise ValueError(f"item {index} must be a list of sizes, or all items mappings with the same keys")
        else:
            rows.append(list(item) if isinstance(plain(item), Iterable) else [item])
        if len(rows[-1]) != dimensions:
            raise ValueError(f"item {index} has {len(rows[-1])} sizes, but there are {dimensions} capacities")
    return names, [[row[dimension] for row in rows] for dimension in range(dimensions)]


def _whole_column(column: Any) -> object:
    """A Hugging Face column is slow to give its items one by one. Arrow also keeps their type."""
    source, name = column.source, column.column_name
    if not hasattr(source, "with_format") or source.format["type"] == "custom":
        return column[:]
    # After `shuffle` or `filter`, a data set would gather its rows one by one too.
    indices = getattr(source, "_indices", None)
    return source.with_format("arrow")[name] if indices is None else source.data.column(name).take(indices.column(0))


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
