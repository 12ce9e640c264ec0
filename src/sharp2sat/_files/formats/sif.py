"""Reads Cytoscape's SIF: a vertex, a kind of interaction, and the vertices that it meets so."""

from sharp2sat._base.limits import Limits
from sharp2sat._files import table
from sharp2sat._files.choices import Choices
from sharp2sat._files.header import unexpected
from sharp2sat._files.labels import is_number
from sharp2sat._files.lists import graph_of, reading_of
from sharp2sat._files.ontologies import Relations
from sharp2sat._files.sample import Claim, Sample, extension_of
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.columns import header_columns, names_an_attribute
from sharp2sat._formula.graphs.graph import Graph
from sharp2sat._formula.graphs.relations import is_to_a_parent

_USUAL = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts_with"}


def claim(sample: Sample) -> Claim:
    if sample.hint == "sif":
        return Claim.STATED
    rows = [row.cells for row in sample.rows if len(row.cells) > 1]
    if not rows or sample.layout.header or min(map(len, rows)) < 3:
        return Claim.NONE
    tails = {row[0] for row in rows}
    if len(rows) > 2 and not is_number(rows[0][0]) and is_number(rows[1][0]):  # A header.
        rows = rows[1:]
    kinds, firsts = {row[1] for row in rows}, {row[0] for row in rows}
    heads = {head for row in rows for head in row[2:]}
    alike = all(map(is_number, firsts)) == any(map(is_number, heads)) or not tails.isdisjoint(heads)
    if (
        not alike
        or any(map(is_to_a_parent, kinds))  # A table of an ontology.
        or any(is_number(x) or not any(map(str.isalpha, x)) for x in kinds)
        or not kinds.isdisjoint(tails | heads)
    ):
        return Claim.NONE
    if {kind.lower().replace("-", "_").replace(" ", "_") for kind in kinds} <= _USUAL:
        return Claim.STATED
    if {len(row) for row in rows} == {3}:
        return Claim.RIVAL if 2 * len(kinds) <= len(heads) or tails & heads else Claim.NONE
    if len({row[2] for row in rows}) == 1:  # The second word of a phrase, as in `cat is a mammal`.
        return Claim.NONE
    return Claim.RIVAL if 2 * len(kinds) <= len(rows) else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    """With a tab anywhere, only tabs separate, and names may hold spaces."""
    separator = "\t" if b"\t" in text.data else table.find_layout(text).separator
    rows: list[table.Row] = []
    for number, cells in table.rows(text, separator, limits.poll):
        if len(cells) == 2 or not all(cells):
            raise unexpected(text, number, " ".join(cells), "SIF's 'SOURCE KIND TARGET ...'")
        if not rows and len(cells) == 3 and (header_columns(cells) or names_an_attribute(cells[1])):
            text.skip_title(number, " ".join(cells))
            continue
        rows.append(table.Row(number, cells))
    kinds = {kind for row in rows for kind in row.cells[1:2]}
    upward, relations = any(map(is_to_a_parent, kinds)), Relations(text, choices)
    lists = []
    for number, (vertex, *rest) in rows:
        if rest and (upward or choices.relations) and not relations.counts(number, rest[0]):
            lists += [(number, [label]) for label in (vertex, *rest[1:])]
        else:
            lists.append((number, [vertex, *rest[1:]]))
    signed = extension_of(text) == "sif"
    graph = graph_of(reading_of(text, lists), choices, "sif", signed)
    return graph._replace(upward=upward or bool(choices.relations), relations=(*relations.names(),))
