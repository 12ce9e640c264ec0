"""Other people's readers must find our count in a circuit."""

import csv
import json

import ddnnife
import nnf.amc
import nnf.dsharp
import pytest
from support import all_models, dimacs, flipped, lattice, random_formula, random_graph, shuffled

import sharp2sat as s2
from sharp2sat._base import machine
from sharp2sat._engines.search import UNGUIDED
from sharp2sat._planner import walks
from sharp2sat._simplify import simplification


def by_ddnnife(path):
    return ddnnife.Ddnnf.from_file(str(path), None).rc()


def loaded(path):
    with path.open() as lines:
        return nnf.dsharp.load(lines)


def d4_models(path, variables):
    """Each model as often as the circuit gives it, so that a wrong sum or product shows."""
    kinds, arcs = {}, {}
    for words in map(str.split, path.read_text().splitlines()):
        if words[0].isalpha():
            kinds[int(words[1])], arcs[int(words[1])] = words[0], []
        else:
            arcs[int(words[0])].append((int(words[1]), tuple(map(int, words[2:-1]))))

    def cubes(node):
        below = [[literals + cube for cube in cubes(end)] for end, literals in arcs[node]]
        if kinds[node] in "of":
            return [cube for own in below for cube in own]
        found = [()]
        for own in below:
            found = [first + second for first in found for second in own]
        return found

    assert all(len(set(map(abs, cube))) == len(cube) for cube in cubes(1))
    return sorted(m for cube in cubes(1) for m in all_models(variables, [(x,) for x in cube]))


@pytest.mark.parametrize("probing", [True, False])
def test_a_circuit_has_exactly_the_models(probing, tmp_path, monkeypatch):
    if not probing:  # The walk then meets literals that fail.
        monkeypatch.setattr(simplification, "_PROBING_EFFORT", -(10**9))
    path = tmp_path / "f.nnf"
    for seed in range(120):
        variables, clauses = random_formula(seed, 9)
        models, formula = all_models(variables, clauses), s2.Formula(clauses, variables)
        s2.compile(formula, path)
        assert d4_models(path, variables) == sorted(models), seed
        if models and variables:
            assert by_ddnnife(path) == len(models), seed
        s2.compile(formula, path, to="c2d")
        circuit = loaded(path)
        assert circuit.decomposable()
        assert circuit.smooth()
        assert nnf.amc.NUM_SAT(circuit) == len(models), seed
        if models and variables:
            assert by_ddnnife(path) == len(models), seed


@pytest.mark.parametrize(
    ("variables", "clauses"),
    [
        (100, lattice(10, 10)),
        (200, flipped(200, lattice(5, 40), 1)),
        (60, random_graph(60, 500, 2)),
        (1500, shuffled(1500, lattice(3, 500))),
        (1400, random_graph(1400, 850, 3, implications=0.4)),
    ],
    ids=["grid", "signed", "dense", "long", "sparse"],
)
@pytest.mark.parametrize("form", ["d4", "c2d"])
def test_beyond_brute_force(variables, clauses, form, tmp_path):
    formula, path = s2.Formula(clauses, variables), tmp_path / "f.nnf"
    s2.compile(formula, path, to=form)
    assert by_ddnnife(path) == s2.count(formula)


def test_a_large_piece_without_an_order_and_with_a_wild_forecast(tmp_path, monkeypatch):
    monkeypatch.setattr(walks, "_order", lambda *_: (UNGUIDED, 1e20))
    formula = s2.Formula([*lattice(3, 3), *((-v, -v - 1) for v in range(9, 1100))])
    s2.compile(formula, tmp_path / "f.nnf")
    assert by_ddnnife(tmp_path / "f.nnf") == s2.count(formula)


def test_the_header_of_c2d_tells_the_truth(tmp_path):
    s2.compile(s2.generate("grid", 4), tmp_path / "f", to="c2d")
    header, *nodes = map(str.split, (tmp_path / "f").read_text().splitlines())
    edges = sum(int(words[1 if words[0] == "A" else 2]) for words in nodes if words[0] != "L")
    assert header == ["nnf", str(len(nodes)), str(edges), "16"]


