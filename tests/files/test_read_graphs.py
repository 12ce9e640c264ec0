import csv
import gzip
import io
import random
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from support import damaged

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._files import loading, reading
from sharp2sat._files.choices import Choices
from sharp2sat._formula import capacity

CASES = Path(__file__).parents[1] / "cases"
with (CASES / "expected.tsv").open() as lines:
    GRAPH_CASES = [r for r in csv.DictReader(lines, delimiter="\t") if "cnf" not in r["file"]]

# A path of four vertices beside an isolated one, or a formula with the same 16 models.
BANNER = "%%MatrixMarket matrix coordinate real symmetric\n"
SAMPLES = {
    "cnf": "c é\np cnf 5 3\n-1 -2 0\n-2 -3 0\n-3 -4 0\n",
    "dimacs": "c é\np edge 5 3\ne 1 2\ne 2 3\ne 3 4\n",
    "pace": "p tw 5 3\n1 2\nc é\n2 3\n3 4\n",
    "edges": "# é\n0 70\n70 8\n8 9\n5 5\n",
    "csv": 'from,to,km\né,"b, c",1\n"b, c",d,2\nd,e,3\nf,f,0\n',
    "mtx": BANNER + "% é\n5 5 4\n1 1 2\n2 1 -1.5\n3 2 1e-400\n4 3 1\n",
    "metis": "% é\n5 3\n2\n1 3\n2 4\n3\n\n",
    "graph6": "Dh?\n",
    "sparse6": ":DaY\n",
}
RESAVED = {
    "clean": str.encode,
    "utf-16": lambda text: text.encode("utf-16"),
    "marked": lambda text: text.encode("utf-8-sig"),
    "cp1252": lambda text: text.encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "padded": lambda text: ("\n " + text.replace("\n", " \n  ") + "\n\n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}
quiet = pytest.mark.filterwarnings("ignore::sharp2sat.InputWarning")


def read(text, **options):
    return s2.read(io.StringIO(text), **options)


@quiet
@pytest.mark.parametrize("row", GRAPH_CASES, ids=lambda row: row["file"])
def test_awkward_files(row):
    assert s2.count(s2.read(CASES / row["file"])) == int(row["count"])


@quiet
@pytest.mark.parametrize("format", SAMPLES)
def test_every_format_however_it_is_saved(format):
    text = SAMPLES[format]
    files = [save(text) for save in RESAVED.values()]
    if not format.endswith("6"):
        changed = [text.upper(), text.replace(" ", "\t"), "A title\n" + text]
        changed += [text.replace(" ", ";")] if format != "metis" else []
        changed += [text.replace("\n", "\n\n")] if format != "metis" else []
        files += map(str.encode, changed)
    for data in files:
        assert s2.count(s2.read(io.BytesIO(data))) == 16, data
        assert s2.count(s2.read(io.BytesIO(data), format=format)) == 16, data


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("Weight;Target;Source\n1,5;b;a\n;;\n2,5;c;b\n", "abc"),
        (",node_1,node_2\n0,a,b\n1,b,c\n", "abc"),
        ("sep=|\na|b\nb|c\n", "abc"),
        ("a, b\nb, c,\n", "abc"),
        ("a b {'w': 1, 'x': 2}\nb c {}\n", "abc"),
        ("a b # first\nb  c\n", "abc"),
        ("New York\tb, c\nb, c\td\n", ("New York", "b, c", "d")),
        ('"#a" "b ""c"\n"b ""c" "d\n\ne"\n', ("#a", 'b "c', "d\n\ne")),
        ("=1+1,<b>\n<b>,\x1b[2J\n", ("=1+1", "<b>", "\x1b[2J")),
        ("a,\xe9 x\ne\u0301\xa0x,c\n", ("a", "\xe9 x", "c")),
        ("node1,node2\nnode2,node3\n", ("node1", "node2", "node3")),
        ("to from\n2 1\n3 2\n", (1, 2, 3)),
        ('"a","b"\n"b" , "c",""\n', "abc"),
        ("c p\np e\n", "cpe"),
        ("1 100000 0,5\n1e+05 200000.0 1,5\n", (1, 100_000, 200_000)),
    ],
)
def test_edge_lists_of_a_directed_path(text, labels):
    formula = read(text, problem="down-sets")
    assert (formula._labels, formula.clauses) == (tuple(labels), ((1, -2), (2, -3)))


