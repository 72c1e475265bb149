"""The functions of NumPy that can be traced, other than its ufuncs."""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import indexing, reductions
from .elementwise import apply, cast, on_tables, where
from .recording import Untraceable
from .values import BOOL, INT, Array, Length, Scalar, Traced

# The methods of an array that are the function of the same name.
METHODS = {"sum", "mean", "var", "std", "max", "min", "any", "all", "argmax", "argmin"}
METHODS |= {"clip", "round", "copy", "nonzero", "reshape"}

_REDUCTIONS: dict[Callable[..., Any], Callable[..., Any]] = {
    np.sum: reductions.total,
    np.mean: reductions.mean,
    np.average: reductions.mean,
    np.var: reductions.variance,
    np.std: lambda array, ddof=0: apply(np.sqrt, (reductions.variance(array, ddof),)),
    np.max: reductions.maximum,
    np.amax: reductions.maximum,
    np.min: reductions.minimum,
    np.amin: reductions.minimum,
    np.ptp: lambda array: reductions.maximum(array) - reductions.minimum(array),
    np.median: lambda array: reductions.quantile(array, 0.5),
    np.count_nonzero: reductions.nonzero_count,
    np.any: reductions.has_any,
    np.all: reductions.has_all,
    np.argmax: lambda array: reductions.first_place_of("max", array),
    np.argmin: lambda array: reductions.first_place_of("min", array),
}
# Along the rows of a matrix. A sum is not among them, since its order of adding depends on the shape.
_OF_EACH_ROW = {np.max, np.amax, np.min, np.amin, np.any, np.all, np.argmax, np.argmin}
# For tables only: the place of the argument that holds the bins, and the most arguments before `out` or `copy`.
_OF_EACH_VALUE: dict[Callable[..., Any], tuple[int, int]] = {np.round: (0, 2), np.around: (0, 2)}
_OF_EACH_VALUE |= {np.nan_to_num: (0, 1), np.interp: (0, 5), np.digitize: (0, 3), np.searchsorted: (1, 3)}
_OF_EACH_VALUE |= {np.isin: (0, 2), np.polyval: (1, 2)}


