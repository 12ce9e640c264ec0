"""Lattices: their strips, the bounds on their constants, and the two commands."""

import itertools
import json
import math
import random
from fractions import Fraction

import pytest

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._strips import constants
from sharp2sat._strips.reflections import reflected

STRIPS = constants._Strips(None, Limits())


def first(bounds, number=3):
    return list(itertools.islice(bounds, number))


def reflection_bounds(lattice, number):
    mirrored = reflected(lattice._tiling, STRIPS.limits)
    uppers = first(constants._even_cylinders(mirrored.tiling, STRIPS), number)
    return max(first(constants._ratios(mirrored, STRIPS), 2 * number)), min(uppers)


def slow_bounds(lattice, number):
    lowers = first(constants._seamed_strips(lattice._tiling, STRIPS), number)
    return max(lowers, default=0), min(
        first(constants._free_strips(lattice._tiling, STRIPS), number)
    )


@pytest.mark.parametrize("name", ["grid", "king", "triangular"])
def test_strips_are_the_generated_lattices(name):
    expected = [s2.count(s2.generate(name, (5, n))) for n in range(1, 7)]
    assert s2.lattice(name).strip(5).terms(6) == expected


def test_wrapped_strips_are_cylinders_and_close_to_tori():
    cylinder = s2.lattice("grid").strip(5, wrap=True)
    assert cylinder.count(7) == s2.count(s2.generate("cylinder", (5, 7)))
    assert cylinder.count(200, closed=True) == s2.count(s2.generate("torus", (5, 200)))


def test_the_kagome_lattice_is_the_honeycombs_line_graph():
    matchings = s2.lattice("honeycomb", problem="matchings").strip(4, wrap=True)
    assert s2.lattice("kagome").strip(4, wrap=True).count(5, True) == matchings.count(5, True)


@pytest.mark.parametrize(
    ("name", "problem", "published", "gap"),
    [
        ("grid", None, 1.5030480824753323, 1e-4),
        ("king", None, 1.342643951124, 1e-2),
        ("triangular", None, 1.3954859724793027, 1e-3),
        ("honeycomb", None, 1.5464407087875614, 1e-4),
        ("grid", "matchings", math.exp(0.66279897), 1e-4),
    ],
)
def test_published_constants(name, problem, published, gap):
    lattice = s2.lattice(name, problem=problem)
    lower, upper = reflection_bounds(lattice, 5)
    assert lower <= published <= upper < lower + gap
    lower, upper = slow_bounds(lattice, 5)
    assert 1 < lower <= published <= upper < 1.2 * published
    lower, upper = lattice.growth(timeout=0.3)
    assert lower - 1e-8 <= published <= upper + 1e-8


def test_reflection_bounds_of_random_lattices_agree_with_those_that_need_none():
    found = 0
    for seed in range(60):
        rng = random.Random(seed)
        variables = rng.randint(1, 2)

        def links(most, rng=rng, variables=variables):
            ends = [rng.choices(range(1, variables + 1), k=2) for _ in range(rng.randint(0, most))]
            return [tuple(-v if rng.random() < 0.85 else v for v in pair) for pair in ends]

        cell = s2.Formula(links(1), variables, weights={1: rng.choice([1, 3]), -1: 1})
        lattice = s2.lattice(cell, links(2), links(2), links(1), links(1))
        lower, upper = slow_bounds(lattice, 4)
        assert lower <= upper, seed
        if reflected(lattice._tiling, STRIPS.limits):
            found += 1
            closer = reflection_bounds(lattice, 2)
            assert max(lower, closer[0]) <= min(upper, closer[1]), seed
    assert found > 20


@pytest.mark.parametrize(
    "lattice",
    [
        s2.lattice("king", problem="matchings"),
        s2.lattice("triangular", problem="matchings"),
    ],
)
def test_no_reflection_is_claimed_where_there_is_none(lattice):
    assert reflected(lattice._tiling, STRIPS.limits) is None
    lower, upper = lattice.growth(timeout=0.3)
    assert 1 < lower < upper < 2 * lower


