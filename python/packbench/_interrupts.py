"""Tells a request to stop from a fault in a heuristic, though both come out of it as exceptions."""

from types import FrameType


def is_interruption(error: BaseException) -> bool:
    """Whether it is Ctrl-C or an exit, or was raised by a signal's handler, as an alarm's `TimeoutError` is."""
    if not isinstance(error, Exception):
        return True
    entry = error.__traceback__
    while entry is not None and entry.tb_next is not None:
        if _is_handler(entry.tb_next.tb_frame, interrupted=entry.tb_frame):
            return True
        entry = entry.tb_next
    return False


def _is_handler(frame: FrameType, interrupted: FrameType) -> bool:
    """A handler is given the frame that it interrupts, perhaps among its `*arguments`."""
    for value in frame.f_locals.values():
        if value is interrupted or type(value) is tuple and any(part is interrupted for part in value):
            return True
    return False
