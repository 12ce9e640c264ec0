"""Lists the models without counting them.

Whenever propagation in a satisfiable 2-CNF meets no conflict, what is left has a model. So the
search below never enters a dead end, and the delay between two models is polynomial.
"""

from collections.abc import Iterator

from sharp2sat._answers.compiled import Reduced
from sharp2sat._answers.rows import row_maker
from sharp2sat._answers.weighting import assumed_literals, satisfiable
from sharp2sat._conditioning import FREE, Assignment
from sharp2sat._conditions import Conditions
from sharp2sat._limits import Limits


def model_rows(reduced: Reduced, conditions: Conditions, limits: Limits) -> Iterator[bytes]:
    if not reduced.simplified or not satisfiable(reduced, conditions, limits):
        return
    reduced.require_room(limits)
    state = Assignment(reduced.simplified.cnf, limits, reduced.size)
    for literal in assumed_literals(reduced, conditions, limits):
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
