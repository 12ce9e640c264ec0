"""Lists the models without counting them.

Whenever propagation in a satisfiable 2-CNF meets no conflict, what is left has a model. So the
search below never enters a dead end, and the delay between two models is polynomial.
"""

from collections.abc import Iterator

from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.question import Question
from sharp2sat._questions.rows import row_maker
from sharp2sat._questions.weighting import assumed_literals, satisfiable
from sharp2sat._simplify.assignment import FREE, Assignment


def model_rows(pipeline: Pipeline, question: Question) -> Iterator[bytes]:
    reduced = pipeline.reduced(question.limits)
    reduced.require_room(question.limits)
    return _rows(reduced, question)


def _rows(reduced: Reduced, question: Question) -> Iterator[bytes]:
    limits = question.limits
    if not reduced.simplified or not satisfiable(reduced, question):
        return
    state = Assignment(reduced.simplified.cnf, limits, reduced.size)
    for literal in assumed_literals(reduced, question):
        if (image := reduced.images[literal >> 1]) >= 0:
            state.assign(image ^ (literal & 1) ^ 1)
    row_of = row_maker(reduced, range(reduced.size))
    untried: list[tuple[int, int]] = []  # A variable that may yet be 0, and the trail before it.
    variable = 0
    while True:
        # Simplification leaves a model with every variable 1, so trying that first seldom fails.
        while (variable := state.values.find(FREE, variable)) >= 0:
            limits.poll()
            mark = len(state.trail)
            if state.assign(2 * variable + 1):
                untried.append((variable, mark))
            else:
                state.assign(2 * variable)
        yield row_of(bytes(state.values))
        while True:
            limits.poll()
            if not untried:
                return
            variable, mark = untried.pop()
            state.undo(mark)
            if state.assign(2 * variable):
                break
