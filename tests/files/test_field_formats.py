"""The files of ontologies, logic, argumentation, networks and chemistry."""

import io
import itertools
import json
import random
import sys
import zipfile
from fractions import Fraction

import igraph
import networkx as nx
import openpyxl
import pytest
from rdkit import Chem
from rdkit.Chem import AllChem
from support import all_models, random_graph

import sharp2sat as s2

OBO = """format-version: 1.2
remark: [Term] stanzas follow

[Term]
id: T:1
name: animal
alt_id: T:9

[Term]
id: T:2
is_a: T:9 {source="x"} ! animal

[Term]
id: T:3
is_a: T:1 ! animal
relationship: part_of T:2 ! a note

[Term]
id: T:4
is_a: T:1
is_obsolete: true

[Typedef]
id: part_of
is_a: overlaps
"""
ANIMALS = {("animal", "mammal"), ("mammal", "cat"), ("animal", "bird")}


def read(text, **options):
    return s2.read(io.StringIO(text), **options)


def needs(formula):
    """The pairs of a parent and its child."""
    return {(formula._labels[u - 1], formula._labels[-v - 1]) for u, v in formula.clauses}


def edges_of(formula):
    return {frozenset(formula._labels[-x - 1] for x in clause) for clause in formula.clauses}


def test_an_obo_term_needs_its_parents():
    with pytest.warns(s2.InputWarning, match="only is_a counts, and not 'part_of'"):
        formula = read(OBO, problem="down-sets")
    assert (formula._labels, needs(formula)) == (
        ("T:1", "T:2", "T:3"),
        {("T:1", "T:2"), ("T:1", "T:3")},
    )
    assert s2.count(read(OBO, problem="down-sets", relations="is_a")) == 5
    assert s2.count(read(OBO, problem="down-sets", relations=["is_a", "part_of"])) == 4


@pytest.mark.parametrize(
    "text",
    [
        "mammal is_a animal\ncat is_a mammal\nbird is_a animal\n",
        "mammal,subClassOf,animal\ncat,part_of,mammal\nbird,is-a,animal\n",
        "subject,predicate,object\nmammal,is_a,animal\ncat,is_a,mammal\nbird,is_a,animal\n",
        "source,target,type\nmammal,animal,is_a\ncat,mammal,is_a\nbird,animal,is_a\n",
        "mammal\tanimal\tis_a\ncat\tmammal\tis_a\nbird\tanimal\tis_a\n",
        "parent,child\nanimal,mammal\nmammal,cat\nanimal,bird\n",
        "Child ID;Parent ID\nmammal;animal\ncat;mammal\nbird;animal\n",
        "term,is_a\nanimal,\nmammal,animal\ncat,mammal\nbird,animal\n",
        "id,name,parent\n1,animal,NULL\n2,mammal,animal\n3,cat,mammal\n4,bird,animal\n",
    ],
)
def test_tables_of_parents(text):
    assert needs(read(text, problem="down-sets")) == ANIMALS


def test_relations_in_a_table(file_with):
    text = "mammal is_a animal\ncat is_a mammal\nbird is_a animal\ncat eats bird\nant eats leaf\n"
    for source in (file_with(text, "f.txt"), file_with(text, "f.sif")):
        with pytest.raises(s2.InputError, match=r"line 4: .*'eats'.*--relations"):
            s2.read(source, problem="down-sets")
        formula = s2.read(source, problem="down-sets", relations="is_a")
        assert (needs(formula), formula.variables) == (ANIMALS, 6)


@pytest.mark.parametrize("seed", range(12))
def test_lad_tgf_and_konect_hold_the_graph(seed):
    graph = nx.gnp_random_graph(9, 0.25, seed)
    lists = [f"{len(graph[v])} {' '.join(map(str, graph[v]))}" for v in graph]
    from_one = [f"{len(graph[v])} {' '.join(str(u + 1) for u in graph[v])}" for v in graph]
    edges = [f"{u + 1} {v + 1}" for u, v in graph.edges]
    files = [
        ["9", *lists],
        ["9", *from_one],
        [*(f"{v + 1} vertex {v}" for v in graph), "#", *edges],
        [*(str(v + 1) for v in graph), "#", *edges],
        ["% sym unweighted", f"% {len(edges)} 9 9", *edges],
    ]
    counts = {s2.count(read("\n".join(lines))) for lines in files}
    assert counts == {s2.count(s2.independent_sets(graph))}


@pytest.mark.parametrize("seed", range(20))
def test_clause_pairs(seed):
    rng = random.Random(seed)
    clauses = [(u * rng.choice([-1, 1]), v) for u, v in random_graph(8, rng.randint(3, 12), seed)]
    rows = [f"{a} {b}" for a, b in clauses]
    for size in ("9", f"9 {len(rows)}", f"9\n{len(rows)}"):
        assert s2.count(read("\n".join([size, *rows]))) == len(all_models(9, clauses))


