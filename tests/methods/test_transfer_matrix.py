import itertools
import math
import random

import pytest
from methods.paper_cases import example, explained, models, rows, signed
from support import KING, lattice, shuffled

import sharp2sat as s2
from sharp2sat.methods import transfer_matrix as tm

COLUMNS = [[1, 4, 7], [2, 5, 8], [3, 6, 9]]


def digits(text):
    return tuple(tuple(map(int, row)) for row in text.split())


def strip(height, cyclic=False):
    return tm.Strip(lattice(height, 2, wrap_rows=cyclic), rows(height, 2))


def test_the_classic_matrix_and_its_cube():
    m = tm.matrices(lattice(3, 4), rows(3, 4))
    assert m.models == 227
    m = tm.matrices([(-a, -b) for a, b in lattice(3, 4)], rows(3, 4))
    assert m.states[0] == digits("000 100 010 001 101")
    assert m.transfers == (digits("11111 10110 11011 11100 10100"),) * 3
    assert m.product == (
        (17, 12, 13, 12, 9),
        (12, 7, 10, 8, 5),
        (13, 10, 9, 10, 8),
        (12, 8, 10, 7, 5),
        (9, 5, 8, 5, 3),
    )


def test_example_1():
    m = tm.matrices(example("matrix-grid"))
    assert (m.theorem, m.models, m.closing, m.hadamard) == (1, 30, None, None)
    assert m.signs == ("+∓+", "-∓+", "+++")
    assert m.row_signs == (("+++", "+++"), ("--+", "-++"))
    assert m.states[:2] == (digits("000 010 001 110"), digits("100 010 101 110"))
    assert m.transfers == (digits("1110 1010 1100 1010"), digits("1011 1111 0001 1001 1101"))
    assert m.product == digits("3220 4230 1010 2120 3130")


def test_example_2():
    m = tm.matrices(example("matrix-cylinder"), COLUMNS)
    assert (m.theorem, m.models, m.row_signs[-1]) == (2, 17, ("+--", "++-"))
    assert m.closing == digits("0010 0010 0000 1111 1110")
    assert m.hadamard == digits("0020 0030 0000 2120 3130")


def test_example_3():
    m = tm.matrices(example("matrix-cylinder"), rows(3, 3))
    assert (m.theorem, m.models, m.signs) == (3, 17, ("+±∓", "∓±+", "∓+±"))
    assert m.states == (digits("010 001 011"), digits("000 100 010"), digits("100 001 101"))
    assert m.transfers == (digits("101 101 111"), digits("101 111 101"))
    assert m.product == digits("212 313 212")


def test_example_4():
    m = tm.matrices(example("matrix-torus"))
    assert (m.theorem, m.models) == (4, 15)
    assert (m.closing, m.hadamard) == (digits("011 111 111"), digits("012 313 212"))


@pytest.mark.parametrize("cycle", [False, True])
def test_states_and_matrices_are_those_that_phi_defines(cycle):
    for seed in range(15):
        rng = random.Random(seed)
        edges = lattice(4, 2, wrap_rows=cycle)
        m = tm.matrices([[v * rng.choice([-1, 1]) for v in e] for e in edges], rows(4, 2))
        for signs, states in zip(m.signs, m.states, strict=True):
            images = {v: tm.phi(signs, v) for v in itertools.product((0, 1), repeat=4)}
            ends = {v: (*w, w[0] * cycle) for v, w in images.items()}
            assert {*states} == {v for v, w in ends.items() if (1, 1) not in itertools.pairwise(w)}
            assert tm.states(signs, cycle=cycle) == states
        left, right = m.row_signs[0]
        for row, v in zip(m.transfers[0], m.states[1], strict=True):
            pairs = (zip(tm.phi(left, u), tm.phi(right, v), strict=True) for u in m.states[0])
            assert row == tuple(int((1, 1) not in pair) for pair in pairs)


def shapes(longest):
    for h, w, a, b in itertools.product(*[range(1, longest + 1)] * 2, *[(False, True)] * 2):
        if (h > 2 or not a) and (w > 2 or not b):
            yield h, w, a, b


def test_against_brute_force():
    for seed, (h, w, a, b) in enumerate([*shapes(4)] * 3):
        f = signed(h * w, lattice(h, w, wrap_rows=a, wrap_columns=b), seed)
        assert tm.count(f) == len(models(f)), seed


