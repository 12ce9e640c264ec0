"""Runs plans: every question, whole or in parts. It alone asks the planner for more."""

from collections.abc import Generator, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar, cast

from sharp2sat._base.arithmetic import power, product
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.circuits import CircuitPasses
from sharp2sat._engines.lengths import lengthened
from sharp2sat._engines.protocol import Cost, Engine, Forecast, Passes, Wish
from sharp2sat._engines.reach import HOPELESS_SECONDS, checked_limits
from sharp2sat._engines.search import Search
from sharp2sat._kernels import Circuit, Cnf
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.pieces import plan_component, plan_pieces
from sharp2sat._planner.policy import LONGEST
from sharp2sat._plans.nodes import WITHOUT_SYMMETRY, Classes, Leaf, Sum, Unplanned
from sharp2sat._plans.tasks import Task, as_one_value
from sharp2sat._runs.runner import EngineRunner, Factor, Keeper, Runner, as_decimal, rounded_factors
from sharp2sat._simplify.assignment import ints, residual_of

if TYPE_CHECKING:
    from decimal import Decimal

    from sharp2sat._engines.table_engine import TableEngine
    from sharp2sat._engines.table_passes import TablePasses
    from sharp2sat._engines.tables import Tables
    from sharp2sat._symmetry.quotient import Quotient

_WORTH_A_SECOND_RACE = 0.7  # Seconds.
_RESIDUES_SLOWDOWN = 4  # Of an exact count that does not fit.
_MOST_RECORDED, _BYTES_PER_RECORDED = 300_000, 2000  # Links of the tables.
_TO_PLAN_A_SAMPLE = 0.5  # Seconds, for a term that a forecast measures.

_Result = TypeVar("_Result")


def runner_for(cnf: Cnf, choice: Choice, limits: Limits) -> Runner:
    node, prepared, _ = choice
    if isinstance(node, Sum):
        return _SumRunner(cnf, node)
    if isinstance(node, Classes):
        from sharp2sat._planner.quotients import rebuilt

        return _ClassRunner(cnf, node, cast("Quotient", prepared) or rebuilt(cnf, node, limits))
    if node.engine == "tables":
        from sharp2sat._engines.tables import Tables

        tables = prepared or Tables.along(cnf, node.hint, limits, node.origin)
        return _TableRunner(cast("Tables", tables))
    if node.engine == "search":
        search = prepared or Search(cnf, node.seconds, ints(node.hint.order))
        return _SearchRunner(cast(Search, search), node)
    return EngineRunner(cast(Engine, prepared))  # These are never stored, or part of a sum.


def _planned(cnf: Cnf, node: Leaf | Unplanned, limits: Limits) -> Runner:
    if isinstance(node, Leaf):
        return runner_for(cnf, Choice(node), limits)
    return runner_for(cnf, plan_component(cnf, node.method, node.hint, limits), limits)


