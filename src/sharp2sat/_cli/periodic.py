"""The commands for periodic formulas: strip and lattice."""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from sharp2sat._base.digits import decimal_text, number_text
from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.labels import csv_field
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import answering
from sharp2sat._cli.alarm import GRACE, enforced
from sharp2sat._cli.output import Answer, tell, write_json, write_lines
from sharp2sat._cli.request import literals_in
from sharp2sat._files.loading import load
from sharp2sat._files.reading import read
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs.graph import pairs
from sharp2sat._questions.results import Bounds
from sharp2sat._strips import LATTICES, functions
from sharp2sat._strips.reading import read_problem
from sharp2sat._strips.strip import MORE_TIME, Family, read_cells, read_fugacity

_DIRECTIONS = ("right", "up", "up_right", "up_left")
_PLOTTED_FUGACITIES = [Fraction(2 ** (step / 2)).limit_denominator(1000) for step in range(-12, 13)]
_PLOTTING_TOLERANCE = 1e-6
_COMMAS_OUTSIDE_QUOTES = r'[,;](?=(?:[^"]*"[^"]*")*[^"]*$)'


def strip(options: Namespace) -> int:
    if options.output == "b-file" and options.terms is None:
        raise InputError("a b-file holds terms", advice="give --terms N")
    if options.closed and options.count is None:
        raise InputError("--closed goes only with --count")
    if options.picture is not None:
        from sharp2sat._pictures.canvas import check_target

        check_target(options.picture)
    return _answer(options, _ask_strip)


def lattice(options: Namespace) -> int:
    return _answer(options, _ask_lattice)


def _answer(options: Namespace, ask: Callable[[Namespace, Limits], Answer]) -> int:
    on_a_terminal = sys.stderr.isatty() and not options.quiet
    limits = Limits(options.threads, options.memory, options.timeout, on_a_terminal)
    limits.advice = MORE_TIME
    limits.cover_process()
    with answering(limits), enforced(limits, GRACE):
        answer = ask(options, limits)
    if options.output == "json":
        write_json(answer.facts())
    else:
        write_lines([answer.header, *answer.lines] if answer.header else answer.lines)
    for note in () if options.quiet else answer.notes:
        tell(note)
    return 0


def _arguments(options: Namespace) -> dict[str, Any]:
    """Of `sharp2sat.lattice`."""
    links = {name: getattr(options, name) or [] for name in _DIRECTIONS}
    if options.cell in LATTICES:
        if any(links.values()):
            raise InputError("a lattice that is named has its own vertices and links")
        return {"cell": options.cell, "problem": options.problem, **links}
    if options.cell != "-" and not os.path.exists(options.cell):
        cause = f"{quoted(options.cell)} is no file, and none of the lattices {', '.join(LATTICES)}"
        raise InputError(cause)
    formula = _cell(options)
    literals = {
        name: [pair for text in texts for pair in _links(formula, text, name)]
        for name, texts in links.items()
    }
    if (labels := formula.labels) is None or not formula._origin:
        return {"cell": formula, **literals}
    if any(min(pair) < 0 for own in literals.values() for pair in own):
        raise InputError("a graph's links are edges, whose ends have no minus")

    def edges(own: Any) -> list[tuple[Any, Any]]:
        return [(labels[abs(a) - 1], labels[abs(b) - 1]) for a, b in own]

    problem = options.problem or formula._origin.problem
    if formula._origin.problem == "conflict-free sets":
        problem = options.problem or "independent-sets"
        if any(a == b for a, b in pairs(formula._literals)):
            raise InputError("an argument of the cell attacks itself", advice="leave it out")
    by_label = {name: edges(own) for name, own in literals.items()}
    return {
        "cell": edges(pairs(formula._literals)),
        "problem": problem,
        "vertices": labels,
        **by_label,
    }


def _cell(options: Namespace) -> Formula:
    """A graph's edges are the clauses of the formula."""
    problem = options.problem and read_problem(options.problem)
    edges_from = "independent-sets" if problem == "matchings" else problem
    return read(options.cell, format=options.format, problem=edges_from)


