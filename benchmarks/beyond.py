"""Bounds and estimates: how tight they are, how honest, and beside ApproxMC."""

import math
import random
import subprocess
import sys
import time
from fractions import Fraction

from measure import SCRATCH, publish, table

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._beyond.remainder import Remainder
from sharp2sat._beyond.sampling import sampled
from sharp2sat._questions.pipeline import Reduced
from sharp2sat._questions.question import Question
from sharp2sat._questions.weighting import weigh, with_unused

SEEDS, SECONDS = 16, 0.25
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


def outcomes(family: str, size: int | str, signs: bool, fugacity: int) -> list[str]:
    """The samplers alone, without the exact count and the proven bounds."""
    formula, limits = s2.generate(family, size, signs=signs, shuffle=True), Limits()
    reduced = Reduced(formula, limits)
    by_literal, _ = weigh(reduced, Question(limits, fugacity=Fraction(fugacity)))
    weights, constant = with_unused(reduced, by_literal, limits)
    cnf = type(reduced.simplified.cnf)(reduced.size, reduced.simplified.cnf.literals())
    truth = math.log(int(s2.count(formula, fugacity=fugacity))) - math.log(constant)
    found = []
    for seed in range(SEEDS):
        verdict = sampled(Remainder(cnf, weights), random.Random(seed), Limits(timeout=SECONDS))
        trusted = "held" if verdict.high < math.inf else "doubted"
        found.append(trusted if verdict.low <= truth <= verdict.high else "missed")
    print(family, size, fugacity, *(found.count(x) for x in ("held", "doubted", "missed")))
    return found


def coverage() -> str:
    rows = []
    for name, cases in (("One phase", ONE_PHASE), ("Two phases, or frozen", TWO_PHASES)):
        found = [outcome for case in cases for outcome in outcomes(*case)]
        rows.append(
            [name, *map(str, (len(found), *map(found.count, ("held", "doubted", "missed"))))]
        )
    return table("Formulas|Runs|Held the count|Said not to be trusted|Missed the count", rows)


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
    for section in (bounds, coverage, approxmc):
        if section.__name__ in sys.argv or len(sys.argv) == 1:
            publish(section.__name__, section())
