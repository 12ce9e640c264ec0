"""Runs plans: it gives each node a runner, and adds up the terms of every sum."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, cast

from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.protocol import Cost, Engine, Forecast
from sharp2sat._engines.reach import checked_limits
from sharp2sat._engines.search import Search
from sharp2sat._kernels import Cnf
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.pieces import plan_component, plan_pieces
from sharp2sat._planner.policy import LONGEST
from sharp2sat._plans.nodes import Classes, Leaf, Sum, Unplanned
from sharp2sat._plans.tasks import Task, as_one_value
from sharp2sat._runs.runner import (
    EngineRunner,
    Executor,
    Factor,
    Keeper,
    Runner,
    as_decimal,
    count_factors,
    rounded_factors,
)
from sharp2sat._simplify.assignment import ints, residual_of

if TYPE_CHECKING:
    from decimal import Decimal

    from sharp2sat._runs.table_runner import TableRunner
    from sharp2sat._symmetry.quotient import Quotient

_TO_PLAN_A_SAMPLE = 0.5  # Seconds, for a term that a forecast measures.


def runner_for(cnf: Cnf, choice: Choice, limits: Limits) -> Runner:
    """Each kind is imported when it is needed, since most counts take less time than that."""
    node, prepared = choice.node, choice.prepared
    if isinstance(node, Sum):
        from sharp2sat._runs.sum_runners import SumRunner

        return SumRunner(cnf, node, _EXECUTOR)
    if isinstance(node, Classes):
        from sharp2sat._planner.quotients import rebuilt
        from sharp2sat._runs.sum_runners import ClassRunner

        quotient = cast("Quotient", prepared) or rebuilt(cnf, node, limits)
        return ClassRunner(cnf, node, quotient, _EXECUTOR)
    if node.engine == "tables":
        from sharp2sat._engines.tables import Tables
        from sharp2sat._runs.table_runner import TableRunner

        tables = prepared or Tables.along(cnf, node.hint, limits, node.origin)
        return TableRunner(cast(Tables, tables), _EXECUTOR)
    if node.engine == "search":
        from sharp2sat._runs.search_runner import SearchRunner

        search = prepared or Search(cnf, node.seconds, ints(node.hint.order))
        return SearchRunner(cast(Search, search), node, _EXECUTOR)
    return EngineRunner(cast(Engine, prepared))  # These are never stored, or part of a sum.


def _planned(cnf: Cnf, node: Leaf | Unplanned, limits: Limits) -> Runner:
    if isinstance(node, Leaf):
        return runner_for(cnf, Choice(node), limits)
    return runner_for(cnf, plan_component(cnf, node.method, node.hint, limits), limits)


def count_cnf(cnf: Cnf, weights: Sequence[int], limits: Limits) -> int:
    return count_factors(factors_of_cnf(cnf, weights, limits))


def factors_of_cnf(cnf: Cnf, weights: Sequence[int], limits: Limits) -> Iterator[Factor]:
    return _factors(cnf, Unplanned(), weights, limits)


def _factors(
    cnf: Cnf,
    node: Leaf | Unplanned,
    weights: Sequence[int],
    limits: Limits,
    seconds: float = LONGEST,
) -> Iterator[Factor]:
    """Those of a term's count. Planning may take so many seconds."""
    if not cnf.variables:
        return
    if isinstance(node, Leaf):
        yield Factor(_planned(cnf, node, limits), weights, 1, limits)
        return
    planning = plan_pieces(cnf, node.method, limits, node.hint, seconds=seconds)
    for piece, *copies in planning.plan.groups(weights):
        runner = runner_for(piece.cnf, planning.choice(piece), limits)
        yield Factor(runner, piece.own(weights), 1 + len(copies), limits)


def _forecast(cnf: Cnf, node: Unplanned, weights: Sequence[int], limits: Limits) -> list[Forecast]:
    factors = _factors(cnf, node, weights, limits, _TO_PLAN_A_SAMPLE)
    return [factor.runner.forecast(factor.weights, limits) for factor in factors]


def _add_up(cost: Cost, task: Task, limits: Limits) -> int:
    limits, parts = checked_limits(cost, task.sum.seconds, limits), list(task.parts())
    values = run_each(
        lambda part, share: count_part(task, *part, share),
        parts,
        side_by_side(task, limits),
        limits.for_parts(),
    )
    (count,) = task.combine(dict(zip(parts, values, strict=True)), limits)
    return count


def _add_up_rounded(cost: Cost, task: Task, roundings: int, limits: Limits) -> "Decimal":
    from sharp2sat._base.rounding import rounded_sum

    limits = checked_limits(cost, task.sum.seconds, limits)
    terms = run_each(
        lambda number, share: _rounded_part(task, number, roundings, share),
        range(len(task.sum.terms)),
        side_by_side(task, limits),
        limits.for_parts(),
    )
    return rounded_sum(terms)


def side_by_side(task: Task, limits: Limits) -> int:
    return 1 if task.fills_memory else limits.threads


def _part(task: Task, number: int) -> tuple[Cnf, Leaf | Unplanned, list[int], int] | None:
    """A term's residual formula with its node and weights, and its factor. None if that is 0."""
    term, whole = task.sum.terms[number], Cnf(task.variables, ints(task.literals))
    if not (residual := residual_of(whole, term.cube, task.weights)):
        return None
    factor = task.factors[number] if task.factors else residual.factor
    return (
        (residual.cnf, term.within(residual.numbers), residual.weights, factor) if factor else None
    )


def count_part(
    task: Task, number: int, prime: int, limits: Limits, keeper: Keeper | None = None
) -> int:
    """The value of the term of this number, modulo the prime unless that is 0."""
    if task.totals:
        return _totals_part(task.only(number), prime, limits)
    if not (part := _part(task, number)):
        return 0
    cnf, node, weights, factor = part
    if isinstance(node, Leaf) and cnf.variables:
        tables = cast("TableRunner", _planned(cnf, node, limits))
        count = tables.count(weights, limits, prime, keeper)
    elif keeper:
        count = keeper.count_term(_factors(cnf, node, weights, limits), limits)
    else:
        count = count_factors(_factors(cnf, node, weights, limits))
    limits.report(1)
    return factor * count % prime if prime else factor * count


def _totals_part(task: Task, prime: int, limits: Limits) -> int:
    """For a task of one term. Only whole tables are ever divided by primes."""
    cnf = Cnf(task.variables, ints(task.literals))
    if not prime:
        passes = runner_for(cnf, Choice(task.sum), limits).passes(limits)
        return as_one_value(passes.exact_totals(task.weights, task.by_size))
    tables = cast("TableRunner", _planned(cnf, task.sum.terms[0].node, limits))
    return as_one_value(tables.passes(limits).totals_modulo(task.weights, prime, task.by_size))


def _rounded_part(task: Task, number: int, roundings: int, limits: Limits) -> "Decimal":
    from sharp2sat._base.rounding import rounded_product

    if not (part := _part(task, number)):
        return as_decimal(0)
    cnf, node, weights, factor = part
    factors = list(_factors(cnf, node, weights, limits))
    return rounded_product([as_decimal(factor), rounded_factors(factors, roundings)])


_EXECUTOR = Executor(runner_for, _planned, _add_up, _add_up_rounded, _forecast)
