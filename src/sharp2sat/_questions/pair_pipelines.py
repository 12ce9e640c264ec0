"""The two ways to answer for a formula with pairs: by dense tables, and by helper variables."""

import math
import time
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.display import excerpt
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import polled
from sharp2sat._engines.dense import Dense, Effort
from sharp2sat._engines.dense_cells import Cells
from sharp2sat._formula.pairs import CONSTANT, Table
from sharp2sat._formula.weights import parse_weight
from sharp2sat._kernels import Cnf
from sharp2sat._planner.dense_orders import DenseOrders
from sharp2sat._plans.nodes import Leaf
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._simplify.assignment import ints
from sharp2sat._simplify.simplification import TRUE

if TYPE_CHECKING:
    from sharp2sat._simplify.helpers import Encoding

_QUICK = 0.05  # Seconds. Planning with helper variables would take about as long.
_ORDERS_SLOWNESS = 3  # Sums share one order, which is sought for a run of so many counts.
_MOST_DENSE_VARIABLES = 250_000  # The error of a rounded count is proven up to here.


class OnDense(NamedTuple):
    pipeline: Pipeline
    engine: Dense


class WithHelpers(NamedTuple):
    pipeline: Pipeline
    encoding: "Encoding"
    weights: dict[int, Fraction]  # By literal, for sums.


class PairPipelines:
    """Each is made when a question first needs it, and kept."""

    def __init__(self, plain: Pipeline) -> None:
        assert plain.formula._pairs
        self.plain, self.pairs = plain, plain.formula._pairs
        self._refuse_hidden_ends()
        self._cells: Cells | None = None
        self._dense: dict[tuple[float, float], OnDense | None] = {}
        self._with_helpers: WithHelpers | None = None

    def _refuse_hidden_ends(self) -> None:
        formula = self.plain.formula
        if formula.show is not None and (hidden := {*self.pairs.ends} - {CONSTANT, *formula.show}):
            name = formula._labels[min(hidden) - 1] if formula._labels else min(hidden)
            raise InputError(
                f"the projection hides {excerpt(name)}, which is an end of a weighted pair, so the "
                "models that it merges would differ in weight",
                advice="show that variable too",
            )

    def helpers(self, limits: Limits) -> WithHelpers:
        self._with_helpers = self._with_helpers or self._encode(limits)
        return self._with_helpers

    def _encode(self, limits: Limits) -> WithHelpers:
        from sharp2sat._base.exponentials import exponential
        from sharp2sat._simplify.helpers import PRODUCTS, SUMS, Encoding

        formula, pairs = self.plain.formula, self.pairs
        as_weight: Callable[[Fraction], Fraction]
        if pairs.beta is None:
            encoding, as_weight = Encoding(formula, pairs.tables, PRODUCTS, limits), Fraction
        else:
            logarithms = scaled_tables(pairs.tables, -parse_weight(pairs.beta))
            encoding, as_weight = Encoding(formula, logarithms, SUMS, limits), exponential
        weights = {x: as_weight(number) for x, number in limits.polled(encoding.by_literal.items())}
        for y, helper in limits.polled(encoding.helpers.items()):
            weights[y], weights[-y] = as_weight(helper.factor) - 1, Fraction(1)
        encoding.formula._multiplier *= weights.pop(CONSTANT, 1)
        pipeline = Pipeline(encoding.formula, self.plain.method, self.plain.saved)
        return WithHelpers(pipeline, encoding, weights)

    def for_sums(self, question: Question) -> tuple[Pipeline, Question]:
        pipeline, _, own = self.helpers(question.limits)
        given = question.weights or {}
        weights = {**own, **{x: weight * own.get(x, 1) for x, weight in given.items()}}
        return pipeline, question.without_pairs()._replace(weights=weights)

    def has_negative_weights(self, question: Question) -> bool:
        own = () if self.pairs.are_energies else self.pairs.cells
        return question.has_negative_weights or min(own, default=0) < 0

    def dense_if_quicker(self, question: Question, effort: Effort) -> OnDense | None:
        """Without a clause or a cell of 0, helper variables have the same states and more work."""
        limits = question.limits
        if self.plain.method != "auto" or question.in_parts or question.verify:
            return None
        simplified = self.plain.reduced(limits).simplified
        if not simplified or self.has_negative_weights(question):
            return None
        if not simplified.cnf.clauses and (self.pairs.are_energies or 0 not in self.pairs.cells):
            dense = self.dense(effort, limits)
        elif not (dense := self._dense_within(_QUICK, effort, limits)):
            pieces = self.helpers(limits).pipeline.pieces(limits.share(0, 0))
            rival = sum(piece.node.seconds for piece in pieces)
            dense = self._dense_within(rival, effort, limits)
        return dense if dense and dense.engine.fits(effort, limits) else None

    def _dense_within(self, seconds: float, effort: Effort, limits: Limits) -> OnDense | None:
        """The seconds are those of a count."""
        dense = self.dense(effort, limits, seconds)
        return dense if dense and dense.engine.cost.seconds <= seconds else None

    def dense(self, effort: Effort, limits: Limits, rival: float = math.inf) -> OnDense | None:
        """None without a variable, or if every order is far too wide. The formula has a model."""
        slowness = _ORDERS_SLOWNESS if effort.entry_bytes == 8 else effort.slowness
        if (slowness, rival) not in self._dense:
            self._dense[slowness, rival] = self._plan_dense(slowness, rival, limits)
        return self._dense[slowness, rival]

    def _plan_dense(self, slowness: float, rival: float, limits: Limits) -> OnDense | None:
        start, reduced = time.monotonic(), self.plain.reduced(limits)
        assert reduced.simplified
        if not 0 < reduced.size <= _MOST_DENSE_VARIABLES:
            return None
        if not (cells := self._cells):
            images = {CONSTANT: TRUE, **dict(zip(reduced.shown, reduced.images, strict=True))}
            cells = self._cells = Cells(self.pairs, ints(map(images.__getitem__, self.pairs.ends)))
        cnf = Cnf(reduced.size, reduced.simplified.cnf.literals())
        edges = cnf.literals().tolist()
        for a, b in zip(cells.ends[::2], cells.ends[1::2], strict=True):
            if a >= 0 and b >= 0 and a >> 1 != b >> 1:
                edges += (a, b)
        orders = self._orders(Cnf(reduced.size, ints(edges)), slowness, rival, limits)
        if not orders.layout:
            return None
        engine = Dense(cnf, cells, orders.layout, orders.origin)
        pipeline = self.plain.on_engine(engine, cnf, limits)
        pipeline.planning_seconds = time.monotonic() - start
        pipeline.for_saving = orders.as_plan()
        return OnDense(pipeline, engine)

    def _orders(self, graph: Cnf, slowness: float, rival: float, limits: Limits) -> DenseOrders:
        """A saved order was sought for sums, so a slower question still looks for a better one."""
        orders, saved = DenseOrders(graph), self.plain.saved
        node = saved.node_for(graph, limits) if saved else None
        if isinstance(node, Leaf) and node.hint.order:
            orders.offer(memoryview(ints(node.hint.order)), node.origin, limits)
        if not orders.layout or slowness > _ORDERS_SLOWNESS:
            orders.search(slowness, slowness * rival, limits)
        return orders


def scaled_tables(tables: list[Table], factor: Fraction) -> list[Table]:
    return [
        table._replace(cells=[factor * cell for cell in table.cells]) for table in polled(tables)
    ]
