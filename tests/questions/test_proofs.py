"""Our proofs must pass the checker, and the checker must never print a wrong count."""

import ast
import gzip
import math
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from support import all_models, dimacs, flipped, lattice, random_formula, random_graph, shuffled

import sharp2sat as s2
from sharp2sat import _check
from sharp2sat._simplify import simplification


@pytest.fixture
def checked(tmp_path):
    """The checker's count for these texts, or None if it does not accept them."""

    def checked(cnf, proof):
        (tmp_path / "checked.cnf").write_text(cnf)
        (tmp_path / "checked").write_text(proof)
        try:
            return _check.check(str(tmp_path / "checked.cnf"), str(tmp_path / "checked"))
        except (_check.Rejected, _check.Unreadable):
            return None

    return checked


@pytest.fixture
def proof_of(tmp_path):
    def proof_of(variables, clauses):
        s2.certify(s2.Formula(clauses, variables), tmp_path / "proof")
        return (tmp_path / "proof").read_text()

    return proof_of


def tangled(seed):
    """Rich in equivalences, failed literals and contradictions."""
    dice = random.Random(seed)
    variables = dice.randint(1, 10)
    literals = [x for v in range(1, variables + 1) for x in (v, -v)]
    clauses = [tuple(dice.choices(literals, k=2)) for _ in range(dice.randint(0, 2 * variables))]
    return variables, clauses + [(-a, -b) for a, b in clauses if dice.random() < 0.2]


@pytest.mark.parametrize("probing", [True, False])
@pytest.mark.parametrize("make", [random_formula, tangled])
def test_proofs_give_the_count(make, probing, checked, proof_of, monkeypatch):
    if not probing:
        monkeypatch.setattr(simplification, "_PROBING_EFFORT", -(10**9))
    for seed in range(150):
        variables, clauses = make(seed)
        count = checked(dimacs(variables, clauses), proof_of(variables, clauses))
        assert count == len(all_models(variables, clauses)), seed


@pytest.mark.parametrize(
    ("variables", "clauses"),
    [
        (81, lattice(9, 9)),
        (1200, flipped(1200, lattice(3, 400), 1)),
        (1500, shuffled(1500, lattice(2, 750))),
        (1400, random_graph(1400, 850, 3, implications=0.4)),
    ],
    ids=["grid", "long", "ladder", "sparse"],
)
def test_beyond_brute_force(variables, clauses, checked, proof_of, monkeypatch):
    monkeypatch.setattr(_check, "BLOCK", 700)
    count = checked(dimacs(variables, clauses), proof_of(variables, clauses))
    assert count == s2.count(s2.Formula(clauses, variables))


def test_a_path_gets_a_shallow_proof(proof_of):
    depths = {}
    for words in map(str.split, proof_of(5000, lattice(1, 5000)).splitlines()):
        if words[1] in ("p", "s"):
            arguments = words[3:] if words[1] == "p" else words[3:5]
            depths[words[2]] = 1 + max(depths.get(word, 0) for word in arguments)
    assert max(depths.values()) < 8 * math.log2(5000)


def test_a_chain_of_failed_literals_has_a_linear_proof(checked, proof_of):
    clauses = shuffled(2001, [*((-v, v + 1) for v in range(1, 2001)), (-2000, -2001)])
    proof = proof_of(2001, clauses)
    assert checked(dimacs(2001, clauses), proof) == 2
    assert len(proof) < 100 * 2001


def damaged(text, dice):
    """With a word or a line changed, dropped, repeated or moved."""
    lines = [line.split() for line in text.splitlines()]
    place = dice.randrange(len(lines))
    words, way = lines[place], dice.randrange(9)
    at = dice.randrange(len(words))
    if way == 0:
        del lines[place]
    elif way == 1:
        lines.insert(dice.randrange(len(lines)), lines.pop(place))
    elif way == 2:
        del lines[place:]
    elif way == 3:
        del words[at]
    elif way == 4:
        words.insert(at, dice.choice(dice.choice(lines)))
    elif way == 5:
        words[at] = dice.choice(dice.choice(lines))
    elif words[at].isalpha():
        words[at] = dice.choice("apsr")
    else:
        words[at] = str([-int(words[at]), int(words[at]) + 1, int(words[at]) - 1][way - 6])
    return "".join(" ".join(words) + "\n" for words in lines)