def test_one_label_in_two_encodings():
    data = "a,Zürich\n".encode() + "Zürich,b\n".encode("cp1252")
    assert s2.read(io.BytesIO(data))._labels == ("a", "Zürich", "b")


def test_numbered_formats_keep_their_numbers():
    assert read(SAMPLES["pace"])._labels == read(SAMPLES["metis"])._labels == range(1, 6)
    assert read(SAMPLES["graph6"], problem="matchings")._labels == ((0, 1), (1, 2), (2, 3))
    assert read("&BP?", problem="down-sets").clauses == ((1, -2), (2, -3))


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("3 3\n2 3\n1 3\n1 2\n", {"f.graph": 4, "f.CSV": 4}),
        ("3 3\n3 2\n1 3\n1 2\n", {"f.metis.gz": 4, "f.edges": 4}),
        ("1 2 0\n2 3 0\n3 1 0\n1 4 0\n", {"f.cnf": 7, "f.tsv": 7}),
    ],
)
@quiet
def test_the_extension_settles_what_the_content_does_not(text, counts, file_with):
    assert {name: s2.count(s2.read(file_with(text, name))) for name in counts} == counts
    with pytest.raises(s2.InputError, match="--format"):
        s2.read(file_with(text, "f.txt"))


@pytest.mark.parametrize(
    ("text", "cause", "count"),
    [
        ("p col 2 1\nn 1 5\ne 1 2", "line 2: vertex weights", 3),
        ("p edge 3 1\ne 1 2\ne 2 3", "announces 1 edge", 5),
        (BANNER + "2 2 1\n2 1 0.0", "line 3: a stored zero", 4),
        ("% weighted\n3 2 11\n5 2 9\n5 1 9 3 8\n5 2 8", "weights", 5),
        ("Roads from A to B\n1 2\n2 3", "skipped 'Roads", 5),
        ("u,v\n1,2\n2,3", "skipped 'u,v'", 5),
        ("who,whom,calls\na,b,1\nb,c,7", "skipped 'who", 5),
        ("to,from\na,b\nto,from\nb,c", "repeated header", 5),
    ],
)
def test_warnings(text, cause, count, file_with):
    with pytest.warns(s2.InputWarning, match=cause) as caught:
        assert (
            s2.count(s2.read(file_with(text, "f.graph" if text[:2] == "% " else "f.txt"))) == count
        )
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("text", "cause", "count"),
    [
        ("ann,bob\ndan,eve\neve,joe", "line 1: .* meets no other", 15),
        ("1.23457E+11,1\n1,2", "rounded", 5),
        ("source,target\nsource,a", "also a vertex", 3),
        ("a,b\nb,A", "line 2: 'A' and 'a'", 5),
        ("ann,bob\nbob,cy\ncy,n/a", "line 3: 'n/a'", 8),
        ("a,b\n#b,c", "line 2: .* comment", 3),
        ("a b\na New York", "line 2: .* more columns", 5),
        ("# Nodes: 3 Edges: 1\na b", "3 vertices", 3),
        ("a;x,y\nb;x,y", "semicolons and commas", 5),
    ],
)
def test_a_doubt_is_a_refusal_unless_the_format_is_given(text, cause, count):
    with pytest.raises(s2.InputError, match=cause):
        read(text)
    with pytest.warns(s2.InputWarning, match=cause):
        assert s2.count(read(text, format="edges")) == count


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p edge 2 1\ne 1 3", 2, "'3' is no vertex"),
        ("p tw 2 1\n0 1", 2, "'0' is no vertex"),
        ("p tw 2 1\n1 2\np tw 2 1", 3, "second header"),
        ("p tw 2 1\n1 2 2", 2, "expected an edge"),
        ("p edge 999999999999 0", 1, "limit"),
        ("e 1 2\ne 2 3", 1, "expected 'p edge"),
        ("p sp 2 1\na 1 2 7", 1, "no known format"),
        ("%MatrixMarket matrix array real general\n1 1\n0", 1, "coordinate"),
        (BANNER + "2 3 0", 2, "square"),
        (BANNER + "2 2 1\n2 1 x", 3, "a number"),
        ("4 3\n2\n1 3\n", 2, "no edge"),
        ('a,b\nb,"c\nc,d', 2, "never closed"),
        ("a b\nb,c\nc,d", 1, "may be an edge"),
        ("a b note\nb\tc\nc\td", 1, "may be an edge"),
        ("a b\nb c\n1 2", 2, "may be an edge"),
        ("My small graph\na b\nb c", 1, "title or an edge"),
        ("(1, 2)\n(2, 3)", 1, "brackets"),
        ("a -> b\nb -> c", 1, "between the labels"),
        ("0 1 1\n1 0 1\n1 1 0\n0 0 1\n1 0 0", 1, "no plain adjacency"),
        ("who,whom\na,b\nb,c", 1, "--header yes"),
        ("9 2\n1 2\n2 3", 1, "9 vertices and 2 edges"),
        ("3 9\n0 1\n1 2", 1, "may announce 9 edges"),
        ("p edge 3 4\ne 1 2\ne 2 3", 1, "each edge twice"),
        ("<html>\n<p>Not found", 1, "neither GraphML"),
        ("source,target\n", 1, "no edge"),
        (">>graph6<<Dh", 1, "cut short"),
        (">>graph6<<A`", 1, "stray bits"),
        (">>sparse6<<:~~~~~~~~", 1, "limit"),
    ],
)
@quiet
def test_refusals_name_the_file_line_and_cause(text, line, cause, file_with):
    with pytest.raises(s2.InputError, match=f"f.txt, line {line}: .*{cause}"):
        s2.read(file_with(text, "f.txt"))


