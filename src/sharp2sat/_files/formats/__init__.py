"""The table of formats. A format's module is imported only when a file may be in it."""

import importlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias, cast

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.text import Text
from sharp2sat._formula.formula import Formula

if TYPE_CHECKING:
    from sharp2sat._files.batches import Batches
    from sharp2sat._files.sample import Claim, Sample
    from sharp2sat._formula.graphs.graph import Graph

Collection: TypeAlias = Iterator[tuple[int | None, "Graph | InputError"]]  # Each with its line.


class Reader(Protocol):
    """What a format's module defines."""

    def claim(self, sample: "Sample") -> "Claim":
        """How well a file without a signature fits."""

    def read(
        self, text: Text, choices: Choices, limits: Limits
    ) -> "Formula | Graph | Collection | Batches": ...


class Format(NamedTuple):
    names: str  # For --format. Here and in `extensions`, spaces separate the words.
    module: str
    noun: str  # What a message calls such a file.
    extensions: str = ""  # They settle a doubt.
    signature: bytes = b""  # The start of a line by which a file names its format.
    spaced: bool = False  # Words are separated by spaces, which a spreadsheet may have replaced.
    graph: bool = True
    # Without its extension, the first lines must hold one of these for it to be asked for a claim.
    marks: str = ""

    @property
    def name(self) -> str:
        return self.names.split()[0]

    def reader(self) -> Reader:
        return cast(Reader, importlib.import_module(f"{__name__}.{self.module}"))


_GAP = rb"(?:[ \t,;\"]|\xc2\xa0)++"
_CNF = rb"p" + _GAP + rb"(?:w?p?cnf\b|pairwise" + _GAP + rb"\d)"
_DIMACS = rb"p" + _GAP + rb"(?:edges?|col|tww?|tdp?|ds|cep)" + _GAP + rb"-?\d"
_MATRIX_MARKET = rb"%%? ?MatrixMarket" + _GAP + rb"(?:matrix|vector)" + _GAP + rb"(?:coo|arr)"
_WEIGHTS = rb"(?:\w*(?:weighted|signed|positive)|dynamic)\b"
# Read as an edge list, two sides would merge. So `bip` counts with any word for the weights.
_KONECT = rb"%%[ \t,;\"]*+(?:(?:a?sym|bip)%b%b|bip(?:%b\w*)?[ \t,;\"]*$)" % (_GAP, _WEIGHTS, _GAP)
_FRAMEWORK = rb"p[ \t]+af[ \t]+\d"

# Of two formats that a file states, the first wins.
TABLE = (
    Format("cnf", "cnf", "a CNF", "cnf dimacs wcnf mcc", _CNF, spaced=True, graph=False),
    Format("graph6 sparse6", "graph6", "graph6", "g6 s6 d6 graph6 sparse6", rb">>\w{5,7}6<<"),
    Format(
        "dimacs pace", "dimacs", "a DIMACS or PACE graph", "", _DIMACS, spaced=True, marks="eEpP"
    ),
    Format("graphml", "graphml", "GraphML", marks="<"),
    Format("gexf", "gexf", "GEXF", marks="<"),
    Format("gml", "gml", "GML", marks="["),
    Format("dot", "dot", "DOT", marks="{"),
    Format("json", "node_link", "node-link JSON", marks="{["),
    Format("pajek", "pajek", "a Pajek network", marks="*"),
    Format("konect", "konect", "a network of KONECT", "", _KONECT, marks="%"),
    Format("apx af", "argumentation", "an argumentation framework", "apx", _FRAMEWORK, marks="("),
    Format("obo", "obo", "an OBO ontology", "obo", rb"\[Term\][ \t]*$", marks=":"),
    Format("uai", "uai", "a network of UAI", "uai", graph=False, marks="kKyY"),
    Format("xyz", "xyz", "XYZ coordinates", "xyz", marks="."),
    Format("mol sdf", "molfile", "a MOL or SDF file", "mol sdf sd rxn", marks="MvV"),
    Format("smiles", "smiles", "SMILES", "smi smiles"),
    Format(
        "edges csv", "edge_list", "an edge list", "edges edgelist edge el csv tsv snap ncol xlsx"
    ),
    Format(
        "mtx", "matrix_market", "Matrix Market", "mtx mm", _MATRIX_MARKET, spaced=True, marks="%"
    ),
    Format("metis", "metis", "a METIS graph", "graph metis chaco", spaced=True),
    Format("pairs", "clause_pairs", "clause pairs", graph=False),
    Format("lad", "lad", "a LAD graph", "lad"),
    Format("tgf", "tgf", "TGF", "tgf"),
    Format("matrix", "adjacency_matrix", "an adjacency matrix"),
    Format("sif", "sif", "SIF", "sif"),
    Format("adjlist", "adjacency_list", "an adjacency list", "adjlist adj"),
)
STREAMED = ("graph6", "mol", "smiles")  # Their readers go through the lines once, and give batches.
BY_NAME = {name: format for format in TABLE for name in format.names.split()}