def proven_formulas(proof_of):
    for seed in range(60):
        variables, clauses = tangled(seed) if seed % 2 else random_formula(seed, 7)
        yield seed, variables, clauses, proof_of(variables, clauses)


def test_a_damaged_proof_never_gives_another_count(checked, proof_of):
    rejected = 0
    for seed, variables, clauses, proof in proven_formulas(proof_of):
        cnf, dice = dimacs(variables, clauses), random.Random(seed)
        truth = len(all_models(variables, clauses))
        for _ in range(40):
            count = checked(cnf, damaged(proof, dice))
            assert count in (None, truth), seed
            if count is None:
                rejected += 1
    assert rejected > 1800


def test_a_proof_fails_for_any_formula_with_other_models(checked, proof_of):
    for seed, variables, clauses, proof in proven_formulas(proof_of):
        models, dice = all_models(variables, clauses), random.Random(seed)
        literals = [x for v in range(1, variables + 1) for x in (v, -v)]
        others = [(variables + 1, clauses)]
        for i, clause in enumerate(clauses):
            added = tuple(dice.choices(literals, k=2))
            for changed in (
                [],
                [clause[:1]],
                [(-clause[0], *clause[1:])],
                [added],
                [clause, added],
            ):
                others.append((variables, clauses[:i] + changed + clauses[i + 1 :]))
        for other in others:
            if all_models(*other) != models:
                assert checked(dimacs(*other), proof) is None, (seed, other)


@pytest.mark.parametrize(
    ("cnf", "proof", "fault"),
    [
        ("p cnf 1 1\n1 0", "2 p 2 1 1 0\nr 2\n5 a 2 0 1 2 0", "line 1: two arguments share"),
        ("p cnf 2 1\n1 2 0", "2 s 3 1 2 0\nr 3\n5 a 3 0 3 4 1 0", "line 1: the hints lead to no"),
        ("p cnf 2 1\n-1 -2 0", "2 s 3 1 2 1 0", "line 1: hint 1 is no clause that this step"),
        ("p cnf 1 1\n1 0", "r 2\n2 p 2 0", "f.cnf, line 2: the root does not imply"),
        ("p cnf 1 0", "1 p 2 1 0\nr 2", "ends before the root is asserted"),
        ("p cnf 1 0", "r 0", "ends before the root is asserted"),
        ("p cnf 1 0", "1 p 2 0\n2 p 3 -2 0", "line 2: an argument is unknown"),
        ("p cnf 1 0", "1 p 1 0", "line 1: nodes must be numbered in turn"),
        ("p cnf 1 0", "1 p 2 2 0", "line 1: an argument is unknown"),
        ("p cnf 1 1\n1 0", "1 p 2 0", "line 1: the numbers of the clauses must rise"),
        ("p cnf 1 0", "", "no node is named as the root"),
    ],
)
def test_forged_proofs_are_rejected_at_their_line(cnf, proof, fault, run, file_with):
    status, out, err = run("check", file_with(cnf), file_with(proof, "proof"))
    assert (status, out) == (1, "")
    assert fault in err


