"""The `packbench` command, with a script's own heuristics."""

import _thread
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from . import _native
from ._chance import restoring_chance
from ._heuristics import Heuristic, running
from ._workers import Pool

# After a signal, a function that is running has so long to return.
_GRACE_SECONDS = 2.0
# The script may change its folder before it calls `main`.
_SCRIPT = os.path.abspath(sys.argv[0] if getattr(sys, "argv", None) else "-")


class _Stopped(BaseException):
    """Leaves a function that does not return."""


def main(heuristics: Iterable[Heuristic] = ()) -> NoReturn:
    """Makes this script the `packbench` command, with `heuristics` beside the built-in algorithms, and exits.

    Plans, shards and Slurm then work with them too: `python mine.py slurm plan.toml --shards 64 --out big`.
    """
    own = [heuristics] if isinstance(heuristics, Heuristic) else list(heuristics)
    if not all(isinstance(heuristic, Heuristic) for heuristic in own):
        raise ValueError(f"main takes what `scored` or `priority` returns, not {own!r}")
    if sys.argv[1:2] == ["slurm"] and not _launcher() and not {"-h", "--help"} & {*sys.argv}:
        print("error: Slurm's jobs must start this program again, so save it as a file and run that", file=sys.stderr)
        sys.exit(2)
    sys.stdout.flush()
    try:
        with restoring_chance(), running(own), _passing_on_signals():
            status = _native.main(["packbench", *sys.argv[1:]], _launcher(), own, Pool(own).run)
    except _Stopped:
        status = 1
    sys.exit(status)


@contextmanager
def _passing_on_signals() -> Iterator[None]:
    """Ctrl-C and SIGTERM do what they do to the command: a sweep saves and stops, and most else ends at once."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    reminder = threading.Timer(_GRACE_SECONDS, _thread.interrupt_main)
    is_running, is_stopping = True, False

    def hear(number: int, frame: object) -> None:
        nonlocal is_stopping
        if is_running and is_stopping:
            raise _Stopped
        if is_running:
            is_stopping = True
            if not _native.stop_command():
                signal.signal(number, signal.SIG_DFL)
                signal.raise_signal(number)
            reminder.start()

    earlier = {number: signal.signal(number, hear) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        is_running = False
        reminder.cancel()
        if reminder.is_alive():
            reminder.join()
        for number, handler in earlier.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)


def _launcher() -> list[str]:
    """The words that start this script again on a cluster's nodes, from any folder. There are none if it has no file."""
    main = sys.modules["__main__"]
    module, file = getattr(main, "__spec__", None), getattr(main, "__file__", None)
    # A folder or a zip file that is run is a module too, of the name __main__.
    if module is None or module.name == "__main__":
        return [sys.executable, _SCRIPT] if file and os.path.exists(_SCRIPT) else []
    # With -m, Python has put the working folder first on the path.
    folders = [sys.path[0], *filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))]
    return ["env", "PYTHONPATH=" + os.pathsep.join(map(os.path.abspath, folders)), sys.executable, "-m", module.name]
