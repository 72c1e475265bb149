"""Makes a copy of a function that can reach nothing but its arguments, constants and NumPy.

So tracing has no effect outside, and a function that keeps state, draws random numbers or prints is declined before it
does.
"""

import builtins
import dis
import importlib
import math
from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from types import CellType, CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any, NoReturn

import numpy as np

from .builtin import BUILTINS
from .functions import REPLACED, Lookup
from .recording import Untraceable

_KEEPS_STATE = "it keeps state from one call to the next"
_CONSTANTS = (type(None), bool, int, float, complex, str, bytes, range, slice, frozenset, np.number, np.bool_, np.dtype)


def _refuse_change(*arguments: object, **keywords: object) -> NoReturn:
    raise Untraceable(_KEEPS_STATE)


def _read_only(container: type, methods: str) -> type:
    return type(container.__name__, (container,), dict.fromkeys(methods.split(), _refuse_change))


_List = _read_only(list, "append extend insert pop remove clear sort reverse __setitem__ __delitem__ __iadd__ __imul__")
_Dict = _read_only(dict, "update setdefault pop popitem clear __setitem__ __delitem__ __ior__")

# These can write to an array that is read-only.
_WRITING = {"at", "setflags", "flags", "base", "ctypes", "data", "resize"}


class _Module:
    """A module whose members are isolated as they are asked for."""

    def __init__(self, module: ModuleType) -> None:
        self.__module = module

    def __getattr__(self, name: str) -> object:
        member = isolated(getattr(self.__module, name), {}, f"{self.__module.__name__}.{name}")
        setattr(self, name, member)
        return member


def _errstate(**handling: str) -> nullcontext[None]:
    if not set(handling.values()) <= {"ignore", "warn"}:
        raise Untraceable("it handles floating-point errors")
    return nullcontext()


def _import(name: str, globals: object = None, locals: object = None, fromlist: Any = (), level: int = 0) -> _Module:
    return _Module(importlib.__import__(name, None, None, fromlist or (), level))


_BUILTINS = BUILTINS | {"__import__": _import}


def isolated(value: Any, copies: dict[int, Any], name: str = "") -> Any:
    """What stands for `value` in the copy. `copies` has the functions that are done or under way."""
    own_name = str(getattr(value, "__name__", ""))
    if isinstance(value, _CONSTANTS) or value is vars(math).get(own_name):
        return value
    if own_name in _BUILTINS and value is vars(builtins)[own_name]:
        return _BUILTINS[own_name]
    if isinstance(value, ModuleType):
        if "random" in own_name.split("."):
            raise Untraceable("it draws random numbers")
        return _Module(value)
    if value is np.errstate:
        return _errstate
    if value is vars(np).get(own_name) and value in REPLACED:
        return REPLACED[value]
    if _is_pure_numpy(value):
        return value
    if type(value) is np.ndarray and value.dtype.kind in "biuf":
        frozen = value.copy()
        frozen.flags.writeable = False
        return frozen.view(Lookup)
    if type(value) in (tuple, list):
        return (tuple if type(value) is tuple else _List)(isolated(item, copies, name) for item in value)
    if type(value) is dict:
        return _Dict({key: isolated(item, copies, name) for key, item in value.items()})
    if type(value) is set:
        return frozenset(value)
    if type(value) is SimpleNamespace:
        return SimpleNamespace(**isolated(vars(value), copies, name))
    if type(value) is partial:
        return partial(*isolated((value.func, *value.args), copies, name), **isolated(value.keywords, copies, name))
    if type(value) is FunctionType:
        return copies.get(id(value)) or _isolated_function(value, copies)
    raise Untraceable(f"it uses {name}" if name else f"it is a {type(value).__name__}, and no plain function")


def _is_pure_numpy(value: object) -> bool:
    if isinstance(value, np.ufunc):
        # One from `frompyfunc` calls Python.
        return not all("O" in types for types in value.types)
    if isinstance(value, type):
        return issubclass(value, np.generic) or value in (np.ndarray, np.finfo, np.iinfo)
    # These ask their arguments first, so a stand-in hears of the call.
    return hasattr(value, "_implementation")


def _isolated_function(function: FunctionType, copies: dict[int, Any]) -> FunctionType:
    code = function.__code__
    names = _global_names(code)
    cells = tuple(CellType() for _ in code.co_freevars)
    copy = copies[id(function)] = FunctionType(code, {"__builtins__": _BUILTINS}, function.__name__, None, cells)
    for name in names:
        if name in function.__globals__:
            copy.__globals__[name] = isolated(function.__globals__[name], copies, name)
        elif name not in _BUILTINS:
            raise Untraceable(f"it uses {name}")
    for name, cell, original in zip(code.co_freevars, cells, function.__closure__ or (), strict=True):
        cell.cell_contents = isolated(original.cell_contents, copies, name)
    copy.__defaults__ = isolated(function.__defaults__, copies, "a default")
    copy.__kwdefaults__ = isolated(function.__kwdefaults__, copies, "a default")
    return copy


def _global_names(code: CodeType) -> list[str]:
    """Those that it reads. It is declined if it writes one, or could catch the exception that declines it."""
    names, handlers = [], 0
    for instruction in _instructions(code):
        operation, name = instruction.opname, instruction.argval
        if operation in ("STORE_GLOBAL", "DELETE_GLOBAL", "STORE_ATTR", "DELETE_ATTR"):
            raise Untraceable(_KEEPS_STATE)
        if operation in ("STORE_DEREF", "DELETE_DEREF") and name in code.co_freevars:
            raise Untraceable(_KEEPS_STATE)
        if operation in ("LOAD_ATTR", "LOAD_METHOD") and (name in _WRITING or name.startswith("__")):
            raise Untraceable(f"it uses .{name}")
        if operation == "MATCH_CLASS":
            raise Untraceable("it matches on a type")
        if operation in ("LOAD_GLOBAL", "LOAD_NAME"):
            names.append(name)
        # Python 3.10 marks `try` by itself. Later versions mark any handler, and then those of `with`.
        handlers += operation in ("SETUP_FINALLY", "PUSH_EXC_INFO")
        handlers -= operation == "WITH_EXCEPT_START" and "PUSH_EXC_INFO" in dis.opmap
    if handlers > 0:
        raise Untraceable(f"{code.co_name} has a `try`")
    return list(dict.fromkeys(names))


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
