import itertools

from support import all_models, random_formula

import sharp2sat as s2
from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._simplify.simplification import FALSE, TRUE, UNUSED, Simplified, simplify


def expanded(simplified):
    """The user's models, from those of the simplified formula."""
    cnf, images, _ = simplified
    signed = [(x // 2 + 1) * (1 if x & 1 else -1) for x in cnf.literals()]
    for model in all_models(cnf.variables, list(zip(signed[::2], signed[1::2], strict=True))):
        choices = []
        for v, image in enumerate(images, 1):
            holds = image == TRUE or (image >= 0 and (model[image // 2] > 0) == (image & 1))
            choices.append((-v, v) if image == UNUSED else (v if holds else -v,))
        yield from itertools.product(*choices)


def test_models_map_back_however_little_is_probed():
    for seed, effort in itertools.product(range(400), (0, 5, 10**6)):
        variables, clauses = random_formula(seed, 9)
        result = _kernels.simplify(variables, s2.Formula(clauses)._literals, effort, Limits().poll)
        found = sorted(expanded(Simplified(*result))) if result else []
        assert found == sorted(all_models(variables, clauses)), seed


def test_every_constant_variable_is_found():
    for seed in range(400):
        variables, clauses = random_formula(seed, 9)
        if simplified := simplify(s2.Formula(clauses, variables), Limits()):
            columns = zip(*all_models(variables, clauses), strict=True)
            assert [len(set(c)) == 1 for c in columns] == [
                i in (TRUE, FALSE) for i in simplified.images
            ]


def test_equivalent_literals_share_a_variable():
    cnf, images, unused = simplify(s2.Formula([(1, 2), (-1, -2), (2, 3)], 4), Limits())
    assert (cnf.variables, cnf.clauses, unused) == (2, 1, 1)
    assert images[0] == images[1] ^ 1


def test_implied_and_repeated_clauses_go():
    total_order = [(-a, b) for a, b in itertools.combinations(range(1, 30), 2)]
    assert simplify(s2.Formula(total_order * 2), Limits()).cnf.clauses == 28