@pytest.mark.parametrize(
    ("text", "beside"),
    [
        ("p cnf 5 5\n1 1 2 0\n3 -3 4 0 -2\n-4 0\n2 2 0\n2 -2 0\n", False),
        ("p cnf 1 2\n1 0\n0\n", False),
        ("p cnf 0 0\n", False),
        (
            "p cnf 3 1\nc p weight 1 0.3 0\nc p weight 2 -4 0\nc p weight -2 1/3 0\n1 2 0\n",
            False,
        ),
        ("c t mc\np cnf 2 1\nc p weight 1 0.3 0\nc MUST MULTIPLY BY 2**3\n1 2 0\n", False),
        ("p cnf 2 1\r\n1 2 0\r\n", False),
        ("\ufeffp cnf 2 1\n1 2 0\n", True),
        ("p cnf 3 2\nx1 2 0\n2 3 0\n", True),
        ("p cnf 2 1\n1 2 0\n%\n0\n", True),
        (gzip.compress(b"p cnf 2 1\n1 2 0\n"), True),
        ("p edge 3 2\ne 1 2\ne 2 3\n", True),
    ],
)
def test_the_commands_agree_with_the_count(text, beside, run, file_with, tmp_path):
    source, proof = file_with(text), tmp_path / "f.scpog"
    status, _, err = run("certify", source, "-o", proof)
    clauses = tmp_path / "f.scpog.cnf" if beside else source
    assert (status, (tmp_path / "f.scpog.cnf").exists()) == (0, beside)
    assert f"sharp2sat check {clauses} {proof}" in err
    assert run("check", clauses, proof)[:2] == run("count", source)[:2]


def test_a_graph_and_assumptions_get_their_clauses_beside(tmp_path):
    paths = [str(tmp_path / name) for name in ("p.cnf", "p")]
    s2.certify(s2.matchings([("a", "b"), ("b", "c"), ("c", "d")]), paths[1])
    assert _check.check(*paths) == 5
    s2.certify(s2.Formula([(1, 2)], weights={2: "0.25"}), paths[1], assume=[-1])
    assert _check.check(*paths) == Fraction(1, 4)


@pytest.mark.parametrize(
    ("cnf", "cause"),
    [
        ("1 2\n2 3\n", "expected 'p cnf'"),
        ("p cnf 2 2\n1 2 0\n", "another number of clauses"),
        ("p cnf 2 0\nc p show 1 0\n", "projected"),
        ("p cnf 1 0\nc p weight 1 2 0\nc p weight -1 -2 0\n", "add up to 0"),
        ("p cnf 1 0\nc MUST DIVIDE BY 2\n", "not known"),
        ("p cnf 1 1\n\x1b[2J 0\n", "line 2: expected only integers"),
    ],
)
def test_a_formula_that_the_checker_cannot_take_is_bad_input(cnf, cause, run, file_with):
    status, out, err = run("check", file_with(cnf), file_with("r 0\n", "proof"))
    assert (status, out) == (2, "")
    assert cause in err


def test_the_checker_stands_alone(proof_of, file_with):
    source = Path(_check.__file__).read_text()
    nodes = list(ast.walk(ast.parse(source)))
    imported = [x.name for node in nodes if isinstance(node, ast.Import) for x in node.names]
    imported += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    files = [file_with(source, "check.py"), file_with(dimacs(9, lattice(3, 3)))]
    files.append(file_with(proof_of(9, lattice(3, 3)), "grid.scpog"))
    done = subprocess.run([sys.executable, "-I", "-S", *files], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "63\n")


@pytest.mark.parametrize(
    "line",
    [
        b"c p\xa0weight 1 0.3 0\n",
        b"c ind 1 0\x1a",
        b"c p weight-1 0.3 0\n",
        b"c MUST MULTIPLY BY+2\n",
        b"c MUST MULTIPLY BY 2^-1\n",
        b"c p weight 1 0.1/0.4\n",
        b"c MUST MULTIPLY BY " + 5000 * b"7",
    ],
    ids=range(7),
)
def test_an_odd_directive_gives_the_count_or_a_refusal(line, run, file_with, proof_of):
    proof = file_with(proof_of(3, [(1, 2), (-2, 3)]), "f.scpog")
    path = file_with(b"p cnf 3 2\n1 2 0\n-2 3 0\n" + line)
    assert run("check", path, proof)[:2] in (run("count", path)[:2], (2, ""))


def test_the_clauses_beside_a_proof_never_replace_the_input(run, file_with, tmp_path):
    source = file_with(dimacs(2, [(1, 2)]))
    status, _, err = run("certify", source, "-o", tmp_path / "f", "--assume=1")
    assert (status, "is the input" in err) == (2, True)
    assert source.read_text() == dimacs(2, [(1, 2)])
