"""Random questions with their answers by brute force."""

import math
import random
from fractions import Fraction

from support import all_models, random_formula

import sharp2sat as s2

ENGINES = ["auto", "tables", "search", "branches"]


class Case:
    """A random question. Even seeds ask a plan, odd ones the one-call functions."""

    def __init__(self, seed, method, signed):
        rng = random.Random(f"case {seed}")
        n, clauses = random_formula(seed, 10)
        variables = range(1, n + 1)
        show = sorted(rng.sample(variables, rng.randint(0, n))) if rng.random() < 0.35 else None
        values = [0, 1, 2, 3, Fraction(1, 3), Fraction(7, 10), 10**25] + [
            -1,
            Fraction(-2, 3),
        ] * signed
        weights = {}
        for v in variables if rng.random() < 0.5 else ():
            if rng.random() < 0.6:
                weights[v], weights[-v] = rng.choices(values, k=2)
        assume = [rng.choice([v, -v]) for v in variables if rng.random() < 0.08]
        fugacity = rng.choice([None, None, None, Fraction(3, 2)])
        self.options = {"assume": assume, "fugacity": fugacity}
        self.formula = s2.Formula(clauses, n, show=show)
        if weights and rng.random() < 0.5:
            self.options["weights"] = weights
        elif weights:
            self.formula = s2.Formula(clauses, n, show=show, weights=weights)
        self.shown = list(variables) if show is None else show
        self.weighted, self.seed, self.method = bool(weights or fugacity), seed, method
        models = all_models(n, clauses + [(x,) for x in assume])
        self.table = {
            model: math.prod(weights.get(x, 1) * (fugacity or 1) ** (x > 0) for x in model)
            for model in {tuple(model[v - 1] for v in self.shown) for model in models}
        }
        self.total = sum(self.table.values())

    def ask(self, question, *arguments, **options):
        options |= self.options
        if self.seed % 2 == 0:
            return getattr(s2.plan(self.formula, method=self.method), question)(
                *arguments, **options
            )
        options |= {} if question == "models" else {"method": self.method}
        return getattr(s2, question)(self.formula, *arguments, **options)


def cases(method, signed=False, seeds=300):
    return (Case(seed, method, signed) for seed in range(seeds))


def size(model):
    return sum(x > 0 for x in model)
