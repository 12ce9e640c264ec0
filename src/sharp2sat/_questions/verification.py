"""Checks a count by a second one that shares as little with it as possible."""

import logging
import math
import random
from array import array
from fractions import Fraction

from sharp2sat._base.errors import Error
from sharp2sat._formula.formula import Formula
from sharp2sat._questions.in_parts import divided
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._runs.sharing import cluster_at, complete


def verify(value: int | Fraction, formula: Formula, question: Question) -> int:
    """Counts again modulo a random prime, which it returns.

    The variables are renamed at random first, so that simplification, the plan and the kernels all
    take another path. Tables also work in residues, and not in the integers of the first count.
    """
    import gmpy2

    dice = random.SystemRandom()
    prime = int(gmpy2.next_prime(dice.randrange(1 << 60, 1 << 61)))
    if formula._helpers and question.fugacity is not None:  # Renaming mixes them with the others.
        question = _with_fugacity_as_weights(formula, question, question.fugacity)
    renamed, question = _renamed(formula._assuming(question.assumed), question, prime)
    with cluster_at(question.scheduler, question.limits) as cluster:
        work, scale = divided(Pipeline(renamed), question, cluster, prime)
        again = complete(work, None, cluster, question.limits.share(0, 1))
    multiplier = formula._multiplier
    first = value.numerator * scale.denominator * multiplier.denominator % prime
    second = again * multiplier.numerator * value.denominator % prime
    if first != second:
        raise Error(
            f"VERIFICATION FAILED: modulo {prime} the count gives {first}, and a second plan gives "
            f"{second}. Trust neither; suspect the hardware or a fault in sharp2sat, and report it"
        )
    logging.getLogger("sharp2sat").info("verified modulo the prime %d", prime)
    return prime


def _with_fugacity_as_weights(formula: Formula, question: Question, fugacity: Fraction) -> Question:
    weights = dict(question.weights or {})
    for v in range(1, formula.variables - formula._helpers + 1):
        weights[v], weights[-v] = fugacity * weights.get(v, 1), weights.get(-v, Fraction(1))
    return question._replace(weights=weights, fugacity=None)


def _renamed(formula: Formula, question: Question, seed: int) -> tuple[Formula, Question]:
    """Reverses the clauses, and permutes the variables by v -> av + b, which needs no table."""
    dice, literals = random.Random(seed), formula._literals
    size = max(max(literals, default=0), -min(literals, default=0), 1)
    shift = dice.randrange(size)
    while math.gcd(step := dice.randrange(size), size) != 1:
        pass

    def rename(x: int) -> int:
        if not 0 < abs(x) <= size:
            return x
        return ((abs(x) * step + shift) % size + 1) * (1 if x > 0 else -1)

    packed = array("i", map(rename, question.limits.polled(literals[::-1]))).tobytes()
    show = None if formula.show is None else tuple(sorted(map(rename, formula.show)))
    weights = question.weights and {rename(x): weight for x, weight in question.weights.items()}
    renamed = Formula._trusted(packed, formula.variables, show=show)
    return renamed, question._replace(assumed=(), weights=weights)