def _links(formula: Formula, given: str, direction: str) -> list[tuple[int, int]]:
    """From the text, or from the file that it names."""
    option = "--links" if direction == "right" else f"--{direction.replace('_', '-')}"
    if is_file := os.path.isfile(given):
        given = re.sub(r"(?m)^\s*#.*", "", load(given).data.decode())
    try:
        literals = literals_in(formula, re.sub(_COMMAS_OUTSIDE_QUOTES, " ", given), option)
    except InputError as error:
        if is_file:
            raise
        raise InputError(f"{quoted(given)} is no file, and {error}") from None
    if len(literals) % 2:
        raise InputError(f"{option} takes pairs, as in {option}='-1 -1, -2 -2'")
    return list(pairs(literals))


def _family(options: Namespace) -> Family:
    arguments = _arguments(options)
    if options.width is not None:
        return functions.lattice(**arguments).strip(options.width, options.wrap)._family
    links, *upwards = map(arguments.pop, _DIRECTIONS)
    if options.cell in LATTICES or options.wrap or any(upwards):
        raise InputError(
            "a strip of a lattice needs a width", advice="give it as in 'strip grid 12'"
        )
    return functions.strip(links=links, **arguments)._family


def _ask_strip(options: Namespace, limits: Limits) -> Answer:
    family, fugacity = _family(options), read_fugacity(options.fugacity)
    if options.picture is not None:
        _plot(options.picture, family, limits.share(0, 0.9))
    if options.terms is not None:
        terms = list(map(number_text, family.terms(read_cells(options.terms), fugacity, limits)))
        if options.output == "b-file" and any("/" in term for term in terms):
            raise InputError("a b-file holds integers, and these terms are fractions")
        numbered = (f"{n} {term}" for n, term in enumerate(terms, 1))
        return Answer(numbered if options.output == "b-file" else terms, lambda: {"terms": terms})
    if options.count is not None:
        cells = read_cells(options.count, options.closed)
        count = number_text(family.count(cells, options.closed, fugacity, limits))
        return Answer([count], lambda: {"count": count})
    if options.recurrence:
        recurrence = list(map(number_text, family.recurrence(fugacity, limits)))
        note = f"the order is {len(recurrence)}: a(n) = c1 a(n-1) + c2 a(n-2) + ..."
        return Answer([", ".join(recurrence)], lambda: {"recurrence": recurrence}, notes=(note,))
    if options.generating_function:
        function = family.generating_function(fugacity, limits)
        parts = {name: list(map(number_text, own)) for name, own in function._asdict().items()}
        return Answer([str(function)], lambda: {"generating_function": str(function), **parts})
    if options.marginals:
        rows = [(name, f"{p:.10g}") for name, p in family.marginals(fugacity, limits).items()]
        return Answer(
            (f"{csv_field(name)},{text}" for name, text in rows),
            lambda: {"marginals": ({"variable": name, "probability": text} for name, text in rows)},
            "variable,probability",
        )
    if options.picture is not None and not options.growth:
        return Answer([], lambda: {"picture": options.picture})
    return _bounds(family.growth(fugacity, limits), "cell")


def _plot(path: str, family: Family, limits: Limits) -> None:
    from sharp2sat._pictures.charts import plot_density

    densities, width = [], 1 / len(_PLOTTED_FUGACITIES)
    for number, fugacity in enumerate(_PLOTTED_FUGACITIES):
        found = family.marginals(fugacity, limits.share(number * width, width), _PLOTTING_TOLERANCE)
        densities.append(sum(found.values()) / max(1, len(found)))
    plot_density(path, list(map(float, _PLOTTED_FUGACITIES)), densities)


def _ask_lattice(options: Namespace, limits: Limits) -> Answer:
    plane = functions.lattice(**_arguments(options))
    return _bounds(plane._growth(read_fugacity(options.fugacity), limits), "vertex")


def _bounds(found: Bounds, unit: str) -> Answer:
    lower, upper = map(decimal_text, found)
    return Answer(
        [f"lower {lower}", f"upper {upper}"],
        lambda: {"lower": lower, "upper": upper},
        notes=(f"proven bounds on the growth for each {unit}",),
    )
