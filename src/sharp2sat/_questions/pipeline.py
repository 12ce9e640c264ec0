"""A formula on its way to an answer: simplified, then planned, then run piece by piece."""

import functools
import time
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from sharp2sat import _kernels
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._formula.formula import Formula
from sharp2sat._kernels import Cnf
from sharp2sat._plans.nodes import Piece, Product
from sharp2sat._questions.papers import check_engine
from sharp2sat._questions.question import Question
from sharp2sat._simplify.assignment import ints
from sharp2sat._simplify.simplification import UNUSED, Simplified, simplify

if TYPE_CHECKING:
    from sharp2sat._engines.protocol import Engine
    from sharp2sat._plans.storing import SavedPlan
    from sharp2sat._runs.pieces import Execution, Run

_BYTES_PER_VARIABLE = 300

_T = TypeVar("_T")


def is_implicit(formula: Formula, method: str) -> bool:
    """Whether an engine takes the graph itself, and no clauses."""
    return _keeps_graph(formula, "cliques", "matchings") and method == "auto"


def _keeps_graph(formula: Formula, *problems: str) -> bool:
    origin = formula._origin
    if not origin or origin.ends is None or formula.show is not None:
        return False
    return origin.problem in problems


def _implicit_engine(formula: Formula, limits: Limits) -> "Engine":
    from sharp2sat._engines.networks import Cliques, Matchings

    origin = formula._origin
    assert origin
    assert origin.ends is not None
    graph = origin.vertices, memoryview(origin.ends).cast("i")
    if origin.problem == "cliques":
        return Cliques(_kernels.Network(*graph, limits.poll), origin.vertices, origin.edges)
    forest = _kernels.forest(*graph)
    assert forest
    return Matchings(forest, origin.edges, origin.edges)


class Reduced:
    """A formula projected and simplified. Answers speak of its shown variables, counted from 0."""

    def __init__(self, formula: Formula, limits: Limits, method: str = "auto") -> None:
        self.formula = formula
        self.shown: Sequence[int] = range(1, formula.variables + 1)
        self.implicit: Engine | None = None  # It stands for clauses that are never built.
        self.simplified: Simplified | None
        if is_implicit(formula, method):
            self.implicit = _implicit_engine(formula, limits)
            self.simplified = Simplified(
                Cnf(formula.variables, ints()), ints(range(1, 2 * formula.variables, 2)), 0
            )
            return
        if formula.show is not None:
            from sharp2sat._simplify.projection import project

            self.shown, formula = formula.show, project(formula, limits)
        self.simplified = simplify(formula, limits)

    @property
    def visible(self) -> int:
        """So many shown variables come before the helpers."""
        return len(self.shown) - self.formula._helpers

    @functools.cached_property
    def names(self) -> Sequence[Hashable]:
        """Of the visible variables."""
        if (labels := self.formula._labels) is None:
            return self.shown[: self.visible]
        if self.formula.show is None:
            return labels
        return [labels[v - 1] for v in self.shown[: self.visible]]

    def by_name(self, by_variable: Sequence[_T]) -> dict[Hashable, _T]:
        """From a list for all shown variables."""
        return dict(zip(self.names, by_variable[: self.visible], strict=True))

    def sizes(self) -> list[int]:
        """By shown literal, what it adds to a model's size."""
        return [0, 1] * self.visible + [0, 0] * self.formula._helpers

    @functools.cached_property
    def images(self) -> Sequence[int]:
        """For each shown variable a literal or a constant. Unused variables are numbered last."""
        assert self.simplified
        cnf, images, unused = self.simplified
        fresh = iter(range(2 * cnf.variables + 1, 2 * self.size, 2))
        return [next(fresh) if x == UNUSED else x for x in images] if unused else images

    @property
    def size(self) -> int:
        """The variables that `images` refers to."""
        return self.simplified.cnf.variables + self.simplified.unused if self.simplified else 0

    def require_room(self, limits: Limits) -> None:
        size = _BYTES_PER_VARIABLE * len(self.shown)
        require_memory(size, "an entry for each variable", "only a plain count needs none", limits)


