"""Rows that cannot be edges as they are split: arrows, pairs in brackets, and matrices."""

import re
from itertools import zip_longest

from sharp2sat._base.display import quoted
from sharp2sat._files.columns import Arrangement
from sharp2sat._files.labels import whole
from sharp2sat._files.text import Text


def check_shape(text: Text, found: Arrangement, trusted: bool) -> None:
    body = found.body
    line, cells = body[0]
    if len(cells) > 2 and re.fullmatch(r"<?[-=]{1,2}>?|[|:<>]", cells[1]):
        cause = f"{quoted(cells[1])} stands between the labels"
    elif cells[0].startswith(("(", "[")) and not re.search(r"[)\]]", cells[0]):
        cause = f"a separator splits the brackets at {quoted(cells[0])}"
    elif len(body) > 2 and _looks_like_a_matrix(found) and not trusted:
        advice = "that is a square of numbers, with 0 on its diagonal and only labels beside it"
        raise text.error(line, "this seems to be a matrix, but no plain adjacency matrix", advice)
    else:
        return
    raise text.error(line, cause, advice="an edge list has two labels a line, as in 'a,b'")


def _looks_like_a_matrix(found: Arrangement) -> bool:
    """All cells are one of two marks. Or three columns hold only 0, 1 and -1, and one of them
    would be an end."""
    body = found.body
    if len(body[0].cells) > 3 and len({cell for row in body for cell in row.cells}) <= 2:
        return True
    columns = zip_longest(*(row.cells for row in body[1:]), fillvalue="")
    binary = [all(not x or whole(x) in (-1, 0, 1) for x in set(own)) for own in columns]
    return binary.count(True) > 2 and any(binary[i] for i in found.columns if i < len(binary))