class _TableRunner(Runner):
    name = "tables"

    def __init__(self, tables: "Tables") -> None:
        from sharp2sat._engines.table_engine import TableEngine

        self.engine: TableEngine = TableEngine(tables)
        self.cost = tables.cost
        self._circuit: Circuit | None = None
        self._for_long_runs: Tables | None = None

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        return self.engine.forecast(weights, limits)

    def count(
        self, weights: Sequence[int], limits: Limits, modulus: int = 0, keeper: Keeper | None = None
    ) -> int:
        engine = self.engine if modulus or keeper else self._engine_for(weights, limits)
        started = engine.start(weights, modulus, limits, keeper and keeper.snapshots)
        if isinstance(started, int):
            return started
        return keeper.complete(started, limits) if keeper else _add_up(self.cost, started, limits)

    def _engine_for(self, weights: Sequence[int], limits: Limits) -> "TableEngine":
        """The tables were chosen for a plain count. A far longer run repays a second race."""
        from sharp2sat._engines.table_lanes import seconds_if_chosen

        seconds = seconds_if_chosen(self.engine.tables, weights, limits)
        if not _WORTH_A_SECOND_RACE < seconds < HOPELESS_SECONDS or limits.in_parts:
            return self.engine
        from sharp2sat._planner.choice import for_a_longer_run

        tables = self._for_long_runs or for_a_longer_run(self.engine.tables, seconds, limits)
        self._for_long_runs, tables.last_length = tables, self.engine.tables.last_length
        return self.engine._replace(tables=tables)

    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        from sharp2sat._engines.table_parts import cubes_to_fit
        from sharp2sat._engines.table_rounding import WIDE_BYTES, rounded_count

        tables = self.engine.tables
        if found := rounded_count(tables, weights, roundings, limits):
            return as_decimal(found)
        # Fixed variables suit a tree with one large join. For a sweep, residues are cheaper.
        terms = cubes_to_fit(tables, WIDE_BYTES, limits)
        if terms and terms.seconds < tables.steps_for(weights).seconds * _RESIDUES_SLOWDOWN:
            return _add_up_rounded(
                self.cost, Task.of(tables.cnf, weights, terms), roundings, limits
            )
        return as_decimal(self.count(weights, limits))

    def circuit(self, limits: Limits) -> Circuit | None:
        tables = self.engine.tables
        if not self._circuit and tables.whole_steps.links < min(
            _MOST_RECORDED, limits.memory / _BYTES_PER_RECORDED
        ):
            search = Search(tables.cnf, tables.seconds, tables.order)
            self._circuit = cast(Circuit, next(search.recordings(limits, patient=True)))
        return self._circuit

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
        if wish.totals:
            from sharp2sat._engines.table_passes import division_of_totals

            return division_of_totals(self.engine.tables, weights, wish, limits)
        return self.engine.divide(weights, wish, limits)

    def passes(self, limits: Limits) -> "TablePasses":
        from sharp2sat._engines.table_passes import TablePasses

        tables = self.engine.tables
        return TablePasses(tables, limits, lambda sum, own: _SumRunner(tables.cnf, sum).passes(own))


