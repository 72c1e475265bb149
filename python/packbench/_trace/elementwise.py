"""Operations on each candidate by itself. NumPy does those on tables at once, and the others are recorded."""

import operator
from collections.abc import Callable, Sequence
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np

from .recording import Recording, Untraceable
from .values import BOOL, FLOAT, INT, TYPES, Array, Length, PerSize, Scalar, Traced, per_size, require_same

# NumPy's functions that are instructions under their own names.
_INSTRUCTIONS: set[np.ufunc] = {
    np.add,
    np.subtract,
    np.multiply,
    np.divide,
    np.power,
    np.minimum,
    np.maximum,
    np.absolute,
    np.square,
}
_INSTRUCTIONS |= {np.less, np.less_equal, np.equal, np.not_equal, np.floor, np.ceil, np.rint, np.trunc, np.sqrt}
_INSTRUCTIONS |= {np.exp, np.expm1, np.log, np.log1p, np.log2, np.log10, np.tanh, np.arctan, np.cbrt, np.sin, np.cos}
# Those that are made of others.
_COMPOSED: dict[np.ufunc, Callable[..., Any]] = {
    np.greater: lambda a, b: apply(np.less, (b, a)),
    np.greater_equal: lambda a, b: apply(np.less_equal, (b, a)),
    np.negative: lambda a: a * -1,
    np.logical_not: lambda a: apply(np.equal, (a, 0)),
    np.logical_and: lambda a, b: apply(np.minimum, (_truth(a), _truth(b))),
    np.logical_or: lambda a, b: apply(np.maximum, (_truth(a), _truth(b))),
    np.isfinite: lambda a: apply(np.less, (abs(a), np.inf)),
    np.isinf: lambda a: apply(np.equal, (abs(a), np.inf)),
    np.isnan: lambda a: ~apply(np.less_equal, (a, np.inf)),
}
# What these mean for booleans.
_ON_BOOLEANS: dict[np.ufunc, np.ufunc] = {
    np.add: np.logical_or,
    np.bitwise_or: np.logical_or,
    np.bitwise_and: np.logical_and,
}
_ON_BOOLEANS |= {np.bitwise_xor: np.not_equal, np.invert: np.logical_not}
_COMPARISONS: set[np.ufunc] = {np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal}
# These give the same for a number as for an array that is full of it. A power, for one, may not.
_EXACT: set[np.ufunc] = {
    np.add,
    np.subtract,
    np.multiply,
    np.divide,
    np.floor_divide,
    np.remainder,
    np.minimum,
    np.maximum,
}
_EXACT |= {np.logical_and, np.logical_or, np.bitwise_and, np.bitwise_or, *_COMPARISONS}
_HIGHEST_WHOLE_POWER = 8


def on_tables(function: Callable[..., Any], operands: Sequence[Any]) -> Any:
    """What NumPy or Python makes of `function`. `None` if an operand depends on the other bins."""
    if any(isinstance(one, Traced) and one.table is None for one in operands):
        return None
    arrays = [one for one in operands if isinstance(one, Array)]
    if not arrays:
        return _for_each_size(function, operands)
    first = arrays[0]
    for other in arrays[1:]:
        require_same(other.selection, first.selection)
        if other.ndim != first.ndim:
            raise Untraceable("it combines each bin with each other")
    arguments = []
    for one in operands:
        if isinstance(one, PerSize):
            # Python's numbers give way to a narrow type, and an array of them does not.
            for other in operands:
                dtype_of(other[0] if isinstance(other, np.ndarray) and other.ndim else other)
            arguments.append(one.table if first.ndim == 1 else one.table[..., None])  # type: ignore[index]
        elif isinstance(one, Array):
            arguments.append(one.table)
        elif type(one) in TYPES or np.ndim(one) < first.ndim:
            arguments.append(one)
        else:
            raise Untraceable("it combines the bins with an array of its own")
    table = function(*arguments)
    if table.ndim != first.ndim + 1 or table.dtype.kind == "O":
        raise Untraceable("it makes an array of objects, or of another shape")
    return Array.of_table(first.recording, table, first.selection)


def _for_each_size(function: Callable[..., Any], operands: Sequence[Any]) -> Any:
    recording = next(one.recording for one in operands if isinstance(one, PerSize))
    each = [one.values if isinstance(one, PerSize) else repeat(one) for one in operands]
    return per_size(recording, list(map(function, *each)))


def apply(ufunc: np.ufunc, operands: Sequence[Any], operation: Callable[..., Any] | None = None) -> Any:
    """`operation` is the operator that was written in place of the ufunc, if one was."""
    if ufunc not in _EXACT and {type(one) for one in operands} == {Array, PerSize}:
        raise Untraceable(f"it gives {ufunc.__name__} both the item and the bins")
    tabulated = on_tables(operation or ufunc, operands)
    if tabulated is not None:
        return tabulated
    if operation is not None and all(_is_builtin(one) for one in operands):
        return _on_builtins(ufunc, operands, operation)
    if operation is operator.pow and isinstance(operands[0], Array) and type(operands[1]) is int and operands[1] == 2:
        # As NumPy does. Unlike a power, a product is the same everywhere.
        return _record_ufunc(np.square, operands[:1])
    return _record_ufunc(ufunc, operands)