def test_lattices_with_few_models_or_none():
    one = s2.Formula(variables=1)
    checkered = s2.lattice(one, [(1, 1), (-1, -1)], [(1, 1), (-1, -1)]).growth(timeout=0.5)
    assert 0.999 < checkered.lower <= 1 <= checkered.upper < 1.001
    assert s2.lattice(s2.Formula([(1,)]), up=[(-1, -1)]).growth() == (0, 0)
    assert s2.lattice(one).growth(fugacity=3).lower == pytest.approx(4)


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: s2.lattice("cubic"), "must be one of"),
        (lambda: s2.lattice("grid", "matchings"), "its own vertices and links"),
        (lambda: s2.lattice("grid").strip(0), "at least 1"),
        (lambda: s2.lattice([]), "empty"),
        (lambda: s2.lattice(s2.Formula(pair_weights={(1, 2): 3})), "pair weights"),
        (lambda: s2.lattice("grid").growth(fugacity=-1), "negative"),
    ],
)
def test_bad_input(ask, words):
    with pytest.raises(s2.InputError, match=words):
        ask()


def test_the_commands(run, tmp_path):
    assert run("strip", "grid", 3, "--terms", 3)[:2] == (0, "5\n17\n63\n")
    assert run("strip", "grid", 3, "--terms", 2, "--output", "b-file")[1] == "1 5\n2 17\n"
    assert run("strip", "grid", 3, "--recurrence")[1] == "2, 6, 0, -1\n"
    assert run("strip", "grid", 1, "--generating-function")[1] == "(1 + x)/(1 - x - x^2)\n"
    assert run("strip", "grid", 4, "--wrap", "--count", 4, "--closed")[1] == "743\n"
    assert run("strip", "grid", 1, "--marginals")[1] == "variable,probability\n0,0.2763932023\n"
    bounds = json.loads(run("strip", "grid", 1, "--fugacity", 2, "--output", "json")[1])
    assert Fraction(bounds["lower"]) <= 2 <= Fraction(bounds["upper"])
    assert run("strip", "king", 4, "--plot", tmp_path / "density.svg")[:2] == (0, "")
    assert "fugacity" in (tmp_path / "density.svg").read_text()
    status, out, _ = run("lattice", "grid", "--problem", "matchings", "--timeout", 1)
    lower, upper = (float(line.split()[1]) for line in out.splitlines())
    assert (status, lower < 1.9402154, upper > 1.9402153) == (0, True, True)


def test_cells_from_files(run, file_with):
    rung, links = file_with("p cnf 2 1\n-1 -2 0\n"), file_with("# links\n-1 -1\n-2 -2\n", "links")
    for given in ("-1 -1, -2 -2", links):
        assert run("strip", rung, "--links", given, "--terms", 3)[1] == "3\n7\n17\n"
    assert run("strip", rung, "--links", "-1 -1", "--links", "-2 -2", "--count", 5)[1] == "99\n"
    assert "is no file" in run("strip", rung, "--links", "missing.txt")[2]
    assert run("strip", rung, 2, "--right", links, "--up", "-2 -1", "--count", 4)[1] == "1234\n"
    edge = file_with("source,target\na,b\n", "cell.csv")
    assert (
        run("strip", edge, "--links", "b a", "--problem", "matchings", "--terms", 3)[1]
        == "2\n5\n13\n"
    )
    assert run("strip", edge, "--links", "b a", "--problem", "down-sets", "--count", 3)[1] == "7\n"
    assert run("lattice", edge, "--right", "b a", "--up", "b a", "--timeout", 0.5)[0] == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["grid"], "needs a width"),
        (["gird", 3], "none of the lattices"),
        (["grid", 3, "--output", "b-file"], "--terms"),
        (["grid", 3, "--terms", 2, "--fugacity", "1/2", "--output", "b-file"], "integers"),
        (["grid", 3, "--closed"], "--count"),
        (["grid", 3, "--growth", "--recurrence"], "not allowed"),
    ],
)
def test_bad_commands(run, arguments, words):
    status, _, err = run("strip", *arguments)
    assert (status, words in err) == (2, True)
