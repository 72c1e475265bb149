"""Tells a user's own modules from libraries, and knows which libraries compute from their arguments alone."""

import importlib.util
import os
import site
import sys
import sysconfig
from enum import Enum, auto
from functools import cache

# Chance does not count against a library, since it is seeded.
_PURE = {"abc", "array", "bisect", "builtins", "cmath", "collections", "contextlib", "copy", "copyreg", "dataclasses"}
_PURE |= {"decimal", "enum", "fractions", "functools", "heapq", "itertools", "math", "numbers", "operator", "random"}
_PURE |= {"re", "statistics", "string", "struct", "types", "typing", "warnings", "numpy", "scipy"}

# The members of those libraries that read a file, the process, or something whose name is computed.
IMPURE_MEMBERS = {"open", "input", "eval", "exec", "compile", "__import__", "globals", "vars", "dir", "id", "hash"}
IMPURE_MEMBERS |= {"getattr", "hasattr", "attrgetter", "methodcaller", "SystemRandom", "getcontext"}
IMPURE_MEMBERS |= {"load", "loadtxt", "genfromtxt", "fromfile", "fromregex", "memmap", "open_memmap", "DataSource"}
IMPURE_MEMBERS |= {"read_array", "load_npz", "io", "datasets", "ctypeslib", "f2py"}


class Origin(Enum):
    OWN = auto()
    STANDARD = auto()
    THIRD_PARTY = auto()


def origin_of(module: str) -> Origin:
    """A module that is nowhere to be found is the user's, as one from `exec` is."""
    package = module.partition(".")[0]
    if package in sys.builtin_module_names:
        return Origin.STANDARD
    file = None if package == "__main__" else _file_of(module) or _file_of(package)
    return Origin.OWN if file is None else _origin_of_file(package, file)


def is_pure(module: str) -> bool:
    package, *parts = module.split(".")
    # `_functools` and the like are the native halves.
    return package.lstrip("_") in _PURE and IMPURE_MEMBERS.isdisjoint(parts)


def _file_of(module: str) -> str | None:
    if module in sys.modules:
        members = getattr(sys.modules[module], "__dict__", {})
        return members.get("__file__") or next(iter(members.get("__path__", ())), None)
    # To find a part of a package would import the package.
    spec = importlib.util.find_spec(module) if module.isidentifier() else None
    if spec is None:
        return None
    return spec.origin or next(iter(spec.submodule_search_locations or ()), None)


@cache
def _origin_of_file(package: str, file: str) -> Origin:
    # A user's file may have the name of a standard module too.
    standard_folders = (sysconfig.get_path("stdlib"), sys.base_exec_prefix, "frozen")
    if package in sys.stdlib_module_names and file.startswith(standard_folders):
        return Origin.STANDARD
    is_installed = file.startswith((*site.getsitepackages(), site.getusersitepackages()))
    is_native = file.endswith((".so", ".pyd"))
    if is_installed or is_native or package in ("numpy", "scipy") or _has_metadata(package, file):
        return Origin.THIRD_PARTY
    return Origin.OWN


def _has_metadata(package: str, file: str) -> bool:
    """Whether it lies in a folder that was installed into, as by `pip install --target`."""
    folder, found, _ = file.rpartition(f"{os.sep}{package}{os.sep}")
    try:
        return bool(found) and any(name.endswith(".dist-info") for name in os.listdir(folder))
    except OSError:
        return False
