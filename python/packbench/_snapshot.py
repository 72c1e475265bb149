"""Notices when a function would answer differently, because a global, a helper or a closure of it has changed."""

import pickle
import sys
import sysconfig
from functools import cache, lru_cache, partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from ._interrupts import is_interruption

# A function that reaches into a large library is not followed to the end.
_MOST_VALUES = 2000
# What a call may use without naming it.
_IMPLICIT_NAMES = ("__call__", "__wrapped__", "__getitem__", "__getattr__", "pyfunc")
_IS_HEAP_TYPE = 1 << 9


def snapshot(function: object) -> list[object] | None:
    """Equal ones mean that nothing has changed. `None` if there is no telling."""
    try:
        return _Walk().through(function)
    except Exception as error:
        if is_interruption(error):
            raise
        return None


class _Walk:
    """Takes all that a function can reach. Of a module, a class or an object, that is the members that any code names."""

    def __init__(self) -> None:
        self._taken: list[object] = [np.geterr()]
        self._names = dict.fromkeys(_IMPLICIT_NAMES)
        self._seen: dict[int, object] = {}
        # Each with the number of names that were looked up in it.
        self._namespaces: list[tuple[Any, int]] = []

    def through(self, function: object) -> list[object]:
        self._take(function)
        # A member may be code, which names more members.
        while any(done < len(self._names) for _, done in self._namespaces):
            for place, (namespace, done) in enumerate(self._namespaces):
                names = list(self._names)
                self._namespaces[place] = (namespace, len(names))
                self._take_members(namespace, names[done:])
        return self._taken

    def _take_members(self, namespace: Any, names: Any) -> None:
        for name in names:
            if name in namespace:
                self._taken.append(name)
                self._take(namespace[name])

    def _take(self, value: Any) -> None:
        if len(self._taken) > _MOST_VALUES:
            raise OverflowError
        if isinstance(value, ModuleType | type | FunctionType):
            self._taken.append(value)
            if self._is_new(value) and not _is_fixed(value):
                self._follow(value)
        elif isinstance(value, MethodType):
            self._take((value.__func__, value.__self__))
        elif isinstance(value, partial):
            self._take((value.func, value.args, value.keywords))
        elif isinstance(value, staticmethod | classmethod | property):
            self._take(value.fget if isinstance(value, property) else value.__func__)
        elif type(value) in (tuple, list, dict) and not all(map(_is_data, _members(value))):
            self._taken.append(list(value) if type(value) is dict else len(value))
            for member in _members(value):
                self._take(member)
        else:
            self._taken.append(pickle.dumps(value))
            if hasattr(value, "__dict__") and self._is_new(value):
                self._namespaces.append((vars(value), 0))
            if not _is_data(value):
                self._take(type(value))

    def _is_new(self, value: object) -> bool:
        is_new = id(value) not in self._seen
        self._seen[id(value)] = value
        return is_new

    def _follow(self, value: ModuleType | type | FunctionType) -> None:
        self._namespaces.append((vars(value), 0))
        if isinstance(value, type):
            self._take(value.__bases__)
        elif isinstance(value, FunctionType):
            names = _names_in(value.__code__)
            self._names.update(dict.fromkeys(names))
            self._taken.append(value.__code__)
            self._take_members(value.__globals__, names)
            # It may import those by itself.
            self._take_members(sys.modules, [name for name in names if name not in value.__globals__])
            closure = [cell.cell_contents for cell in value.__closure__ or ()]
            self._take([*closure, value.__defaults__, value.__kwdefaults__])


def _members(container: Any) -> list[Any]:
    return list(container.values() if type(container) is dict else container)


def _is_data(value: object) -> bool:
    return value is None or isinstance(value, int | float | str | np.generic | np.ndarray)


def _is_fixed(value: ModuleType | type | FunctionType) -> bool:
    """Python and NumPy do not change, but for the state of their random numbers, which is seeded."""
    if isinstance(value, ModuleType):
        return sys.modules.get(value.__name__) is value and _is_fixed_package(value.__name__.partition(".")[0])
    if isinstance(value, type) and not value.__flags__ & _IS_HEAP_TYPE:
        return True
    # What comes from `exec` may claim to be of any module.
    module = sys.modules.get(value.__module__)
    if module is None or not _is_fixed(module):
        return False
    return vars(module).get(value.__name__) is value or getattr(value, "__globals__", None) is vars(module)


@cache
def _is_fixed_package(name: str) -> bool:
    if name not in sys.stdlib_module_names:
        return name == "numpy"
    # A user's file may have such a name too.
    file = getattr(sys.modules.get(name), "__file__", None)
    return file is None or file.startswith((sysconfig.get_path("stdlib"), sys.base_exec_prefix))


@lru_cache(maxsize=256)
def _names_in(code: CodeType) -> tuple[str, ...]:
    inner = [name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names_in(constant)]
    return tuple(dict.fromkeys([*code.co_names, *inner]))
