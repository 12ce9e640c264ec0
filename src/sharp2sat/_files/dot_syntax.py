"""Parses the DOT language, by the grammar in Graphviz's manual.

No library serves: pydot refuses valid files and is slow, and Graphviz's own binding passes over
whatever follows the first graph.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.libraries import MOST_NESTING, too_deep
from sharp2sat._files.text import Text

_SPACE = lazy_pattern(r"(?s)(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*+")
_LETTER = r"(?:[\w.]|[^\x00-\x7f\s])"
_TOKEN = lazy_pattern(
    r'(?s)"(?P<string>(?:[^"\\]++|\\.)*+)"'
    r"|(?P<mark>--|->|[{}\[\];,=:+])"
    rf"|(?P<word>-?[\d.]++(?:[eE][-+]?\d++)?(?!{_LETTER})|{_LETTER}++)"
)
_ANGLE = lazy_pattern("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_NAME, _END = "a name", "the end"

Attributes = dict[str, str]


class _Token(NamedTuple):
    kind: str  # A keyword, a mark, `_NAME` or `_END`.
    spelling: str
    offset: int


class Operand(NamedTuple):
    """One side of an edge statement: some vertices, and the subgraph that lists them, if any."""

    vertices: list[str]
    block: "Block | None"


class Block(NamedTuple):
    """The statements between two braces."""

    name: str
    nodes: list[str]
    blocks: "list[Block]"
    edges: list[tuple[Operand, Operand, Attributes]]


class Document(NamedTuple):
    directed: bool
    strict: bool
    body: Block
    vertices: dict[str, Attributes]


class _Scope(NamedTuple):
    """What a subgraph has gathered. Its name opens it again."""

    members: dict[str, None]
    defaults: dict[str, Attributes]  # For "node" and "edge".
    inner: "dict[str, _Scope]"


def documents(text: Text, limits: Limits) -> list[Document]:
    parser = _Parser(text, limits)
    found = [parser.document()]
    while parser.token.kind != _END:
        found.append(parser.document())
    return found


class _Parser:
    def __init__(self, text: Text, limits: Limits) -> None:
        self.text, self.source = text, text.data.decode()
        self.tokens = limits.polled(self._tokens())
        self.token = next(self.tokens)
        self.vertices: dict[str, Attributes] = {}

    def _error(self, offset: int, cause: str) -> InputError:
        line = self.source.count("\n", 0, offset) + 1
        return self.text.error(line, f"this DOT is damaged or cut short: {cause}")

    def _tokens(self) -> Iterator[_Token]:
        source, at = self.source, 0
        while (space := _SPACE.match(source, at)) and (start := space.end()) < len(source):
            if source[start] == "<":
                at = self._end_of_html(start)
                yield _Token(_NAME, source[start:at], start)
                continue
            if not (match := _TOKEN.match(source, start)):
                raise self._error(start, f"{quoted(source[start : start + 20])} cannot be read")
            at = match.end()
            if match["string"] is not None:
                yield _Token(_NAME, match["string"].replace('\\"', '"').replace("\\\n", ""), start)
            elif match["mark"] or match["word"].lower() in _KEYWORDS:
                yield _Token(match[0].lower(), match[0], start)
            else:
                yield _Token(_NAME, match[0], start)
        yield _Token(_END, "", len(source))

    def _end_of_html(self, start: int) -> int:
        depth = 0
        for angle in _ANGLE.finditer(self.source, start):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                return angle.end()
        raise self._error(start, "a '<' is never closed")

    def _accept(self, *kinds: str) -> str:
        """Takes the token if it is of one of these kinds, and returns that kind."""
        kind = self.token.kind
        if kind not in kinds:
            return ""
        self.token = next(self.tokens)
        return kind

    def _expect(self, *kinds: str) -> str:
        kind, spelling, offset = self.token
        if not self._accept(*kinds):
            wanted = " or ".join(each if each == _NAME else f"'{each}'" for each in kinds)
            raise self._error(
                offset, f"expected {wanted}, not {kind if kind == _END else quoted(spelling)}"
            )
        return spelling

    def _name(self) -> str:
        parts = [self._expect(_NAME)]
        while self._accept("+"):
            parts.append(self._expect(_NAME))
        return "".join(parts)

    def _optional_name(self) -> str:
        return self._name() if self.token.kind == _NAME else ""

    def document(self) -> Document:
        self.vertices = {}
        strict = bool(self._accept("strict"))
        directed = self._expect("graph", "digraph").lower() == "digraph"
        scope = _Scope({}, {"node": {}, "edge": {}}, {})
        body = self._block(self._optional_name(), scope, depth=1)
        self._accept(";")
        return Document(directed, strict, body, self.vertices)

    def _block(self, name: str, scope: _Scope, depth: int) -> Block:
        if depth > MOST_NESTING:
            raise too_deep()
        block = Block(name, [], [], [])
        self._expect("{")
        while not self._accept("}"):
            if kind := self._accept("node", "edge", "graph"):
                scope.defaults.get(kind, {}).update(self._attributes())
            elif not self._accept(";"):
                self._statement(block, scope, depth)
        return block

    def _statement(self, block: Block, scope: _Scope, depth: int) -> None:
        first = self._optional_name() if self.token.kind == _NAME else None
        if first is not None and self._accept("="):  # An attribute of the graph.
            self._name()
            return
        operands = [self._operand(scope, depth, first)]
        while self._accept("--", "->"):
            operands.append(self._operand(scope, depth))
        attributes = self._attributes()
        if len(operands) > 1:
            attributes = scope.defaults["edge"] | attributes
            for tails, heads in pairwise(operands):
                block.edges.append((tails, heads, attributes))
        elif operands[0].block:
            block.blocks.append(operands[0].block)
        else:
            block.nodes.extend(operands[0].vertices)
            for vertex in operands[0].vertices:
                self.vertices[vertex].update(attributes)

    def _operand(self, scope: _Scope, depth: int, first: str | None = None) -> Operand:
        """`first` is its first name, if that has been taken already."""
        if first is None and self.token.kind in ("subgraph", "{"):
            operand = self._subgraph(scope, depth)
        else:
            names = [self._vertex(self._name() if first is None else first, scope)]
            while self._accept(","):
                names.append(self._vertex(self._name(), scope))
            operand = Operand(names, None)
        scope.members.update(dict.fromkeys(operand.vertices))
        return operand

    def _subgraph(self, scope: _Scope, depth: int) -> Operand:
        name = self._optional_name() if self._accept("subgraph") else ""
        inner = _Scope({}, {kind: dict(own) for kind, own in scope.defaults.items()}, {})
        if name:
            inner = scope.inner.setdefault(name, inner)
        block = self._block(name, inner, depth + 1)
        return Operand(list(inner.members), block)

    def _vertex(self, name: str, scope: _Scope) -> str:
        """The defaults hold for a vertex that is new."""
        while self._accept(":"):  # A port, which is a place on the vertex's outline.
            self._name()
        if name not in self.vertices:
            self.vertices[name] = dict(scope.defaults["node"])
        return name

    def _attributes(self) -> Attributes:
        found = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                found[key] = self._name() if self._accept("=") else "true"
                self._accept(",", ";")
        return found
