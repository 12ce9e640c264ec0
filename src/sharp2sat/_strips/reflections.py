"""Looks for a reflection under which a lattice's transfer matrix from row to row is symmetric.

It must fix some variables of a row, which together separate all rows above from all below. Moved
up by half a row, it then exchanges those variables of two neighbouring rows. The matrix between
them, with all else summed out, equals its transpose.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._strips.periodic import Link, Site, Tiling, signed_like

_DIRECTIONS = [(1, 0), (0, 1), (1, 1), (1, -1), (2, -1), (-1, 2), (2, 1), (1, 2)]
_LARGEST_AREA = 2  # Of a rectangular cell, in cells of any other shape.
_MOST_TRIALS = 20_000  # For one pair of axes. Missing a reflection only loosens the bounds.


class Image(NamedTuple):
    """The reflection takes a variable of cell (x, y) to this one of cell (x + right, up - y)."""

    variable: int
    right: int
    up: int


class Reflected(NamedTuple):
    """A lattice, in rows that each begin with the variables on a mirror line."""

    tiling: Tiling
    on_the_line: list[Site]  # Those of row 0, with all that hangs on them alone.
    between: list[Site]  # What lies between that line and the next.

    def sites(self, rows: int) -> list[Site]:
        """From one line to that so many rows above it, and including both."""
        found = []
        for row in range(rows + 1):
            own = self.on_the_line + self.between if row < rows else self.on_the_line
            found += [(v, offset + row) for v, offset in own]
        return found


def reflected(tiling: Tiling, limits: Limits) -> Reflected | None:
    """With the smallest cell that has been tried."""
    found: list[Reflected] = []
    for right, up in itertools.permutations(_DIRECTIONS, 2):
        if 0 < abs(right[0] * up[1] - right[1] * up[0]) <= _LARGEST_AREA:
            turned = tiling.with_axes(right, up)
            rows = (_in_rows(turned, images) for images in _reflections(turned, limits))
            found += itertools.islice(filter(None, rows), 1)
    return min(found, key=lambda x: (x.tiling.columns, x.tiling.vertices), default=None)


def _reflections(tiling: Tiling, limits: Limits) -> Iterator[dict[int, Image]]:
    """Each fixes some variable of row 0. A search extends that along the links."""
    links, variables = tiling.links_by_variable(), range(1, tiling.formula.variables + 1)
    weights = tiling.formula.weights

    def candidates(images: dict[int, Image]) -> list[tuple[int, Image]]:
        """For one more variable: a neighbour of those that have an image, if there is one."""
        for v, own in images.items():
            for link in links[v]:
                if (other := abs(link.second)) not in images:
                    return [
                        (
                            other,
                            Image(abs(b), own.right + right - link.right, own.up + up + link.up),
                        )
                        for _, b, right, up in links[own.variable]
                    ]
        other = next(v for v in variables if v not in images)
        return [(other, Image(v, 0, 0)) for v in variables]

    def keeps(link: Link, images: dict[int, Image]) -> bool:
        a, b = images[abs(link.first)], images[abs(link.second)]
        offset = link.right + b.right - a.right, b.up - a.up - link.up
        literals = signed_like(link.first, a.variable), signed_like(link.second, b.variable)
        return Link(*literals, *offset) in tiling.links

    def fits(v: int, images: dict[int, Image]) -> bool:
        image = images[v]
        # A reflection is its own inverse.
        inverse = Image(v, -image.right, image.up)
        return (
            images.get(image.variable, inverse) == inverse
            and all(u == v or own.variable != v or u == image.variable for u, own in images.items())
            and all(
                weights.get(sign * v, 1) == weights.get(sign * image.variable, 1)
                for sign in (1, -1)
            )
            and all(keeps(link, images) for link in links[v] if abs(link.second) in images)
        )

    waiting = [(v, {v: Image(v, 0, 0)}) for v in variables]
    for _ in range(_MOST_TRIALS):
        if not waiting:
            return
        limits.poll()
        v, images = waiting.pop()
        if not fits(v, images):
            continue
        if len(images) == len(variables):
            yield images
        else:
            waiting += ((u, images | {u: image}) for u, image in dict.fromkeys(candidates(images)))


def _in_rows(tiling: Tiling, images: dict[int, Image]) -> Reflected | None:
    """None unless the variables on the mirror lines separate the rows."""
    links = tiling.links_by_variable()
    # For each of them, the cell's row in which it is on line 0.
    line = {v: up // 2 for v, (image, _, up) in images.items() if image == v and up % 2 == 0}
    for v, row in line.items():
        if any(abs(b) in line and abs(row + up - line[abs(b)]) > 1 for _, b, _, up in links[v]):
            return None
    found, seen = Reflected(tiling, sorted(line.items()), []), set(line)
    for start in sorted(images):
        if start in seen:
            continue
        # What is connected without the lines, when all columns are taken as one.
        rows, members, lines = {start: 0}, [start], set()
        for v in members:
            for _, b, _, up in links[v]:
                if abs(b) in line:
                    lines.add(rows[v] + up - line[abs(b)])
                elif abs(b) not in rows:
                    rows[abs(b)] = rows[v] + up
                    members.append(abs(b))
                elif rows[abs(b)] != rows[v] + up:
                    return None
        lowest = min(lines, default=0)
        if max(lines, default=0) > lowest + 1:
            return None
        sites = found.between if len(lines) == 2 else found.on_the_line
        sites += ((v, row - lowest) for v, row in rows.items())
        seen.update(rows)
    return found
