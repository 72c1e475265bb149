"""Runs the Python functions of a comparison in processes of their own, so that one that hangs or dies can be ended."""

import contextlib
import ctypes
import multiprocessing
import os
import pickle
import random
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._heuristics import Heuristic, kept_by, running
from ._snapshot import snapshot

# A forked process starts in milliseconds and has any function. Elsewhere it is not safe, or not to be had.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_PATIENCE_SECONDS = 0.1
_SET_PARENT_DEATH_SIGNAL = 1

# A heuristic's name, k, and the sizes and the capacity of each instance of a set.
Job: TypeAlias = tuple[str, str, list[tuple[NDArray[np.int64], int]]]
# The bins of each instance, or else the first instance that failed and why. A timeout has neither.
Outcome: TypeAlias = tuple[list[int] | None, tuple[int, str] | None]


@dataclass(eq=False)
class _Row:
    """One heuristic on one set under one k."""

    heuristic: Heuristic
    k: str
    instances: list[tuple[NDArray[np.int64], int]]
    started: int = 0
    bins: dict[int, int] = field(default_factory=dict)
    seconds: float = 0.0
    failure: tuple[int, str] | None = None
    is_late: bool = False

    def has_work(self) -> bool:
        return self.started < len(self.instances) and self.failure is None and not self.is_late

    def fail(self, position: int, cause: str) -> None:
        """Keeps the first, so that the cause does not depend on the number of workers."""
        self.failure = min(self.failure or (position, cause), (position, cause))

    def outcome(self) -> Outcome:
        if self.failure is not None or self.is_late:
            return None, self.failure
        return [self.bins[position] for position in range(len(self.instances))], None


class _Reply(NamedTuple):
    bins_or_cause: int | str
    notes: list[str]
    latest: tuple[bool, str] | None
    # Whether the function is as it was, so that the next instance may follow in the same process.
    is_unchanged: bool


class _Worker:
    """A process that packs with one heuristic."""

    def __init__(self, heuristic: Heuristic) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        self.heuristic = heuristic
        self.connection, theirs = context.Pipe()
        given = heuristic if START_METHOD == "fork" else _pickled(heuristic)
        self.process = context.Process(target=_serve, args=(given, theirs))
        # The workers of a pool may have no children, lest those be orphaned. Ours end with their parent.
        own = multiprocessing.current_process()
        was_daemon, own.daemon = own.daemon, False
        try:
            self.process.start()
        finally:
            own.daemon = was_daemon
            theirs.close()
        self.is_ready = False
        self.task: tuple[_Row, int] | None = None
        self.clocked = 0.0

    def start(self, row: _Row) -> None:
        self.task = (row, row.started)
        row.started += 1

    def send_task(self, seed: int) -> None:
        assert self.task is not None
        row, position = self.task
        self.clocked = time.monotonic()
        self.connection.send((*row.instances[position], row.k, [seed, position]))

    def end(self) -> None:
        if sys.platform != "win32":
            # With whatever it has started. The group may be gone already, or not yet be made.
            with contextlib.suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.join()
        self.connection.close()