@pytest.mark.parametrize("seed", range(12))
def test_the_models_of_a_framework_are_its_conflict_free_sets(seed):
    rng = random.Random(seed)
    attacks = [(rng.randint(1, 7), rng.randint(1, 7)) for _ in range(8)]
    sets = (s for size in range(8) for s in itertools.combinations(range(1, 8), size))
    free = [s for s in sets if not any(a in s and b in s for a, b in attacks)]
    facts = [*(f"att({a},{b})." for a, b in attacks), *(f"arg({a})." for a in range(1, 8))]
    for lines in (facts, ["p af 7", *(f"{a} {b}" for a, b in attacks)]):
        assert sorted(s2.models(read("\n".join(lines)))) == sorted(free)


def test_a_dynamic_network_is_read_in_its_last_state():
    events = "1 2 +1 10\n2 3 1 20\n1 3 -1 50\n3 1 +1 30\n2 3 -1 40\n3 2 1 60\n"
    assert edges_of(read(f"% sym dynamic\n% 6 4 4\n{events}")) == {
        frozenset((1, 2)),
        frozenset((2, 3)),
    }
    assert needs(read(f"% asym dynamic\n{events}", problem="down-sets")) == {(1, 2), (3, 1), (3, 2)}
    assert s2.count(read("% sym signed\n1 2 -1\n2 3 1\n")) == 5


@pytest.mark.parametrize("smiles", ["c1ccc2ccccc2c1", "CC(=O)Nc1ccc(O)cc1", "C1CC2CCC1C2"])
def test_coordinates_give_the_molecules_bonds(smiles):
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    AllChem.EmbedMolecule(molecule, randomSeed=1)
    frames = s2.read_all(io.StringIO(Chem.MolToXYZBlock(molecule) * 2), problem="matchings")
    assert list(map(s2.count, frames)) == [s2.count(s2.matchings(molecule))] * 2


def test_files_of_several_graphs():
    blocks = [Chem.MolToMolBlock(Chem.MolFromSmiles(smiles)) for smiles in ("CC", "CCC")]
    reaction = "$RXN\n\n\n\n  1  1\n" + "".join(f"$MOL\n{block}" for block in blocks)
    lists = "1: 2\n2: 1\n\n1: 2\n2: 1 3\n3: 2\n"
    for text in ("".join(blocks), reaction, lists, "1\tCC\n2\tCCC\n"):
        assert list(map(s2.count, s2.read_all(io.StringIO(text)))) == [3, 5]


@pytest.mark.parametrize(
    "text",
    [
        "graph { a, c -- b }",
        'graph "a\\"b" /* a path */ { "a" + "b" -- b:p:n; b -- <<i>c</i>> [src=x][w=1] }',
        "strict graph { -1 -- 0 -- .5; rankdir = LR }",
        "digraph { राम -> सीता -> लव }",
        'graph { "node" -- {"edge" subgraph { "graph" }} }',
        "graph { subgraph s { a } subgraph s { c } b -- subgraph s {} }",
        'graph [ comment "one\n\nthree" node [ id 0 _pos "1, 2" ] node [ id 1 ] node [ id 2 ]\n'
        "edge [ source 0 target 1 ] # ]\nedge [ source 1 target 2 ] ]",
        '*Vertices 3 1\n1 "a"\n2 "x"\n3 "y"\n*Matrix\n1 1\n',
        "*Vertices 3\n*Edgeslist\n2 1 -3\n",
        '{"nodes": [{"name": "C"}, {"name": "C"}, {"name": "O"}],'
        '"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
        json.dumps(
            {
                "elements": [{"data": {"id": v}} for v in "abc"]
                + [{"data": {"source": "b", "target": v}} for v in "ac"]
            }
        ),
    ],
)
def test_a_path_of_three_vertices(text):
    assert s2.count_by_size(read(text)) == [1, 3, 1, 0]


@pytest.mark.parametrize("format", ["dot", "gml"])
def test_small_weights_as_igraph_writes_them(format, tmp_path):
    graph = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"weight": [1e-05, 0.5, 2e-05]})
    graph.vs["name"] = ["ann", "bob", "cy"]
    graph.write(str(path := tmp_path / "graph"), format)
    assert s2.best(s2.read(path), values="weight").value == Fraction(1, 2)
    assert s2.best(
        s2.read(path), values="weight", assume=[0 if format == "gml" else "ann"]
    ).value == Fraction(3, 100_000)


