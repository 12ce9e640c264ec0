"""Networks of UAI, weighted graphs as Ising models, and the files that `write` makes of pairs."""

import io
import json
import math
from fractions import Fraction

import pytest

import sharp2sat as s2

NETWORK = "MARKOV\n3\n2 2 2\n3\n1 0\n2 0 1\n2 2 1\n\n2\n1 3\n\n4\n1 2\n3 4\n\n4\n0.5 0 1e1 1\n"
GLASS = s2.ising({1: 0.5, 2: 0, 3: 0}, {(1, 2): -1, (2, 3): 2}, beta=0.5)


def read(text, **options):
    return s2.read(io.StringIO(text), **options)


def test_the_last_variable_of_a_table_changes_fastest():
    network = read(NETWORK)
    assert s2.count(network) == (1 + 3 * 3) * Fraction(21, 2) + (2 + 3 * 4)
    assert (s2.best(network), s2.best(network).value) == ((0, 2), 90)
    assert list(s2.pair_marginals(network)) == [(0, 1), (2, 1)]


@pytest.mark.parametrize("evidence", ["2 0 1 2 0", "1\n2 0 1 2 0\n"])
def test_evidence_in_both_forms(evidence):
    assert s2.count(read(NETWORK, evidence=io.StringIO(evidence))) == Fraction(9, 2)


def test_a_bayesian_network_with_a_constant_and_a_variable_of_one_value():
    network = read("BAYES 2 1 2 3 1 0 2 0 1 0 1 1 2 0.25 0.75 1 2")
    assert (s2.count(network), s2.marginals(network)) == (2, {0: 0, 1: Fraction(3, 4)})


@pytest.mark.parametrize(
    ("text", "evidence", "words"),
    [
        (NETWORK.replace("2 2 2", "2 3 2"), None, "variable 1 has 3 values"),
        (NETWORK.replace("2 2 1\n", "3 2 1 0\n"), None, "factor 2 has 3 variables"),
        (NETWORK.replace("2 2 1\n", "2 3 1\n"), None, "factor 2 has variable 3"),
        (NETWORK.replace("2 2 1\n", "2 1 1\n"), None, "twice"),
        (NETWORK.replace("4\n1 2", "3\n1 2"), None, "table 1 has 3 entries"),
        (NETWORK.replace("0.5", "0,5"), None, "with a point"),
        (NETWORK.replace("1e1", "x"), None, "line 17: 'x' is not a weight"),
        (NETWORK[:-3], None, "cut short"),
        (NETWORK, "1 0 2", "no variable 0 with a value 2"),
        (NETWORK, "2\n1 0 1\n1 0 0", "one sample"),
        ("p cnf 1 0", "0", "evidence is for networks"),
    ],
)
def test_bad_networks(text, evidence, words):
    with pytest.raises(s2.InputError, match=words):
        read(text, evidence=evidence and io.StringIO(evidence))


@pytest.mark.parametrize(
    "text",
    [
        "#\n1 1 0.5\n1 2 -1\n2 3 2\n",
        "3 3\n1 1 .5\n1 2 -1\n2 3 2\n",
        "source,target,weight\n1,1,0.5\n2,1,-1\n2,3,2\n",
        "source,target,distance,J\n1,1,0,0.5\n2,1,7,-1\n2,3,9,2\n",
        "1 1 0.5\n1 2 -1\n2 1 -1\n2 3 2\n3 2 2\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n1 1 .5\n2 1 -1\n3 2 2\n",
        "p edge 3 2\nn 1 0.5\ne 1 2 -1\ne 2 3 2\n",
        "*Vertices 3\n*Matrix\n0.5 -1 0\n-1 0 2\n0 2 0\n",
    ],
)
def test_a_weighted_graph_as_an_ising_model(text):
    model = read(text, problem="ising", beta="1/2")
    assert s2.marginals(model, exact=False) == s2.marginals(GLASS, exact=False)
    assert s2.best(model).top == s2.best(GLASS).top