def test_every_shape_is_recognised_in_any_numbering():
    for seed, (h, w, a, b) in enumerate([*shapes(7)][1:]):
        clauses = shuffled(h * w, lattice(h, w, wrap_rows=a, wrap_columns=b), seed)
        layout = tm.recognise(clauses)
        assert sorted(v for row in layout for v in row) == [*range(1, h * w + 1)]
        if not a and not b:
            assert len(layout) == min(h, w)


def test_layouts_with_missing_clauses_in_both_directions():
    for seed in range(20):
        rng = random.Random(seed)
        edges = lattice(3, 4, wrap_rows=seed % 2, wrap_columns=seed % 4 > 1)
        f = signed(12, rng.sample(edges, 12), seed, shuffle=False)
        assert tm.count(f, rows(3, 4)) == len(models(f))
        if () not in f.clauses:
            for layout in (rows(3, 4), zip(*rows(3, 4), strict=True)):
                assert tm.matrices(f, layout).models << f.variables - 12 == len(models(f))


def test_a_long_grid_and_a_tall_one_with_few_states():
    clauses = shuffled(600, lattice(100, 6))
    assert tm.count(clauses) == strip(6).count(100) == s2.count(clauses)
    chains = [(a, -b) for a, b in lattice(70, 2)]
    assert tm.matrices(chains, rows(70, 2)).models == math.comb(72, 2)


@pytest.mark.parametrize("length", [1, 3, 4, 9, 70])
@pytest.mark.parametrize("cyclic", [False, True])
def test_strips_count_as_their_lattices(length, cyclic):
    f = s2.Formula(lattice(3, length, wrap_rows=cyclic))
    assert strip(3, cyclic).count(length) == s2.count(f)
    closed = lattice(3, length, wrap_rows=cyclic, wrap_columns=True)
    assert strip(3, cyclic).count(length, closed=True) == s2.count(closed)


def test_a_strip_with_few_models_is_counted_at_any_length():
    chains = tm.Strip([(a, -b) for a, b in lattice(3, 2)], rows(3, 2))
    assert chains.count(10**30) == math.comb(10**30 + 3, 3)


def test_entropy():
    constant = math.exp(11 * strip(11).entropy() - 10 * strip(10).entropy())
    assert constant == pytest.approx(1.5030480824, abs=1e-9)
    chains = tm.Strip([(a, -b) for a, b in lattice(8, 2)], rows(8, 2))
    assert chains.entropy() == 0
    assert tm.Strip([(1, 2), (1, -2), (-1, -2)], [[1, 2]]).entropy() == -math.inf


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tm.count(lattice(3, 3, KING)), "variable 5 has 8 neighbours"),
        (lambda: tm.count(lattice(3, 4)[1:]), "none was found"),
        (lambda: tm.count([(1, 4)], rows(2, 2)), "no neighbours"),
        (lambda: tm.count([(1, 4)], [[1, 2]]), "4 shares a clause"),
        (lambda: tm.count([(1, 4)], [[1, 4], [2]]), "one length"),
        (lambda: tm.count([(1, 4)], [[1, 4, 1]]), "twice"),
        (lambda: tm.count([(1, 4)], [1, 4]), "list of rows"),
        (lambda: tm.count([(1, 4)], [[1, 4, 5]]), "one of the 4 variables"),
        (lambda: tm.matrices([(1, 2), (3, 4)]), "one lattice"),
        (lambda: tm.phi("+-", [1]), "for each sign"),
        (lambda: tm.states("+x"), "sign string"),
        (lambda: tm.Strip([(1, 2), (1,)], [[1, 2]]), "different states"),
        (lambda: strip(2).count(0), "at least one column"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(s2.InputError, match=message):
        call()


def test_exponential_space_is_refused():
    with pytest.raises(s2.LimitError, match=r"would need.*--method auto"):
        tm.count(lattice(40, 40))
    with pytest.raises(s2.LimitError, match="would need"):
        tm.count(lattice(12, 12), memory="100K")
    with pytest.raises(s2.LimitError, match="would need"):
        strip(3).count(10**18)


def test_explanation():
    text = explained(example("matrix-cylinder"), "transfer-matrix")
    assert "Column 0: signs +∓+, states 000 010 001 110" in text
    assert "Cycle 0: signs +±∓, states 010 001 011" in text
    assert all(f"By theorem {k}, the count is the sum of entries: 17." in text for k in (2, 3))
    text = explained(lattice(9, 20), "transfer-matrix")
    assert "(73 more rows not shown)" in text
    assert text.count("\n") < 150
