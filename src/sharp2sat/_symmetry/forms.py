"""A formula with coloured literals: its automorphisms, and its isomorphisms onto others."""

from collections.abc import Iterable, Sequence

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import ints
from sharp2sat._symmetry import library
from sharp2sat._symmetry.groups import Group

_ROUNDS = 16  # Of refinement. Long graphs would need more, but seldom differ only so far away.
_GENERATORS_TO_DOUBLE = 25  # The library's time.


def colours_of(weights: Sequence[int]) -> memoryview:
    numbers: dict[int, int] = {}
    return ints(numbers.setdefault(weight, len(numbers)) for weight in weights)


def refining_seconds(cnf: Cnf) -> float:
    return rates.FORM + rates.REFINING * (4 * cnf.variables + cnf.clauses)


def labelling_seconds(size: int, generators: int = 0) -> float:
    """For a graph of so many vertices and edges."""
    each = rates.LABELLING * (1 + generators / _GENERATORS_TO_DOUBLE)
    return rates.LIBRARY_CALL + each * size


class Form:
    def __init__(self, cnf: Cnf, colours: memoryview, limits: Limits) -> None:
        """`colours` has a number for each literal, or is empty if all are alike."""
        limits.poll()  # A short kernel never does.
        self.cnf, self.colours = cnf, colours
        self.refined, self.signature = _kernels.refine(cnf, colours, _ROUNDS, limits.poll)
        self.seconds = refining_seconds(cnf)  # Predicted, for the work on it so far.
        self._labelled: tuple[memoryview, library.Labelling] | None = None
        self._group: Group | None = None

    @property
    def order(self) -> float:
        """Of its group. 0 if that is unknown, or has not been asked for."""
        return self._group.order if self._group else 0

    def marked(self, variables: Iterable[int], limits: Limits) -> "Form":
        """With these variables set apart from the others."""
        colours = [2 * colour for colour in self.refined]
        for v in variables:
            colours[2 * v] += 1
            colours[2 * v + 1] += 1
        return Form(self.cnf, ints(colours), limits)

    def _labelling(self, limits: Limits) -> tuple[memoryview, library.Labelling]:
        """The literals that occur, and the library's answer. It is asked only if colours tie."""
        if not self._labelled:
            literals, vertices, tails, heads = _kernels.literal_graph(self.cnf)
            colours = [self.refined[x] + 1 for x in literals]
            labelling = library.Labelling(colours, [], 1)
            if len(set(colours)) < len(colours):
                colours += [0] * (vertices - len(colours))
                labelling = library.label(library.ColouredGraph(colours, tails, heads), limits)
                size = 2 * vertices + len(tails)
                self.seconds += self.seconds + labelling_seconds(size, len(labelling.generators))
            self._labelled = literals, labelling
        return self._labelled

    def group(self, limits: Limits) -> Group:
        """It leaves the variables without clauses in place."""
        if not self._group:
            literals, labelling = self._labelling(limits)
            images = list(map(ints, labelling.generators))
            checked = _kernels.automorphisms(self.cnf, self.colours, literals, images)
            self._group = Group(checked, labelling.order if len(checked) == len(images) else 0)
        return self._group

    def _canonical(self, limits: Limits) -> list[int]:
        """A literal of each variable, in an order that isomorphisms should keep."""
        literals, labelling = self._labelling(limits)
        by_place = [x for _, x in sorted(zip(labelling.places, literals, strict=False))]
        by_colour = sorted(range(2 * self.cnf.variables), key=self.refined.__getitem__)
        firsts: dict[int, int] = {}
        for x in by_place + by_colour:
            firsts.setdefault(x >> 1, x)
        return list(firsts.values())

    def map_onto(self, other: "Form", limits: Limits) -> memoryview | None:
        """An isomorphism that keeps the colours, as the image of each literal."""
        if self._maps_onto(other, same := ints(range(2 * self.cnf.variables))):
            return same
        image = same.tolist()
        for x, y in zip(self._canonical(limits), other._canonical(limits), strict=False):
            image[x], image[x ^ 1] = y, y ^ 1
        return mapped if self._maps_onto(other, mapped := ints(image)) else None

    def _maps_onto(self, other: "Form", image: memoryview) -> bool:
        return (
            _kernels.maps_onto(self.cnf, other.cnf, image)
            and len(self.colours) == len(other.colours)
            and all(own == other.colours[y] for own, y in zip(self.colours, image, strict=False))
        )
