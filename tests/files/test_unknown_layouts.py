"""The rule for a text that does not name its format: the right count or a refusal."""

import io
import re
import warnings

import pandas as pd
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
        ("child,parent\ncat,mammal\ndog,mammal\n(2 rows)\n", "unlike the other terms", ""),
        ("% sym unweighted\n1 nan\n2 3\n", "two vertices", ""),
        ("from,to,km\nBern,Chur,3\nTotal,,3\n", "needs two labels", ""),
        ("a ~b\nb c\n", "a negated variable", ""),
        ("AB 5\nBC 2\nAC 7\n", "a whole edge", ""),
        ("N Y N Y\nY N Y Y\nN Y N N\nY Y N N\n", "a matrix", ""),
        ("term,parents\ncat,mammal|pet\ndog,mammal\npet,\n", "several values", ""),
        ("node,friend1,friend2\n1,2,3\n2,3,4\n1,4,5\n", "seems to hold neighbours", ""),
        ("person friend\nann bob\nbob cy\n", "may be a header", "--header yes"),
        ("101,1,2\n102,2,3\n103,1,3\n", "ids", "--columns 2,3"),
        ("1 1\n1 3\n1 4\n2 1\n2 2\n2 5\n3 2\n3 4\n", "one on each side", ""),
        ("1: 1 3 4\n2: 1 2 5\n3: 2 4\n", "one on each side", ""),
        ("65 1 2\n85 1 3\n99 1 4\n1 2 4\n10 2 3\n9 3 5\n", "columns 2 and 3", "--columns 2,3"),
        (",2,3,4\n1,1,1,0\n2,0,1,0\n3,0,0,1\n", "has no column", ""),
        ("5\n1 2\n-1 3\n-2 3\n1 3\n2 3\n", "variables, or that of clauses", ""),
        ("arg(a).\narg(1..3).\n", "expected", ""),
        ("id\tparents\ncat\tmammal pet\nmammal\npet\n", "several parents", ""),
        ("from,to\n\x1b[32mann\x1b[0m,bob\nann,cy\n", "one vertex or two", "--format edges"),
        ("5 0\n0 1\n0 3\n1 2\n1 4\n3 4\n", "stands out", ""),
        ("7 8\n1 2\n1 3\n2 3\n2 7\n3 4\n4 5\n5 6\n6 7\n1 7\n", "stands out", ""),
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
        ("source,target\n-2,-1\n-2,1\n0,1\n", 8),
        ("source,target\nZA,NA\nBW,ZA\n", 5),
        ("{a}\t{ab}\n{b}\t{ab}\n{}\t{a}\n{}\t{b}\n", 7),
        ("1 2 3 4\n2 3 4\n3 4\n4\n", 5),
        ("ann,tea,1,2\nann,rye,2,3\nbob,tea,3,1\nbob,rye,4,2\n", 7),
        ("3 2\n2 3\n-1 -1\n", 3),
        ("5 5\n1 2\n1 3\n2 3\n1 4\n1 5\n2 4\n2 5\n3 4\n3 5\n", 7),
        ("from,to\nann,bob\n\nbob,cy\ncy,dee\nann,dee\ndee,eve\n", 12),
    ],
)
def test_what_the_whole_text_explains_is_read(text, count):
    assert outcome(text) == count