def test_labels_go_beside_the_circuit_and_into_comments(tmp_path, run, file_with):
    graph = file_with('from,to\nBern,"=1+1"\nBern,St. Gallen\n', "roads.csv")
    status, out, _ = run("compile", graph, "-o", tmp_path / "r.nnf", "--output", "json")
    assert status == 0
    with open(json.loads(out)["labels"]) as lines:
        rows = list(csv.reader(lines))
    assert rows == [["variable", "label"], ["1", "Bern"], ["2", "'=1+1"], ["3", "St. Gallen"]]
    s2.write(s2.independent_sets([("a\nb", "c p show 1")]), tmp_path / "g.cnf")
    assert 'c label 1 "a\\nb"\nc label 2 "c p show 1"\n' in (tmp_path / "g.cnf").read_text()
    assert s2.count(s2.read(tmp_path / "g.cnf")) == 3


@pytest.mark.parametrize("problem", ["cliques", "matchings", "antichains", "vertex-covers"])
def test_graph_problems_with_assumptions(problem, tmp_path, run, file_with):
    graph = file_with("from,to\na,b\nb,c\nb,d\nd,e\n", "g.csv")
    options = [graph, "--problem", problem, f"--assume=-{'a-b' if problem == 'matchings' else 'a'}"]
    assert run("compile", *options, "-o", tmp_path / "g.nnf")[0] == 0
    assert by_ddnnife(tmp_path / "g.nnf") == int(run("count", *options)[1])


@pytest.mark.parametrize("write", [s2.compile, s2.certify])
def test_the_size_limit_is_exact_and_spares_the_old_file(write, tmp_path):
    formula, path = s2.generate("grid", 8), tmp_path / "out"
    write(formula, path)
    whole = path.read_bytes()
    with pytest.raises(s2.LimitError, match="size limit"):
        write(formula, path, max_size=len(whole) - 1)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (whole, [path])
    write(formula, path, max_size=len(whole))
    assert path.read_bytes() == whole


def test_what_would_fill_the_disk_is_refused_by_its_forecast(tmp_path, monkeypatch):
    monkeypatch.setattr(machine, "free_disk", lambda _: 20_000)
    with pytest.raises(s2.LimitError, match=r"disk has 20 KiB free.*would take about"):
        s2.certify(s2.generate("grid", 14), tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_a_run_that_gives_up_leaves_nothing(tmp_path):
    with pytest.raises(s2.LimitError, match="memory limit"):
        s2.compile(s2.generate("grid", 17), tmp_path / "out", memory="1M")
    assert not list(tmp_path.iterdir())


def test_what_cannot_be_written_is_refused(tmp_path, run, file_with):
    source = file_with(dimacs(2, [(1, 2)]))
    cases = {
        "is the input": [source, "-o", source],
        "no regular file": [source, "-o", tmp_path],
        "No such file": [source, "-o", tmp_path / "none" / "f"],
        "named by its path": [source, "-o", "-"],
        "holds one formula": [source, source, "-o", tmp_path / "f"],
        "must be a size": [source, "-o", tmp_path / "f", "--max-size", "much"],
        "projection": [file_with("p cnf 2 0\nc p show 1 0\n", "p.cnf"), "-o", tmp_path / "f"],
    }
    for cause, arguments in cases.items():
        status, _, err = run("compile", *arguments)
        assert (status, cause in err) == (2, True), err
    with pytest.raises(s2.InputError, match="weights on pairs"):
        s2.certify(s2.Formula([], pair_weights={(1, 2): 3}), tmp_path / "f")
    with pytest.raises(s2.InputError, match="d4 or c2d"):
        s2.compile([], tmp_path / "f", to="sdd")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["f.cnf", "p.cnf"]
