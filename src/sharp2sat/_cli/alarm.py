"""Holds the command to its limits in code that does not poll, such as other people's readers."""

import contextlib
import signal
import sys
from collections.abc import Iterator

from sharp2sat._base.limits import Limits, within

_PERIOD = 0.01  # Seconds.


@contextlib.contextmanager
def enforced(limits: Limits, grace: float = 0) -> Iterator[None]:
    """The error may come at any point, as Ctrl-C does. Windows has no such timer."""
    with within(limits), _ringing(limits, grace):
        yield


@contextlib.contextmanager
def _ringing(limits: Limits, grace: float) -> Iterator[None]:
    def ring(*_: object) -> None:
        if armed:
            armed.clear()  # A slow check must not be interrupted by the next.
            try:
                limits.enforce(grace)
            finally:
                armed.append(True)

    armed, outer = [True], None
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
        armed.clear()
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, outer)
