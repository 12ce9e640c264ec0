"""The papers' examples, and random formulas on a given graph."""

import random
from pathlib import Path

from support import all_models, flipped, shuffled

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat.methods import _registry

EXAMPLES = Path(__file__).parents[2] / "examples" / "papers"


def example(name):
    return s2.read(EXAMPLES / f"{name}.cnf")


def explained(formula, method):
    formula = formula if isinstance(formula, s2.Formula) else s2.Formula(formula)
    return "\n".join(_registry.explain(formula, method, Limits()))


def models(formula):
    return all_models(formula.variables, formula.clauses)


def path(variables):
    return [(v, v + 1) for v in range(1, variables)]


def random_forest(variables, rng):
    return [(rng.randrange(1, v), v) for v in range(2, variables + 1) if rng.random() < 0.9]


def signed(variables, edges, seed, shuffle=True):
    """Random signs on these edges; at times also parallel, unit, empty and idle clauses."""
    rng = random.Random(seed)
    positive = rng.choice([0.5, 0.8, 0.95])

    def clause(*ends):
        return tuple(abs(v) if rng.random() < positive else -abs(v) for v in ends)

    clauses = [clause(*edge) for edge in edges]
    if rng.random() < 0.5:
        clauses += [clause(*edge) for edge in edges * 2 if rng.random() < 0.1]
        clauses += [clause(v) for v in range(1, variables + 1) if rng.random() < 0.08]
        variables += rng.randint(0, 2)
        clauses += [(v, -v) for v in range(1, variables + 1) if rng.random() < 0.1]
        clauses += [()] * (rng.random() < 0.05)
    clauses = flipped(variables, clauses, seed)
    return s2.Formula(shuffled(variables, clauses, seed) if shuffle else clauses, variables)


def rows(height, width):
    return [[r * width + c + 1 for c in range(width)] for r in range(height)]
