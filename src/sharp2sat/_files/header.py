"""For the formats that announce their numbers of vertices and edges."""

from array import array

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph, pairs


class Header:
    """What a file announces, and the edges that are checked against it."""

    def __init__(self, text: Text, line: int, vertices: str, edges: str) -> None:
        self.text, self.line = text, line
        for word in (vertices, edges):
            if not word.isdecimal() or len(word) > 30:
                raise text.error(line, f"{quoted(word)} is no number of vertices or edges")
        self.vertices, self.edges = int(vertices), int(edges)
        if cause := excess(self.vertices, self.edges, ("vertices", "edges")):
            raise text.error(line, cause)
        self.ends = array("i")
        self.vertex_weights: dict[int, str] = {}  # Both by place, from 0.
        self.edge_weights: dict[int, str] = {}

    def add(self, line: int, tail: str, head: str, weight: str = "") -> None:
        if weight:
            self.edge_weights[len(self.ends) // 2] = weight
        self.ends.append(self.vertex(line, tail))
        self.ends.append(self.vertex(line, head))

    def vertex(self, line: int, word: str) -> int:
        if word.isdecimal() and len(word) <= 30 and 0 < (number := int(word)) <= self.vertices:
            return number
        cause = f"{quoted(word)} is no vertex: the header numbers them 1 to {self.vertices:,}"
        raise self.text.error(line, cause)

    def check_total(self, listed: int, lenient: bool) -> None:
        """The header may count the edges as listed, or once each, with or without loops."""
        if listed == self.edges:
            return
        if listed > self.edges:
            distinct = {(u, v) if u < v else (v, u) for u, v in pairs(self.ends)}
            if self.edges in (len(distinct), sum(u != v for u, v in distinct)):
                return
        cause = f"the header announces {plural(self.edges, 'edge')}, but the file has {listed:,}"
        if self.edges == 2 * listed:
            cause += " (it may count each edge twice, as the DSJC files do)"
            if not lenient:
                advice = "if so, --lenient reads the graph; if not, the file is cut short"
                raise self.text.error(self.line, cause, advice)
        self.text.cut_short(self.line, cause, lenient or listed > self.edges)

    def graph(self, directed: bool = True) -> Graph:
        graph = Graph(range(1, self.vertices + 1), self.ends, directed)
        return graph._replace(
            vertex_values={"weight": self.vertex_weights} if self.vertex_weights else {},
            edge_values={"weight": self.edge_weights} if self.edge_weights else {},
        )


def unexpected(text: Text, number: int | None, line: str, wanted: str) -> InputError:
    return text.error(number, f"expected {wanted}, not {quoted(line.strip())}")
