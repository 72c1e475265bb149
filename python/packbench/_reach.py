"""Finds all that a function can reach: its code, globals, closures, defaults, helpers, objects and libraries."""

import builtins
import hashlib
import importlib.util
import sys
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copyreg import dispatch_table  # type: ignore[attr-defined, unused-ignore]
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from types import (
    BuiltinMethodType,
    CellType,
    FunctionType,
    GetSetDescriptorType,
    MappingProxyType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
)
from typing import Any

import numpy as np

from ._chance import Source, source_in
from ._code import read_code
from ._interrupts import is_interruption
from ._libraries import IMPURE_MEMBERS, Origin, is_pure, origin_of

# Data is not followed beyond so many values. An array, or a list of plain numbers, is one.
_MOST_VALUES = 200_000
_IS_HEAP_TYPE = 1 << 9
_PLAIN = {type(None), type(...), bool, int, float, complex, str, bytes, range}
# A class's special methods are used without being named. These are so only where an object is made.
_CONSTRUCTORS = ("__init__", "__new__", "__post_init__")
_NOT_IMPLICIT = {*_CONSTRUCTORS, "__repr__", "__replace__", "__annotate_func__", "__getnewargs__"}
_INTROSPECTION = {"__dict__", "__globals__", "__builtins__", "__getattribute__", "__subclasses__", "f_globals"}


@dataclass
class Reach:
    # A digest of all that was found, the same in every process. `None` if something could not be looked into. The
    # state of the `sources` is left out, since they are seeded.
    state: str | None = None
    # Whether it may read what `state` does not cover, such as a file or the environment.
    reads_outside: bool = False
    sources: list[Source] = field(default_factory=list)
    own_modules: set[str] = field(default_factory=set)
    # Those of them that it imports as it runs.
    imported: set[str] = field(default_factory=set)
    third_parties: set[str] = field(default_factory=set)

    @property
    def digest(self) -> str | None:
        """Equal ones mean that the function answers alike. `None` if nothing can show that."""
        return None if self.reads_outside else self.state


def reach_of(function: object) -> Reach:
    return _Walk(function).finish()