class _SearchRunner(Runner):
    """Whenever the search takes far longer than predicted, the other engines get a new chance."""

    name = "search"

    def __init__(self, search: Search, leaf: Leaf) -> None:
        self.engine, self.leaf, self.cost = search, leaf, search.cost
        self._recorded: Circuit | Runner | None = None
        self._with_weights: Runner | None = None

    def _for_weights(self, limits: Limits) -> Runner | None:
        """A plain search may have won by its quick leaves, which take no weights."""
        if not self.leaf.fallback or not self.engine.is_much_slower_with_weights:
            return None
        from sharp2sat._planner.choice import for_weights

        if not self._with_weights:
            choice = for_weights(self.leaf.fallback, self.engine.cnf, (), limits)
            self._with_weights = runner_for(self.engine.cnf, choice, limits)
        return self._with_weights

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        if weights and (other := self._for_weights(limits)):
            found = other.forecast(weights, limits)
            return found._replace(facts=[("with weights", other.name), *found.facts])
        return self.engine.forecast(weights, limits)

    def count(self, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
        if weights and (other := self._for_weights(limits)):
            return other.count(weights, limits, modulus)
        limits = checked_limits(self.cost, self.engine.seconds_under(weights), limits)
        outcome = self._end_or_rival(self.engine.stretches(weights, limits), bool(weights), limits)
        if isinstance(outcome, Runner):
            return outcome.count(weights, limits.for_parts(), modulus)
        return cast(int, outcome)

    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        if weights and (other := self._for_weights(limits)):
            return other.rounded(weights, roundings, limits)
        seconds = self.engine.weighted_seconds() if weights else self.cost.seconds
        limits = checked_limits(self.cost, seconds, limits)
        stretches = self.engine.stretches(weights, limits, rounded=True)
        outcome = self._end_or_rival(stretches, bool(weights), limits)
        if isinstance(outcome, Runner):
            return outcome.rounded(weights, roundings, limits.for_parts())
        return as_decimal(outcome)

    def circuit(self, limits: Limits) -> Circuit | None:
        if other := self._for_weights(limits):
            return other.circuit(limits)
        passes = self.checked_passes(limits)
        return passes.circuit if isinstance(passes, CircuitPasses) else None

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        if weights and (other := self._for_weights(limits)):
            return other.divide(weights, wish, limits)
        method = "search" if self.leaf.fallback == "search" else "auto"
        cubes = self.engine.cubes(wish.parts, limits)
        terms = Sum.over(cubes, Unplanned(method), self.leaf.seconds)
        return _in_exact_numbers(Task.of(self.engine.cnf, weights, terms))

    def passes(self, limits: Limits) -> Passes:
        if other := self._for_weights(limits):
            return other.checked_passes(limits)
        recorded = self._recorded = self._recorded or self._record(limits)
        if isinstance(recorded, Runner):
            return recorded.passes(limits)
        return CircuitPasses(recorded, limits)

    def _record(self, limits: Limits) -> Circuit | Runner:
        attempts = self.engine.recordings(limits, patient=not self.leaf.fallback)
        return self._end_or_rival(attempts, weighted=True, limits=limits)

    def _end_or_rival(
        self, stretches: Generator[float | _Result, None, None], weighted: bool, limits: Limits
    ) -> _Result | Runner:
        """A stretch that does not end the search gives the seconds that it may yet need."""
        while isinstance(outcome := next(stretches), float):
            if rival := self._rival(outcome, weighted, limits):
                stretches.close()  # Which frees the search's cache.
                return rival
        return outcome

    def _rival(self, seconds: float, weighted: bool, limits: Limits) -> Runner | None:
        """One that beats a search which may need so many more seconds."""
        if not self.leaf.fallback:
            return None
        from sharp2sat._planner.choice import rival_of

        choice = rival_of(self.leaf, self.engine.cnf, seconds, weighted, limits)
        return choice and runner_for(self.engine.cnf, choice, limits)


class _SumRunner(Runner):
    name = "branches"

    def __init__(self, cnf: Cnf, node: Sum) -> None:
        self.cnf, self.node, self.cost = cnf, node, Cost(cnf.variables, node.seconds)

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        from sharp2sat._runs.sum_forecasts import branch_facts, forecast_of

        return forecast_of(self._task(weights), branch_facts(self.node), _forecast, limits)

    def count(self, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
        return _add_up(self.cost, self._task(weights), limits)

    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        return _add_up_rounded(self.cost, Task.of(self.cnf, weights, self.node), roundings, limits)

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
        return self._task(weights)

    def _task(self, weights: Sequence[int]) -> Task:
        return _in_exact_numbers(Task.of(self.cnf, weights, self.node))

    def passes(self, limits: Limits) -> Passes:
        from sharp2sat._runs.sum_passes import SumPasses

        return SumPasses(self.cnf, self.node, _planned, limits.for_parts())


class _ClassRunner(Runner):
    name = "symmetry"

    def __init__(self, cnf: Cnf, node: Classes, quotient: "Quotient") -> None:
        self.cnf, self.node, self.quotient = cnf, node, quotient
        self.cost = Cost(cnf.variables, node.seconds)
        self._weighted: tuple[list[int], Runner] | None = None
        self._without_classes: Runner | None = None

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        from sharp2sat._runs.sum_forecasts import class_facts, forecast_of

        if other := self._other(weights, limits):
            return other.forecast(weights, limits)
        facts = class_facts(self.node, self.quotient)
        return forecast_of(self._task(weights), facts, _forecast, limits)

    def count(self, weights: Sequence[int], limits: Limits, modulus: int = 0) -> int:
        if other := self._other(weights, limits):
            return other.count(weights, limits, modulus)
        return _add_up(self.cost, self._task(weights), limits)

    def rounded(self, weights: Sequence[int], roundings: int, limits: Limits) -> "Decimal":
        if other := self._other(weights, limits):
            return other.rounded(weights, roundings, limits)
        return _add_up_rounded(self.cost, self._rounded_task(weights), roundings, limits)

    def divide(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
        if wish.totals:  # They need the orbits, which a task does not hold.
            return None
        if other := self._other(weights, limits):
            return other.divide(weights, wish, limits)
        return self._task(weights)

    def _other(self, weights: Sequence[int], limits: Limits) -> Runner | None:
        """The runner for weights that tell apart what has been merged."""
        if (known := self._weighted) and known[0] == weights:
            return known[1]
        if self.quotient.respects(weights, limits):
            return None
        from sharp2sat._planner.choice import for_weights

        choice = for_weights(self.node.fallback, self.cnf, weights, limits)
        self._weighted = known = list(weights), runner_for(self.cnf, choice, limits)
        return known[1]

    def _task(self, weights: Sequence[int]) -> Task:
        return _in_exact_numbers(self._rounded_task(weights))

    def _rounded_task(self, weights: Sequence[int]) -> Task:
        factors = self.quotient.factors(weights) or {self.quotient.leaves()[-1]: 0}
        cubes = [leaf.cube for leaf in factors]
        terms = Sum.over(cubes, Unplanned("auto", self.node.hint), self.node.seconds)
        return Task.of(self.cnf, weights, terms)._replace(factors=list(factors.values()))

    def passes(self, limits: Limits) -> Passes:
        from sharp2sat._runs.class_passes import ClassPasses

        def for_weights(weights: Sequence[int]) -> Passes | None:
            other = self._other(weights, limits)
            return other.checked_passes(limits) if other else None

        def without_classes() -> Passes:
            plain = self._without_classes or _planned(self.cnf, Unplanned(WITHOUT_SYMMETRY), limits)
            self._without_classes = plain
            return plain.checked_passes(limits)

        residual = Unplanned("auto", self.node.hint)
        return ClassPasses(self.quotient, residual, _planned, for_weights, without_classes, limits)


def _in_exact_numbers(task: Task) -> Task:
    """Its weights lengthen them, and with them the time."""
    seconds = lengthened(task.sum.seconds, task.weights)
    return task._replace(sum=task.sum._replace(seconds=seconds))


def count_cnf(cnf: Cnf, weights: Sequence[int], limits: Limits) -> int:
    return _count_factors(factors_of_cnf(cnf, weights, limits))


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


def _count_factors(factors: Iterator[Factor]) -> int:
    return product(
        power(runner.count(weights, limits), copies) for runner, weights, copies, limits in factors
    )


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
        tables = cast(_TableRunner, _planned(cnf, node, limits))
        count = tables.count(weights, limits, prime, keeper)
    else:
        count = _count_factors(_factors(cnf, node, weights, limits))
    limits.report(1)
    return factor * count % prime if prime else factor * count


def _totals_part(task: Task, prime: int, limits: Limits) -> int:
    """For a task of one term. Only whole tables are ever divided by primes."""
    cnf = Cnf(task.variables, ints(task.literals))
    if not prime:
        return as_one_value(_SumRunner(cnf, task.sum).passes(limits).exact_totals(task.weights))
    tables = cast(_TableRunner, _planned(cnf, task.sum.terms[0].node, limits))
    return as_one_value(tables.passes(limits).totals_modulo(task.weights, prime))


def _rounded_part(task: Task, number: int, roundings: int, limits: Limits) -> "Decimal":
    from sharp2sat._base.rounding import rounded_product

    if not (part := _part(task, number)):
        return as_decimal(0)
    cnf, node, weights, factor = part
    factors = list(_factors(cnf, node, weights, limits))
    return rounded_product([as_decimal(factor), rounded_factors(factors, roundings)])