def _record_ufunc(ufunc: np.ufunc, operands: Sequence[Any]) -> Any:
    dtypes = tuple(map(dtype_of, operands))
    dtype = _result_type(ufunc, dtypes)
    if all(one == BOOL for one in dtypes):
        ufunc = _ON_BOOLEANS.get(ufunc, ufunc)
    if ufunc in _COMPOSED:
        return _COMPOSED[ufunc](*operands)
    if ufunc is np.power and dtype == INT:
        return _whole_power(*operands)
    if ufunc not in _INSTRUCTIONS:
        raise Untraceable(f"it calls {ufunc.__name__} on what depends on the other bins")
    # NumPy before version 2 has another name for it.
    result = record("divide" if ufunc is np.divide else ufunc.__name__, operands, dtype)
    return record("integer", (result,), INT) if dtype == INT else result


def _whole_power(base: Any, exponent: object) -> Any:
    if not isinstance(exponent, int | np.integer) or not 1 <= exponent <= _HIGHEST_WHOLE_POWER:
        raise Untraceable("it raises integers that depend on the other bins to a power")
    product = np.int64(1)
    for _ in range(exponent):
        product = base * product
    return product


def _is_builtin(operand: object) -> bool:
    return operand.is_builtin if isinstance(operand, Scalar | PerSize) else type(operand) in (bool, int, float)


def _on_builtins(ufunc: np.ufunc, operands: Sequence[Any], operation: Callable[..., Any]) -> object:
    """Arithmetic on `len(bins)`, which follows Python's rules and not NumPy's."""
    first, last = operands[0], operands[-1]
    if ufunc is np.add and isinstance(last, Length):
        first, last = last, first
    if isinstance(first, Length) and type(last) is int:
        if ufunc in (np.add, np.subtract):
            return Length(first.recording, first.counted, operation(first.offset, last))
        # `len(bins) > 0` always holds, which leaves a table a table.
        if ufunc in _COMPARISONS and last < first.least():
            return operation(first.least(), last)
        if ufunc in (np.less, np.greater_equal) and last == first.least():
            return operation(last, last)
    if ufunc is np.divide and last == 0 or ufunc is np.power and not first > 0:
        raise Untraceable("it divides by 0, or takes a power of what is not positive")
    result = _record_ufunc(ufunc, operands)
    if ufunc in _COMPARISONS:
        return bool(result)
    return Scalar(result.recording, result.recorded(), result.dtype, is_builtin=True)


def where(condition: object, chosen: object, otherwise: object) -> Any:
    tabulated = on_tables(np.where, (condition, chosen, otherwise))
    if tabulated is not None:
        return tabulated
    dtype = np.promote_types(dtype_of(chosen), dtype_of(otherwise))
    return record("where", (_truth(condition), chosen, otherwise), dtype)


def cast(value: Any, dtype: np.dtype[Any]) -> Any:
    """A copy of a stand-in, of another type."""
    tabulated = on_tables(lambda table: table.astype(dtype), (value,))
    if tabulated is not None:
        return tabulated
    if dtype not in TYPES.values():
        raise Untraceable(f"it computes in {dtype} with what depends on the other bins")
    if dtype == BOOL and value.dtype != BOOL:
        return _truth(value)
    if dtype == INT and value.dtype == FLOAT:
        return record("integer", (value,), INT)
    return _wrapped(value.recording, value.recorded(), dtype, (value,))


def _truth(value: Any) -> Any:
    return (
        value
        if dtype_of(value) == BOOL
        else apply(np.not_equal, (value, 0))
        if isinstance(value, Traced)
        else value != 0
    )


def record(name: str, operands: Sequence[Any], dtype: np.dtype[Any]) -> Traced:
    recording = next(one.recording for one in operands if isinstance(one, Traced))
    nodes = [one.recorded() if isinstance(one, Traced) else recording.constant(one) for one in operands]
    return _wrapped(recording, recording.add(name, *nodes), dtype, operands)


def _wrapped(recording: Recording, node: int, dtype: np.dtype[Any], operands: Sequence[object]) -> Traced:
    selections = [one.selection for one in operands if isinstance(one, Array)]
    if not selections:
        return Scalar(recording, node, dtype)
    for other in selections[1:]:
        require_same(selections[0], other)
    return Array(recording, None, node, dtype, selections[0])


def dtype_of(operand: Any) -> np.dtype[Any]:
    """The type of an instruction's operand."""
    if type(operand) in TYPES:
        return TYPES[type(operand)]
    if not isinstance(operand, Traced) and not (isinstance(operand, np.generic | np.ndarray) and operand.ndim == 0):
        raise Untraceable("it combines the bins with an array of its own")
    if operand.dtype not in TYPES.values():
        raise Untraceable(f"it computes in {operand.dtype} with what depends on the other bins")
    return operand.dtype


@cache
def _result_type(ufunc: np.ufunc, dtypes: tuple[np.dtype[Any], ...]) -> np.dtype[Any]:
    return dtype_of(ufunc(*(np.ones(1, dtype) for dtype in dtypes))[0])
