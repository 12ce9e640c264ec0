"""Tells from colours alone whether the library is worth asking, and whether it would end soon."""

import collections
import math
import operator
from collections.abc import Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._symmetry.forms import Form, colours_of
from sharp2sat._symmetry.groups import Group

_LEAST_MOVED = 0.5  # Of the variables. Symmetry in a few corners does not narrow a formula.
_TRIED = 12  # Variables of one colour. Among so many, two lie in one orbit if orbits are large.
_MOST_VARIABLES = 20_000  # The library is quadratic on long graphs.
_DEPTH = 4  # Of the library's search tree.
_SECONDS_PER_CLAUSE, _LONGEST = 1e-9, 1.0  # At each node of that tree; and for a call.


def _cells(form: Form) -> list[list[int]]:
    """The sets of two or more variables that look alike, the smallest first."""
    cells: dict[int, list[int]] = {}
    for v, colour in enumerate(map(min, form.refined[::2], form.refined[1::2])):
        cells.setdefault(colour, []).append(v)
    return sorted((cell for _, cell in sorted(cells.items()) if len(cell) > 1), key=len)


def _set_apart(form: Form, marked: Form) -> int:
    """The variables that a mark has parted from most of those that looked like them."""
    largest: dict[int, int] = {}
    for (colour, _), size in collections.Counter(
        zip(form.refined, marked.refined, strict=True)
    ).items():
        largest[colour] = max(largest.get(colour, 0), size)
    return form.cnf.variables - sum(largest.values()) // 2


def looks_symmetric(form: Form, limits: Limits) -> bool:
    """Whether two variables seem to lie in one orbit, and are more than twins or small gadgets."""
    cells = _cells(form)
    if not cells or sum(map(len, cells)) < _LEAST_MOVED * form.cnf.variables:
        return False
    # The largest cell may be the inside of a long graph, which refinement has not reached.
    return _has_wide_orbit(form, cells[-1], limits) or _has_wide_orbit(
        form, cells[len(cells) // 2], limits
    )


def _has_wide_orbit(form: Form, cell: list[int], limits: Limits) -> bool:
    signatures = set()
    for v in cell[:: math.ceil(len(cell) / _TRIED)]:
        marked = form.marked([v], limits)
        form.seconds += marked.seconds
        if marked.signature in signatures:
            return _set_apart(form, marked) ** 2 > form.cnf.variables
        signatures.add(marked.signature)
    return False


def is_tractable(form: Form, limits: Limits) -> bool:
    """The library cannot be interrupted until it finds an automorphism.

    It sets apart a variable of some colour, refines, and repeats. Where two such descents come to
    differ, as in a Latin square's graph, it may have to try every choice down to there.
    """
    if form.cnf.variables > _MOST_VARIABLES:
        return False
    seconds, one, other = _SECONDS_PER_CLAUSE * form.cnf.clauses, form, form
    if seconds * form.cnf.variables**2 < _LONGEST / _DEPTH:
        return True
    for _ in range(_DEPTH):
        if not (cells := _cells(one)) or not (others := _cells(other)):
            break
        seconds *= len(cells[0])
        one, other = one.marked(cells[0][:1], limits), other.marked(others[0][-1:], limits)
        if one.signature != other.signature:
            return seconds < _LONGEST
    return True


def screened(
    cnf: Cnf, weights: Sequence[int], limits: Limits, forced: bool = False
) -> tuple[Form, Group]:
    """The group has no generators where the library would not be worth its time."""
    form = Form(cnf, colours_of(weights), limits)
    worth = cnf.variables <= _MOST_VARIABLES and (forced or looks_symmetric(form, limits))
    worth = worth and is_tractable(form, limits)
    group = form.group(limits) if worth else Group([], 0)
    return form, group if forced else _without_twins(group)


def _without_twins(group: Group) -> Group:
    """Exchanging twins or small gadgets makes a group huge, but the engines merge those anyway."""
    wide = [
        image
        for image in group.generators
        if sum(map(operator.ne, image[::2], range(0, len(image), 2))) ** 2 > len(image) / 2
    ]
    if len(wide) == len(group.generators):
        return group
    return Group(wide, min(group.order or math.inf, 2 ** min(len(wide), 64)))
