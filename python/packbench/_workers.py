"""Runs the Python functions of a comparison in processes of their own, so that one that hangs or dies can be ended."""

import contextlib
import ctypes
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import zlib
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._chance import seed_all
from ._heuristics import Heuristic, kept_by, running
from ._launch import heuristic_in, launch, parcel_of
from ._reach import reach_of

_PATIENCE_SECONDS = 0.1
# A longer gap between two looks at the clock means that this process was stopped, as by Ctrl-Z.
_MOST_SECONDS_AT_ONCE = 0.25
# On Windows, older Pythons wait for no more handles at once.
_MOST_HANDLES = 63
_GLANCE_SECONDS = 0.001
_LONGEST_CAUSE = 1000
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

    def __init__(self, heuristic: Heuristic, parcel: Heuristic | bytes) -> None:
        self.heuristic = heuristic
        self.process, self.connection = launch(_serve, parcel)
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
        self.connection.send((*row.instances[position], row.k, seed, position))

    def end(self) -> None:
        if sys.platform != "win32" and self.process.pid is not None:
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
        # For each heuristic, the rows that may still have work.
        self._queues: dict[Heuristic, deque[_Row]] = {}
        self._parcels: dict[Heuristic, Heuristic | bytes] = {}
        self._workers: list[_Worker] = []
        self._shown = 0.0
        self._notes: list[str] = []

    def run(self, jobs: list[Job], processes: int, timeout: float, seed: int) -> tuple[list[Outcome], list[str]]:
        """Rust calls this. It returns the outcome of each job, and the notes."""
        self._rows = [_Row(self._heuristics[name], k, instances) for name, k, instances in jobs]
        for row in self._rows:
            self._queues.setdefault(row.heuristic, deque()).append(row)
        try:
            while self._workers or self._waiting():
                self._start_workers(processes)
                ready = _ready([worker.connection for worker in self._workers])
                self._clock(timeout)
                for worker in list(self._workers):
                    if worker.task is not None and worker.task[0].is_late:
                        self._end(worker)
                    # Its sentinel would not tell, since a child of the function may hold that open.
                    elif worker.connection in ready or not worker.process.is_alive():
                        self._hear(worker, seed)
                self._show_progress()
        finally:
            for worker in list(self._workers):
                self._end(worker)
        return [row.outcome() for row in self._rows], sorted(set(self._notes))

    def _next_row(self, heuristic: Heuristic) -> _Row | None:
        queue = self._queues[heuristic]
        while queue and not queue[0].has_work():
            queue.popleft()
        return queue[0] if queue else None

    def _waiting(self) -> list[_Row]:
        """The next row of each heuristic that has one."""
        return [row for row in map(self._next_row, self._queues) if row is not None]

    def _start_workers(self, processes: int) -> None:
        """Each process traces its function anew, so several share a heuristic only when there is no other."""
        while len(self._workers) < processes and (waiting := self._waiting()):
            busy = [worker.heuristic for worker in self._workers]
            row = min(waiting, key=lambda row: busy.count(row.heuristic))
            try:
                if row.heuristic not in self._parcels:
                    self._parcels[row.heuristic] = parcel_of(row.heuristic)
            except pickle.PicklingError as error:
                row.fail(row.started, _one_line(str(error)))
            else:
                self._workers.append(_Worker(row.heuristic, self._parcels[row.heuristic]))
                self._workers[-1].start(row)

    def _clock(self, timeout: float) -> None:
        now = time.monotonic()
        for worker in self._workers:
            if worker.is_ready and worker.task is not None:
                row = worker.task[0]
                row.seconds += min(now - worker.clocked, _MOST_SECONDS_AT_ONCE)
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
            if worker.process.is_alive():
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
        following = self._next_row(row.heuristic)
        if following is None or not reply.is_unchanged:
            return False
        worker.start(following)
        return True

    def _end(self, worker: _Worker) -> None:
        worker.end()
        self._workers.remove(worker)

    def _show_progress(self) -> None:
        if self._show is not None and time.monotonic() >= self._shown + _PATIENCE_SECONDS:
            self._shown = time.monotonic()
            done = sum(
                len(row.bins) if row.failure is None and not row.is_late else len(row.instances) for row in self._rows
            )
            self._show(done, sum(len(row.instances) for row in self._rows))


def _death(status: int | None) -> str:
    if status is not None and status < 0:
        return f"its process was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"its process ended with status {status}"


def _ready(connections: list[Any]) -> list[Any]:
    groups = [connections[start : start + _MOST_HANDLES] for start in range(0, len(connections), _MOST_HANDLES)]
    seconds = _PATIENCE_SECONDS if len(groups) == 1 else _GLANCE_SECONDS
    return [connection for group in groups for connection in wait(group, seconds)]


def _one_line(cause: str) -> str:
    """It is short, and valid Unicode."""
    if len(cause) > _LONGEST_CAUSE:
        cause = cause[:_LONGEST_CAUSE] + "..."
    return " ".join(cause.encode(errors="backslashreplace").decode().split())


def _serve(parcel: Heuristic | bytes, connection: Any) -> None:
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
    heuristic = heuristic_in(parcel)
    reach = reach_of(heuristic.function)
    at_first = reach.state
    connection.send(None)
    while True:
        sizes, capacity, k, seed, position = connection.recv()
        # The sizes tell it from the instances at its position in other sets.
        seed_all(reach.sources, heuristic.name, seed, position, zlib.crc32(sizes.tobytes()))
        bins_or_cause, notes = _pack(heuristic, sizes, capacity, k)
        reach = reach_of(heuristic.function)
        is_unchanged = at_first is not None and reach.state == at_first
        # The process is killed when it is done, and what the function printed must be out by then.
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        connection.send(_Reply(bins_or_cause, notes, kept_by(heuristic).latest, is_unchanged))


def _pack(heuristic: Heuristic, sizes: NDArray[np.int64], capacity: int, k: str) -> tuple[int | str, list[str]]:
    try:
        with running([heuristic]):
            bins, _, notes = _native.pack([(sizes, str(capacity))], k, "sum", heuristic.name, [heuristic], "inf")
    except BaseException as error:  # noqa: BLE001 (a function may even call `exit`)
        return _one_line("".join(traceback.format_exception_only(error))), []
    return bins, notes


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