@pytest.mark.parametrize(
    "text",
    [
        "#child\tparent\ncat\tmammal\ndog\tmammal\n",
        "parent,children\nmammal,cat\nmammal,dog\ncat,\n",
        "child,parent\ncat,mammal\ndog,mammal\nmammal,\\N\n",
        "tax_id,parent_tax_id\ncat,mammal\ndog,mammal\nmammal,(null)\n",
        "hyponym,hypernym\ncat,mammal\ndog,mammal\n",
        "object,predicate,subject\nmammal,is_a,cat\nmammal,is_a,dog\n",
        "source,type,target\ncat,biolink:subclass_of,mammal\ndog,skos:broader,mammal\n",
        "id,parent,is_obsolete\ncat,mammal,false\ndog,mammal,false\nold,,true\n",
        "[Term]\nid: mammal\n[Term]\nid: cat\nis_a: mammal!note\n[Term]\nid: dog\nis_a: mammal\n",
    ],
)
def test_a_term_needs_its_parent(text):
    formula = s2.read(io.StringIO(text), problem="down-sets")
    assert (s2.count(formula), s2.count(formula, assume=["cat"])) == (5, 2)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,type\n" + "cat,dog,chases\n" * 300 + "cat,mammal,is_a\n",
        "child,parent,type\nmammal\ncat,mammal,is_a\ncat,dog,chases\n",
        "cat,Cat,is_a,mammal,Mammal\ndog,Dog,is_a,mammal,Mammal\nmammal,Mammal,is_a,being,Being\n",
    ],
)
def test_an_unclear_ontology_is_refused_without_advice_that_turns_it_over(text):
    assert not offers(outcome(text, problem="down-sets"))


@pytest.mark.parametrize("text", ["3 2\n1 2\n-1 3\n", "3\n1 2 0\n-1 3 0\n"])
def test_clause_pairs_may_be_called_cnf(text, tmp_path):
    (path := tmp_path / "pairs.cnf").write_text(text)
    assert s2.count(s2.read(path)) == 4


def test_a_molecule_of_qm9_has_three_lines_below_its_atoms():
    atoms = "C 0 0 1.5*^-6 -0.5\nC 1.53 0 0 0.1\nO 2.1 1.3 0 0.4\n"
    text = f"3\ngdb 14\t35.1\n{atoms}240.1\t281.7\nCCO\tCCO\nInChI=1S/x\tInChI=1S/x\n"
    assert outcome(text, format="xyz") == 5


def test_a_header_of_one_name_is_not_taken_for_that_of_row_numbers():
    assert "more columns" in outcome("1" * 20 + "\n7,a\n9,a\n", header=True).cause


def test_a_format_that_the_user_names_is_trusted():
    assert outcome("1 -2\n-2 0.5\n", format="edges") == 5


def test_a_table_of_pandas_keeps_its_parents_below():
    rows = [("mammal", "cat", "is_a"), ("mammal", "dog", "is_a")]
    table = pd.DataFrame(rows, columns=["parent", "child", "relation"])
    assert s2.count(s2.down_sets(table), assume=["cat"]) == 2
    table.loc[2] = "cat", "dog", "chases"
    assert s2.count(s2.independent_sets(table)) == 4
    with pytest.raises(s2.InputError, match="'chases' may not lead to a parent"):
        s2.down_sets(table)


def crossed(sources, targets, **options):
    return pd.crosstab(pd.Series(sources, name="s"), pd.Series(targets, name="t"), **options)


def saved_and_loaded(table):
    return pd.read_csv(io.StringIO(table.to_csv()), index_col=0)


@pytest.mark.parametrize(
    "table",
    [
        crossed([*"abc"], [*"bca"], margins=True),
        crossed([*"aabc"], [*"bccd"], margins=True, normalize="index"),
        saved_and_loaded(crossed([1, 2, 3], [4, 4, 5])),
        saved_and_loaded(crossed([0, 0, 1, 2], [1, 2, 2, 3])),
        pd.DataFrame({"user_id": [1, 1, 2], "item_id": [1, 2, 2]}),
    ],
)
def test_a_table_of_pandas_that_may_be_another_graph_is_refused(table):
    with pytest.raises(s2.InputError):
        s2.independent_sets(table)


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        ('is_a: a {gci_relation="part_of", gci_filler="x"}\n', "conditional_is_a"),
        ("is_a: c\n[Term]\nid: c\nis_obsolete: true\n", "1 link to an obsolete parent"),
    ],
)
def test_a_link_of_obo_that_does_not_hold_is_left_out_with_a_warning(lines, warning):
    text = f"[Term]\nid: a\n[Term]\nid: b\n{lines}"
    with pytest.warns(s2.InputWarning, match=warning):
        assert s2.count(s2.read(io.StringIO(text), problem="down-sets")) == 4
