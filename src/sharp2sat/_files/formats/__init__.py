"""The table of formats. A format's module is imported only when a file may be in it."""

import importlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias, cast

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.text import Text
from sharp2sat._formula.formula import Formula

if TYPE_CHECKING:
    from sharp2sat._files.sample import Claim, Sample
    from sharp2sat._formula.graphs.graph import Graph

Collection: TypeAlias = Iterator[tuple[int, "Graph | InputError"]]  # Each entry with its line.


class Reader(Protocol):
    """What a format's module defines."""

    def claim(self, sample: "Sample") -> "Claim":
        """How well a file without a signature fits."""

    def read(self, text: Text, lenient: bool, limits: Limits) -> "Formula | Graph | Collection": ...


class Format(NamedTuple):
    names: str  # For --format. Here and in `extensions`, spaces separate the words.
    module: str
    extensions: str = ""  # They settle a doubt.
    signature: bytes = b""  # The start of a line by which a file names its format.
    unsigned: str = ""  # What a message calls a file that only has its shape.
    spaced: bool = True  # Words are separated by spaces, which a spreadsheet may have replaced.
    graph: bool = True

    @property
    def name(self) -> str:
        return self.names.split()[0]

    def reader(self) -> Reader:
        return cast(Reader, importlib.import_module(f"{__name__}.{self.module}"))


_GAP = rb"(?:[ \t,;\"]|\xc2\xa0)++"

# Among equal claims the first wins.
TABLE = (
    Format(
        "cnf",
        "cnf",
        "cnf dimacs wcnf mcc",
        rb"p" + _GAP + rb"w?p?cnf\b",
        "a CNF without a header",
        graph=False,
    ),
    Format(
        "graph6 sparse6",
        "graph6",
        "g6 s6 d6 graph6 sparse6",
        rb">>(?:graph|sparse|digraph)6<<",
        spaced=False,
    ),
    Format(
        "dimacs pace",
        "dimacs",
        signature=rb"p" + _GAP + rb"(?:edges?|col|tw|tdp?|ds|cep)" + _GAP + rb"-?\d",
    ),
    Format("edges csv", "edge_list", "edges edgelist edge el csv tsv snap ncol", spaced=False),
    Format("mtx", "matrix_market", "mtx mm", rb"%%? ?MatrixMarket"),
    Format("metis", "metis", "graph metis chaco", unsigned="a METIS graph"),
)
BY_NAME = {name: format for format in TABLE for name in format.names.split()}
