"""Python's built-in functions, as the traced copy of a function sees them. It has only those without side effects."""

import builtins
from collections.abc import Callable
from typing import Any

import numpy as np

from . import reductions
from .elementwise import apply, cast, on_tables
from .recording import Untraceable
from .values import FLOAT, INT, Array, PerSize, Scalar

_UNCHANGED = {"abs", "bool", "dict", "divmod", "enumerate", "list", "pow", "range", "reversed", "round", "set"}
_UNCHANGED |= {"sorted", "tuple", "zip"}


def _reducing(builtin: Callable[..., Any], reduction: Callable[[Array], Any]) -> Callable[..., Any]:
    def function(*arguments: object, **keywords: object) -> Any:
        if len(arguments) != 1 or keywords or not isinstance(arguments[0], Array) or arguments[0].ndim != 1:
            return builtin(*arguments, **keywords)
        result = reduction(arguments[0])
        if builtin in (any, all):
            return bool(result)
        # Python's `max` may pass over a NaN, where NumPy's gives it.
        if arguments[0].dtype.kind == "f" and np.isnan(result):
            raise Untraceable(f"it calls {builtin.__name__} on NaN")
        return result

    return function


def _converting(builtin: type, dtype: np.dtype[Any]) -> type:
    """A class that converts stand-ins too. NumPy takes it for the type that its `dtype` says."""

    def convert(own: type, *arguments: Any) -> Any:
        if len(arguments) != 1 or not isinstance(arguments[0], Scalar | PerSize):
            return builtin(*arguments)
        if isinstance(arguments[0], PerSize):
            return on_tables(builtin, arguments)
        if dtype == INT and arguments[0].dtype == FLOAT and not apply(np.isfinite, arguments):
            raise Untraceable("it turns what is not finite into an int")
        return Scalar(arguments[0].recording, cast(arguments[0], dtype).recorded(), dtype, is_builtin=True)

    return type(builtin.__name__, (builtin,), {"__new__": convert, "dtype": dtype})


_Int, _Float = _converting(int, INT), _converting(float, FLOAT)


def _isinstance(value: object, types: Any) -> bool:
    if isinstance(types, tuple) or hasattr(types, "__args__"):
        return any(_isinstance(value, one) for one in getattr(types, "__args__", types))
    real = {_Int: int, _Float: float}.get(types, types)
    if isinstance(value, Array):
        return issubclass(np.ndarray, real)
    if isinstance(value, Scalar):
        raise Untraceable("it asks for the type of a reduction")
    return isinstance(value.values[0] if isinstance(value, PerSize) else value, real)


BUILTINS: dict[str, Any] = {
    name: member
    for name, member in vars(builtins).items()
    if name in _UNCHANGED or isinstance(member, type) and issubclass(member, Exception)
}
BUILTINS |= {
    "len": lambda sized: sized.size if isinstance(sized, Array) else len(sized),
    "max": _reducing(max, reductions.maximum),
    "min": _reducing(min, reductions.minimum),
    "sum": _reducing(sum, reductions.total),
    "any": _reducing(any, reductions.has_any),
    "all": _reducing(all, reductions.has_all),
    "int": _Int,
    "float": _Float,
    "isinstance": _isinstance,
}
