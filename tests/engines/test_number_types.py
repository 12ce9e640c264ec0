"""Each number type of the tables: against its laws, and against the exact integers."""

import math
import random
from fractions import Fraction

import gmpy2
import pytest
from support import lattice, pieces_of, random_graph

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._base.residues import basis_of, chinese_remainders, primes_for, primes_of
from sharp2sat._engines import levels, polynomials, table_lanes, table_passes, table_sizes
from sharp2sat._engines.lanes import Lanes
from sharp2sat._engines.table_lanes import in_lanes
from sharp2sat._engines.tables import Tables
from sharp2sat._planner import symmetries
from sharp2sat._plans.nodes import Hint
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._runs import sharing, table_runner

LIMITS = Limits()
PRIMES = primes_for(1500, 4, LIMITS)


def tables_and_weights(seed, numbers):
    (piece, *_) = pieces_of(s2.plan(random_graph(24, 60, seed, 0.2), method="tables"))
    return piece.engine, random.Random(seed).choices(numbers, k=2 * piece.cnf.variables)


def by_lanes(tables, weights, way_down=None):
    lanes = Lanes(per_pass=20, side_by_side=2, seconds=0, memory=0)
    return in_lanes(tables, tables.whole_steps, weights, PRIMES, lanes, LIMITS, way_down)


def by_doubles(tables, weights, totals=False):
    return as_fractions(tables.kernel(LIMITS, tables.whole_steps).in_doubles(weights, 9000, totals))


def by_wide_numbers(tables, weights, totals=False):
    return as_fractions(tables.kernel(LIMITS, tables.whole_steps).in_wide_numbers(weights, totals))


def as_fractions(parts):
    return [
        Fraction(m) * Fraction(2) ** int(e) for m, e in zip(parts[::2], parts[1::2], strict=True)
    ]


@pytest.mark.parametrize("seed", range(12))
def test_lanes_are_a_ring(seed):
    """A count is linear in each variable's weights, and its totals are the two terms."""
    tables, weights = tables_and_weights(seed, [0, 1, 1, -1, 2**31 - 1, PRIMES[0], -(10**12)])
    (count,) = by_lanes(tables, weights)
    assert count == tables.count(weights, LIMITS)
    totals = by_lanes(tables, weights, (100, 1))
    for literal in range(0, len(weights), 7):
        alone = [0 if x == literal ^ 1 else weight for x, weight in enumerate(weights)]
        assert [totals[literal]] == by_lanes(tables, alone)
        assert totals[literal] + totals[literal ^ 1] == count


@pytest.mark.parametrize("kind", [by_doubles, by_wide_numbers])
@pytest.mark.parametrize("seed", range(12))
def test_rounded_numbers_keep_zero_and_scale_exactly(kind, seed):
    tables, weights = tables_and_weights(seed, [0, 1, 2, 3, 7, 1000, 999])
    (count,) = kind(tables, weights)
    assert count == pytest.approx(tables.count(weights, LIMITS), rel=1e-14, abs=0)
    assert kind(tables, [weight << 3000 for weight in weights]) == [
        count * 2 ** (1500 * len(weights))
    ]
    exact = by_lanes(tables, weights, (100, 1))
    assert kind(tables, weights, totals=True) == pytest.approx(exact, rel=1e-13, abs=0)


def test_doubles_give_up_beyond_their_range_and_their_roundings():
    tables, weights = tables_and_weights(1, [1, 10**100])
    kernel = tables.kernel(LIMITS, tables.whole_steps)
    assert kernel.in_doubles(weights, 9000, False) is None
    assert kernel.in_doubles([], 10, False) is None


def test_levels_are_a_semiring():
    rng = random.Random(1)

    def times(x, y):
        return levels.joined(x, y, int.__add__, 3)

    for _ in range(200):
        x, y, z = (
            levels.best_of([(rng.randrange(6), rng.randrange(3)) for _ in range(5)], 3)
            for _ in "xyz"
        )
        assert times(x, y) == times(y, x)
        assert times(times(x, y), z) == times(x, times(y, z))
        assert times(x, levels.best_of(y + z, 3)) == levels.best_of(times(x, y) + times(x, z), 3)


