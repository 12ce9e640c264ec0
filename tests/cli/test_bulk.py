"""A collection in batches must print what it prints graph by graph."""

import bz2
import gzip
import io
import lzma
import random

import networkx as nx
import pytest

import sharp2sat as s2
from sharp2sat._cli import bulk
from sharp2sat._files import loading

PROBLEMS = ["independent-sets", "vertex-covers", "cliques", "matchings", "down-sets", "antichains"]
MOLECULES = (
    """c1ccccc1O phenol
C1CC2CCC1C2 =name, with a comma
[H]C([H])([2H])C[H]
C(
[H][H] hydrogen
*CC.[Na+] salt
N->[Pt](Cl)Cl dative
C~CC any bond
"""
    + "C" * 67
)


def digraph6(size, arcs):
    bits = "".join("1" if (u, v) in arcs else "0" for u in range(size) for v in range(size))
    bits += "0" * (-len(bits) % 6)
    body = (int(bits[i : i + 6], 2) for i in range(0, len(bits), 6))
    return "&" + "".join(chr(63 + value) for value in (size, *body))


def mixed_lines(seed):
    """All three dialects, with loops, cycles, large graphs, comments and damage."""
    dice, lines = random.Random(seed), [">>graph6<<A_"]
    for _ in range(40):
        size = dice.choice([0, 1, 2, 4, 7, 8, 9])
        graph = nx.gnp_random_graph(size, dice.random(), seed=dice.randrange(1000))
        lines.append(nx.to_graph6_bytes(graph, header=False).decode().strip())
        arcs = {edge[::-1] if dice.random() < 0.1 else edge for edge in graph.edges}
        lines.append(digraph6(size, arcs))
        multiple = nx.MultiGraph(graph)
        multiple.add_edges_from([*graph.edges][:1])
        if size and dice.random() < 0.2:
            multiple.add_edge(0, 0)
        lines.append(nx.to_sparse6_bytes(multiple, header=False).decode().strip())
    for size in (63, 64):
        lines.append(nx.to_graph6_bytes(nx.path_graph(size), header=False).decode().strip())
    lines[5:5] = ["", "# a comment", "Dh", " Bw ", "Bx", ":B~~"]
    return "\n".join(lines) + "\n"


@pytest.fixture
def both_ways(run, monkeypatch):
    def both_ways(*arguments):
        in_batches = run(*arguments)
        with monkeypatch.context() as patch:
            patch.setattr(bulk, "applies", lambda *_: False)
            return in_batches, run(*arguments)

    return both_ways


@pytest.mark.parametrize("command", ["count", "sizes"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_graph6(command, problem, both_ways, file_with):
    path = file_with(mixed_lines(0), "=graphs.g6")
    in_batches, one_by_one = both_ways(command, path, "--problem", problem)
    assert in_batches == one_by_one
    assert in_batches[1].count("\n") > 100


@pytest.mark.parametrize("command", ["count", "sizes"])
@pytest.mark.parametrize("problem", PROBLEMS[:5])
def test_molecules(command, problem, both_ways, file_with):
    path = file_with(MOLECULES, "molecules.smi")
    in_batches, one_by_one = both_ways(command, path, "--problem", problem)
    assert in_batches == one_by_one


@pytest.mark.parametrize("fewest", [[], ["--fewest"]])
@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize(
    ("text", "name"),
    [(mixed_lines(1)[:900], "g.g6"), (MOLECULES, "m.smi")],
    ids=["graph6", "molecules"],
)
def test_best_prints_one_of_the_ties(text, name, problem, fewest, both_ways, file_with, run):
    arguments = ["best", file_with(text, name), "--problem", problem, *fewest]
    (status, out, err), one_by_one = both_ways(*arguments)
    assert (status, err) == (one_by_one[0], one_by_one[2])
    ties = run(*arguments, "--all")[1].split("c o ")[1:]
    answered = [
        line
        for line, failed in zip(out.splitlines(), failures(arguments, run), strict=True)
        if not failed
    ]
    for line, listed in zip(answered, ties, strict=True):
        assert as_set(line.split("\t")[-1]) in map(as_set, listed.splitlines()[1:])


def failures(arguments, run):
    return [not line for line in run("count", *arguments[1:4])[1].splitlines()]


def as_set(line):
    return {frozenset(word.split("-")) for word in line.split()}


@pytest.fixture
def short_start(monkeypatch):
    monkeypatch.setattr(loading, "_START", 4000)
    monkeypatch.setattr(loading, "BLOCK", 100)
    monkeypatch.setattr(loading, "MOST_BYTES", 6000)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize(
    ("head", "body", "counts"),
    [
        ("", "A_\nBw\nDhc\n", [3, 4, 11]),
        ("\ufeff", "A_\r\nBw\r\n", [3, 4]),
        ("id,smiles\n", "a,CC(C)C\nb,C1CC1\n", [9, 4]),
    ],
)
def test_a_long_collection_is_never_held_whole(head, body, counts, pack, short_start, file_with):
    path = file_with(pack((head + 1000 * body).encode()), "collection")
    assert [s2.count(formula) for formula in s2.read_all(path)] == 1000 * counts


def test_a_file_object_may_be_closed_before_its_graphs_are_read(short_start):
    with io.BytesIO(b"Bw\n" * 1500) as file:
        formulas = s2.read_all(file)
    assert sum(map(s2.count, formulas)) == 4 * 1500


def test_a_stream_that_is_cut_short_loses_no_earlier_answer(short_start, run, file_with):
    dice = random.Random(0)
    lines = [dice.choice(["A_", "Bw", "Dhc"]) for _ in range(60_000)]
    packed = gzip.compress("\n".join(lines).encode())
    status, out, err = run("count", file_with(packed[: len(packed) * 9 // 10], "g.g6.gz"))
    counts = [{"A_": "3", "Bw": "4", "Dhc": "11"}[line] for line in lines]
    assert (status, "cut short" in err) == (2, True)
    assert len(out.split()) > 40_000
    assert out.split() == counts[: len(out.split())]


def test_a_fault_late_in_a_stream_names_its_line(short_start, run, file_with):
    status, _, err = run("count", file_with("Bw\n" * 5000 + "Dh\n" + "Bw\n", "g.g6"))
    assert (status, "g.g6, line 5001: " in err) == (2, True)
