"""Finds the components that are copies of one another, so that they share a plan and a count."""

from collections.abc import Callable, Iterable, Iterator

from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._planner.policy import FEW
from sharp2sat._plans.nodes import Piece
from sharp2sat._simplify.assignment import ints
from sharp2sat._symmetry.forms import Form
from sharp2sat._symmetry.screening import is_tractable


def with_copies(
    first: Piece,
    others: Iterable[tuple[Cnf, memoryview]],
    plan: Callable[[Cnf, memoryview], Piece],
    limits: Limits,
) -> Iterator[Piece]:
    """A piece for each of the others: a copy of an earlier one if possible, or else planned."""
    form = Form(first.cnf, ints(), limits)
    originals = {form.signature: [(form, first)]}
    for cnf, variables in others:
        form = Form(cnf, ints(), limits)
        alike = originals.setdefault(form.signature, [])
        for known, original in alike[:FEW]:  # Regular graphs all look alike.
            comparable = is_tractable(known, limits) and is_tractable(form, limits)
            if comparable and (image := known.map_onto(form, limits)) is not None:
                own = ints(variables[x >> 1] for x in image[::2])
                yield original._replace(variables=own, flips=bytes(x & 1 for x in image[::2]))
                break
        else:
            alike.append((form, plan(cnf, variables)))
            yield alike[-1][1]
