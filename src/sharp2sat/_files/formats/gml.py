"""Reads GML, through NetworkX."""

import re

from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import from_networkx
from sharp2sat._files.libraries import failing_as, library
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph

_START = re.compile(r'(?:[A-Za-z]\w*+\s++(?:"[^"]*+"|[-+.\d]++)\s++)*+graph\s*+\[')
_COMMENT = re.compile(r"(?m)^[ \t]*#.*")


def claim(sample: Sample) -> Claim:
    return Claim.STATED if _START.match(sample.start) else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    networkx = library("networkx", "GML", "graphs")
    # NetworkX wants ASCII, and refuses a repeated edge unless the graph says that it has some.
    source = _COMMENT.sub("", text.data.decode()).encode("ascii", "xmlcharrefreplace").decode()
    if start := _START.match(source := source.lstrip()):
        source = f"{source[: start.end()]} multigraph 1 {source[start.end() :]}"
    with failing_as("GML"):
        lines = limits.polled(source.split("\n"))
        return from_networkx(networkx.parse_gml(lines, label=None), "label")
