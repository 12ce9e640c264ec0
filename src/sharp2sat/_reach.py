"""Gives up, with a reason, on what the machine cannot do."""

import contextlib
from collections.abc import Iterator

from sharp2sat._display import byte_size, duration, plural
from sharp2sat._engines import Engine
from sharp2sat._engines.steps import MOST_STATES
from sharp2sat._engines.tables import Tables
from sharp2sat._errors import LimitError
from sharp2sat._kernels import Exhausted
from sharp2sat._limits import Limits
from sharp2sat._planning.pieces import Piece

_HOPELESS_SECONDS = 30 * 86_400
_TRIAL_SECONDS = 3


def limits_for(piece: Piece, limits: Limits) -> Limits:
    """The limits to run a piece under. Raises LimitError if it is plainly out of reach."""
    if not (need := _unmet_need(piece.engine, limits)):
        return limits
    size = plural(piece.cnf.variables, "variable")
    refusal = f"out of reach: for a component of {size}, the best plan found needs {need}"
    if isinstance(piece.engine, Tables):
        raise LimitError(refusal)
    # The size of a search is only estimated, so it gets a short try.
    return limits.shortened(_TRIAL_SECONDS * (1 + piece.cnf.variables / 100_000), refusal)


def require_memory(size: float, what: str, advice: str, limits: Limits) -> None:
    if size > limits.memory:
        raise LimitError(
            f"{what} would take about {byte_size(size)}, and the memory limit is "
            f"{byte_size(limits.memory)}; {advice}"
        )


def _unmet_need(engine: Engine, limits: Limits) -> str | None:
    seconds = engine.seconds / limits.threads
    if seconds > _HOPELESS_SECONDS:
        return f"{duration(seconds)} on {plural(limits.threads, 'thread')}"
    if isinstance(engine, Tables) and engine.memory > limits.memory:
        return f"{byte_size(engine.memory)} of memory, and the limit is {byte_size(limits.memory)}"
    if isinstance(engine, Tables) and engine.steps.largest > MOST_STATES:
        return "a table of 2^32 states or more"
    return None


@contextlib.contextmanager
def within_memory(limits: Limits) -> Iterator[None]:
    try:
        yield
    except Exhausted as error:
        raise LimitError(f"{error} (memory limit {byte_size(limits.memory)})") from None
    except MemoryError:
        raise LimitError("the system refused more memory; try a lower memory limit") from None
