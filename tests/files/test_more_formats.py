"""Documents, lists, matrices, archives, workbooks and molecules."""

import datetime
import io
import json
import random
import sys
import zipfile

import openpyxl
import pytest
from rdkit import Chem
from support import damaged

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._files import loading, reading
from sharp2sat._files.choices import Choices

GRAPHML = '<?xml version="1.0" encoding="UTF-16"?>\n<graphml>%s</graphml>'
NODES = "".join(f'<node id="{v}"/>' for v in "aécde")
EDGES = "".join(f'<edge source="{u}" target="{v}"/>' for u, v in ("aé", "éc", "cd"))
# A path of four vertices beside an isolated one, with 16 independent sets.
SAMPLES = {
    "graphml": GRAPHML % f'<graph edgedefault="directed">\n{NODES}\n{EDGES}</graph>',
    "gexf": f'<gexf xmlns="http://gexf.net/1.3"><graph><nodes>{NODES}</nodes>{EDGES}</graph></gexf>',
    "gml": 'Creator "é"\ngraph\n[\n'
    + "".join(f'node [ id {v} label "é" ]\n' for v in range(5))
    + "".join(f"edge [ source {u} target {u + 1} ]\n" for u in (0, 1, 2, 2))
    + "]\n",
    "dot": '// é\ndigraph {\nnode [shape=box]\na:n -> "é" -> {c}\nsubgraph s { "c" -> d; e }\n}\n',
    "json": json.dumps(
        {
            "nodes": [{"name": v} for v in "aécde"],
            "links": [{"source": u, "target": u + 1} for u in range(3)],
        },
        indent=1,
    ),
    "pajek": '% é\n*Vertices 5\n1 "a b"\n2 "a b"\n*Arcs\n1 2 0.5\n*Edgeslist\n3 2 4\n',
    "konect": "% bip unweighted\n% 3 2 3\n1 1\n2 1\n2 2\n",
    "mol": Chem.MolToMolBlock(Chem.AddHs(Chem.MolFromSmiles("CC=CO.[Na]"))),
    "smiles": "[H]CC=CO.[Na] é, a name\n",
    "matrix": ",e,d,c,é,a\na,,,,2.5\né,,,1\nc,,1\nd,0,0,0,0,0\ne\n",
    "sif": "a pp é\nc pd é d\ne\n",
    "adjlist": "é a c\nc d\na\nd\ne\n",
    "lad": "5\n1 1\n2 0 2\n2 1 3\n1 2\n0\n",
    "tgf": "1 Old Town\n2 é\n3 c\n4 d\n5 e\n#\n1 2 a road\n2 3\n3 4\n",
    "pairs": "5 3\n-1 -2\n-2 -3\n-3 -4\n",
    "apx": "% é\narg(a). arg(é).\narg(c).\narg(d).\narg(e).\natt(a, é).\natt(c,é).\natt(c,d).\n",
    "af": "p af 6\n# é\n1 2\n2 3\n4 3\n6 6\n6 1\n",
    "xyz": "5\né\nC 0.0 0 0\nC 1.5 0 0\nC 3.0 1e-5 0 0.3\nO 4.4 0 0\nAr 9.0 9 9\n",
}
RESAVED = [
    str.encode,
    lambda text: text.encode("utf-16"),
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.encode("cp1252"),
    lambda text: f"\n{text}\n\n".encode(),
    lambda text: zipped({"data/README.txt": "Hello", "__MACOSX/._g": "\0", "data/g": text}),
]
quiet = pytest.mark.filterwarnings("ignore::sharp2sat.InputWarning")


def read(data, **options):
    return s2.read(io.BytesIO(data.encode() if isinstance(data, str) else data), **options)


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("format", SAMPLES)
def test_every_format_however_it_is_saved(format):
    for save in RESAVED:
        data = save(SAMPLES[format])
        assert s2.count(read(data)) == s2.count(read(data, format=format)) == 16, data


