"""One number from all the candidates."""

import operator
from typing import Any, NoReturn

import numpy as np

from .elementwise import apply, cast, dtype_of, record
from .recording import Untraceable, same_for_all
from .values import BOOL, FLOAT, INT, Array, PlaceWithin, Scalar, has_empty_bin, per_size


def reduce(name: str, array: Array, dtype: np.dtype[Any] | None = None, parameter: float = 0.0) -> Scalar:
    recording, own_dtype = array.recording, dtype_of(array)
    mask = recording.constant(1) if array.selection is None else array.selection.recorded()
    node = recording.add(name, array.recorded(), mask, parameter=parameter)
    return Scalar(recording, node, own_dtype if dtype is None else dtype)


def _require_some(array: Array) -> None:
    if not array.size > 0:
        raise ValueError("the selection of bins is empty")


def _extreme(name: str, array: Array) -> Any:
    table = array.table
    if table is not None and has_empty_bin(array.selection):
        # Such as `bins.max()`, which is the capacity.
        extremes = table.max(axis=1) if name == "max" else table.min(axis=1)
        if same_for_all((extremes == table[:, -1]).tolist()):
            return per_size(array.recording, list(table[:, -1]))
    _require_some(array)
    return reduce(name, array)


def maximum(array: Array, initial: object = None) -> Any:
    return _extreme("max", array) if initial is None else _with_initial(np.maximum, "max", array, initial)


def minimum(array: Array, initial: object = None) -> Any:
    return _extreme("min", array) if initial is None else _with_initial(np.minimum, "min", array, initial)


def _with_initial(pick: np.ufunc, name: str, array: Array, initial: object) -> Any:
    first = array.dtype.type(initial)
    return pick(_extreme(name, array), first) if array.size > 0 else first


def total(array: Array) -> Any:
    summed = reduce("sum", array, FLOAT)
    return summed if array.dtype == FLOAT else record("integer", (summed,), INT)


def mean(array: Array) -> Any:
    return apply(np.divide, (reduce("sum", array, FLOAT), array.size))


def variance(array: Array, ddof: int = 0) -> Any:
    squares = reduce("sum", apply(np.square, (apply(np.subtract, (array, mean(array))),)), FLOAT)
    return apply(np.divide, (squares, apply(np.maximum, (array.size - ddof, 0)) if ddof else array.size))


def nonzero_count(array: Array) -> Any:
    count = total(cast(array, BOOL))
    # Its type depends on NumPy's version.
    count.is_builtin = not isinstance(np.count_nonzero([1]), np.generic)
    return count


class Quantiles:
    """Stands for an array of them. It can be unpacked and indexed, and anything else fails."""

    def __init__(self, values: list[Scalar]) -> None:
        self._values = values

    def __getitem__(self, place: int) -> Scalar:
        return self._values[operator.index(place)]

    def __eq__(self, other: object) -> NoReturn:
        raise Untraceable("it computes with an array of quantiles")

    def __array__(self, *arguments: object, **keywords: object) -> NoReturn:
        raise Untraceable("it computes with an array of quantiles")


def quantile(array: Array, share: Any) -> Any:
    if np.ndim(share) == 1:
        return Quantiles([quantile(array, one) for one in share])
    if not 0 <= share <= 1 or array.dtype == BOOL or dtype_of(share) != FLOAT:
        raise Untraceable("it asks for an unusual quantile")
    _require_some(array)
    return reduce("quantile", array, FLOAT, float(share))


def has_any(array: Array) -> Any:
    truth = array if array.dtype == BOOL else cast(array, BOOL)
    if truth.table is not None:
        if has_empty_bin(truth) and has_empty_bin(truth.selection):
            return np.True_
        if not same_for_all(np.asarray(truth.table.any(axis=1)).tolist()):
            return np.False_
    return apply(np.less, (0, reduce("sum", truth, FLOAT)))


def has_all(array: Array) -> Any:
    return ~has_any(apply(np.logical_not, (array,)))


def first_place_of(extreme: str, array: Array) -> Scalar:
    _require_some(array)
    # If that is NaN, no place is selected, and Rust leaves the step to the function.
    is_extreme = apply(np.equal, (array, reduce(extreme, array)))
    if array.selection is not None:
        is_extreme = apply(np.logical_and, (is_extreme.within(None), array.selection))
    place = reduce("min", Array.of_places(array.recording).within(is_extreme))
    return place if array.selection is None else PlaceWithin(place, array.selection)