class _Walk:
    """Of the user's modules and classes it takes the members that any code names, and of a library only the name."""

    def __init__(self, function: object) -> None:
        self._reach = Reach()
        self._hash = hashlib.sha256(repr((sys.version_info[:2], np.__version__, np.geterr())).encode())
        self._is_whole = True
        self._count = 0
        self._waiting: deque[Any] = deque([function])
        # Each with its number. Holding a value keeps its id from being used again.
        self._seen: dict[int, tuple[int, object]] = {}
        self._attributes = {"__getattr__": None}
        # Each with the number of attributes that were looked up in it.
        self._namespaces: list[tuple[Mapping[str, Any], int]] = []
        self._has_library_module = False
        # The function's package is the user's, even if it is installed.
        self._package = str(getattr(function, "__module__", "")).partition(".")[0]

    def finish(self) -> Reach:
        while self._waiting:
            try:
                self._take(self._waiting.popleft())
            except Exception as error:
                if is_interruption(error):
                    raise
                self._is_whole = False
            if not self._waiting:
                self._look_up_attributes()
        doubtful = _INTROSPECTION | IMPURE_MEMBERS if self._has_library_module else _INTROSPECTION
        self._reach.reads_outside |= not doubtful.isdisjoint(self._attributes)
        self._reach.state = self._hash.hexdigest()[:32] if self._is_whole else None
        return self._reach

    def _note(self, *facts: object) -> None:
        self._hash.update(ascii(facts).encode())

    def _add(self, kind: str, members: Iterable[object]) -> None:
        before = len(self._waiting)
        self._waiting.extend(members)
        self._note(kind, len(self._waiting) - before)

    def _add_named(self, namespace: Mapping[str, Any], names: Iterable[str]) -> None:
        found = [name for name in names if name in namespace]
        self._add(" ".join(found), [namespace[name] for name in found])

    def _look_up_attributes(self) -> None:
        if "__class__" in self._attributes:
            self._attributes.update(dict.fromkeys(_CONSTRUCTORS))
        names = list(self._attributes)
        for place, (namespace, done) in enumerate(self._namespaces):
            self._add_named(namespace, names[done:])
            self._namespaces[place] = (namespace, len(names))

    def _is_new(self, value: object) -> bool:
        if id(value) in self._seen:
            self._note("seen", self._seen[id(value)][0])
            return False
        self._seen[id(value)] = (len(self._seen), value)
        return True

    def _is_own(self, module: str) -> bool:
        """If it is a library, that is taken note of."""
        origin = origin_of(module)
        package = module.partition(".")[0]
        is_installed_own = origin is Origin.THIRD_PARTY and package == self._package and not is_pure(module)
        if origin is Origin.OWN or is_installed_own:
            self._reach.own_modules.add(module)
            return True
        self._reach.reads_outside |= not is_pure(module)
        if origin is Origin.THIRD_PARTY:
            self._reach.third_parties.add(package)
        return False

    def _note_member(self, module: str, name: str) -> None:
        """Of a library."""
        self._note(module, name)
        self._reach.reads_outside |= name in IMPURE_MEMBERS

    def _take(self, value: Any) -> None:
        self._count += 1
        if type(value) in _PLAIN:
            self._note(value)
        elif isinstance(value, np.number | np.bool_):
            self._note(value.dtype.str, value.tobytes())
        elif isinstance(value, type):
            if self._take_class(value) or value is type:
                self._attributes.update(dict.fromkeys(_CONSTRUCTORS))
        elif type(value) in (tuple, frozenset):
            self._take_data(value)
        elif self._is_new(value):
            self._take_new(value)

    def _take_new(self, value: Any) -> None:
        if isinstance(value, ModuleType):
            self._take_module(value)
        elif isinstance(value, FunctionType):
            self._take_function(value)
        elif isinstance(value, CellType):
            with suppress(ValueError):
                self._add("cell", [value.cell_contents])
        elif isinstance(value, MethodType):
            self._add("method", [value.__func__, value.__self__])
        elif isinstance(value, BuiltinMethodType):
            self._take_builtin(value)
        elif isinstance(value, staticmethod | classmethod):
            self._add(type(value).__name__, [value.__func__])
        elif isinstance(value, property):
            self._add("property", [value.fget, value.fset])
        elif isinstance(value, cached_property):
            self._add("cached", [value.func])
        elif isinstance(value, MemberDescriptorType | GetSetDescriptorType):
            self._note("slot", value.__name__)
        elif isinstance(value, Enum):
            self._take_class(type(value))
            self._add("member", [value.name, value.value])
        elif isinstance(value, np.vectorize):
            self._add("vectorize", [value.pyfunc, value.otypes, value.excluded, value.signature])
        elif isinstance(value, np.ufunc):
            self._take_ufunc(value)
        elif (source := source_in(value)) is not None:
            self._reach.sources.append(source)
            self._take_class(type(value))
            self._note("source", type(source).__name__)
        else:
            self._take_data(value)

    def _take_module(self, module: ModuleType) -> None:
        if sys.modules.get(module.__name__) is not module or self._is_own(module.__name__):
            self._note("module")
            self._namespaces.append((vars(module), 0))
        else:
            self._note("library", module.__name__)
            self._has_library_module = True

    def _take_class(self, kind: type) -> bool:
        """Returns whether it is the user's."""
        is_own = _is_stray(kind) or self._is_own(kind.__module__)
        if not is_own:
            self._note_member(kind.__module__, kind.__qualname__)
        elif self._is_new(kind):
            members = vars(kind)
            special = [name for name in members if name.startswith("__") and name not in _NOT_IMPLICIT]
            self._note("class", kind.__name__, getattr(kind, "_fields", None))
            self._add_named(members, [name for name in special if callable(members[name])])
            self._namespaces.append((members, 0))
            for other in (*kind.__bases__, type(kind)):
                self._take_class(other)
        return is_own

    def _take_function(self, function: FunctionType) -> None:
        scope = function.__globals__
        module = str(scope.get("__name__"))
        # What comes from `exec` may claim to be of any module.
        is_stray = getattr(sys.modules.get(module), "__dict__", None) is not scope
        if is_stray or self._is_own(module):
            code = read_code(function.__code__)
            self._note(code.text)
            self._attributes.update(dict.fromkeys(code.attributes))
            self._add_named(scope, code.globals)
            self._add_named(vars(builtins), [name for name in code.globals if name not in scope])
            for name in code.imports:
                self._take_import(importlib.util.resolve_name(name, scope.get("__package__")))
        else:
            self._note_member(module, function.__code__.co_name)
            # One that a decorator has made may hold the user's.
            if scope.get(function.__name__) is function or function.__closure__ is None:
                return
        held = [function.__closure__, function.__defaults__, function.__kwdefaults__, vars(function)]
        self._add("function", held)

    def _take_import(self, name: str) -> None:
        """The user's modules are imported now, so that the first call finds what later ones do."""
        package = name.partition(".")[0]
        if not self._is_own(package):
            self._has_library_module = True
            self._reach.reads_outside |= not is_pure(name)
            return
        importlib.import_module(package)
        # It may be a member, and no module.
        with suppress(ModuleNotFoundError):
            importlib.import_module(name)
        modules = [one for one in (package, name) if one in sys.modules]
        self._reach.imported.update(modules)
        self._add("import", [sys.modules[one] for one in modules])

    def _take_builtin(self, function: BuiltinMethodType) -> None:
        owner = function.__self__
        if owner is None or isinstance(owner, ModuleType):
            module = function.__module__ or getattr(owner, "__name__", "builtins")
            if self._is_own(module):
                # The user's native code cannot be looked into.
                self._reach.reads_outside = True
            self._note_member(module, function.__name__)
        else:
            self._add(function.__name__, [owner])

    def _take_ufunc(self, ufunc: np.ufunc) -> None:
        self._note("ufunc", ufunc.__name__)
        if getattr(sys.modules.get("scipy.special"), ufunc.__name__, None) is ufunc and not hasattr(np, ufunc.__name__):
            self._is_own("scipy")
        elif vars(np).get(ufunc.__name__) is not ufunc:
            # One from `frompyfunc` does not show its function.
            self._is_whole = False

    def _take_data(self, value: Any) -> None:
        kind = type(value)
        if self._count > _MOST_VALUES:
            self._is_whole = False
        elif kind is np.ndarray and not value.dtype.hasobject:
            self._note("array", value.dtype.descr, value.shape)
            self._hash.update(value.tobytes())
        elif kind in (dict, MappingProxyType):
            self._add("dict", [tuple(value), tuple(value.values())])
        elif kind in (set, frozenset):
            self._add("set", [tuple(sorted(value, key=repr))])
        elif kind not in (tuple, list):
            self._take_object(value)
        elif set(map(type, value)) <= _PLAIN:
            self._note(value)
        else:
            self._add(kind.__name__, value)

    def _take_object(self, value: Any) -> None:
        """It goes by what `pickle` would save."""
        kind = type(value)
        if self._take_class(kind):
            self._add("attributes", [getattr(value, "__dict__", None)])
        saved = dispatch_table[kind](value) if kind in dispatch_table else value.__reduce_ex__(4)
        if isinstance(saved, str):
            module = getattr(value, "__module__", kind.__module__)
            if self._is_own(module):
                self._add("wrapper", [value.__wrapped__])
            else:
                self._note_member(module, saved)
            return
        maker, arguments, *rest = saved
        self._add("object", [part for part in (maker, *arguments) if part is not kind])
        self._add("state", [*rest[:1], *(tuple(items or ()) for items in rest[1:3])])


def _is_stray(kind: type) -> bool:
    """A class from `exec` or `make_dataclass` claims to be of a standard module, which has no such member."""
    if kind.__module__ not in ("builtins", "abc", "types") or not kind.__flags__ & _IS_HEAP_TYPE:
        return False
    return getattr(sys.modules[kind.__module__], kind.__name__, None) is not kind