@quiet
@pytest.mark.parametrize("format", [*SAMPLES, "workbook"])
def test_damaged_files_give_a_formula_or_our_own_error(format, capfd):
    rng, limits, kinds = random.Random(format), Limits(), set()
    for _ in range(40 if format == "workbook" else 200):
        whole = SAMPLES[format].encode() if format in SAMPLES else workbook(a=[[1, 2]])
        chosen = rng.choice(
            [None, None, *[format] * (format in SAMPLES), rng.choice(reading.FORMATS)]
        )
        for item in reading.items(io.BytesIO(damaged(whole, rng)), Choices(chosen), limits).entries:
            kinds.add(type(item.content))
            assert isinstance(item.content, s2.Formula) or str(item.content).isprintable()
    assert kinds == {s2.Formula, s2.InputError}
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "options", "labels"),
    [
        (",0,1\n0,a,b\n1,b,c\n", {}, "abc"),
        ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n', {}, "abc"),
        ('"from" "to"\n"4" 1 2\n"9" 2 3\n', {}, (1, 2, 3)),
        ("from to\n1 a b\n2 b c\n", {}, "abc"),
        ("3 2\n0 1 0.5\n1 2 0.5\n", {}, (0, 1, 2)),
        ("3 3 2\n1 2\n2 3\n", {}, (1, 2, 3)),
        ("3\n2\n0 1\n1 2\n", {"format": "edges"}, (0, 1, 2)),
        ("3 2\n1 2\n2 3\n", {"header": "yes"}, (1, 2, 3)),
        ("1 2 5\n2 3 7\n", {}, (1, 2, 3)),
        ("1,1e5\n100000,2e5\n", {}, (1, 100_000, 200_000)),
        ("from,to\nto,x\n", {"header": False}, ("from", "to", "x")),
        ("who,whom\na,b\nb,c\n", {"header": True}, "abc"),
        ("n,x,y\n7,b,a\n8,c,b\n", {"columns": "y,x"}, "abc"),
        ("7,b,a\n8,c,b\n", {"columns": (3, 2)}, "abc"),
        ("a likes b\nb likes c\n", {"columns": "1,3"}, "abc"),
        ("a: b\nb: c\nc:\n", {}, "abc"),
        ("a,b,c\n0,1,0\n0,0,1\n0,0,0\n", {}, "abc"),
        ("*Vertices 3\n*Matrix\n0 1 0\n0 0 1\n0 0 0\n", {}, (1, 2, 3)),
    ],
)
def test_a_directed_path(text, options, labels):
    formula = read(text, problem="down-sets", **options)
    assert (tuple(formula._labels), formula.clauses) == (tuple(labels), ((1, -2), (2, -3)))


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ("1,ann,bob\n2,bob,cy\n", {}, "; give --columns 2,3 for 'ann' - 'bob'$"),
        ("a b c\nb d\n", {"lenient": True}, "; give --format adjlist$"),
        ("a likes b\nb likes c\nd\n", {"lenient": True}, "--format sif"),
        ("0 1 2\n1 0 3\n2 3 0\n", {}, "--format matrix or --format edges"),
        (",x,y,z\na,0,1,0\nb,1,0,0\nc,0,1,1\n", {}, "bipartite"),
        ("a,b\nb,c\n", {"columns": "x,y"}, "no header row names"),
        ("a,b\nb,c\n", {"columns": (0, 1)}, "numbered 1 to 2"),
        ("a,b\nb,c\n", {"columns": "1,1"}, "two different"),
        ("a,b\nb,c\n", {"header": "maybe"}, "yes or no"),
        ("p tw 2 1\n1 2\n", {"header": True}, "for edge lists"),
        ('{"nodes": ["a"], "links": [{"source": "a", "target": "b"}]}', {}, "'b', which is not"),
        ("[" * 200, {}, "nested"),
        ("graph [ " + "a [ " * 5000, {}, "nested"),
        ("graph " + "{" * 200 + "}" * 200, {}, "nested"),
        ("graph { a -- b } c -- d", {}, "damaged"),
        (GRAPHML % ("<a>" * 200 + "</a>" * 200), {}, "nested"),
        (GRAPHML % "<graph><hyperedge/></graph>", {}, "hyperedges"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]><graphml>&a;</graphml>', {}, "entities"),
        ('<!DOCTYPE gexf [<!ENTITY a SYSTEM "f.txt">]><gexf>&a;</gexf>', {}, "entities"),
        (zipped({"a.csv": "1,2", "b.csv": "1,2"}), {}, "2 files .* 'a.csv', 'b.csv'"),
        (zipped({"a": zipped({"b": zipped({"c": "1 2"})})}), {}, "archive in an archive"),
        (workbook(one=[[1, 2]], two=[[3, 4]]), {}, "several sheets"),
        (workbook(one=[[1, 2], ["=1+1", "=1+2"]]), {}, "formula in row 2"),
    ],
    ids=lambda value: str(value)[:20].encode("ascii", "ignore").decode(),
)
def test_refusals(data, options, cause):
    with pytest.raises(s2.InputError, match=cause):
        read(data, **options)


