"""Notices when a function would answer differently, because a global, a helper or a closure of it has changed."""

import pickle
import sys
from functools import lru_cache, partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from ._interrupts import is_interruption

# A function that reaches into a large library is not followed to the end.
_MOST_VALUES = 2000


def snapshot(function: object) -> list[object] | None:
    """Equal ones mean that nothing has changed. `None` if there is no telling."""
    taken: list[object] = [np.geterr()]
    try:
        _take(function, (), taken, {})
    except Exception as error:
        if is_interruption(error):
            raise
        return None
    return taken


def _take(value: Any, names: tuple[str, ...], taken: list[object], seen: dict[object, object]) -> None:
    """`names` are those in the code that uses `value`, so only such members of a module or a class can matter."""
    if len(taken) > _MOST_VALUES:
        raise OverflowError
    parts: list[Any] = []
    if isinstance(value, ModuleType | type | FunctionType):
        key = value if isinstance(value, FunctionType) else (value, names)
        taken.append(value)
        if key in seen or _is_fixed(value):
            return
        seen[key] = value
    if isinstance(value, ModuleType | type):
        owners = value.__mro__ if isinstance(value, type) else (value,)
        parts = [vars(owner)[name] for owner in owners for name in (*names, "__call__") if name in vars(owner)]
    elif isinstance(value, FunctionType):
        taken.append(value.__code__)
        names = _names_in(value.__code__)
        parts = [value.__globals__.get(name, sys.modules.get(name)) for name in names]
        parts += [cell.cell_contents for cell in value.__closure__ or ()]
        parts = [
            part for part in (*parts, value.__defaults__, value.__kwdefaults__, vars(value) or None) if part is not None
        ]
        taken.append(len(parts))
    elif isinstance(value, MethodType):
        parts = [value.__func__, value.__self__]
    elif isinstance(value, partial):
        parts = [value.func, value.args, value.keywords]
    elif type(value) in (tuple, list, dict) and any(map(_may_hold_code, _members(value))):
        taken.append(list(value) if type(value) is dict else len(value))
        parts = _members(value)
    else:
        taken.append(pickle.dumps(value))
        if not _is_fixed(type(value)):
            parts = [member for member in vars(type(value)).values() if isinstance(member, FunctionType)]
    for part in parts:
        _take(part, names, taken, seen)


def _members(container: Any) -> list[Any]:
    return list(container.values() if type(container) is dict else container)


def _may_hold_code(value: object) -> bool:
    return not isinstance(value, int | float | str | np.generic | np.ndarray)


def _is_fixed(value: Any) -> bool:
    """Python and NumPy do not change, but for the state of their random numbers, which is seeded."""
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__ or ""
    package = module.partition(".")[0]
    # A function from `exec` may claim to be of any module.
    if isinstance(value, FunctionType) and value.__globals__ is not getattr(sys.modules.get(module), "__dict__", None):
        return False
    return package == "numpy" or package in sys.stdlib_module_names


@lru_cache(maxsize=256)
def _names_in(code: CodeType) -> tuple[str, ...]:
    inner = [name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names_in(constant)]
    return tuple(dict.fromkeys([*code.co_names, *inner]))
