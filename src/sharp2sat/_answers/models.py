"""Lists the models without counting them.

Whenever propagation in a satisfiable 2-CNF meets no conflict, what is left has a model. So the
search below never enters a dead end, and the delay between two models is polynomial.
"""

from collections.abc import Iterator

from sharp2sat._answers.compiled import Reduced
from sharp2sat._answers.rows import row_maker
from sharp2sat._answers.weighting import assumed_literals, satisfiable
from sharp2sat._conditions import Conditions
from sharp2sat._limits import Limits

_FREE = 2


class _Assignment:
    def __init__(self, variables: int, clause_ends: memoryview) -> None:
        self.values = bytearray([_FREE]) * variables
        self.trail: list[int] = []
        self.implied: dict[int, list[int]] = {}
        for a, b in zip(clause_ends[::2], clause_ends[1::2], strict=True):
            self.implied.setdefault(a ^ 1, []).append(b)
            self.implied.setdefault(b ^ 1, []).append(a)

    def assign(self, literal: int) -> bool:
        """Propagates. After a conflict nothing has changed, and the result is False."""
        mark, pending = len(self.trail), [literal]
        while pending:
            variable, value = divmod(literal := pending.pop(), 2)
            if self.values[variable] == _FREE:
                self.values[variable] = value
                self.trail.append(variable)
                pending += self.implied.get(literal, ())
            elif self.values[variable] != value:
                self.undo(mark)
                return False
        return True

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            self.values[self.trail.pop()] = _FREE


def model_rows(reduced: Reduced, conditions: Conditions, limits: Limits) -> Iterator[bytes]:
    if not reduced.simplified or not satisfiable(reduced, conditions, limits):
        return
    reduced.require_room(limits)
    state = _Assignment(reduced.size, reduced.simplified.cnf.literals())
    for literal in assumed_literals(reduced, conditions, limits):
        if (image := reduced.images[literal >> 1]) >= 0:
            state.assign(image ^ (literal & 1) ^ 1)
    row_of = row_maker(reduced, range(reduced.size))
    untried: list[tuple[int, int]] = []  # A variable that may yet be 0, and the trail before it.
    variable = 0
    while True:
        # Simplification leaves a model with every variable 1, so trying that first seldom fails.
        while (variable := state.values.find(_FREE, variable)) >= 0:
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
