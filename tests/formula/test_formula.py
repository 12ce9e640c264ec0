import pickle

import numpy as np
import pytest
from pysat.formula import CNF, WCNF

import sharp2sat as s2

CLAUSES = [(1, 2), (-2, 3)]


@pytest.mark.parametrize(
    "clauses",
    [
        [[1, 2], [-2, 3]],
        (iter(clause) for clause in CLAUSES),
        [(1, 2, 1), (-2, -2, np.int64(3))],
        np.array(CLAUSES, dtype=np.int8),
        np.asfortranarray(CLAUSES),
        CNF(from_clauses=CLAUSES),
    ],
)
def test_ways_to_give_clauses(clauses):
    assert s2.Formula(clauses) == s2.Formula(CLAUSES)


def test_units_empty_clauses_and_tautologies():
    assert s2.Formula([(1,), (), (2, 2), (3, -3)]).clauses == ((1,), (), (2,), (3, -3))
    assert s2.count([(1, -1, 3)]) == 8
    assert s2.count([]) == s2.count(np.zeros((0, 2), int)) == 1
    assert s2.count([()]) == 0


def test_pysat_keeps_its_unused_variables():
    cnf = CNF(from_clauses=CLAUSES)
    cnf.nv = 5
    assert s2.count(cnf) == 16


@pytest.mark.parametrize(
    ("clauses", "variables", "cause"),
    [
        ([(1, 2, 3)], None, "2-CNF"),
        ([(1, 0)], None, "no literal"),
        (np.array([(1, 0)]), None, "no literal"),
        ([(1, 2.0)], None, "integer"),
        ([(1, True)], None, "integer"),
        (np.ones((2, 2)), None, "integer"),
        ([1, 2], None, "list of literals"),
        ([(1, 2**70)], None, "at most"),
        (np.array([(1, 2**32 + 2)]), None, "at most"),
        ([(1, 4)], 3, "beyond"),
        ([], -1, "negative"),
        ("f.cnf", None, "read"),
        (None, None, "list of clauses"),
        (WCNF(), None, "plain CNF"),
    ],
)
def test_refusals(clauses, variables, cause):
    with pytest.raises(s2.InputError, match=cause):
        s2.Formula(clauses, variables)


def test_a_formula_is_an_immutable_value():
    clauses = np.array(CLAUSES, dtype=np.intc)
    formula = s2.Formula(clauses)
    clauses[0, 0] = 3
    assert pickle.loads(pickle.dumps(formula)) in {s2.Formula(CLAUSES)}
    with pytest.raises(AttributeError):
        formula.variables = 9
