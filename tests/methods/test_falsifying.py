import itertools
import random

import pytest
from methods.paper_cases import example, explained, models, path, random_forest, signed
from support import lattice, random_formula

import sharp2sat as s2
from sharp2sat.methods import falsifying as fa


def matching(string):
    choices = [{"0": [-v], "1": [v], "*": [-v, v]}[c] for v, c in enumerate(string, 1)]
    return [*itertools.product(*choices)]


def formulas(count, most_variables=9):
    for seed in range(count):
        variables, clauses = random_formula(seed, most_variables)
        yield s2.Formula(clauses + [()] * (seed % 40 == 39), variables)


def test_pairs_of_clauses():
    assert fa.count_falsifying([(1, 2), (3, 4)]) == 7
    assert fa.model_bounds([(1, 2), (3, 4)]) == (9, 9)
    for n in range(3, 8):
        assert fa.count_falsifying(s2.Formula([(1, 2), (2, 3)], n)) == 2 ** (n - 1) - 2 ** (n - 3)
        assert fa.count_falsifying(s2.Formula([(1, 2), (-2, 3)], n)) == 2 ** (n - 1)


@pytest.mark.parametrize("n", [3, 6, 200])
def test_stars_with_and_without_a_triangle(n):
    star = [(1, v) for v in range(2, n + 1)]
    assert fa.totally_dependent(star)
    assert not fa.totally_dependent([*star, (2, 3)])
    assert not fa.totally_dependent([*star, (1, -2)])
    assert fa.count_falsifying(star) == 2 ** (n - 1) - 1
    assert fa.count_falsifying([*star, (2, 3)]) == 2 ** (n - 1) - 1 + 2 ** (n - 3)
    assert fa.model_bounds(star) == (2 ** (n - 1) + 1,) * 2


def test_the_chord_makes_57_and_not_61():
    assert sum(fa.recurrence(example("falsifying-path"))[6]) == 53
    f, counter = example("falsifying-cycle"), fa.Counter(6)
    strings = ["01****", "*01***", "**01**", "***00*", "****00", "*0*0**"]
    assert [fa.string(clause, 6) for clause in f.clauses] == strings
    assert [counter.add(clause) for clause in f.clauses][-1] == 4
    assert (counter.falsifying, counter.models, fa.count_falsifying(f)) == (57, 7, 57)


def test_counts_covers_and_bounds_against_brute_force():
    for f in formulas(150):
        satisfying, (lower, upper) = models(f), fa.model_bounds(f)
        assert fa.count_falsifying(f) == 2**f.variables - len(satisfying)
        assert lower <= len(satisfying) <= upper
        covered = [a for string in fa.cover(f) for a in matching(string)]
        assert sorted(covered + satisfying) == matching("*" * f.variables)


def test_the_counter_against_brute_force():
    for f in formulas(100):
        counter, left = fa.Counter(f.variables), matching("*" * f.variables)
        for clause in f.clauses:
            before, left = len(left), [a for a in left if any(x in a for x in clause)]
            assert (counter.add(clause), counter.models) == (before - len(left), len(left))


def test_the_recurrences_against_brute_force():
    for seed in range(100):
        rng = random.Random(seed)
        n = rng.randint(2, 9)
        edges = [(rng.randrange(1, v), v) for v in range(2, n + 1)]
        f = s2.Formula([[v * rng.choice([-1, 1]) for v in edge] for edge in edges + edges[:1]])
        root = rng.randint(1, n)
        values = [model[root - 1] for model in models(f)]
        expected = tuple(2 ** (n - 1) - values.count(x) for x in (root, -root))
        assert fa.recurrence(f, root)[root] == expected
        f = signed(n, random_forest(n, rng), seed)
        assert fa.count_falsifying(f) == 2**f.variables - len(models(f))


def test_the_reduction_keeps_the_falsifying_assignments():
    rng = random.Random(0)
    for _ in range(100):
        sets = (rng.sample(range(1, 6), rng.randint(0, 4)) for _ in range(2))
        clause, other = ([v * rng.choice([-1, 1]) for v in chosen] for chosen in sets)
        pieces = [other, *fa.reduce(clause, other)]
        assert all(fa.independent(*pair) for pair in itertools.combinations(pieces, 2))
        before = {a for c in (clause, other) for a in matching(fa.string(c, 5))}
        assert sorted(a for c in pieces for a in matching(fa.string(c, 5))) == sorted(before)


def test_a_long_cycle_needs_no_strings():
    clauses = [*path(2000), (2000, 1)]
    assert 2**2000 - fa.count_falsifying(clauses) == s2.count(clauses)


def test_refusals():
    with pytest.raises(s2.LimitError, match=r"would need.*--method auto"):
        fa.count_falsifying(lattice(20, 20))
    with pytest.raises(s2.LimitError, match="would need"):
        fa.cover(path(200))
    with pytest.raises(s2.InputError, match="tautology"):
        fa.string((1, -1), 2)
    with pytest.raises(s2.InputError, match="beyond"):
        fa.Counter(2).add((1, 3))
    with pytest.raises(s2.InputError, match="cycle"):
        fa.recurrence(example("falsifying-cycle"))


def test_explanation():
    text = explained(example("falsifying-cycle"), "falsifying")
    assert "*0*0** (2 4) adds 4: *0001*" in text
    assert text.endswith("Of the 2^6 assignments, 57 falsify the formula.")
    assert "6: (26, 27), whose sum is 53" in explained(example("falsifying-path"), "falsifying")
    assert "more variables not shown" in explained(path(300), "falsifying")