@pytest.mark.parametrize(
    ("text", "format", "count"),
    [
        ("p edge 3 2\ne 1 2", None, 6),
        (BANNER + "3 3 2\n2 1 1", None, 6),
        ("3 2\n2\n1 3", "metis", 5),
        ("3 2\n2\n1\n2 1", "metis", 4),
        ("# Nodes: 3 Edges: 2\n1 2", None, 3),
        ("a,b\nb,c\nd", None, 10),
    ],
)
def test_what_only_lenient_reads(text, format, count):
    with pytest.raises(s2.InputError, match="line"):
        read(text, format=format)
    with pytest.warns(s2.InputWarning):
        assert s2.count(read(text, format=format, lenient=True)) == count


def test_options_that_do_not_apply():
    for text, options, cause in [
        (SAMPLES["cnf"], {"problem": "cliques"}, "needs a graph"),
        (SAMPLES["graph6"], {"problem": "down-sets"}, "directed"),
        (SAMPLES["pace"], {"problem": "colourings"}, "one of independent-sets"),
        (SAMPLES["pace"], {"format": "leda"}, "one of cnf"),
        ("A_\nBw", {}, "read_all"),
    ]:
        with pytest.raises(s2.InputError, match=cause):
            read(text, **options)


def test_a_bad_line_of_a_collection_loses_no_other():
    text = "c" + "?" * 105 + "\n\nBw?\n>>graph6<<Bw\n"
    collection, entries, _ = reading.items(io.StringIO(text), Choices(), Limits())
    names, (first, bad, last), *_ = zip(*entries, strict=True)
    assert collection
    assert names == tuple(f"the input, line {line}" for line in (1, 3, 4))
    assert (s2.count(first), type(bad), s2.count(last)) == (2**36, s2.InputError, 4)
    formulas = s2.read_all(io.StringIO(text))
    assert next(formulas) == first
    with pytest.raises(s2.InputError, match="line 3"):
        next(formulas)
    assert list(formulas) == [last]


