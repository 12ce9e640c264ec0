"""The threads, memory and time that one call may use."""

import contextlib
import itertools
import math
import operator
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from sharp2sat import _kernels
from sharp2sat._base import machine
from sharp2sat._base.apart import HARMLESS, in_force
from sharp2sat._base.display import brief, byte_size, duration, excerpt
from sharp2sat._base.errors import TRY_BOUNDS, InputError, LimitError, warn
from sharp2sat._base.progress import Progress

_DEFAULT_SHARE_OF_MEMORY = 0.7
_MOST_THREADS = 1024
_WEIGHING_PERIOD = 0.04  # Seconds.
_UNWEIGHED = 128 << 20  # Bytes of late imports, stacks and the like.
_LATE_IMPORTS = 18 << 20
_POLLED_CHUNK = 5000
_SMALL = 1 << 20  # Bytes that are not worth a look at the process.

_T = TypeVar("_T")
_R = TypeVar("_R")


class Limits:
    """Kernels call `poll` about twenty times a second, and long Python loops call it too."""

    def __init__(
        self,
        threads: int | None = None,
        memory: int | str | None = None,
        timeout: float | None = None,
        progress: Callable[[float], object] | bool | None = None,
    ) -> None:
        self.threads = machine.processors() if threads is None else _parse_threads(threads)
        default = int(machine.memory() * _DEFAULT_SHARE_OF_MEMORY)
        asked = default if memory is None else _parse_memory(memory)
        self.memory = min(asked, machine.memory())
        self.memory_text = byte_size(self.memory)
        if asked > self.memory:
            self.memory_text += f", lowered from {byte_size(asked)} to what this process may have"
            warn(f"the memory limit is {self.memory_text}")
        self.timeout = math.inf if timeout is None else _parse_timeout(timeout)
        self.progress = Progress(progress) if progress else None
        self.stated_memory = self.memory
        # What a time-out says about the rest.
        self.outlook, self.advice = "", f"allow more time, or {TRY_BOUNDS}"
        self.in_parts = False  # If so, the run as a whole has been judged, and no part is refused.
        self._pace: Limits | None = None  # Those whose time limit the progress follows.
        now = time.monotonic()
        self._deadline, self._next_weighing = now + self.timeout, now + _WEIGHING_PERIOD
        self._excuse = ("", "")
        self._failures: tuple[list[BaseException], ...] = ()  # Of the runs beside this one.
        self._most_resident = 0
        self._start, self._width = 0.0, 1.0

    def poll(self, work: int = 0) -> None:
        now = time.monotonic()
        if now > self._deadline or any(self._failures):
            raise self._too_late()
        if now > self._next_weighing:
            self._next_weighing = now + _WEIGHING_PERIOD
            self._weigh()
            if self.progress:  # So that the bar appears even where no work is reported.
                pace = self._pace
                self.progress(1 - pace.seconds_left() / pace.timeout if pace else 0)

    def _too_late(self) -> LimitError:
        cause, advice = self._excuse
        if not cause:
            cause = f"no answer within the time limit of {duration(self.timeout)}"
            cause, advice = cause + f"; {self.outlook}" * bool(self.outlook), self.advice
        return LimitError(cause, advice=advice)

    def polled(self, items: Iterable[_T]) -> Iterator[_T]:
        """For long loops whose rounds are too short for a poll each."""
        remaining = iter(items)
        while chunk := list(itertools.islice(remaining, _POLLED_CHUNK)):
            self.poll()
            yield from chunk

    def wait_for(self, call: Callable[[], _R]) -> _R:
        """For a call that cannot be interrupted: it runs in a thread that can be left behind."""
        import threading

        results: list[_R] = []
        errors: list[Exception] = []

        def run() -> None:
            try:
                results.append(call())
            except Exception as error:
                errors.append(error)

        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        while thread.is_alive():
            thread.join(_WEIGHING_PERIOD)
            self.poll()
        if errors:
            raise errors.pop()
        return results[0]

    def _weigh(self) -> None:
        """Tables and caches keep to the limit themselves. This catches what large integers take."""
        resident = machine.resident()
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
            raise self._too_late()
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

    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 1e-3)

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

    def shortened(self, seconds: float, cause: str = "", advice: str = "") -> "Limits":
        """The same limits, but giving up with this cause after `seconds` at the latest."""
        limits = self.share(0, 1)
        limits.timeout = min(self.timeout, seconds)
        limits._deadline = min(self._deadline, time.monotonic() + seconds)
        limits._excuse = cause, advice
        return limits

    def map(
        self, run: Callable[[_T, "Limits"], _R], items: Sequence[_T], side_by_side: int
    ) -> list[_R]:
        """Calls run(item, its share of the limits) for every item, several at once.

        The first exception stops the others, and is raised once they have stopped.
        """
        workers = min(side_by_side, self.threads, len(items))
        if workers < 2:
            width = 1 / max(len(items), 1)
            return [run(item, self.share(i * width, width)) for i, item in enumerate(items)]
        import threading

        share = self.shared()
        share.threads, share.memory = self.threads // workers, self.memory // workers
        waiting = list(enumerate(items))[::-1]
        results: dict[int, _R] = {}
        errors: list[BaseException] = []

        def work() -> None:
            in_force.set(share)
            try:
                while not errors and (taken := popped(waiting)):
                    results[taken[0]] = run(taken[1], share)
            except BaseException as error:
                errors.append(error)

        share._failures = (*self._failures, errors)
        threads = [threading.Thread(target=work) for _ in range(workers)]
        try:
            for thread in threads:
                thread.start()
            for thread in threads:
                while thread.is_alive():
                    thread.join(_WEIGHING_PERIOD)
                    self.poll()
                    self.report(len(results) / len(items))
        except BaseException as error:
            errors.append(error)
            for thread in filter(threading.Thread.is_alive, threads):
                thread.join()
            raise
        if errors:
            raise errors[0]
        return [results[number] for number in range(len(items))]