def test_workbooks():
    rows = [[], [None, "to", "from"], [None, "#b", "a, x"], [None, 3.0, "#b"]]
    for data in (workbook(any=rows), zipped({"book.xlsx": workbook(any=rows)})):
        assert read(data, problem="down-sets")._labels == ("a, x", "#b", "3")
    with pytest.warns(s2.InputWarning, match="only the sheet 'Edges'"):
        assert s2.count(read(workbook(Nodes=[["a"]], Edges=rows))) == 5
    with pytest.warns(s2.InputWarning, match="a date"):
        read(workbook(any=[["from", "to"], [datetime.date(2026, 9, 2), "TP53"]]))


def test_the_limit_on_text_holds_in_archives(monkeypatch):
    small = workbook(any=[["a" * 30_000, "b"]] * 9)
    monkeypatch.setattr(loading, "MOST_BYTES", 100_000)
    for data in (zipped({"g": "1 2\n" * 30_000}), small):
        with pytest.raises(s2.InputError, match="limit of"):
            read(data)


def test_nested_graphml_loses_no_vertex():
    inner = f'<graph><node id="group"><graph>{NODES}</graph></node>{EDGES}</graph>'
    with pytest.warns(s2.InputWarning, match="holds a graph"):
        assert s2.count(read(GRAPHML % inner)) == 32


def test_molecules_are_answered_under_their_names(run, file_with):
    named = {"benzene": "c1ccccc1", "=bad": "C1CC", "ethane": "CC"}
    blocks = []
    for name, smiles in named.items():
        blocks.append(
            Chem.MolToMolBlock(Chem.MolFromSmiles(smiles)) if name != "=bad" else "\n\n\nx"
        )
        blocks[-1] = f"{name}{blocks[-1]}\n> <mass>\n1\n\n$$$$\n"
    files = [
        "".join(f"{smiles}\t{name}\n" for name, smiles in named.items()),
        "Name;SMILES\n" + "".join(f"{name};{smiles}\n" for name, smiles in named.items()),
        "".join(blocks),
    ]
    for content in files:
        status, out, err = run("count", file_with(content, "f.txt"), "--problem", "matchings")
        assert (status, out) == (2, "benzene\t18\n\nethane\t2\n")
        assert "'=bad'" in err


@pytest.mark.parametrize(
    ("module", "data", "extra"),
    [
        ("networkx", SAMPLES["gml"], "graphs"),
        ("rdkit.Chem", SAMPLES["smiles"], "chemistry"),
        ("openpyxl", workbook(a=[[1, 2]]), "excel"),
    ],
    ids=["graphs", "chemistry", "excel"],
)
def test_a_missing_library_is_named_with_its_extra(module, data, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(s2.InputError, match=rf"pip install 'sharp2sat\[{extra}\]'"):
        read(data)


def test_a_plan_says_how_the_file_was_read(run, file_with):
    path = file_with("n,who,whom\n1,a,b\n2,b,c\n", "f.csv")
    _, out, _ = run("plan", path, "--columns", "who,whom")
    assert "an edge list: 3 vertices, 2 edges, from the columns 'who' and 'whom'" in out
    _, out, _ = run("plan", path, "--columns", "2,3", "--header", "yes", "--output", "json")
    assert json.loads(out)["read_as"]["columns"] == ["who", "whom"]


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("[{" + "?" * 62, 7 << 24),
        ("p tww 3 1\n1 2", 6),
        ("p edge 2 1\nd 2 L2\nv 0 0\nv 1 0\nx MAXLENGTH 1\ne 1 2", 3),
        (
            "%%MatrixMarket matrix coordinate unsigned-integer\n% MatrixMarket x\n2 2 1\n1 2 1",
            3,
        ),
        ("% MatrixMarket export\n1 2", 3),
        ("p cnf 2 1\n1 2 0\nc MUST MUTIPLY BY 2**10", 3072),
        ("p cnf 2 1\n1 2 0\nc MUST SHIFT BY 10 0", 3072),
        ("p cnf 2 1\n1 2 0\nc must be solved by hand", 3),
    ],
)
def test_dialects(text, count):
    assert s2.count(read(text)) == count


def test_unknown_directives_are_never_passed_over():
    with pytest.raises(s2.InputError, match=r"line 2: .* not known"):
        read("p cnf 1 0\nc MUST DIVIDE BY 2")
    with pytest.warns(s2.InputWarning, match="no known directive"):
        read("p cnf 1 0\nc p wieght 1 0.5 0")
