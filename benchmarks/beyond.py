"""Bounds and estimates: how tight they are, how honest, and beside ApproxMC."""

import itertools
import math
import random
import statistics
import subprocess
import sys
import time
from collections import Counter
from unittest import mock

from measure import SCRATCH, publish, table

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._beyond.remainder import Remainder
from sharp2sat._beyond.sampling import sampled
from sharp2sat._questions import approximate
from sharp2sat._questions.pipeline import Reduced
from sharp2sat._questions.question import read_question
from sharp2sat._questions.weighting import weigh, with_unused
from sharp2sat._runs.executor import count_cnf

Case = tuple[str, s2.Formula, dict[str, object]]  # A name, a formula and the options of its count.

SEEDS, SEEDS_FOR_MARGINALS, SECONDS = 16, 6, 0.25
# A family, its size, whether it has signs, and a fugacity.
ONE_PHASE = [
    ("grid", 16, False, 1),
    ("king", 14, True, 1),
    ("queen", 10, False, 1),
    ("knight", 9, False, 1),
    ("regular", "140x3", False, 1),
    ("gnp", "90x15", False, 1),
    ("unit-disk", "400x8", False, 1),
    ("planted", "300x600", False, 1),
    ("tree", 500, True, 2),
    ("cube-matchings", 5, False, 1),
    ("halved-cube", 7, False, 1),
    ("boolean-lattice", 6, False, 1),
    ("kreweras-lattice", 5, False, 1),
    ("dyck-lattice", 6, False, 1),
]
TWO_PHASES = [
    ("hypercube", 6, False, 1),
    ("hypercube", 6, False, 10),
    ("folded-cube", 6, False, 3),
    ("torus", 12, False, 20),
    ("grid", 13, False, 100),
    ("knight", 9, False, 10),
    ("regular", "120x3", False, 50),
    ("queen", 10, False, 1000),
]
# Random graphs with a phase for each side: the sides' sizes, the chance of an edge between two of
# them, and the sides' fugacities.
UNEQUAL_SIDES = [
    ((40, 48), 0.17, (1, 1)),
    ((36, 48), 0.11, (1, 1)),
    ((45, 50), 0.22, (1, 1)),
    ((50, 56), 0.3, (1, 1)),
    ((60, 64), 0.5, (1, 1)),
    ((40, 50), 0.3, ("1/2", "1/2")),
    ((40, 43), 0.17, (3, 3)),
]
OTHER_NEAR_TIES = [
    ((30, 60), 0.25, (3, 1)),
    ((20, 60), 0.3, (6, 1)),
    ((40, 42, 44), 0.5, (1, 1, 1)),
    ((30, 32, 35), 0.3, (1, 1, 1)),
    ((25, 26, 28, 30), 0.35, (1, 1, 1, 1)),
]
PUBLISHED = {  # OEIS A287227, A000372 and A045310.
    ("queen", 16): 8870886701401,
    ("boolean-lattice", 8): 56130437228687557907788,
    ("cube-matchings", 6): 7174574164703330195841,
}
APPROXMC = """
import sys, pyapproxmc, sharp2sat
counter = pyapproxmc.Counter(seed=1)
for clause in sharp2sat.read(sys.argv[1]).clauses:
    counter.add_clause(list(clause))
cells, hashes = counter.count()
print(cells << hashes)
"""


def generated(family: str, size: int | str, signs: bool, fugacity: int) -> Case:
    formula = s2.generate(family, size, signs=signs, shuffle=True)
    return f"{family} {size} {fugacity}", formula, {"fugacity": fugacity}


def multipartite(sizes: tuple[int, ...], chance: float, fugacities: tuple[int | str, ...]) -> Case:
    dice = random.Random(0)
    sides = [side for side, size in enumerate(sizes) for _ in range(size)]
    dice.shuffle(sides)
    pairs = itertools.combinations(enumerate(sides, 1), 2)
    clauses = [(-u, -v) for (u, a), (v, b) in pairs if a != b and dice.random() < chance]
    weights = {v: fugacities[side] for v, side in enumerate(sides, 1)}
    weights |= {-v: 1 for v in weights}
    return f"{sizes} {chance} {fugacities}", s2.Formula(clauses, len(sides)), {"weights": weights}


KINDS = [
    ("One phase", generated, ONE_PHASE),
    ("Two equal phases, or frozen", generated, TWO_PHASES),
    ("Bipartite, with unequal sides", multipartite, UNEQUAL_SIDES),
    ("Near-ties by weights, or of three or four sides", multipartite, OTHER_NEAR_TIES),
]


