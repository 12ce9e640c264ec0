"""Measures the groups of `sharp2sat/_base/rates.py`, on one thread.

It prints the clock's seconds over the counted ones. Multiply a group's rates by its factor to fit
them to this machine. Factors that are all alike need no change.
"""

import time
from collections.abc import Callable

from measure import publish, table

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import NANOSECOND, UNGUIDED, effort_of, settings_for
from sharp2sat._kernels import Cnf, Search
from sharp2sat._planner import diagrams
from sharp2sat._planner.heuristics import Rated, Shape, given
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import for_planning
from sharp2sat._simplify.assignment import ints
from sharp2sat._simplify.simplification import simplify
from sharp2sat._symmetry.forms import Form

LIMITS = Limits(threads=1)
NARROW = [("grid", "24x24"), ("regular", "150x3"), ("cylinder", "14x200"), ("king", "22x22")]
WIDE = [("gnp", "200x10"), ("regular", "1000x3"), ("queen", "16x16"), ("grid", "100x100")]
SYMMETRIC = [("hypercube", 8), ("torus", "30x30"), ("halved-cube", 8)]


def cnf_of(family: str, size: object) -> Cnf:
    return simplify(s2.generate(family, size, shuffle=True), LIMITS).cnf


def best_order(shape: Shape) -> Rated:
    found = (shape.rated(each, 0, float("inf"), LIMITS)[0] for each in shape.heuristics())
    return min(found, key=lambda rated: rated.seconds)


def factor(work: Callable[[], float]) -> float:
    """`work` returns its counted seconds."""
    start = time.process_time()
    counted = work()
    return (time.process_time() - start) / counted


def heuristics(cnf: Cnf) -> float:
    shape = Shape(cnf)
    return factor(lambda: sum(shape.rated(x, 0, 1e30, LIMITS)[1] for x in shape.heuristics()))


def rating(cnf: Cnf) -> float:
    shape = Shape(cnf)
    order = given("", best_order(shape).order)
    return factor(lambda: shape.rated(order, 0, 1e30, LIMITS) and shape.rating_seconds)


def sizing(cnf: Cnf) -> float:
    shape = Shape(cnf)
    rated = best_order(shape)
    return factor(lambda: diagrams.build_tables(shape, rated, False, 10, LIMITS)[1])


def filling(cnf: Cnf, foreseen_by_rating: bool = False) -> float:
    shape = Shape(cnf)
    rated = best_order(shape)
    tables, _ = diagrams.build_tables(shape, rated, True, 10, LIMITS)
    predicted = rated.seconds if foreseen_by_rating else tables.seconds
    return factor(lambda: tables.count((), LIMITS) and predicted)


def dense(cnf: Cnf) -> float:
    ends = cnf.literals()
    plan = s2.plan(s2.ising({}, dict.fromkeys(zip(ends[::2], ends[1::2], strict=True), 0.5)))
    planned, _ = for_planning(plan._pipeline, Question(LIMITS, pairs=plan._pipeline.formula._pairs))
    return factor(lambda: plan.log_count(threads=1) and planned.pieces(LIMITS)[0].node.seconds)


def search(cnf: Cnf, guided: bool = False) -> float:
    order = Shape(cnf).greedy.find(0, 1, LIMITS)[0] if guided else UNGUIDED
    kernel = Search(cnf, (), settings_for(cnf, order, 1 << 30), LIMITS.poll)

    def advance() -> float:
        kernel.advance(effort_of(0.5), 1, LIMITS.poll)
        return kernel.work * NANOSECOND

    return factor(advance)


def symmetry(cnf: Cnf) -> float:
    def label() -> float:
        form = Form(cnf, ints(), LIMITS)
        form.group(LIMITS)
        return form.seconds

    label()  # It loads the library.
    return factor(label)


GROUPS = [
    ("The kernels' own count of ordering and rating", heuristics, NARROW + WIDE),
    ("Orders", rating, NARROW),
    ("Diagrams", sizing, NARROW),
    ("Tables, as a rating foresees them", lambda cnf: filling(cnf, True), NARROW),
    ("Tables, once their diagrams are known", filling, NARROW),
    ("Dense tables", dense, [("grid", "20x20"), ("regular", "140x3"), ("cylinder", "16x100")]),
    ("The plain search", search, WIDE),
    ("The guided search", lambda cnf: search(cnf, True), WIDE),
    ("Symmetry", symmetry, SYMMETRIC),
]

if __name__ == "__main__":
    rows = []
    for name, measure, families in GROUPS:
        factors = sorted(measure(cnf_of(*family)) for family in families)
        rows.append(
            [name, *(f"{x:.1f}" for x in (factors[0], factors[len(factors) // 2], factors[-1]))]
        )
    publish("rates", table("Rates|Least factor|Median|Greatest", rows))