class Pipeline:
    """Each stage is made when a question first needs it, under that question's limits, and kept."""

    def __init__(
        self, formula: Formula, method: str = "auto", saved: "SavedPlan | None" = None
    ) -> None:
        self.formula, self.method, self.saved = formula, method, saved
        self.planning_seconds, self.planning_bytes = 0.0, 0  # As measured.
        self._reduced: Reduced | None = None
        self._execution: Execution | None = None
        self._with_unused: Execution | None = None
        self._down_sets: Pipeline | None = None
        self.for_saving: Product | None = None  # Dense tables' order, which is in no piece.
        self.for_cases: object = None  # What `evaluate` keeps from call to call.
        self.for_pairs: object = None  # The pipelines that heed the pairs, as this does not.

    def on_engine(self, engine: "Engine", cnf: Cnf, limits: Limits) -> "Pipeline":
        """With one piece, whose `cnf` is the simplified formula with its unused variables."""
        import copy

        from sharp2sat._runs.pieces import Execution

        reduced = copy.copy(self.reduced(limits))
        reduced.simplified = Simplified(cnf, ints(reduced.images), 0)
        pipeline = Pipeline(self.formula, self.method)
        pipeline._reduced = reduced
        pipeline._execution = Execution.on_engine(engine, cnf)
        return pipeline

    def for_counting(self, question: Question, size: int | None = None) -> "Pipeline":
        """For antichains that of the down-sets, if the question cannot tell the two apart."""
        plain = not (question.weighted or question.assumed) and size is None
        if not plain or not _keeps_graph(self.formula, "antichains"):
            return self
        from sharp2sat._formula.graphs.problems import down_sets_for

        self._down_sets = self._down_sets or Pipeline(
            down_sets_for(self.formula), self.method, self.saved
        )
        return self._down_sets

    @property
    def is_left_to_the_planner(self) -> bool:
        """Whether there is no plan yet, and none has been asked for."""
        return self.method == "auto" and not self.saved and not self._execution

    def reduced(self, limits: Limits) -> Reduced:
        self._reduced = self._reduced or Reduced(self.formula, limits, self.method)
        return self._reduced

    def execution(self, limits: Limits, with_unused: bool = False) -> "Execution":
        """The variables that no clause uses may form a last piece."""
        if not self._execution:
            start = time.monotonic()
            self._execution = self._plan(limits)
            self.planning_seconds = time.monotonic() - start
            self.planning_bytes = limits.observed.most_resident
            limits.foresee("")
        reduced = self.reduced(limits)
        if not with_unused or not reduced.simplified or not (unused := reduced.simplified.unused):
            return self._execution
        if not self._with_unused:
            self._with_unused = self._execution.with_unused(reduced.size - unused, unused, limits)
        return self._with_unused

    def plan_if_quick(self, seconds: float, limits: Limits) -> bool:
        """Whether planning and the count each take so long at most. Only then is the plan kept,
        since one that was made in haste may be far from the best."""
        try:
            execution = self._plan(limits.shortened(seconds))
        except LimitError:
            limits.poll()
            return False
        if sum(piece.node.seconds for piece in execution.plan.pieces) >= seconds:
            return False
        self._execution = execution
        limits.foresee("")
        return True

    def _plan(self, limits: Limits) -> "Execution":
        # A small formula needs no plan, and takes far less time than these imports.
        from sharp2sat._planner.pieces import plan_pieces
        from sharp2sat._runs.pieces import Execution

        check_engine(self.method)
        reduced = self.reduced(limits)
        cnf = reduced.simplified.cnf if reduced.simplified else Cnf(0, ints())
        if reduced.implicit:
            return Execution.on_engine(reduced.implicit, cnf, implicit=True)
        method = self.method if reduced.simplified else "auto"
        saved = self.saved.node_for if self.saved else None
        return Execution(plan_pieces(cnf, method, limits, saved=saved))

    def pieces(self, limits: Limits, with_unused: bool = False) -> Sequence[Piece]:
        return self.execution(limits, with_unused).plan.pieces

    def planned(self, limits: Limits) -> Reduced:
        """Makes both stages."""
        self.execution(limits)
        return self.reduced(limits)

    def runs(
        self, limits: Limits, with_unused: bool = True, weights: Sequence[int] | None = None
    ) -> Iterator["Run"]:
        """Given the `weights`, pieces that are copies under them make one run."""
        return self.execution(limits, with_unused).runs(limits, weights)