class Pool:
    def __init__(self, heuristics: Sequence[Heuristic], show: Callable[[int, int], None] | None = None) -> None:
        self._heuristics = {heuristic.name: heuristic for heuristic in heuristics}
        self._show = show
        self._rows: list[_Row] = []
        self._workers: list[_Worker] = []
        self._notes: list[str] = []

    def run(self, jobs: list[Job], processes: int, timeout: float, seed: int) -> tuple[list[Outcome], list[str]]:
        """Rust calls this. It returns the outcome of each job, and the notes."""
        self._rows = [_Row(self._heuristics[name], k, instances) for name, k, instances in jobs]
        try:
            while self._workers or any(row.has_work() for row in self._rows):
                self._start_workers(processes)
                watched = [one for worker in self._workers for one in (worker.connection, worker.process.sentinel)]
                ready = wait(watched, _PATIENCE_SECONDS)
                self._clock(timeout)
                for worker in list(self._workers):
                    if worker.task is not None and worker.task[0].is_late:
                        self._end(worker)
                    elif worker.connection in ready or worker.process.sentinel in ready:
                        self._hear(worker, seed)
                self._show_progress()
        finally:
            for worker in list(self._workers):
                self._end(worker)
        return [row.outcome() for row in self._rows], sorted(set(self._notes))

    def _start_workers(self, processes: int) -> None:
        """Each process traces its function anew, so several share a heuristic only when there is no other."""
        while len(self._workers) < processes and (waiting := [row for row in self._rows if row.has_work()]):
            busy = [worker.heuristic for worker in self._workers]
            row = min(waiting, key=lambda row: busy.count(row.heuristic))
            try:
                self._workers.append(_Worker(row.heuristic))
            except pickle.PicklingError as error:
                row.fail(row.started, str(error))
            else:
                self._workers[-1].start(row)

    def _clock(self, timeout: float) -> None:
        now = time.monotonic()
        for worker in self._workers:
            if worker.is_ready and worker.task is not None:
                row = worker.task[0]
                row.seconds += now - worker.clocked
                worker.clocked = now
                row.is_late = row.seconds > timeout

    def _hear(self, worker: _Worker, seed: int) -> None:
        assert worker.task is not None
        row, position = worker.task
        try:
            # A child of the function may hold the pipe open after the worker has died.
            if not worker.connection.poll():
                raise EOFError
            reply = worker.connection.recv()
            if not worker.is_ready or self._record(worker, reply):
                worker.is_ready = True
                return worker.send_task(seed)
        except (EOFError, ConnectionError):
            worker.process.join(1)
            row, position = worker.task
            row.fail(position, _death(worker.process.exitcode))
        self._end(worker)

    def _record(self, worker: _Worker, reply: _Reply) -> bool:
        """Returns whether the worker has got another task."""
        assert worker.task is not None
        row, position = worker.task
        if isinstance(reply.bins_or_cause, str):
            row.fail(position, reply.bins_or_cause)
        else:
            row.bins[position] = reply.bins_or_cause
        self._notes += reply.notes
        kept_by(row.heuristic).latest = reply.latest
        following = next((other for other in self._rows if other.heuristic is row.heuristic and other.has_work()), None)
        if following is None or not reply.is_unchanged:
            return False
        worker.start(following)
        return True

    def _end(self, worker: _Worker) -> None:
        worker.end()
        self._workers.remove(worker)

    def _show_progress(self) -> None:
        if self._show is not None:
            done = sum(
                len(row.bins) if row.failure is None and not row.is_late else len(row.instances) for row in self._rows
            )
            self._show(done, sum(len(row.instances) for row in self._rows))


def _death(status: int | None) -> str:
    if status is not None and status < 0:
        return f"its process was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"its process ended with status {status}"


def _pickled(heuristic: Heuristic) -> bytes:
    import cloudpickle  # type: ignore[import-not-found, import-untyped, unused-ignore]

    try:
        return bytes(cloudpickle.dumps(heuristic))
    except (TypeError, pickle.PicklingError) as error:
        raise pickle.PicklingError(f"it cannot be sent to another process: {error}") from error


def _serve(given: Heuristic | bytes, connection: Any) -> None:
    """What a worker does."""
    if sys.platform != "win32":
        os.setpgid(0, 0)
    if sys.platform == "linux":
        # Unlike the thread below, this works while the function holds the GIL.
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL))
    # The parent answers Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    heuristic = pickle.loads(given) if isinstance(given, bytes) else given
    at_first = snapshot(heuristic.function)
    connection.send(None)
    while True:
        sizes, capacity, k, entropy = connection.recv()
        seed = int(np.random.SeedSequence(entropy).generate_state(1)[0])
        random.seed(seed)
        np.random.seed(seed)
        bins_or_cause, notes = _pack(heuristic, sizes, capacity, k)
        is_unchanged = at_first is not None and snapshot(heuristic.function) == at_first
        # The process is killed when it is done, and what the function printed must be out by then.
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        connection.send(_Reply(bins_or_cause, notes, kept_by(heuristic).latest, is_unchanged))


def _pack(heuristic: Heuristic, sizes: NDArray[np.int64], capacity: int, k: str) -> tuple[int | str, list[str]]:
    try:
        with running([heuristic]):
            bins, _, notes = _native.pack([(sizes, str(capacity))], k, "sum", heuristic.name, [heuristic], "inf")
    except BaseException as error:  # noqa: BLE001 (a function may even call `exit`)
        return " ".join("".join(traceback.format_exception_only(error)).split()), []
    return bins, notes


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
