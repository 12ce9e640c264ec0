"""One count, by an engine or a paper's method, with the options for long runs."""

import os
from typing import TYPE_CHECKING, Any, NamedTuple

from sharp2sat._answers import counts
from sharp2sat._answers.compiled import Compiled
from sharp2sat._conditions import Conditions
from sharp2sat._display import number_text
from sharp2sat._errors import InputError, LimitError
from sharp2sat._formula import Formula
from sharp2sat._limits import Limits
from sharp2sat._methods import PAPER_METHODS, check_engine, count_by_paper
from sharp2sat._reach import within_memory

if TYPE_CHECKING:
    from fractions import Fraction


class LongRun(NamedTuple):
    checkpoint: str | os.PathLike[str] | None = None
    scheduler: Any = None
    verify: bool = False


def compile_formula(formula: Formula, method: str, limits: Limits) -> Compiled:
    check_engine(method)
    with within_memory(limits):
        return Compiled(formula, method, limits)


def count_with(
    run: LongRun, formula: Formula, method: str | Compiled, asked: Conditions, limits: Limits
) -> "tuple[int | Fraction, int | None]":
    """The count, and the prime that verified it. `method` may be a finished plan."""
    in_parts = run.checkpoint is not None or run.scheduler is not None
    first = limits.share(0, 0.6) if run.verify else limits

    def compiled() -> Compiled:
        return method if isinstance(method, Compiled) else compile_formula(formula, method, first)

    if isinstance(method, str) and method in PAPER_METHODS:
        if in_parts:
            raise InputError(f"the method {method} takes no checkpoint and no scheduler")
        value = count_by_paper(formula, asked, first, method)
    elif in_parts:
        from sharp2sat._answers.long_runs import count_in_parts

        value = count_in_parts(formula, compiled, asked, run.checkpoint, run.scheduler, first)
    else:
        value = counts.count(compiled(), asked, first)
    if not run.verify:
        return value, None
    from sharp2sat._answers.long_runs import verify

    try:
        return value, verify(value, formula, asked, run.scheduler, limits.share(0.6, 0.4))
    except LimitError as error:
        cause = str(error).split("; try")[0]
        raise LimitError(
            f"the count is {number_text(value)}, but is not verified, since the second count gave "
            f"up: {cause}; allow more, or leave out --verify"
        ) from None