def simplified(formula: s2.Formula, options: dict[str, object]) -> Remainder:
    limits = Limits(threads=1)
    reduced = Reduced(formula, limits)
    by_literal, _ = weigh(reduced, read_question(formula, limits, **options))
    weights, _ = with_unused(reduced, by_literal, limits)
    cnf = type(reduced.simplified.cnf)(reduced.size, reduced.simplified.cnf.literals())
    return Remainder(cnf, weights)


def outcomes(name: str, formula: s2.Formula, options: dict[str, object]) -> list[tuple[str, float]]:
    """Of the samplers alone, without the exact count and the proven bounds, each with its width."""
    remainder = simplified(formula, options)
    truth = math.log(count_cnf(remainder.cnf, remainder.weights, Limits(threads=1)))
    found = []
    for seed in range(SEEDS):
        limits = Limits(threads=1, timeout=SECONDS)
        verdict = sampled(remainder, random.Random(seed), limits)
        outcome = "held" if verdict.trusted else "doubted"
        if not verdict.low <= truth <= verdict.high:
            outcome = "missed"
        found.append((outcome, verdict.high - verdict.low))
    print(name, dict(Counter(outcome for outcome, _ in found)))
    return found


def coverage() -> str:
    rows = []
    for name, make, cases in KINDS:
        found = [outcome for case in cases for outcome in outcomes(*make(*case))]
        tally = Counter(outcome for outcome, _ in found)
        width = statistics.median(width for outcome, width in found if outcome == "held")
        counts = [tally[outcome] for outcome in ("held", "doubted", "missed")]
        rows.append([name, len(found), *counts, f"{math.exp(width):.2f}"])
    header = "Formulas|Runs|Held the count|Said not to be trusted|Missed the count|High over low"
    return table(header, rows)


def marginal_outcomes(name: str, formula: s2.Formula, options: dict[str, object]) -> Counter[str]:
    """Of the Markov chains alone, for each variable and seed."""
    truth, tally = s2.marginals(formula, exact=False, **options), Counter[str]()
    for seed in range(SEEDS_FOR_MARGINALS):
        with mock.patch.object(approximate, "runs_in_reach", return_value=()):
            found = s2.estimate_marginals(formula, seed=seed, threads=1, timeout=SECONDS, **options)
        for variable, own in found.items():
            if not own.reliable:
                tally["doubted"] += 1
            elif not own.exact:
                tally["held" if own.low <= truth[variable] <= own.high else "missed"] += 1
    print(name, dict(tally))
    return tally


def marginals() -> str:
    rows = []
    for name, make, cases in KINDS:
        tally = sum((marginal_outcomes(*make(*case)) for case in cases), Counter[str]())
        rows.append([name, *(f"{tally[outcome]:,}" for outcome in ("held", "doubted", "missed"))])
    return table("Formulas|Held the marginal|Said not to be trusted|Missed it", rows)


def approxmc() -> str:
    rows = []
    for (family, size), truth in PUBLISHED.items():
        formula, path = s2.generate(family, size, shuffle=True, seed=1), SCRATCH / "approximate.cnf"
        s2.write(formula, path)
        start, own = time.perf_counter(), s2.estimate(formula, timeout=5, seed=1)
        rows.append([f"{family} {size}", f"{time.perf_counter() - start:.1f}"])
        rows[-1].append(f"{own.estimate / truth - 1:+.2%}")
        start, command = time.perf_counter(), [sys.executable, "-c", APPROXMC, path]
        try:
            peer = int(subprocess.check_output(command, timeout=30))
            rows[-1] += f"{time.perf_counter() - start:.1f}", f"{peer / truth - 1:+.2%}"
        except subprocess.TimeoutExpired:
            rows[-1] += ">30", "no answer"
    return table("Formula|sharp2sat (s)|Error|ApproxMC (s)|Error", rows)


def bounds() -> str:
    rows = []
    for family, size in (("regular", "600x3"), ("grid", "60x60"), ("regular", "6000x3")):
        lower, upper = s2.bounds(s2.generate(family, size, shuffle=True), timeout=20)
        rows.append([f"{family} {size}", f"{upper / lower:.5g}"])
    return table("Formula|Upper over lower, in 20 s", rows)


if __name__ == "__main__":
    for section in (bounds, coverage, marginals, approxmc):
        if section.__name__ in sys.argv or len(sys.argv) == 1:
            publish(section.__name__, section())
