"""Puts limits in force, and asks them for room before a step that cannot poll."""

import contextlib
from collections.abc import Iterable, Iterator
from typing import TypeVar

from sharp2sat import _kernels
from sharp2sat._base.display import byte_size
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import HARMLESS, Limits, in_force

_SMALL = 1 << 20  # Bytes that are not worth a look at the process.

_T = TypeVar("_T")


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
        raise limits.too_late()


def polled(items: Iterable[_T]) -> Iterable[_T]:
    """For a long loop, under the limits in force."""
    return limits.polled(items) if (limits := in_force.get()) else items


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
