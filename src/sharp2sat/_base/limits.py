"""The threads, memory and time that one call may use."""

import contextvars
import itertools
import math
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from sharp2sat import _kernels
from sharp2sat._base import machine
from sharp2sat._base.display import byte_size, duration
from sharp2sat._base.errors import TRY_BOUNDS, LimitError, warn
from sharp2sat._base.progress import Progress
from sharp2sat._base.resources import parse_size, parse_threads, parse_timeout

_DEFAULT_SHARE_OF_MEMORY = 0.7
HARMLESS = 0.5  # Seconds past a time limit.
POLLING_PERIOD = 0.04  # Seconds.
_UNWEIGHED = 128 << 20  # Bytes of late imports, stacks and the like.
_LATE_IMPORTS = 18 << 20
_POLLED_CHUNK = 5000

_T = TypeVar("_T")


class Observed:
    """What one call has found out so far. All shares of its limits have the same one."""

    def __init__(self) -> None:
        self.forecast = ""  # By planning, in words.
        self.most_resident = 0  # Bytes, whenever the process was weighed.


class Limits:
    """Kernels call `poll` about twenty times a second, and long Python loops call it too."""

    def __init__(
        self,
        threads: int | None = None,
        memory: int | str | None = None,
        timeout: float | None = None,
        progress: Callable[[float], object] | bool | None = None,
    ) -> None:
        self.threads = machine.processors() if threads is None else parse_threads(threads)
        default = int(machine.memory() * _DEFAULT_SHARE_OF_MEMORY)
        asked = default if memory is None else parse_size(memory, "memory")
        self.memory = min(asked, machine.memory())
        self.memory_text = byte_size(self.memory)
        if asked > self.memory:
            self.memory_text += f", lowered from {byte_size(asked)} to what this process may have"
            warn(f"the memory limit is {self.memory_text}")
        self.timeout = math.inf if timeout is None else parse_timeout(timeout)
        self.progress = Progress(progress) if progress else None
        self.stated_memory = self.memory
        # What a time-out says about the rest.
        self.outlook, self.advice = "", f"allow more time, or {TRY_BOUNDS}"
        self.caveat = ""  # Why the forecast of the piece that runs may be far too high.
        self.observed = Observed()
        self.in_parts = False  # If so, the run as a whole has been judged, and no part is refused.
        self._pace: Limits | None = None  # Those whose time limit the progress follows.
        now = time.monotonic()
        self._deadline, self._next_weighing = now + self.timeout, now + POLLING_PERIOD
        self._excuse = ("", "")
        self._failures: tuple[list[BaseException], ...] = ()  # Of the runs beside this one.
        self._most_resident = 0
        self._start, self._width = 0.0, 1.0

    def poll(self, work: int = 0) -> None:
        now = time.monotonic()
        if now > self._deadline or any(self._failures):
            raise self.too_late()
        if now > self._next_weighing:
            self._next_weighing = now + POLLING_PERIOD
            self._weigh()
            if self.progress:  # So that the bar appears even where no work is reported.
                pace = self._pace
                self.progress(1 - pace.seconds_left() / pace.timeout if pace else 0)

    def too_late(self) -> LimitError:
        cause, advice = self._excuse
        if not cause:
            cause = f"no answer within the time limit of {duration(self.timeout)}"
            if outlook := self.outlook or self.observed.forecast:
                cause += f"; {outlook}"
            advice = self.advice
        return LimitError(cause, advice=advice)

    def polled(self, items: Iterable[_T]) -> Iterator[_T]:
        """For long loops whose rounds are too short for a poll each."""
        remaining = iter(items)
        while chunk := list(itertools.islice(remaining, _POLLED_CHUNK)):
            self.poll()
            yield from chunk

    def _weigh(self) -> None:
        """Tables and caches keep to the limit themselves. This catches what large integers take."""
        resident = machine.resident()
        self.observed.most_resident = max(self.observed.most_resident, resident)
        self._most_resident = self._most_resident or resident + self.memory + _UNWEIGHED
        if resident > 0.8 * self._most_resident:
            _kernels.release_memory()
            resident = machine.resident()
        if resident > self._most_resident:
            cause = f"the run outgrew the memory limit of {self.memory_text}"
            raise LimitError(cause, advice="try a higher one")

    def enforce(self, grace: float) -> None:
        """A poll for a signal's handler, which may come in the middle of anything."""
        if time.monotonic() > self._deadline + grace:
            raise self.too_late()
        self._weigh()

    def room(self) -> float:
        """The bytes that may still be taken."""
        if not self._most_resident or self._next_weighing == math.inf:
            return self.memory
        _kernels.release_memory()
        return min(self.memory, self._most_resident - machine.resident())

    def cover_process(self) -> None:
        """Makes the memory limit one on the whole process, and not only on what this call adds."""
        self._most_resident = int(1.05 * self.stated_memory) + (2 << 20)
        self.memory = max(self.stated_memory - machine.resident() - _LATE_IMPORTS, self.memory // 8)

    @property
    def expired(self) -> bool:
        return time.monotonic() > self._deadline

    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 1e-3)

    def foresee(self, forecast: str) -> None:
        """For the bar, and for the message if the time runs out."""
        self.observed.forecast = forecast
        if self.progress:
            self.progress.note = forecast

    def report(self, done: float) -> None:
        if self.progress:
            self.progress(self._start + self._width * min(done, 1))

    def tracking(self, done: Callable[[int], float]) -> Callable[[int], None]:
        """A poll that also reports progress, given the share that a kernel's work stands for."""

        def poll(work: int) -> None:
            self.poll()
            self.report(done(work))

        return poll if self.progress else self.poll

    def share(self, start: float, width: float) -> "Limits":
        """The same limits, for the stretch of the progress from `start`."""
        limits = object.__new__(Limits)
        vars(limits).update(vars(self))
        limits._start, limits._width = self._start + self._width * start, self._width * width
        return limits

    def by_the_clock(self) -> "Limits":
        """The same limits, for a run that lasts as long as it may."""
        limits = self.share(0, 0)
        limits._pace = self
        return limits

    def shared(self) -> "Limits":
        """The same limits, for a run beside others: the process's size says nothing about it."""
        limits = self.share(0, 0)
        limits._next_weighing, limits.progress = math.inf, None
        return limits

    def for_one_of(self, workers: int, failures: list[BaseException]) -> "Limits":
        """A worker's share. Its polls fail once there is a failure."""
        limits = self.shared()
        limits.threads, limits.memory = self.threads // workers, self.memory // workers
        limits._failures = (*self._failures, failures)
        return limits

    def for_parts(self) -> "Limits":
        """The same limits, for the parts of a run that has been judged as a whole."""
        limits = self.share(0, 1)
        limits.in_parts = True
        return limits

    def shortened(self, seconds: float, cause: str = "", advice: str = "") -> "Limits":
        """The same limits, but giving up with this cause after `seconds` at the latest."""
        limits = self.share(0, 1)
        limits.timeout = min(self.timeout, seconds)
        limits._deadline = min(self._deadline, time.monotonic() + seconds)
        limits._excuse = cause, advice
        return limits


# Those of the call that this thread is answering, for code that is far from any question.
in_force: contextvars.ContextVar[Limits | None] = contextvars.ContextVar("limits", default=None)
