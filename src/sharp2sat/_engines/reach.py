"""Gives up on what the machine cannot do, saying what it would need and what to try."""

from sharp2sat._base.display import byte_size, duration, plural
from sharp2sat._base.errors import TRY_BOUNDS, LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Cost

HOPELESS_SECONDS = 30 * 86_400
_TRIAL_SECONDS = 2
_SLOWDOWN, _GAIN_PER_THREAD = 1.5, 0.5
_OVERESTIMATE = 10  # Tables are never this much faster than predicted.
# Past so many seconds, or so many times the memory, no other advice would help.
_WORTH_WAITING, _WORTH_BUYING = 86_400, 1e4


def wall_seconds(seconds: float, threads: int) -> float:
    """The engines' models count the work alone, without page faults and waiting."""
    return _SLOWDOWN * seconds / (1 + _GAIN_PER_THREAD * (threads - 1))


def need_of(cost: Cost, seconds: float, threads: int) -> str:
    size = plural(cost.variables, "variable")
    time = f"{duration(wall_seconds(seconds, threads))} on {plural(threads, 'thread')}"
    need = f"for a component of {size}, the best plan found needs {time}"
    if cost.exact_memory is None:
        return need
    return f"{need} and, in one part, {byte_size(cost.exact_memory)} of memory"


def refuse_hopeless(cost: Cost, seconds: float, threads: int) -> None:
    """For runs in parts, which may go on for ten times as long as others."""
    if wall_seconds(seconds, threads) > 10 * HOPELESS_SECONDS:
        raise LimitError(f"out of reach: {need_of(cost, seconds, threads)}", advice=TRY_BOUNDS)


def checked_limits(cost: Cost, seconds: float, limits: Limits) -> Limits:
    """The limits for a run of so many predicted seconds. Refuses one that plainly cannot end."""
    if limits.in_parts or seconds < 0.1:
        return limits
    need = need_of(cost, seconds, limits.threads)
    limits = limits.share(0, 1)
    if limits.caveat and wall_seconds(seconds, limits.threads) > limits.seconds_left():
        # So hasty a forecast does not show that the count is out of reach. The time limit decides.
        limits.outlook = f"{need}, but {limits.caveat}"
        return limits
    advice = TRY_BOUNDS
    if wall_seconds(seconds, limits.threads) < _WORTH_WAITING:
        advice = f"allow more time, or {advice}"
        if (cost.exact_memory or 0) > limits.memory:
            advice = f"raise --memory, since dividing the tables to fit it costs time, or {advice}"
    limits.outlook, limits.advice = need, advice
    if wall_seconds(seconds, limits.threads) < limits.seconds_left():
        limits.outlook = f"{need} by a prediction that has proved too low"
    if cost.exact_memory is not None:
        refuse_hopeless(cost, seconds, limits.threads)
        if wall_seconds(seconds, limits.threads) > min(
            HOPELESS_SECONDS, _OVERESTIMATE * limits.timeout + 10
        ):
            raise LimitError(f"out of reach: {need}", advice=advice)
    elif wall_seconds(seconds, limits.threads) > HOPELESS_SECONDS:
        # The time of the other engines is only estimated, so they get a short try.
        trial = _TRIAL_SECONDS * (1 + cost.variables / 100_000)
        return limits.shortened(trial, f"out of reach: {need}", TRY_BOUNDS)
    return limits


def nothing_fits(cost: Cost, limits: Limits) -> LimitError:
    advice = TRY_BOUNDS
    if (cost.exact_memory or 0) < _WORTH_BUYING * limits.memory:
        advice = f"raise --memory, or {advice}"
    need = need_of(cost, cost.seconds, limits.threads)
    cause = f"out of reach: {need}, and no division fits {limits.memory_text}"
    return LimitError(cause, advice=advice)
