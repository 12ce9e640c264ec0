"""Checks that a node from outside is a plan of a formula. One that passes cannot change an answer.

Any order of the variables is right, and so are any heights. A mirror is checked against the clauses
where it is used, and classes are derived anew from their recipe.
"""

from collections.abc import Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._plans.nodes import Classes, Cube, Hint, Leaf, Planned, Sum
from sharp2sat._simplify.assignment import FREE, Assignment


class Unsound(Exception):
    """Its text says what is wrong."""


def check(node: Planned, cnf: Cnf, limits: Limits) -> None:
    every = range(cnf.variables)
    if isinstance(node, Leaf):
        _check_hint(node.hint, cnf, every)
        if node.engine == "tables" and not node.hint.order:
            raise Unsound("tables have no order")
    elif isinstance(node, Classes):
        _check_hint(node.hint, cnf, every)
        if len(set(node.block).intersection(every)) < len(node.block):
            raise Unsound("a block is no set of the variables")
    else:
        _check_sum(node, cnf, limits)


def _check_hint(hint: Hint, cnf: Cnf, needed: Sequence[int]) -> None:
    ordered = set(hint.order)
    in_range = all(0 <= v < cnf.variables for v in ordered) and len(ordered) == len(hint.order)
    if ordered and not (in_range and ordered.issuperset(needed)):
        raise Unsound("an order does not have each variable once")
    if len(hint.heights) not in (0, cnf.variables):
        raise Unsound("the heights are not one for each variable")
    if hint.mirror and sorted(hint.mirror) != list(range(2 * cnf.variables)):
        raise Unsound("a mirror is no permutation of the literals")


def _check_sum(node: Sum, cnf: Cnf, limits: Limits) -> None:
    state = Assignment(cnf, limits)
    for cube, inner in node.terms:
        limits.poll()
        if not all(0 <= x < 2 * cnf.variables for x in cube) or not state.restart(cube):
            raise Unsound("a cube has no model")
        _check_hint(inner.hint, cnf, [v for v, value in enumerate(state.values) if value == FREE])
    if not _share_out_the_models([term.cube for term in node.terms], state):
        raise Unsound("the cubes of a sum do not share out the models")


def _share_out_the_models(cubes: list[Cube], state: Assignment) -> bool:
    """They do if they are the leaves of a decision tree, in which every missing branch fails."""
    pending: list[tuple[Cube, list[Cube]]] = [((), cubes)]  # A node, and the cubes below it.
    while pending:
        state.limits.poll()
        path, below = pending.pop()
        if not below:
            if state.restart(path):
                return False
        elif below != [path]:
            variables = {cube[len(path)] >> 1 for cube in below if cube != path}
            if path in below or len(variables) > 1:
                return False
            variable = variables.pop()
            for literal in (2 * variable, 2 * variable + 1):
                own = [cube for cube in below if cube[len(path)] == literal]
                pending.append(((*path, literal), own))
    return True
