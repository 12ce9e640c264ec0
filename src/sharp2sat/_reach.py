"""Gives up, with a reason, on what the machine cannot do."""

import contextlib
from collections.abc import Iterator, Sequence

from sharp2sat._display import byte_size, duration, plural
from sharp2sat._engines.steps import MOST_STATES
from sharp2sat._engines.tables import Tables
from sharp2sat._errors import LimitError
from sharp2sat._kernels import Exhausted
from sharp2sat._limits import Limits
from sharp2sat._planning.pieces import Piece

_HOPELESS_SECONDS = 30 * 86_400


def check_reach(pieces: Sequence[Piece], limits: Limits) -> None:
    for cnf, _, engine in pieces:
        seconds = engine.seconds / limits.threads
        if seconds > _HOPELESS_SECONDS:
            need = f"about {duration(seconds)} on {plural(limits.threads, 'thread')}"
        elif isinstance(engine, Tables) and engine.memory > limits.memory:
            need = f"{byte_size(engine.memory)} of memory, and the limit is {byte_size(limits.memory)}"
        elif isinstance(engine, Tables) and engine.steps.largest > MOST_STATES:
            need = "a table of 2^32 states or more"
        else:
            continue
        raise LimitError(
            f"out of reach: for a component of {plural(cnf.variables, 'variable')} the best plan "
            f"found ({engine.name}) needs {need}"
        )


@contextlib.contextmanager
def within_memory(limits: Limits) -> Iterator[None]:
    try:
        yield
    except Exhausted as error:
        raise LimitError(f"{error} (memory limit {byte_size(limits.memory)})") from None
    except MemoryError:
        raise LimitError("the system refused more memory; try a lower memory limit") from None
