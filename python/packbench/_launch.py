"""Starts a process that has a user's function: by a fork where that is safe, and else afresh."""

import multiprocessing
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing.process import BaseProcess
from types import ModuleType
from typing import Any

from ._heuristics import Heuristic
from ._reach import Reach, reach_of

# A forked process starts in milliseconds and has any function. Elsewhere it is not safe, or not to be had.
CAN_FORK = sys.platform == "linux"


def parcel_of(heuristic: Heuristic) -> Heuristic | bytes:
    """The heuristic itself if its workers are to be forked, and else its pickle. It may raise `PicklingError`."""
    reach = reach_of(heuristic.function)
    # The threads of a library such as polars or OpenMP are missing after a fork, and it waits for them for ever.
    if CAN_FORK and reach.third_parties <= {"numpy"}:
        return heuristic
    try:
        return _pickled(heuristic, reach)
    except (TypeError, ValueError, AttributeError, RuntimeError, pickle.PicklingError) as error:
        if CAN_FORK:
            return heuristic
        raise pickle.PicklingError(f"it cannot be sent to another process: {error}") from error


def heuristic_in(parcel: Heuristic | bytes) -> Heuristic:
    if isinstance(parcel, Heuristic):
        return parcel
    contents: tuple[Heuristic, dict[str, ModuleType]] = pickle.loads(parcel)
    heuristic, modules = contents
    sys.modules.update(modules)
    return heuristic


def launch(serve: Callable[[Heuristic | bytes, Any], None], parcel: Heuristic | bytes) -> tuple[BaseProcess, Any]:
    """A process that runs `serve` on the parcel and one end of a pipe, and the other end."""
    is_pickled = isinstance(parcel, bytes)
    context: Any = multiprocessing.get_context("spawn" if is_pickled else "fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=serve, args=(parcel, theirs))
    with theirs, _allowing_children(), ExitStack() as stack:
        if is_pickled:
            stack.enter_context(_hiding_main())
        process.start()
    return process, ours


def _pickled(heuristic: Heuristic, reach: Reach) -> bytes:
    import cloudpickle  # type: ignore[import-not-found, import-untyped, unused-ignore]

    # To import the user's modules again would lose the values that were set in them since.
    by_name = (reach.own_modules & sys.modules.keys()) - cloudpickle.list_registry_pickle_by_value()
    with ExitStack() as stack:
        for module in (sys.modules[name] for name in by_name):
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        return bytes(cloudpickle.dumps((heuristic, {name: sys.modules[name] for name in reach.imported})))


@contextmanager
def _allowing_children() -> Iterator[None]:
    """The workers of a pool may have no children, lest those be orphaned. Ours end with their parent."""
    own = multiprocessing.current_process()
    was_daemon = own.daemon
    own.daemon = False
    try:
        yield
    finally:
        own.daemon = was_daemon


@contextmanager
def _hiding_main() -> Iterator[None]:
    """A spawned process would run the user's script again."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main