def test_a_compound_node_on_no_edge_is_no_vertex():
    nodes = [{"data": {"id": "g"}}, *({"data": {"id": v, "parent": "g"}} for v in "ab")]
    document = {"elements": {"nodes": nodes, "edges": [{"data": {"source": "a", "target": "b"}}]}}
    with pytest.warns(s2.InputWarning, match="1 compound node"):
        assert read(json.dumps(document))._labels == ("a", "b")


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return io.BytesIO(file.getvalue())


def test_a_member_is_a_note_by_its_content_too():
    edges, note = "1 2\n2 3\n3 4\n", "Please cite the survey of 2024.\nIt has the method.\n"
    for members in ({"citation.txt": edges}, {"citations.txt": edges, "CITATION.txt": note}):
        assert s2.count(s2.read(zipped(members))) == 8
    for name in ("citations.csv", "citations.txt"):
        with pytest.raises(s2.InputError, match="2 files"):
            s2.read(zipped({name: edges, "papers.csv": "id,year\n1,1999\n"}))


def test_a_formula_whose_value_is_the_empty_text():
    book = openpyxl.Workbook()
    for row in (["source", "target", "note"], ["a", "b", '=""'], ["b", "c", '=""']):
        book.active.append(row)
    book.save(file := io.BytesIO())
    with zipfile.ZipFile(file) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b"><f>", b' t="str"><f>')
    assert s2.count(s2.read(zipped(members))) == 5


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (OBO, {}, "no problem is named"),
        (OBO, {"problem": "down-sets", "relations": "partof,eats"}, "no term has .*'eats'"),
        ("[Term]\nid: a\nis_a: b\n", {"problem": "down-sets"}, "line 3: the parent 'b'"),
        ("p edge 2 1\ne 1 2", {"relations": "is_a"}, "for ontologies"),
        ("id,parent\n1,0\n2,1\n3,1\n", {}, "'0' may be a parent, or say that there is none"),
        ("id,parents\n1,\n2,1\n3,1|2\n", {}, "several values"),
        ("4\n1 1\n2 0 2\n1 1\n", {}, "3 of 4 vertices"),
        ("2\n2 1 5\n1 0\n", {}, "5 is no vertex"),
        ("1 a\n2 b\n#\n1 3\n", {"format": "tgf"}, "line 4: '3' is not among"),
        ("3 4\n1 -2\n2 3\n", {}, "4 clauses, but 2 follow"),
        ("2\n1 -2\n2 3\n", {}, "variable 3 is beyond"),
        ("3 2\n1 -2\n2 3\n", {"problem": "cliques"}, "needs a graph"),
        ("arg(a).\natt(a,b).\n", {}, "line 2: no fact 'arg' declares 'b'"),
        ("arg(a).\narg(b).\nsupport(a,b).\n", {}, "line 3: expected"),
        ("p af 2\n1 3\n", {}, "line 2: '3' is no vertex"),
        ("% sym unweighted\n% 4 5 5\n1 2\n", {}, "4 edges are announced"),
        ("% sym unweighted\n1 2\n", {"problem": "down-sets"}, "no direction"),
        ("% asym unweighted\n1 2 -1\n", {}, "'dynamic'"),
        ("% sym dynamic\n1 2 5 1\n", {}, "line 2: expected \\+1 or -1"),
        ("3\n\nC 0.0 0 0\nC 1.5 0 0\n", {}, "cut short"),
        ("2\n\nC 0.0 0 0\nC 2.9 0 0\n", {}, "angstroms"),
        ('2\nLattice="2 0 0 0 2 0 0 0 2"\nC 0.0 0 0\nC 1.5 0 0\n', {}, "periodic"),
        ("graph {\na -- b\nb -- }", {}, "line 3: .*expected a name, not '}'"),
        (
            '{"options": {"type": "undirected"}, "nodes": [], "edges": []}',
            {"problem": "down-sets"},
            "no direction",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(text, options, cause):
    with pytest.raises(s2.InputError, match=cause):
        read(text, **options)


def test_a_terminal_is_told_what_was_read(run, file_with, monkeypatch):
    path = file_with("cat is_a mammal\ndog is_a mammal\n", "f.txt")
    assert run("count", path, "--problem", "antichains") == (0, "5\n", "")
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda _: True)
    assert run("count", path, "--problem", "antichains")[2] == (
        "sharp2sat: read an edge list: 3 vertices, 2 edges, from the columns '1' and '3', "
        "by 'is_a'; problem: antichains\n"
    )
    assert run("count", file_with("p cnf 2 1\n1 2 0"))[2].endswith("a CNF: 2 variables, 1 clause\n")
    assert run("count", file_with("A_\nBw\n", "f.g6"))[2].count("\n") == 1
    assert run("count", path, "--problem", "antichains", "--quiet")[2] == ""
