"""Reads GML, through NetworkX."""

import re
from collections.abc import Iterator

from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import from_networkx
from sharp2sat._files.libraries import failing_as, library
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph

_START = lazy_pattern(r'(?:[A-Za-z_]\w*+\s++(?:"[^"]*+"|[-+.\w]++)\s++)*+graph\s*+\[')
_TOKEN = lazy_pattern(r'#[^\n]*+|("[^"]*+"?|[\[\]]|[^\s\[\]"#]++)')
_KEY = lazy_pattern(r"[A-Za-z]\w*", re.ASCII)
_INTEGER = lazy_pattern(r"[-+]?\d{1,100}", re.ASCII)


def claim(sample: Sample) -> Claim:
    return Claim.STATED if _START.match(sample.start) else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    networkx = library("networkx", "GML", "graphs")
    with failing_as("GML"):
        tokens = limits.polled(_plain_tokens(text.data.decode()))
        return from_networkx(networkx.parse_gml(tokens, label=None), "label")


def _plain_tokens(source: str) -> Iterator[str]:
    """The tokens, in the part of GML that NetworkX reads rightly.

    It would split `1e-05` into 1 and a key `e`, and round other numbers. So every value but an
    integer is given to it as a string, on one line and in ASCII.
    """
    key, depth = None, 0  # The key is the one that awaits its value.
    for match in _TOKEN.finditer(source):
        if not (token := match[1]):
            continue
        if token == "[":
            yield token
            if key == "graph" and not depth:
                yield "multigraph 1"  # Or else a repeated edge is refused.
            key, depth = None, depth + 1
        elif token == "]":
            yield token
            key, depth = None, depth - 1
        elif key is None:
            key = token
            yield _plain_key(token)
        else:
            key = None
            yield _plain_value(token)


def _plain_key(token: str) -> str:
    """Graph-tool and Cytoscape start keys with an underscore. What is no key at all is left for
    NetworkX to refuse."""
    if _KEY.fullmatch(token) or not re.fullmatch(r"[^\W\d][\w.-]*", token):
        return token
    return "x" + re.sub(r"\W", "_", token, flags=re.ASCII)


def _plain_value(token: str) -> str:
    if _INTEGER.fullmatch(token):
        return token
    string = token if token.startswith('"') else f'"{token}"'
    return re.sub(r"\s*\n\s*", " ", string).encode("ascii", "xmlcharrefreplace").decode()