def call(function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    if function in _REDUCTIONS and len(arguments) == 1 and isinstance(arguments[0], Array):
        array = arguments[0]
        if array.ndim == 1 and keywords.get("axis") in (None, 0, -1) and keywords.keys() <= {"axis", "ddof", "initial"}:
            return _REDUCTIONS[function](array, **{key: value for key, value in keywords.items() if key != "axis"})
        if array.ndim == 2 and function in _OF_EACH_ROW and keywords in ({"axis": 1}, {"axis": -1}):
            return Array.of_table(array.recording, function(array.table, axis=-1), array.selection)
    elif function in _OTHERS:
        return _OTHERS[function](*arguments, **keywords)
    elif function in _OF_EACH_VALUE and not keywords.keys() & {"out", "copy", "assume_unique"}:
        place, most = _OF_EACH_VALUE[function]
        before, after = arguments[:place], arguments[place + 1 :]
        if place < len(arguments) <= most and not any(isinstance(other, Traced) for other in (*before, *after)):
            table = on_tables(lambda values: function(*before, values, *after, **keywords), (arguments[place],))
            # Some give back the very array, which a later change would then reach.
            if table is not None:
                return arguments[place] if getattr(table, "table", None) is arguments[place].table else table
    is_known = function in _REDUCTIONS or function in _OF_EACH_VALUE
    raise Untraceable(f"it calls np.{function.__name__}" + (" in a way that is not traced" if is_known else ""))


def _filled(length: Length, value: object, dtype: Any) -> Array:
    if length.offset:
        raise Untraceable("it makes an array of another length than the bins")
    recording = length.recording
    if isinstance(value, Scalar):
        filling = value if dtype is None else cast(value, np.dtype(dtype))
        return Array(recording, None, filling.recorded(), filling.dtype, length.counted)
    return Array.of_table(recording, np.full(recording.shape, np.full(1, value, dtype)), length.counted)


def _full_like(array: Array, fill_value: object, dtype: Any = None) -> Array:
    return _filled(array.size, fill_value, array.dtype if dtype is None else dtype)


def _nonzero(condition: Array) -> tuple[Array]:
    if condition.selection is not None:
        raise Untraceable("it uses places within a part of the bins")
    places = Array.of_places(condition.recording)
    index = places.within(indexing.get(places, cast(condition, BOOL)).selection)  # type: ignore[attr-defined]
    index.is_index = True
    return (index,)


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    a_min, a_max = min if a_min is None else a_min, max if a_max is None else a_max
    if _has_nan(a_min) or _has_nan(a_max):
        raise Untraceable("it gives np.clip a bound that is NaN, which versions of NumPy treat differently")
    table = on_tables(np.clip, (a, a_min, a_max))
    if table is not None:
        return table
    raised = a if a_min is None else np.maximum(a, a_min)
    return raised.copy() if a_max is None else np.minimum(raised, a_max)


def _has_nan(bound: Any) -> bool:
    if not isinstance(bound, Traced):
        return bound is not None and bool(np.any(np.not_equal(bound, bound)))
    if bound.dtype.kind != "f":
        return False
    if bound.table is not None:
        return bool(np.isnan(bound.table).any())
    is_nan = apply(np.isnan, (bound,))
    return bool(reductions.has_any(is_nan) if isinstance(is_nan, Array) else is_nan)


def _isclose(a: object, b: object, rtol: float = 1e-5, atol: float = 1e-8) -> Any:
    table = on_tables(np.isclose, (a, b, rtol, atol))
    if table is None:
        raise Untraceable("it calls np.isclose on what depends on the other bins")
    return table


def _select(condlist: list[Any], choicelist: list[Any], default: Any = 0) -> Any:
    count = len(condlist)
    table = on_tables(lambda *all: np.select(all[:count], all[count:], default), (*condlist, *choicelist))
    if table is None or np.ndim(default):
        raise Untraceable("it calls np.select on what depends on the other bins")
    return table


def _diff(a: Any, *, prepend: object = None) -> Any:
    if a.dtype == BOOL or isinstance(prepend, Array):
        raise Untraceable("it calls np.diff in a way that is not traced")
    if prepend is None:
        return a[1:] - a[:-1]
    return a - where(apply(np.equal, (Array.of_places(a.recording), 0)), prepend, indexing.roll(a, 1))


def _reshape(array: Array, *shape: object) -> Array:
    if shape not in ((-1, 1), ((-1, 1),)):
        raise Untraceable("it reshapes the bins")
    return indexing.as_column(array)


_OTHERS: dict[Callable[..., Any], Callable[..., Any]] = {
    np.where: lambda condition, *choices: where(condition, *choices) if choices else _nonzero(condition),
    np.nonzero: _nonzero,
    np.flatnonzero: lambda condition: _nonzero(condition)[0],
    np.full_like: _full_like,
    np.zeros_like: lambda array, dtype=None: _full_like(array, 0, dtype),
    np.empty_like: lambda array, dtype=None: _full_like(array, 0, dtype),
    np.ones_like: lambda array, dtype=None: _full_like(array, 1, dtype),
    np.copy: lambda array: cast(array, array.dtype),
    np.clip: _clip,
    np.isclose: _isclose,
    np.select: _select,
    np.quantile: lambda array, q: reductions.quantile(array, q),
    np.percentile: lambda array, q: reductions.quantile(array, np.true_divide(q, 100)),
    np.roll: indexing.roll,
    np.diff: _diff,
    np.reshape: _reshape,
}


class Lookup(np.ndarray[Any, Any]):
    """An array of the function's own, which a stand-in may index: `weights[bins - item]`."""

    def __getitem__(self, key: Any) -> Any:
        parts, plain = key if isinstance(key, tuple) else (key,), self.view(np.ndarray)
        if not any(isinstance(part, Traced) for part in parts):
            return plain[key]
        is_by_places = len(parts) == self.ndim and all(getattr(part, "dtype", INT).kind == "i" for part in parts)
        table = on_tables(lambda *places: plain[places], parts) if is_by_places else None
        if table is None:
            raise Untraceable("it indexes an array of its own by a mask or a reduction")
        return table

    def __array_wrap__(self, array: Any, *context: object) -> Any:
        return np.asarray(array)[()]


def _full(shape: Any, fill_value: object, dtype: Any = None) -> Any:
    length = shape[0] if isinstance(shape, tuple) and len(shape) == 1 else shape
    return _filled(length, fill_value, dtype) if isinstance(length, Length) else np.full(shape, fill_value, dtype)


def _array(values: object, dtype: Any = None, **keywords: Any) -> Any:
    if isinstance(values, Array) and keywords in ({}, {"copy": True}):
        return cast(values, values.dtype if dtype is None else np.dtype(dtype))
    return np.array(values, dtype, **keywords).view(Lookup)


def _asarray(values: object, dtype: Any = None) -> Any:
    if not isinstance(values, Array):
        return np.asarray(values, dtype)
    return values if dtype is None or np.dtype(dtype) == values.dtype else cast(values, np.dtype(dtype))


def _arange(*limits: Any, dtype: Any = None) -> Any:
    length = next((limit for limit in limits if isinstance(limit, Length)), None)
    if length is None:
        return np.arange(*limits, dtype=dtype)
    start, stop, step = (0, *limits, 1) if len(limits) == 1 else (*limits, 1)[:3]
    other = start if stop is length else stop
    is_whole = type(step) is int and step == (1 if stop is length else -1) and type(other) is int
    if not is_whole or other != length.offset or length.counted is not None:
        raise Untraceable("it makes a range of another length than the bins")
    places: Any = Array.of_places(length.recording)
    numbers = start - places if step < 0 else places + start if start else places
    return numbers if dtype is None else cast(numbers, np.dtype(dtype))


# NumPy does not tell a stand-in of these calls, so the traced copy of a function gets others in their place.
REPLACED: dict[Callable[..., Any], Callable[..., Any]] = {
    np.array: _array,
    np.asarray: _asarray,
    np.arange: _arange,
    np.full: _full,
    np.zeros: lambda shape, dtype=None: _full(shape, 0, np.dtype(dtype)),
    np.empty: lambda shape, dtype=None: _full(shape, 0, np.dtype(dtype)),
    np.ones: lambda shape, dtype=None: _full(shape, 1, np.dtype(dtype)),
}