def test_a_file_that_says_binary_is_a_qubo():
    qubo = read("# vartype=BINARY\n0 0 1\n0 1 -2\n1 1 4\n1 2 3\n", problem="ising")
    assert s2.best(qubo).top == [(0, 2)]


def test_couplings_of_one_are_no_flags_and_rows_of_fields_no_index():
    fields = [f"{v} {v} {v % 2}" for v in range(1, 9)]
    couplings = [f"{v} {v % 8 + 1} {(-1) ** v}" for v in range(1, 9)]
    model = read("\n".join(fields + couplings), problem="ising")
    assert repr(model) == "<Formula: 8 variables, 0 clauses, 8 couplings>"


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("1 2\n2 3\n", {"problem": "ising"}, "no 'weight'"),
        ("1 2 1\n2 3 1\n2 1 1\n", {"problem": "ising"}, "given twice"),
        ("1 2 7 1\n2 3 9 -1\n", {"problem": "ising"}, "several columns"),
        ("4 4 3\n1 2 1\n2 3 -1\n3 4 1\n", {"problem": "ising"}, "may be a field"),
        ("0 0 1\n0 1 1\n1 1 1\n", {"problem": "ising"}, "--format edges"),
        ("1 2 1\n2 3 1\n", {"beta": 2}, "beta is for"),
        ("p pairwise 2 0 2\npair 1 2 3\n", {}, "cut short"),
        ("p pairwise 2 0 1\npair 1 3 3\n", {}, "no literal"),
        ("p pairwise 2 0 1\nenergy 1 2 0 0 0 1\n", {}, "need a line 'beta'"),
        ("p cnf 2 0\npair 1 2 3\n", {}, "neither a clause"),
    ],
)
def test_bad_files(text, options, words):
    with pytest.raises(s2.InputError, match=words):
        read(text, **options)


@pytest.mark.parametrize(
    "formula",
    [
        s2.Formula([(1, 2)], 4, weights={1: 0.3}, pair_weights={(1, -2): "-1/3", (3, 2): 0}),
        s2.Formula([(1, 3)], show=[1, 2], pair_weights={(1, 2): 7, (2, 1): 2}),
        read(NETWORK),
        GLASS,
    ],
)
def test_what_is_written_is_read_back_and_is_no_cnf(formula):
    s2.write(formula, file := io.StringIO())
    assert "p cnf" not in file.getvalue()
    again = read(file.getvalue())
    assert s2.count(again, exact=False) == s2.count(formula, exact=False)
    assert again == formula or formula.labels


def test_the_commands(run, file_with, tmp_path):
    network, evidence = file_with(NETWORK, "n.uai"), file_with("1 0 1", "n.uai.evid")
    assert run("count", network, "--evidence", evidence)[:2] == (0, "213/2\n")
    assert run("marginals", network, "--pairs", "--exact")[1].split()[1] == "0,1,12/119"
    glass = (
        file_with("1 1 0.5\n1 2 -1\n2 3 2\n", "glass.txt"),
        "--problem",
        "ising",
        "--beta",
        "-1/2",
    )
    assert run("best", *glass)[1:] == (
        "3\n",
        "sharp2sat: energy -3.5, ties 1 (this model included)\n",
    )
    assert run("best", *glass, "--top", 2)[1] == "energy,count\n-3.5,1\n-2.5,1\n"
    assert json.loads(run("best", *glass, "--output", "json")[1])["energy"] == "-3.5"
    count = float(run("count", *glass, "--rounded")[1])
    assert count == pytest.approx(math.exp(s2.log_count(GLASS)))
    rows = run("sizes", *glass, "--rounded")[1].split()[1:]
    assert sum(float(row.split(",")[1]) for row in rows) == pytest.approx(count)
    assert run("count", *glass)[0] == 2
    assert "dense tables" in run("plan", *glass, "--why")[1]
    for command in (
        ["sample"],
        ["bounds"],
        ["estimate"],
        ["marginals", "--size", 1],
        ["draw", "-o", tmp_path / "g.svg", "--colour", "best"],
    ):
        assert run(command[0], *glass, *command[1:])[0] == 0
