"""Lists the models without counting them.

Whenever propagation in a satisfiable 2-CNF meets no conflict, what is left has a model. So the
search below never enters a dead end, and the delay between two models is polynomial. With a given
size it may, and then the counts by size take over.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sharp2sat._base.errors import LimitError, advise_instead_of_bounds
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import within
from sharp2sat._questions.antichains import maximal_vertices
from sharp2sat._questions.optimum import all_tied
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.question import Question
from sharp2sat._questions.rows import row_maker
from sharp2sat._questions.weighting import assumed_literals, gathered, satisfiable
from sharp2sat._simplify.assignment import FREE, Assignment
from sharp2sat._simplify.simplification import TRUE

_DEAD_ENDS = 2000  # In a row, after which the models of one size are counted.
_SHARE_REMEMBERED = 0.1  # Of the memory, for the models that were listed before that.
_BYTES_PER_ROW = 100


def model_rows(pipeline: Pipeline, question: Question, size: int | None = None) -> Iterator[bytes]:
    if (down_sets := pipeline.for_counting(question, size)) is not pipeline:
        return maximal_vertices(pipeline.formula, model_rows(down_sets, question))
    reduced = pipeline.reduced(question.limits)
    reduced.require_room(question.limits)
    return _without_bounds_as_advice(_rows(pipeline, reduced, question, size))


def _without_bounds_as_advice(rows: Iterator[bytes]) -> Iterator[bytes]:
    """The rows come after the call has returned, so it cannot reword their errors."""
    try:
        yield from rows
    except LimitError as error:
        advise_instead_of_bounds(error, "")
        raise


def _rows(
    pipeline: Pipeline, reduced: Reduced, question: Question, size: int | None
) -> Iterator[bytes]:
    if not satisfiable(reduced, question):
        return
    if reduced.implicit and size is not None:  # It has no clauses to search.
        yield from _counted(pipeline, question, size)
    elif reduced.implicit:
        with within(question.limits):
            tied = all_tied(pipeline, question)
        yield from tied.rows(question.limits)
    elif size is None:
        yield from (row for row in _Search(reduced, question, None).rows() if row is not None)
    else:
        yield from _of_size(pipeline, reduced, question, size)


def _counted(pipeline: Pipeline, question: Question, size: int) -> Iterator[bytes]:
    from sharp2sat._questions.one_size import OneSize
    from sharp2sat._questions.optimum import allowed_weights

    limits = question.limits
    with within(limits):
        allowed = allowed_weights(pipeline.planned(limits), question)
        models = OneSize(pipeline, allowed, size, limits)
    return models.rows(models.count)


def _of_size(
    pipeline: Pipeline, reduced: Reduced, question: Question, size: int
) -> Iterator[bytes]:
    limits, listed, dead_ends = question.limits, set[bytes](), 0
    room = _SHARE_REMEMBERED * limits.memory // (_BYTES_PER_ROW + len(reduced.shown))
    for row in _Search(reduced, question, size).rows():
        dead_ends = dead_ends + 1 if row is None else 0
        if row is not None:
            if len(listed) < room:
                listed.add(row)
            yield row
        elif dead_ends > _DEAD_ENDS + reduced.size and len(listed) < room:
            try:
                counted = _counted(pipeline, question, size)
            except LimitError:  # Out of reach, so the search is all that there is.
                limits.poll()
                room = 0
                continue
            yield from (row for row in counted if row not in listed)
            return


class _Sizes(NamedTuple):
    """Of the models that extend a partial assignment."""

    least: int
    most: int
    with_ones: int  # Simplification sees to it that setting every free variable to 1 gives a model.


class _Search:
    def __init__(self, reduced: Reduced, question: Question, size: int | None) -> None:
        assert reduced.simplified
        self.reduced, self.size, self.limits = reduced, size, question.limits
        self.state = Assignment(reduced.simplified.cnf, self.limits, reduced.size)
        for literal in assumed_literals(reduced, question):
            if (image := reduced.images[literal >> 1]) >= 0:
                self.state.assign(image if literal & 1 else image ^ 1)
        self.sizes: list[_Sizes] = []  # By the trail's length.
        if size is not None:
            self._prepare_sizes(self.limits)

    def _prepare_sizes(self, limits: Limits) -> None:
        self.adds = adds = gathered(self.reduced, [0, 1] * len(self.reduced.shown), sum, limits)
        pairs = list(zip(adds[:-2:2], adds[1:-2:2], strict=True))
        free = sum(map(min, pairs)), sum(map(max, pairs)), sum(true for _, true in pairs)
        self.sizes = [_Sizes(*(adds[TRUE] + size for size in free))]

    def _first(self, variable: int) -> int:
        """The literal to try first. The value 1 always leaves a model, so 0 comes first only if it
        brings that model's size nearer to the one that is wanted."""
        zero, one = 2 * variable, 2 * variable + 1
        if self.size is None:
            return one
        lacking, gain = self.size - self.sizes[-1].with_ones, self.adds[zero] - self.adds[one]
        return zero if lacking * gain > 0 else one

    def _fits(self, mark: int) -> bool:
        """Whether the size is still possible. The trail is new from `mark` on."""
        if self.size is None:
            return True
        del self.sizes[mark + 1 :]
        for v in self.state.trail[mark:]:
            literal = 2 * v + self.state.values[v]
            least, most, with_ones = self.sizes[-1]
            gain = self.adds[literal] - self.adds[literal ^ 1]
            with_ones += self.adds[literal] - self.adds[literal | 1]
            self.sizes.append(_Sizes(least + max(gain, 0), most + min(gain, 0), with_ones))
        return self.sizes[-1].least <= self.size <= self.sizes[-1].most

    def rows(self) -> Iterator[bytes | None]:
        """None stands for a dead end."""
        state, row_of = self.state, row_maker(self.reduced, range(self.reduced.size))
        untried: list[tuple[int, int]] = []  # A literal that may yet hold, and the trail before it.
        variable, alive = 0, self._fits(0)
        while True:
            while alive and (variable := state.values.find(FREE, variable)) >= 0:
                self.limits.poll()
                mark, literal = len(state.trail), self._first(variable)
                if state.assign(literal) and self._fits(mark):
                    untried.append((literal ^ 1, mark))
                else:
                    state.undo(mark)
                    alive = state.assign(literal ^ 1) and self._fits(mark)
            yield row_of(bytes(state.values)) if alive else None
            self.limits.poll()
            if not untried:
                return
            literal, mark = untried.pop()
            state.undo(mark)
            variable, alive = literal >> 1, state.assign(literal) and self._fits(mark)
