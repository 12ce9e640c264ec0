"""Calls that cannot be interrupted, such as GMP's, run in a process that can be killed."""

import contextlib
import os
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from sharp2sat._base.limits import HARMLESS, POLLING_PERIOD, Limits, in_force

_R = TypeVar("_R")

_LONGEST_SILENCE = 5.0  # Seconds before Ctrl-C is heard.
_CHILD = (
    "import pickle, sys; "
    "sys.platform == 'linux' and __import__('ctypes').CDLL(None).prctl(1, 9); "  # Dies with us.
    "sys.path[:] = pickle.load(sys.stdin.buffer); "
    "function, arguments = pickle.load(sys.stdin.buffer); "
    "pickle.dump(function(*arguments), sys.stdout.buffer)"
)


def stoppable(
    seconds: float, function: Callable[..., _R], *arguments: Any, limits: Limits | None = None
) -> _R:
    """function(*arguments), which takes `seconds` at worst. All of them must pickle."""
    if limits := limits or in_force.get():
        limits.poll()
        if seconds > min(limits.seconds_left() + HARMLESS, _LONGEST_SILENCE) and (
            results := _in_a_process(function, arguments, limits)
        ):
            return results[0]
    return function(*arguments)


def _in_a_process(
    function: Callable[..., _R], arguments: tuple[Any, ...], limits: Limits
) -> list[_R]:
    """Empty if that fails, as where Python is embedded in another program."""
    import pickle
    import subprocess
    import tempfile

    if not os.path.basename(sys.executable or "").lower().startswith("python"):
        return []
    command = [sys.executable, "-P", "-c", _CHILD]
    try:
        with tempfile.TemporaryFile() as job, tempfile.TemporaryFile() as result:
            pickle.dump(sys.path, job)
            pickle.dump((function, arguments), job)
            job.seek(0)
            child = subprocess.Popen(command, stdin=job, stdout=result, stderr=subprocess.DEVNULL)
            try:
                while child.poll() is None:
                    limits.poll()
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        child.wait(POLLING_PERIOD)
            finally:
                child.kill()
                child.wait()
            result.seek(0)
            return [] if child.returncode else [pickle.load(result)]
    except OSError:
        return []