@pytest.mark.parametrize("most", [1, 2, 5])
def test_leading_coefficients_are_the_best_levels_or_give_way(most):
    """Scores of 2 and 3 leave gaps, and long weights overflow the ties."""
    for seed in range(40):
        numbers = [0, 1, 1, 1, 3, 2**30] if seed % 2 else [1]
        tables, weights = tables_and_weights(seed, numbers)
        scores = random.Random(seed).choices([0, 0, 1, 1, 1, 2, 3][: 3 + seed % 5], k=len(weights))
        whole = tables.count(polynomials.shifted(weights, scores, 150), LIMITS)
        expected = levels.best_of(enumerate(polynomials.unpacked(whole, 150)), most)
        kernel = tables.kernel(LIMITS, tables.whole_steps)
        assert kernel.levels(weights, scores, most) == expected, seed


def test_the_best_levels_may_lie_apart():
    star = [(-1, -v) for v in range(2, 12)] + [(a, b) for a in range(2, 12) for b in (1, -12)]
    formula = s2.Formula([*star, (-13, 1), (-13, -14), (-14, 1), (-12, -14), (-12, -13)])
    sizes = [(k, count) for k, count in enumerate(s2.count_by_size(formula)) if count]
    assert sizes[-2][0] - sizes[-3][0] > 1
    assert s2.best(formula, top=3, method="tables").top == sizes[:-4:-1]


def test_digits_are_coefficients_of_either_sign():
    rng = random.Random(1)
    for _ in range(200):
        bound = rng.choice([1, 127, 128, 2**64])
        width = polynomials.digit_width(bound)
        coefficients = [*rng.choices([0, 1, -1, bound, -bound], k=5), rng.choice([bound, -bound])]
        number = polynomials.packed(coefficients, width)
        assert number == sum(x << 8 * width * k for k, x in enumerate(coefficients))
        assert polynomials.unpacked(number, width) == coefficients


@pytest.mark.parametrize("seed", range(12))
def test_totals_at_points_are_those_of_the_polynomials(seed, monkeypatch):
    monkeypatch.setattr(table_sizes, "_SHARE_FOR_POLYNOMIALS", 0)
    tables, weights = tables_and_weights(seed, [0, 1, 1, 1, 1, -1, 7, -(10**12)])
    rng, width = random.Random(seed), 200
    sizes = rng.choices([0, 0, 1, 2], k=len(weights))
    factors = {sum(sizes) // 2 + k: rng.choice([1, -5, 10**20]) for k in range(-2, seed % 4)}
    passes = table_passes.TablePasses(tables, LIMITS, None, lambda *_: tables)
    whole = passes.exact_totals(polynomials.shifted(weights, sizes, width))
    assert passes.exact_totals(weights, SizeFactors(sizes, factors)) == [
        sum(factors.get(k, 0) * x for k, x in enumerate(polynomials.unpacked(total, width)))
        for total in whole
    ]


def test_a_product_of_primes_comes_apart():
    for group in (PRIMES[:3], PRIMES[5:45]):
        assert primes_of(math.prod(group)) == group
        assert [x % group[1] for x in basis_of(group)[:3]] == [0, 1, 0]


@pytest.mark.parametrize("primes", [1, 2, 3, 7, 50])
def test_residues_give_back_the_integers_of_least_magnitude(primes):
    moduli = PRIMES[:primes]
    most = math.prod(moduli) // 2
    rng = random.Random(primes)
    values = [0, 1, -1, most, -most, *(rng.randint(-most, most) for _ in range(20))]
    congruent = [[x % prime + prime * rng.randint(-3, 3) for x in values] for prime in moduli]
    assert chinese_remainders(moduli, congruent, LIMITS) == values


@pytest.fixture
def always_in_lanes(monkeypatch):
    monkeypatch.setattr(table_lanes, "_DEAR", 0)
    monkeypatch.setattr(table_lanes, "_COMBINED_IN_THE_KERNEL", 11)
    monkeypatch.setattr(table_lanes, "term_limbs", lambda weights: math.inf)
    monkeypatch.setattr(table_passes, "_WORTH_LANES", 0)
    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-7)


