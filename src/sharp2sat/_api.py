"""The one-call functions: each plans, then asks the plan."""

from sharp2sat._formula import FormulaLike, as_formula
from sharp2sat._limits import Limits
from sharp2sat._plan import Plan


def plan(
    formula: FormulaLike,
    *,
    method: str = "auto",
    threads: int | None = None,
    memory: int | str | None = None,
    timeout: float | None = None,
) -> Plan:
    """Simplify a formula, and choose an engine and an order for each of its components.

    The options are those of `count`.

    >>> import sharp2sat as s2
    >>> s2.plan([(1, 2), (-2, 3)], method="tables").count()
    4
    """
    return Plan(as_formula(formula), method, Limits(threads, memory, timeout))


def count(
    formula: FormulaLike,
    *,
    method: str = "auto",
    threads: int | None = None,
    memory: int | str | None = None,
    timeout: float | None = None,
) -> int:
    """The exact number of models.

    `method` may force the engine `"tables"` or `"search"`. `threads` defaults to all processors,
    and `memory` (bytes, or text such as `"8G"`) to 70% of what the machine allows. `timeout` is in
    seconds. None of them changes the answer; a count beyond them raises `LimitError`.

    >>> import sharp2sat as s2
    >>> s2.count([(1, 2), (-2, 3)])
    4
    """
    limits = Limits(threads, memory, timeout)
    return Plan(as_formula(formula), method, limits)._count(limits)
