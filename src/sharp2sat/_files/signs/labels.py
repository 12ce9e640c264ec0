"""Labels that are no names of vertices: numbers of another kind, keywords, syntax and lists."""

import re
import string
from collections import Counter
from collections.abc import Callable, Iterable

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.labels import is_fraction, is_number
from sharp2sat._files.signs import Reading, overlap
from sharp2sat._formula.graphs.columns import header_columns
from sharp2sat._formula.graphs.graph import pairs

_KEYWORD = lazy_pattern(
    r"(?i)(?:num|n|\*)?_?(?:nodes?|vertex|vertices|edges?|arcs?|links?):?|(?:di|sub)?graph"
)
_KEYWORD_AMONG_NUMBERS = lazy_pattern(r"(?i)[nmvep]|end|eof|begin|count|size|case|na|none|inf")
_OPERATOR = lazy_pattern(r".*(?:->|<-|--|=>).*|[A-Za-z_]\w*=.+|.+=")
_NEGATION = lazy_pattern(r"(?:[-~!¬] ?|not |NOT )([^\W\d]\w*)")
_BULLET = lazy_pattern(r"(?:[-*+>\u2022\u2013]|\(?\d+[.):]) +\S")
_PLACEHOLDERS = {"None", "none", "NONE", "(none)", "nil", "NA", "-", "--", "-1", "∅", "?", "\\N"}
_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"), ("<", ">"))
_GLUE = " \t,;|:/()[]{}'-"  # What may stand between the values in one cell.
_LIST_GLUE = lazy_pattern(r"[,;|:]")
_HASHES = 1 << 20  # Negative numbers beyond this are neither literals nor marks of an end.
_MANY_LABELS = 200  # Among so many words, one or two may be punctuation.


def is_keyword(word: str) -> bool:
    return bool(_KEYWORD.fullmatch(word))


def check_labels(reading: Reading, only_lists: bool = False) -> None:
    """A file that vouches for its labels may have any, but each cell must hold exactly one."""
    if all(map(str.isdecimal, reading.labels)):
        return
    if not only_lists:
        numbers = {label for label in reading.labels if is_number(label)}
        _check_syntax(reading)
        _check_negations(reading)
        _check_numbers(reading, numbers)
        _check_keywords(reading, numbers)
        _check_pairs(reading)
        _check_ports(reading)
        _check_bullets(reading)
    _check_placeholders(reading)
    _check_lists(reading)


def _refuse(reading: Reading, labels: set[str], cause: str) -> None:
    if labels:
        label = reading.first_of(labels)
        raise reading.misfit(reading.line_of(label), f"{quoted(label)} {cause}")


def _check_placeholders(reading: Reading) -> None:
    """A word such as `none` may stand for no neighbour, if it never stands beside another."""
    tails, heads = reading.sides
    for mark in sorted((heads & _PLACEHOLDERS) - tails):
        if mark in ("-1", "NA") and _has_likes(reading, mark):
            continue
        rows, v = Counter(reading.ends[::2]), reading.vertex[mark]
        if all(rows[tail] == 1 for tail, head in pairs(reading.ends) if head == v):
            cause = f"{quoted(mark)} may be a vertex, or say that there is no neighbour"
            raise reading.text.error(reading.line_of(mark), cause, "leave it out, or rename it")


def _has_likes(reading: Reading, mark: str) -> bool:
    """-1 is a label among other negative numbers, and NA among other codes of two capitals."""
    like = re.compile(r"-\d+" if mark == "-1" else "[A-Z]{2}")
    return any(like.fullmatch(label) for label in reading.labels if label != mark)


def _check_negations(reading: Reading) -> None:
    """Rows such as `a ~b` are clauses. A lone `~b` may be a name, unless `b` is there too."""
    negated = {
        match[0]: match[1] for match in filter(None, map(_NEGATION.fullmatch, reading.labels))
    }
    common = len(negated) >= max(2, len(reading.labels) / 5)
    opposed = {label for label, variable in negated.items() if variable in reading.vertex}
    if common or len(opposed) > len(reading.labels) / _MANY_LABELS:
        _refuse(reading, set(negated), "seems to be a negated variable, and no vertex")


