"""What the command would say on stderr: notes, and the progress of long work."""

import sys
import time
import warnings

# Work that is done sooner shows no progress.
_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 0.25


class Note(UserWarning):
    """Something that packbench decided by itself, or a reason to read a result with care."""


def warn(notes: list[str]) -> None:
    """Shows each note at the line that called the public function."""
    for note in notes:
        warnings.warn(note, Note, stacklevel=3)


class Progress:
    """One line on stderr that is written over, and wiped in the end."""

    def __init__(self, is_wanted: bool | None) -> None:
        # A notebook's stderr is no terminal, but it does honour a carriage return.
        is_watched = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self._is_shown = is_watched if is_wanted is None else is_wanted
        self._started = time.monotonic()
        self._due = self._started + _QUIET_SECONDS
        self._width = 0
        # What an earlier run did must not count towards the rate.
        self._first: tuple[int, float] | None = None

    def __enter__(self) -> "Progress":  # noqa: PYI034 (Self needs Python 3.11)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)

    def items(self, done: int, total: int) -> None:
        if total == 0:
            return
        now = time.monotonic()
        done_before, since = self._first = self._first or (done, now)
        line = f"{100 * done // total:3}%"
        if done > done_before and now > since:
            rate = (done - done_before) / (now - since)
            line += f"  {rate / 1e6:.3g}M items/s  {(total - done) / rate:.0f} s left"
        self._show(line)

    def share(self, done: int, total: int) -> None:
        if total > 0:
            self._show(f"{100 * done // total:3}%")

    def seconds(self, most: float | None) -> None:
        limit = "" if most is None else f" of at most {most:g}"
        self._show(f"{time.monotonic() - self._started:.0f} s{limit}")

    def _show(self, line: str) -> None:
        if self._is_shown and time.monotonic() >= self._due:
            self._due, self._width = time.monotonic() + _SECONDS_BETWEEN_LINES, max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