def test_graph6_and_sparse6_agree_with_networkx():
    nx = pytest.importorskip("networkx")
    for size in (*range(1, 19), 32, 63, 64, 70):
        for chance in (0.1, 0.5):
            graph = nx.gnp_random_graph(size, chance, seed=size)
            for data in (nx.to_graph6_bytes(graph), nx.to_sparse6_bytes(graph)):
                formula = s2.read(io.BytesIO(data), problem="vertex-covers")
                assert formula.variables == size
                assert {(u - 1, v - 1) for u, v in formula.clauses} == set(graph.edges)


def test_limits_on_text_and_clauses(monkeypatch, file_with):
    monkeypatch.setattr(loading, "_UNPACKED_ON_TRUST", 10)
    monkeypatch.setattr(loading, "MOST_BYTES", 100)
    assert s2.count(s2.read(file_with(gzip.compress(SAMPLES["pace"].encode())))) == 16
    for pack in (bytes, gzip.compress):
        with pytest.raises(s2.InputError, match="limit of 100 B"):
            s2.read(file_with(pack(b"1 2\n" * 26)))
    monkeypatch.setattr(capacity, "MOST_CLAUSES", 2)
    for format, text in (*SAMPLES.items(), ("cnf", "p cnf 1 0\n1 0 1 0 1 0")):
        with warnings.catch_warnings(action="ignore"), pytest.raises(s2.InputError, match="limit"):
            read(text, format=format)


def test_a_cnf_imports_no_graph_reader():
    script = "import sys, sharp2sat; sharp2sat.read('-'); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script],
        input="p cnf 1 0",
        capture_output=True,
        text=True,
        check=True,
    )
    late = {
        "numpy",
        "csv",
        "sharp2sat._formula.graphs.problems",
        "sharp2sat._formula.generate.build",
    }
    assert late.isdisjoint(done.stdout.split())


@quiet
@pytest.mark.parametrize("format", SAMPLES)
def test_damaged_files_give_a_formula_or_our_own_error(format):
    rng, limits, outcomes = random.Random(format), Limits(), set()
    for _ in range(400):
        save = rng.choice([*RESAVED.values(), *[str.encode] * 10])
        file = io.BytesIO(damaged(save(SAMPLES[format]), rng))
        file.name = rng.choice(["f", "f.cnf", "f.graph", "f.mtx", "f.csv", "f.g6"])
        chosen = rng.choice([None, None, format, rng.choice(reading.FORMATS)])
        problem = None if format == "cnf" else rng.choice([None, "matchings", "down-sets"])
        for _, content, *_ in reading.items(
            file, Choices(chosen, problem, rng.random() < 0.5), limits
        ).entries:
            outcomes.add(type(content))
            if isinstance(content, s2.Formula):
                assert all(abs(x) <= content.variables for x in content._literals)
            else:
                assert str(content).startswith(file.name)
                assert str(content).isprintable()
    assert outcomes == {s2.Formula, s2.InputError}


def test_a_second_pair_of_columns_that_makes_a_graph_is_a_doubt():
    rows = "A,B,string,x\nB,C,biogrid,y\nC,D,string,x\nD,E,intact,y\n"
    text = f"protein1,protein2,source,target\n{rows}"
    with pytest.raises(s2.InputError, match=r"two pairs of columns.*--columns 1,2"):
        s2.read(io.StringIO(text))
    assert s2.count(s2.read(io.StringIO(text), columns="1,2")) == 13
    assert s2.read(io.StringIO(f"label1,label2,source,target\n{rows}")).variables == 5