def _check_numbers(reading: Reading, numbers: set[str]) -> None:
    """Among words such a number is a word too, unless a column is full of them."""
    negative = {label for label in numbers if label.startswith("-")}
    if all(len(label) > len(str(_HASHES)) and not is_fraction(label) for label in negative):
        negative = set()
    fractions = set(filter(is_fraction, reading.labels))
    if _are_numbered_sections(reading, fractions):
        fractions = set()
    for odd, kind in ((fractions, "a fraction"), (negative, "negative")):
        common = any(2 * len(odd & side) >= len(side) for side in reading.sides)
        if common or 2 * len(numbers) > len(reading.labels) or odd == {"-1"}:
            _refuse(reading, odd, f"is {kind}, and so hardly the label of a vertex")


def _are_numbered_sections(reading: Reading, fractions: set[str]) -> bool:
    """Labels such as 2.1 and 2.3 meet again in both columns, which coordinates seldom do."""
    if len(fractions) < len(reading.labels) or any(re.match(r"-|0?\.", x) for x in fractions):
        return False
    return overlap(*reading.sides) >= 1 / 8 and all(u != v for u, v in pairs(reading.ends))


def _check_keywords(reading: Reading, numbers: set[str]) -> None:
    words = set(reading.labels) - numbers
    if len(words) < len(numbers):
        keywords = {x for x in words if is_keyword(x) or _KEYWORD_AMONG_NUMBERS.fullmatch(x)}
        _refuse(reading, keywords, "is a keyword among numbers")
        if len(words) <= 2:  # A hub, a source or a sink may have a name of its own.
            strays = {word for word in words if reading.degrees[word] < 2}
            if words != {reading.labels[0]}:  # A letter that only starts the file is a tag.
                strays = {word for word in strays if len(word) > 1}
            _refuse(reading, strays, "is unlike the other labels")
    tails, heads = reading.sides
    keywords = set(filter(is_keyword, tails - heads))
    if keywords == tails or {tail.lower() for tail in tails} in ({"v", "e"}, {"n", "e"}):
        _refuse(reading, tails - heads, "is a keyword, and no vertex")
    if not keywords and len(numbers) != 1:
        return
    for tail, head in ([reading.labels[v - 1] for v in edge] for edge in pairs(reading.ends)):
        unmet = reading.degrees[head] == 1
        if tail in keywords and (unmet or head in numbers):
            _refuse(reading, {tail}, "is a keyword, and no vertex")
        if numbers == {head} and unmet and reading.degrees[tail] == 1 and len(words) > 3:
            _refuse(reading, {tail}, "starts a row that is unlike the others, and meets none")


def _check_syntax(reading: Reading) -> None:
    """Any mark may stand in some label. It is syntax if several labels have it, and none of these
    is ever met at the other end of an edge."""
    tails, heads = reading.sides
    marks: dict[str, Callable[[str], object]] = {
        "has an unmatched bracket": _is_unbalanced,
        "holds an operator": _OPERATOR.fullmatch,
        "ends as a statement or a key does": lambda label: _is_closed(reading, label),
    }
    for side, other in ((tails, heads), (heads, tails)):
        if not (candidates := [label for label in side if not label.isalnum()]):
            continue
        alike = len({label[-1] for label in side}) == 1
        for cause, has_mark in marks.items():
            marked = set(filter(has_mark, candidates))
            several = alike or marked == side or len(marked) >= max(2, len(side) / 5)
            if several and marked.isdisjoint(other):
                _refuse(reading, marked, cause)
    if len(reading.labels) < _MANY_LABELS or any(len(side) <= 2 for side in reading.sides):
        bare = {label for label in tails ^ heads if is_punctuation(label)}
        if len({label[0] + label[-1] for label in reading.labels}) == 1:  # The empty set, `{}`.
            bare -= {left + right for left, right in _BRACKETS}
        _refuse(reading, bare, "is punctuation, and no label")
    if not all(":" in label for label in reading.labels):
        return
    prefixes = [{label.partition(":")[0] for label in side} for side in (tails, heads)]
    if all(len(own) == 1 for own in prefixes) and header_columns([*prefixes[0], *prefixes[1]]):
        _refuse(reading, tails - prefixes[0], "starts with the name of a column")


def is_punctuation(label: str) -> bool:
    return not label.strip(string.punctuation)


def _is_unbalanced(label: str) -> bool:
    return any(
        label.count(left) != label.count(right) or label.find(right) < label.find(left)
        for left, right in _BRACKETS
    )


