"""The signed constraint graph: a vertex for each variable, and an edge for each clause."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from sharp2sat._base.display import plural, printable
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula
from sharp2sat._pictures.canvas import BLUE, GREEN, GREY, ORANGE, canvas
from sharp2sat._pictures.layout import place

_MOST_DRAWN = 200_000  # Variables, and clauses.
_LABELLED_UP_TO, _VECTORS_UP_TO = 100, 20_000
_SIGN_COLOURS = {False: BLUE, True: ORANGE}


class Colouring(NamedTuple):
    title: str = ""
    values: Mapping[int, float] = {}  # By variable, from 0 to 1.
    graded: bool = False  # If not, the values are those of one model.
    chosen: Collection[frozenset[int]] | None = None  # Pairs of variables to stress.


def require_drawable(formula: Formula) -> None:
    pairs = len(formula._pairs.named()) if formula._pairs else 0
    if max(formula.variables, formula._clause_count + pairs) > _MOST_DRAWN:
        raise LimitError(f"a picture holds at most {_MOST_DRAWN:,} variables and as many clauses")


def draw_graph(path: str, formula: Formula, colouring: Colouring, limits: Limits) -> None:
    clauses = [c for c in dict.fromkeys(formula.clauses) if len({*map(abs, c)}) == 2]
    pairs = [(u, v) for u, v in formula._pairs.variables() if u != v] if formula._pairs else []
    edges = sorted(
        {(min(abs(a), abs(b)) - 1, max(abs(a), abs(b)) - 1) for a, b in (*clauses, *pairs)}
    )
    points, on_lattice = place(formula.variables, edges, limits)
    extent = (np.ptp(points, axis=0) if len(points) else np.zeros(2)) + 1.5
    inches = min(0.8, 9 / extent.max())  # For one unit.
    with canvas(
        path, max(5.5, inches * extent[0] + colouring.graded), max(2, inches * extent[1]) + 1
    ) as axes:
        # In a crowded picture the vertices must be smaller than the edges' length suggests.
        spacing = (
            72
            * inches
            * min(1, math.sqrt(extent.prod() / max(1, len(points))) / 1.3 + 0.2 * bool(on_lattice))
        )
        legend = _draw_edges(
            axes,
            limits.polled([*clauses, *pairs]),
            len(clauses),
            points,
            on_lattice,
            colouring,
            spacing,
        )
        legend += _draw_vertices(axes, formula, points, colouring, spacing)
        size = f"{plural(formula.variables, 'variable')}, {plural(len(formula.clauses), 'clause')}"
        if formula._pairs:
            size += f", {formula._pairs.described()}"
        axes.set_title(f"{colouring.title} ({size})" if colouring.title else size, fontsize=11)
        axes.update_datalim([(-0.7, -0.7), extent - 0.8])
        axes.margins(0)
        axes.set_aspect("equal")
        axes.invert_yaxis()
        axes.set_axis_off()
        if legend:
            axes.figure.legend(
                handles=legend, loc="outside lower center", ncols=4, frameon=False, fontsize=8
            )


def _draw_edges(
    axes: Any,
    edges: Iterable[tuple[int, ...]],
    clauses: int,
    points: Any,
    on_lattice: set[int],
    colouring: Colouring,
    spacing: float,
) -> list[Line2D]:
    """Each half of an edge shows the sign of the literal at its end. Pairs follow the clauses."""
    segments, colours, widths = [], [], []
    width = min(2.0, max(0.25, spacing / 14))
    copies: dict[frozenset[int], int] = {}
    for number, clause in enumerate(edges):
        pair = frozenset(map(abs, clause))
        copy = copies[pair] = copies.get(pair, -1) + 1
        low, high = sorted(clause, key=abs)
        start, end = points[abs(low) - 1], points[abs(high) - 1]
        half = (end - start) / 2
        if abs(low) - 1 in on_lattice and abs(half).max() > 0.75:
            half = -0.55 * np.sign(half)  # An edge that wraps around is shown as two stubs.
        bend = 0.16 * (-1) ** copy * ((copy + 1) // 2) * np.array([-half[1], half[0]])
        segments += [(start, start + half + bend), (end, end - half + bend)]
        if number >= clauses:
            colours += [GREY] * 2
        elif colouring.chosen is None:
            colours += [_SIGN_COLOURS[low > 0], _SIGN_COLOURS[high > 0]]
        else:
            colours += [GREEN if pair in colouring.chosen else GREY] * 2
        widths += [width * (2 if colours[-1] == GREEN else 1)] * 2
    faint = 0.45 if colouring.values else 0.9
    lines = LineCollection(segments, colors=colours, linewidths=widths, alpha=faint, zorder=1)
    lines.set_rasterized(len(segments) > _VECTORS_UP_TO)
    axes.add_collection(lines)
    names = {
        ORANGE: "positive literal",
        BLUE: "negative literal",
        GREEN: "in the tree",
        GREY: "weighted pair" if colouring.chosen is None else "left out",
    }
    return [
        Line2D([], [], color=colour, label=name)
        for colour, name in names.items()
        if colour in colours
    ]


def _draw_vertices(
    axes: Any, formula: Formula, points: Any, colouring: Colouring, spacing: float
) -> list[Line2D]:
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    labelled = formula.variables <= _LABELLED_UP_TO
    diameter = max(1.5, spacing * (0.62 if colouring.values else 0.5 if labelled else 0.3))
    values = np.array([colouring.values.get(v, np.nan) for v in range(1, formula.variables + 1)])
    shown = set(colouring.values.values())
    bottom, top = (min(shown), max(shown)) if colouring.graded and len(shown) > 1 else (0, 1)
    bottom, top = (0, 1) if top - bottom < 0.01 else (bottom, top)
    shades = colormaps["viridis" if colouring.graded else "Greys"].with_extremes(bad="#e8e8e8")
    scale = ScalarMappable(Normalize(bottom, top), shades)
    faces = scale.to_rgba(values).reshape(-1, 4)
    dots = axes.scatter(
        *points.T,
        s=diameter**2,
        c=faces,
        edgecolors="#444444",
        linewidths=min(0.8, diameter / 14),
        zorder=2,
    )
    dots.set_rasterized(len(points) > _VECTORS_UP_TO)
    names = formula._labels or range(1, formula.variables + 1)
    for name, point, face in zip(names if labelled else (), points, faces, strict=False):
        text = printable("-".join(map(str, name)) if isinstance(name, tuple) else str(name))
        if len(text) <= 3:
            ink = "white" if face[:3].mean() < 0.45 else "black"
            axes.text(
                *point, text, ha="center", va="center_baseline", color=ink, size=0.42 * diameter
            )
        else:
            short = text if len(text) <= 20 else text[:17] + "..."
            axes.annotate(
                short, point, (0, 0.6 * diameter), textcoords="offset points", ha="center", size=7
            )
    if colouring.graded:
        axes.figure.colorbar(scale, ax=axes, shrink=0.7, label="probability of being true")
    if colouring.graded or not colouring.values:
        return []
    return [
        Line2D([], [], ls="", marker="o", mfc=face, mec="#444444", label=name)
        for face, name in (("black", "true"), ("white", "false"))
    ]
