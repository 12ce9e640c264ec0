"""Gives up on what the machine cannot do, saying what it would need and what to try."""

import contextlib
from collections.abc import Iterator

from sharp2sat._display import byte_size, duration, plural
from sharp2sat._engines import Engine
from sharp2sat._engines.tables import Tables
from sharp2sat._errors import LimitError
from sharp2sat._kernels import Exhausted
from sharp2sat._limits import Limits

_HOPELESS_SECONDS = 30 * 86_400
_TRIAL_SECONDS = 3
_SLOWDOWN, _GAIN_PER_THREAD = 1.5, 0.5
_OVERESTIMATE = 10  # Tables are never this much faster than predicted.
_TRY_BOUNDS = "try 'bounds' for proven bounds"
_TRY_PARTS = f"{_TRY_BOUNDS}, --checkpoint to count in stages, or --scheduler for more machines"


def wall_seconds(seconds: float, threads: int) -> float:
    """The engines' models count the work alone, without page faults and waiting."""
    return _SLOWDOWN * seconds / (1 + _GAIN_PER_THREAD * (threads - 1))


def _need(engine: Engine, seconds: float, threads: int) -> str:
    size = plural(engine.cnf.variables, "variable")
    time = f"{duration(wall_seconds(seconds, threads))} on {plural(threads, 'thread')}"
    memory = f" and, uncut, {byte_size(engine.memory)} of memory" * isinstance(engine, Tables)
    return f"for a component of {size}, the best plan found needs {time}{memory}"


def refuse_hopeless(engine: Engine, seconds: float, threads: int) -> None:
    """For runs in parts, which may go on for ten times as long as others."""
    if wall_seconds(seconds, threads) > 10 * _HOPELESS_SECONDS:
        raise LimitError(f"out of reach: {_need(engine, seconds, threads)}; {_TRY_BOUNDS}")


def checked_limits(engine: Engine, seconds: float, limits: Limits) -> Limits:
    """The limits for a run of so many predicted seconds. Refuses one that plainly cannot end."""
    if limits.in_parts or seconds < 0.1:
        return limits
    need = _need(engine, seconds, limits.threads)
    limits = limits.share(0, 1)
    advice = _TRY_PARTS
    if isinstance(engine, Tables) and engine.memory > limits.memory:
        advice = f"raise --memory, since the cut to fit it costs time, or {advice}"
    limits.outlook = f"{need}; {advice}"
    if isinstance(engine, Tables):
        refuse_hopeless(engine, seconds, limits.threads)
        if wall_seconds(seconds, limits.threads) > min(
            _HOPELESS_SECONDS, _OVERESTIMATE * limits.timeout + 10
        ):
            raise LimitError(f"out of reach: {limits.outlook}")
    elif wall_seconds(seconds, limits.threads) > _HOPELESS_SECONDS:
        # The time of the other engines is only estimated, so they get a short try.
        trial = _TRIAL_SECONDS * (1 + engine.cnf.variables / 100_000)
        return limits.shortened(trial, f"out of reach: {need}; {_TRY_BOUNDS}")
    return limits


def no_cut_fits(tables: Tables, limits: Limits) -> LimitError:
    return LimitError(
        f"out of reach: {_need(tables, tables.seconds, limits.threads)}, and no cut fits "
        f"{byte_size(limits.stated_memory)}; raise --memory, or {_TRY_BOUNDS}"
    )


def require_memory(size: float, what: str, advice: str, limits: Limits) -> None:
    if size > limits.memory:
        raise LimitError(
            f"{what} would take about {byte_size(size)}, and the memory limit is "
            f"{byte_size(limits.stated_memory)}; {advice}"
        )


@contextlib.contextmanager
def within_memory(limits: Limits) -> Iterator[None]:
    try:
        yield
    except Exhausted as error:
        limit = byte_size(limits.stated_memory)
        raise LimitError(f"{error} ({limit}); try a higher one") from None
    except MemoryError:
        raise LimitError("the system refused more memory; try a lower memory limit") from None


@contextlib.contextmanager
def answering(limits: Limits) -> Iterator[None]:
    """One whole question: its progress ends at 1, and its bar is gone before any output."""
    try:
        with within_memory(limits):
            yield
        limits.report(1)
    finally:
        if limits.progress:
            limits.progress.close()