def _is_closed(reading: Reading, label: str) -> bool:
    """A full stop also ends an abbreviation, but then what stands before it is no label."""
    if label[-1] in ";,:\\":
        return True
    return label[-1] == "." and (label[:-1] in reading.vertex or label[:-1].isdecimal())


def _pieces(label: str, glue: Iterable[str]) -> list[str]:
    pattern = "[" + re.escape("".join(sorted(glue))) + "]"
    return list(filter(None, re.split(pattern, label))) if pattern != "[]" else [label]


def _check_lists(reading: Reading) -> None:
    """One end holds several labels, or a label with its weight, and the other is always plain."""
    for side, other in (reading.sides, reading.sides[::-1]):
        # The marks that the plain labels have belong to them, as the colon does to `GO:1`.
        glue = set(_GLUE).difference("".join(other))
        numbered = all(map(str.isdecimal, other))
        candidates = [label for label in side - other if not label.isalnum()]
        lists = {label for label in candidates if _is_list(label, other, glue, numbered)}
        if 4 * len(lists) < len(side):
            lists = set()
        separators = glue.intersection(",;|")
        lists.update(x for x in candidates if _joins_vertices(reading, x, separators))
        _refuse(reading, lists, "seems to hold several values")


def _joins_vertices(reading: Reading, label: str, separators: set[str]) -> bool:
    if separators.isdisjoint(label):
        return False
    return all(piece.strip() in reading.vertex for piece in _pieces(label, separators))


def _is_list(label: str, plain: set[str], glue: set[str], numbered: bool) -> bool:
    vertex, _, weight = label.rpartition(":")
    if vertex in plain and is_number(weight):
        return True
    pieces = _pieces(label, glue)
    if len(pieces) == 1 and not (set(label) & glue) - {"-", "'"}:  # A sign or a prime.
        return False
    if numbered and "-" not in label and "/" not in label:  # Dates have those.
        return all(map(is_number, pieces))
    known = [piece in plain for piece in pieces]
    return all(known) or (any(known) and bool(_LIST_GLUE.search(label)))


def _check_pairs(reading: Reading) -> None:
    """Labels such as `1-2` whose halves meet, while the labels themselves never do, are edges."""
    tails, heads = reading.sides
    if not tails.isdisjoint(heads) or max(len(tails), len(heads)) < max(reading.edges, 2):
        return
    weighted = len(tails) == reading.edges and all(map(is_number, heads))
    if weighted and _halves_meet(map(_outer_words, tails)):
        _refuse(reading, tails, "seems to be a whole edge")
    for labels in (tails | heads, *(side for side in reading.sides if len(side) == reading.edges)):
        for glue in ("-", ",()", " ", ":", "|"):
            if _halves_meet(_pieces(label, glue) for label in labels):
                _refuse(reading, labels, "seems to be a whole edge")


def _check_ports(reading: Reading) -> None:
    """In `host:port` the host may be the vertex. That shows if hosts recur and their ports do not.

    Labels such as `GO:1` have no hosts, since an edge then stays within one prefix or two.
    """
    tails, heads = reading.sides
    if not tails.isdisjoint(heads) or max(len(tails), len(heads)) < reading.edges:
        return
    hosts = [label.rpartition(":")[0] for label in reading.labels]
    if not all(hosts) or not 2 < len(set(hosts)) < len(hosts):
        return
    if all(hosts[u - 1] != hosts[v - 1] for u, v in pairs(reading.ends)):
        _refuse(reading, tails, "may be a vertex, or a port of the vertex before its colon")


def _check_bullets(reading: Reading) -> None:
    """The mark of a list's item would make two vertices of `* a` and `a`."""
    tails, heads = reading.sides
    if all(map(_BULLET.match, tails)) and not any(map(_BULLET.match, heads)):
        _refuse(reading, tails, "starts as an item of a list does")


def _outer_words(label: str) -> list[str]:
    """The ends in `a_b`, `a (pp) b` or `AB`."""
    if len(label) == 2 and label.isalpha():
        return list(label)
    words = re.findall(r"[^\W_]+", label)
    return words[:1] + words[1:][-1:]


def _halves_meet(labels: Iterable[list[str]]) -> bool:
    lefts, rights = set(), set()
    for pieces in labels:
        if len(pieces) != 2:
            return False
        lefts.add(pieces[0])
        rights.add(pieces[1])
    return len(lefts) > 1 and len(rights) > 1 and not lefts.isdisjoint(rights)