def popped(items: list[_T]) -> _T | None:
    """Safe where several threads take from one list."""
    try:
        return items.pop()
    except IndexError:
        return None


def require_memory(
    size: float, what: str, advice: str = "try a higher one", limits: Limits | None = None
) -> None:
    """Before taking `size` bytes. Without `limits` it heeds those in force, if there are any."""
    limits = limits or in_force.get()
    if limits and size > (
        limits.memory if size < max(_SMALL, limits.memory / 8) else limits.room()
    ):
        raise LimitError(
            f"{what} would take about {byte_size(size)} more, and the memory limit is "
            f"{limits.memory_text}",
            advice=advice,
        )


def require_time(seconds: float) -> None:
    """Before a step that cannot be interrupted, under the limits in force."""
    if (limits := in_force.get()) and seconds > limits.seconds_left() + HARMLESS:
        raise limits._too_late()


@contextlib.contextmanager
def within(limits: Limits) -> Iterator[None]:
    """Puts the limits in force, and words a lack of memory. No generator may yield inside it."""
    outer = in_force.set(limits)
    try:
        yield
    except _kernels.Exhausted as error:
        raise LimitError(f"{error} ({limits.memory_text})", advice="try a higher one") from None
    except MemoryError:
        raise LimitError(
            "the system refused more memory", advice="try a lower memory limit"
        ) from None
    finally:
        in_force.reset(outer)


@contextlib.contextmanager
def answering(limits: Limits) -> Iterator[None]:
    """One whole question: its progress ends at 1, and its bar is gone before any output."""
    try:
        with within(limits):
            yield
        limits.report(1)
    finally:
        if limits.progress:
            limits.progress.close()


def _parse_threads(threads: int) -> int:
    if not hasattr(threads, "__index__") or threads < 1:
        raise InputError(f"threads must be a whole number from 1, not {excerpt(threads)}")
    return min(operator.index(threads), _MOST_THREADS)


def _parse_memory(memory: int | str) -> int:
    text = brief(memory) if type(memory) is int else str(memory).strip().lower()
    match = re.fullmatch(r"(\d{1,30}(?:\.\d*)?) ?([kmgt]?)(?:i?b)?", text)
    if not match or not float(match[1]):
        raise InputError(f"memory must be a size such as 500M or 8G, not {excerpt(memory)}")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))


def _parse_timeout(timeout: float) -> float:
    if isinstance(timeout, str) or not hasattr(timeout, "__float__") or not timeout > 0:
        raise InputError(f"timeout must be a positive number of seconds, not {excerpt(timeout)}")
    try:
        return float(timeout)
    except OverflowError:
        return math.inf
