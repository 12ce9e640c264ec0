"""Gives up on what the machine cannot do, saying what it would need and what to try."""

from sharp2sat._base.display import byte_size, duration, plural
from sharp2sat._base.errors import TRY_BOUNDS, LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Engine, Passes

HOPELESS_SECONDS = 30 * 86_400
_TRIAL_SECONDS = 2
_SLOWDOWN, _GAIN_PER_THREAD = 1.5, 0.5
_OVERESTIMATE = 10  # Tables are never this much faster than predicted.
# Past so many seconds, or so many times the memory, no other advice would help.
_WORTH_WAITING, _WORTH_BUYING = 86_400, 1e4


def wall_seconds(seconds: float, threads: int) -> float:
    """The engines' models count the work alone, without page faults and waiting."""
    return _SLOWDOWN * seconds / (1 + _GAIN_PER_THREAD * (threads - 1))


def _need(engine: Engine, seconds: float, threads: int) -> str:
    size = plural(engine.cnf.variables, "variable")
    time = f"{duration(wall_seconds(seconds, threads))} on {plural(threads, 'thread')}"
    memory = f" and, uncut, {byte_size(engine.memory)} of memory" * engine.sized
    return f"for a component of {size}, the best plan found needs {time}{memory}"


def refuse_hopeless(engine: Engine, seconds: float, threads: int) -> None:
    """For runs in parts, which may go on for ten times as long as others."""
    if wall_seconds(seconds, threads) > 10 * HOPELESS_SECONDS:
        raise LimitError(f"out of reach: {_need(engine, seconds, threads)}", advice=TRY_BOUNDS)


def checked_limits(engine: Engine, seconds: float, limits: Limits) -> Limits:
    """The limits for a run of so many predicted seconds. Refuses one that plainly cannot end."""
    if limits.in_parts or seconds < 0.1:
        return limits
    need = _need(engine, seconds, limits.threads)
    limits = limits.share(0, 1)
    advice = TRY_BOUNDS
    if wall_seconds(seconds, limits.threads) < _WORTH_WAITING:
        advice = f"allow more time, or {advice}"
        if engine.sized and engine.memory > limits.memory:
            advice = f"raise --memory, since the cut to fit it costs time, or {advice}"
    limits.outlook, limits.advice = need, advice
    if wall_seconds(seconds, limits.threads) < limits.seconds_left():
        limits.outlook = f"{need} by a prediction that has proved too low"
    if engine.sized:
        refuse_hopeless(engine, seconds, limits.threads)
        if wall_seconds(seconds, limits.threads) > min(
            HOPELESS_SECONDS, _OVERESTIMATE * limits.timeout + 10
        ):
            raise LimitError(f"out of reach: {need}", advice=advice)
    elif wall_seconds(seconds, limits.threads) > HOPELESS_SECONDS:
        # The time of the other engines is only estimated, so they get a short try.
        trial = _TRIAL_SECONDS * (1 + engine.cnf.variables / 100_000)
        return limits.shortened(trial, f"out of reach: {need}", TRY_BOUNDS)
    return limits


def checked_passes(engine: Engine, limits: Limits) -> Passes:
    """The way back costs a few times the count."""
    return engine.passes(checked_limits(engine, 3 * engine.seconds, limits))


def no_cut_fits(engine: Engine, limits: Limits) -> LimitError:
    return LimitError(
        f"out of reach: {_need(engine, engine.seconds, limits.threads)}, and no cut fits "
        f"{limits.memory_text}",
        advice="raise --memory, or " * (engine.memory < _WORTH_BUYING * limits.memory) + TRY_BOUNDS,
    )
