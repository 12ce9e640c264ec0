"""Tells the formats that name themselves. The others are left to `guess`."""

import re

from sharp2sat._read.text import Text

_GAP = rb"(?:[ \t,;\"]|\xc2\xa0)"
_PROBLEM_LINE = rb"p" + _GAP + rb"++(?:(w?p?cnf)\b|(edges?|col|tw|tdp?|ds|cep)" + _GAP + rb"++-?\d)"
_SIGNATURE = re.compile(
    rb"^[ \t\"]*+(?:" + _PROBLEM_LINE + rb"|(%%? ?MatrixMarket)|>>(?:graph|sparse|digraph)6<<)",
    re.IGNORECASE | re.MULTILINE,
)


def detect(text: Text) -> str:
    if not (match := _SIGNATURE.search(text.data)):
        from sharp2sat._read.guess import guess

        return guess(text)
    return "cnf" if match[1] else "dimacs" if match[2] else "mtx" if match[3] else "graph6"


def respaced(text: Text) -> Text:
    """Undoes a spreadsheet's separators in a format of words, if its header line has them."""
    if b"," not in text.data and b";" not in text.data:
        return text
    header = re.search(rb'(?im)^[ \t"]*+(?:p|\d++)"?([ \t,;])', text.data)
    if not header or header[1].isspace():
        return text
    return text._replace(data=text.data.translate(bytes.maketrans(header[1] + b'"', b"  ")))
