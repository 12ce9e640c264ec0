"""Tells a file's format: by a line that names it, else by its first lines and its extension."""

import re

from sharp2sat._files.formats import BY_NAME, TABLE, Format
from sharp2sat._files.text import Text

_SIGNED = [format for format in TABLE if format.signature]
_SIGNATURE = re.compile(
    rb"^[ \t\"]*+(?:" + b"|".join(b"(%b)" % format.signature for format in _SIGNED) + b")",
    re.IGNORECASE | re.MULTILINE,
)
_FOREIGN = {
    "XML or GraphML": r"<(?:\?xml|!doctype|html\b|graphml\b|gexf\b)",
    "JSON": r'[\[{]$|\{\s*"|\[\s*[\[{]',
    "GML or DOT": r"(?:strict\s+)?(?:di)?graph(?:\s+[^\s\[{]+)?\s*(?:\[$|\{|\[\s)",
    "Pajek": r"\*vertices\s+\d",
    "a Git LFS pointer": r"version https://git-lfs",
    "a tree decomposition": r"s td \d+ \d+ \d+$",
}


def detect(text: Text) -> Format:
    match = _SIGNATURE.search(text.data)
    return _SIGNED[match.lastindex - 1] if match and match.lastindex else _guess(text)


def _guess(text: Text) -> Format:
    from sharp2sat._files.sample import Claim, Sample

    extension = re.sub(r"\.(?:gz|bz2|xz)$", "", text.name.lower()).rpartition(".")[2]
    hint = next((format.name for format in TABLE if extension in format.extensions.split()), None)
    sample = Sample(text, hint)
    if not sample.lines:
        raise text.error(None, "the file holds nothing but comments")
    for number, line in sample.numbered[:5]:
        for kind, pattern in _FOREIGN.items():
            if re.match(pattern, line, re.IGNORECASE):
                raise text.error(number, f"this is {kind}", "save the graph as an edge list")
    claims = []
    for format in TABLE:
        if (claim := format.reader().claim(sample)) == Claim.STATED:
            return format
        claims += [(format, claim)] * bool(claim)
    edges = BY_NAME["edges"]
    format, claim = claims[0] if claims else (edges, Claim.SHAPED)
    if claim == Claim.SHAPED or hint == format.name:
        return format
    if hint == edges.name:
        return edges
    raise text.error(
        sample.numbered[0][0],
        f"this may be {format.unsigned} or an edge list",
        f"give --format {format.name} or --format edges",
    )
