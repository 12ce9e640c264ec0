"""The rule for a text that does not name its format: the right count or a refusal."""

import io
import re
import warnings

import pytest
from layouts import FOREIGN, PLAIN, written

import sharp2sat as s2

SEEDS = range(6)


def outcome(text, **options):
    with warnings.catch_warnings(action="ignore"):
        try:
            return s2.count(s2.read(io.StringIO(text), **options))
        except s2.InputError as error:
            return error


def offers(error):
    found = re.findall(r"--(format|columns|header|lenient)(?: ([a-z]+|\d,\d)\b)?", error.advice)
    return [{name: True if name == "lenient" else value} for name, value in found]


def advised_counts(text, error, given=None):
    """The counts to which the advice leads, perhaps by way of further refusals."""
    counts = set()
    for offer in offers(error):
        options = (given or {}) | offer
        found = outcome(text, **options)
        is_count = isinstance(found, int)
        counts |= {found} if is_count else advised_counts(text, found, options)
    return counts


@pytest.mark.parametrize("name", FOREIGN)
def test_a_foreign_layout_gives_no_other_count_and_no_bad_advice(name):
    for seed in SEEDS:
        text, graph = written(FOREIGN, name, seed)
        right = {s2.count(s2.independent_sets(graph))} if graph else set()
        found = outcome(text)
        counts = {found} if isinstance(found, int) else advised_counts(text, found)
        assert counts <= right, text


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_edge_list_is_read(name):
    """Only its first row may be in doubt, as a header or a size."""
    refused = 0
    for seed in SEEDS:
        text, graph = written(PLAIN, name, seed)
        right, found = s2.count(s2.independent_sets(graph)), outcome(text)
        if found != right:
            refused += 1
            assert right in advised_counts(text, found), text
    assert refused <= len(SEEDS) / 2


@pytest.mark.parametrize(
    ("text", "cause", "advice"),
    [
        ("GO:1 is_a GO:2\nGO:3 is_a GO:2\n", "an ontology", "--problem down-sets"),
        ("a likes b\nb likes c\nc likes a\n", "may be SIF", "--format sif"),
        ("e 1 2 5\ne 2 3 5\ne 1 3 4\n", "a tag or a relation", "--columns 2,3"),
        ("1 -2\n2 3\n-1 3\n", "clause pairs", "--format pairs"),
        ("1 2\n2 3\n3 4\n4 1\n1 3\n#\n1 5\n", "a lone '#'", ""),
        ("0.5 1.5\n2.5 1.0\n", "a fraction", ""),
        ("0 -1\n1 0\n2 0\n", "negative", ""),
        ("edge(a, b).\nedge(b, c).\n", "brackets", ""),
        ("1 2\n2 3\n\n1 2\n1 3\n", "another graph", ""),
        ("6\n1 2\n2 3\n3 4\n4 1\n1 3\n2 4\n", "vertices, or that of edges", ""),
        ("# isolated: 7\n1 2\n2 3\n", "on no edge", ""),
        ("Cities 5\n1\t2\n2\t3\n", "may give the number of vertices", ""),
        ("1 2\n2 3\n3 1\n0 0\n", "mark the end", ""),
    ],
)
def test_a_refusal_names_the_sign_and_offers_only_what_explains_the_file(text, cause, advice):
    error = outcome(text)
    assert cause in error.cause
    assert re.findall(r"--\w+ [\w,-]+", error.advice) == advice.splitlines()


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("% 4 4 2\n1 2\n2 3\n", 10),
        ("# Nodes: 4 Edges: 2\n0 1\n1 2\n", 10),
        ("4 vertices, 2 edges\n1 2\n2 3\n", 10),
        ("0,0 0,1\n0,1 1,1\n1,1 1,0\n", 8),
        ("source,target\n-1,0.5\n0.5,a;\n", 5),
        ("ethanol,CCO\n", 5),
    ],
)
def test_what_the_whole_text_explains_is_read(text, count):
    assert outcome(text) == count


def test_a_format_that_the_user_names_is_trusted():
    assert outcome("1 -2\n-2 0.5\n", format="edges") == 5
