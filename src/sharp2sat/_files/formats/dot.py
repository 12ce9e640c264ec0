"""Reads Graphviz's DOT."""

from array import array

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import relabelled
from sharp2sat._files.dot_syntax import Attributes, Block, Document, Operand, documents
from sharp2sat._files.formats import Collection
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph, Numbering
from sharp2sat._formula.graphs.values import gathered_values

_START = lazy_pattern(
    r"(?is)(?:\s++|//[^\n]*+|/\*.*?\*/)*+(?:strict\s++)?(?:di)?graph\b\s*+"
    r'(?:"(?:[^"\\]|\\.)*+"|<[^{]*>|[^\s{]*+)(?:\s++|//[^\n]*+|/\*.*?\*/)*+\{'
)


def claim(sample: Sample) -> Claim:
    return Claim.STATED if _START.match(sample.start) else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Collection:
    graphs = [_Builder(limits).graph(document) for document in documents(text, limits)]
    return ((None, graph) for graph in graphs)


class _Builder:
    """In each block the vertices of node statements are numbered first, then those of subgraphs,
    then those of edges. Checkpoints hang on that order."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.number: Numbering[str] = Numbering()
        self.ends = array("i")
        self.by_edge: list[Attributes] = []

    def graph(self, document: Document) -> Graph:
        self._take_block(document.body)
        by_vertex = [document.vertices[name] for name in self.number]
        graph = Graph(
            tuple(self.number),
            self.ends,
            document.directed,
            multiple=not document.strict,
            name=document.body.name,
            vertex_values=gathered_values(by_vertex),
            edge_values=gathered_values(self.by_edge),
        )
        return relabelled(graph, [own.get("name") for own in by_vertex])  # As igraph has them.

    def _take_block(self, block: Block) -> None:
        for name in block.nodes:
            self.number.setdefault(name, len(self.number) + 1)
        by_name: dict[str, list[Block]] = {}
        for inner in block.blocks:
            by_name.setdefault(inner.name, []).append(inner)
        for parts in by_name.values():
            for inner in parts:
                self._take_block(inner)
        previous, heads = None, list[int]()
        for left, right, attributes in self.limits.polled(block.edges):
            tails = heads if left is previous else self._take_operand(left)  # As in a -- b -- c.
            previous, heads = right, self._take_operand(right)
            added = len(tails) * len(heads)
            if cause := excess(0, len(self.by_edge) + added, ("vertices", "edges")):
                raise InputError(cause)
            for u in self.limits.polled(tails):
                self.ends.extend(end for v in heads for end in (u, v))
            self.by_edge += [attributes] * added

    def _take_operand(self, operand: Operand) -> list[int]:
        if operand.block:
            self._take_block(operand.block)
        return [self.number[name] for name in operand.vertices]