@pytest.mark.parametrize("memory", [None, "1M"])
def test_polynomials_in_lanes(memory, always_in_lanes):
    clauses = lattice(9, 9)
    tables, search = s2.plan(clauses, method="tables"), s2.plan(clauses, method="search")
    for options in ({}, {"weights": {1: -2, -1: "1/3"}}):
        assert tables.count_by_size(memory=memory, **options) == search.count_by_size(**options)
    assert tables.marginals(size=20) == search.marginals(size=20)


def test_long_totals_get_a_second_race(always_in_lanes, monkeypatch):
    monkeypatch.setattr(table_runner, "_WORTH_A_SECOND_RACE", 0)
    clauses, fugacity = lattice(9, 9), 10**30
    expected = s2.marginals(clauses, fugacity=fugacity, method="search")
    plan = s2.plan(clauses, method="tables")
    before = plan.sample(5, seed=1)
    assert plan.marginals(fugacity=fugacity) == expected
    assert plan.sample(5, seed=1) == before


def test_a_polynomial_goes_on_from_its_checkpoint(always_in_lanes, tmp_path):
    clauses, expected = lattice(9, 9), s2.count_by_size(lattice(9, 9))

    def stop(done):
        if 0.5 < done < 1 and len(list(tmp_path.glob("part-*"))) > 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        s2.count_by_size(clauses, method="tables", checkpoint=tmp_path, progress=stop)
    kept = len(list(tmp_path.glob("part-*")))
    assert s2.count_by_size(clauses, checkpoint=tmp_path) == expected
    assert kept < len(list(tmp_path.glob("part-*")))
    assert s2.count(clauses, size=30, checkpoint=tmp_path, fugacity=2) == expected[30] << 30
    with pytest.raises(s2.InputError, match="another formula"):
        s2.count(clauses, checkpoint=tmp_path)


def test_the_way_down_uses_a_mirror(monkeypatch):
    for name in ("WORTH_LOADING", "NEAR", "FAR"):
        monkeypatch.setattr(symmetries, name, 0)
    plan = s2.plan(lattice(17, 17), method="tables")
    (tables,) = (piece.engine for piece in pieces_of(plan))
    assert tables.mirror
    exact, count = plan.marginals(), plan.count()
    assert all(exact[v] * count == plan.count(assume=[v]) for v in (1, 20, 145, 280))
    assert plan.best(top=2).top == [(145, 1), (144, 146)]
    for memory in (None, "3M"):
        rounded = plan.marginals(exact=False, memory=memory)
        assert list(map(float, rounded.values())) == pytest.approx(list(exact.values()), rel=1e-11)


@pytest.mark.parametrize("start", [1.09 * 2**30, 1.9 * 2**30])
def test_a_group_of_large_primes_is_recovered_from_its_product(start):
    group = [int(gmpy2.next_prime(int(start)))]
    while len(group) < 256:
        group.append(int(gmpy2.next_prime(group[-1])))
    assert primes_of(math.prod(group)) == group


def test_lanes_leave_room_for_the_distinct_weights():
    formula = s2.generate("grid", 8)
    limits = Limits()
    cnf = Pipeline(formula).reduced(limits).simplified.cnf
    tables = Tables.along(cnf, Hint(tuple(range(64))), limits, "")
    steps = tables.lane_steps(())
    alike, distinct = (
        table_lanes.lanes_for(tables, steps, weights, 64, 2**30, 1)
        for weights in ([3] * 128, range(1, 129))
    )
    assert distinct.memory - alike.memory == pytest.approx(127 * 4 * alike.per_pass)
