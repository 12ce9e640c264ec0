"""Holds the command to its limits in code that does not poll, such as other people's readers."""

import contextlib
import math
import signal
import sys
import time
from collections.abc import Iterator
from types import FrameType

from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import within

GRACE = 0.6  # Seconds past the limit, in which a run that used all of it may give its answer.
_PERIOD, _TO_TIDY_UP = 0.01, 0.2  # Seconds.


@contextlib.contextmanager
def enforced(limits: Limits, grace: float = 0) -> Iterator[None]:
    """The error may come at any point, as Ctrl-C does. Windows has no such timer."""
    with within(limits), _ringing(limits, grace):
        yield


def _may_stop(frame: FrameType | None) -> bool:
    """Half an import would break the next one, and a finaliser's error would only be printed."""
    if frame and frame.f_globals.get("__name__") in (
        "weakref",
        "_weakrefset",
        "contextlib",
        __name__,
    ):
        return False
    while frame and frame.f_code.co_name not in ("_find_and_load", "__del__"):
        frame = frame.f_back
    return frame is None


@contextlib.contextmanager
def _ringing(limits: Limits, grace: float) -> Iterator[None]:
    quiet_until, outer = 0.0, None

    def ring(_: int, frame: FrameType | None) -> None:
        nonlocal quiet_until
        if time.monotonic() < quiet_until:
            return
        quiet_until = math.inf  # A slow check must not be interrupted by the next.
        try:
            limits.enforce(grace)
        except LimitError:
            if _may_stop(frame):
                quiet_until = time.monotonic() + _TO_TIDY_UP
                raise
        quiet_until = 0

    if sys.platform != "win32" and not signal.getitimer(signal.ITIMER_REAL)[0]:
        with contextlib.suppress(ValueError):  # Only the main thread may have a handler.
            outer = signal.signal(signal.SIGALRM, ring)
    if outer is None:
        yield
        return
    try:
        signal.setitimer(signal.ITIMER_REAL, _PERIOD, _PERIOD)
        yield
    finally:
        quiet_until = math.inf
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, outer)
