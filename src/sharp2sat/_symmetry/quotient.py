"""A formula as a sum over classes. Isomorphic residual formulas are one node, at whatever depth."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._simplify.assignment import ints, literals_of
from sharp2sat._symmetry.forms import Form
from sharp2sat._symmetry.groups import Group, orbits


class Node:
    """The residual formula under a cube. All literals here are those of the whole formula."""

    def __init__(self, cube: tuple[int, ...], literals: memoryview, form: Form) -> None:
        self.cube, self.form = cube, form
        self.literals = literals  # For each literal of the residual formula.
        self.links: list[Link] = []  # None at a leaf.
        self.orbits: list[list[int]] = []  # Of the group by which the links are merged.


class Link(NamedTuple):
    """So many assignments, each of which leaves a residual formula like the child."""

    multiple: int
    settled: memoryview  # By one of them.
    left: (
        memoryview  # In that one's residual formula, what stands for each of the child's literals.
    )
    child: Node

    def factor(self, weights: Sequence[int]) -> int:
        return self.multiple * product(weights[x] for x in self.settled if weights)

    def size(self, sizes: Sequence[int]) -> int:
        return sum(sizes[x] for x in self.settled) if sizes else 0


class Quotient:
    def __init__(self, form: Form) -> None:
        self.root = Node((), ints(range(2 * form.cnf.variables)), form)
        self.nodes = [self.root]
        self._by_signature: dict[int, list[Node]] = {}

    def leaves(self) -> list[Node]:
        """The largest first."""
        return [node for node in self._downwards() if not node.links]

    def _downwards(self) -> list[Node]:
        return sorted(self.nodes, key=lambda node: -len(node.literals))

    def knows(self, form: Form) -> bool:
        """A guess, for choosing what to branch on."""
        return form.signature in self._by_signature

    def expand(
        self, node: Node, classes: Iterable[tuple[Sequence[int], int]], group: Group, limits: Limits
    ) -> float:
        """`classes` has cubes of the node's own literals, with the sizes of their orbits under
        `group`. Each model must hold one cube of one orbit. Returns the predicted seconds."""
        seconds, names = 0.0, node.literals
        for cube, multiple in classes:
            if not (found := residual_form(node.form, cube, limits)):
                continue
            form, own, settled = found
            left = ints(names[x] for x in own)
            for child in (alike := self._by_signature.setdefault(form.signature, [])):
                seconds -= child.form.seconds
                image = child.form.map_onto(form, limits)
                seconds += child.form.seconds
                if image is not None:
                    left = ints(left[x] for x in image)
                    break
            else:
                alike.append(child := Node((*node.cube, *(names[x] for x in cube)), left, form))
                self.nodes.append(child)
            node.links.append(Link(multiple, ints(names[x] for x in settled), left, child))
            seconds += form.seconds
        node.orbits = [[names[x] for x in orbit] for orbit in orbits(len(names), group.generators)]
        return seconds

    def respects(self, weights: Sequence[int], limits: Limits) -> bool:
        """Whether all that has been merged is still equal under these weights."""
        for node in self.nodes if weights else ():
            if any(weights[x] != weights[orbit[0]] for orbit in node.orbits for x in orbit):
                return False
            for link in node.links:
                limits.poll()
                if [weights[x] for x in link.left] != [weights[x] for x in link.child.literals]:
                    return False
        return True

    def factors(self, weights: Sequence[int]) -> dict[Node, int]:
        """The count is the sum over these leaves of the factor times the leaf's count."""
        factors = dict.fromkeys(self._downwards(), 0) | {self.root: 1}
        for node in factors:
            for link in node.links:
                factors[link.child] += factors[node] * link.factor(weights)
        return {node: factor for node, factor in factors.items() if factor and not node.links}

    def settled_sizes(self, sizes: Sequence[int]) -> dict[Node, set[int]]:
        """By node: what the literals that are settled on the ways to it may add to the size."""
        found: dict[Node, set[int]] = {node: set() for node in self._downwards()}
        found[self.root].add(0)
        for node, own in found.items():
            for link in node.links:
                added = link.size(sizes)
                found[link.child].update(size + added for size in own)
        return found

    def totals(
        self,
        weights: Sequence[int],
        sizes: Sequence[int],
        of_leaf: Callable[[Node, int], Sequence[int]],
        limits: Limits,
    ) -> list[int]:
        """For each literal, the weight of the models that hold it.

        `of_leaf` gives the same for a leaf's literals, and then its count. That may depend on the
        size that is settled above the leaf, which is 0 if there are no `sizes`. An orbit's sum is
        the same in every member of a class, and all its literals have equal shares in it.
        """
        known: dict[tuple[Node, int], Sequence[int]] = {}

        def of_inner_node(node: Node, settled: int) -> list[int]:
            sums, count = dict.fromkeys(node.literals, 0), 0
            for link in node.links:
                limits.poll()
                *below, whole = known[link.child, settled + link.size(sizes)]
                factor = link.factor(weights)
                for x, total in zip(link.left, below, strict=True):
                    sums[x] += factor * total
                for x in link.settled:
                    sums[x] += factor * whole
                count += factor * whole
            for orbit in node.orbits:
                sums |= dict.fromkeys(orbit, sum(sums[x] for x in orbit) // len(orbit))
            return [*sums.values(), count]

        for node, own in reversed(self.settled_sizes(sizes).items()):
            for settled in own:
                known[node, settled] = (of_inner_node if node.links else of_leaf)(node, settled)
        return list(known[self.root, 0][:-1])


def residual_form(
    form: Form, cube: Sequence[int], limits: Limits
) -> tuple[Form, list[int], memoryview] | None:
    """The residual formula, its literals and the settled ones. None if the cube fails."""
    if not (residual := _kernels.residual(form.cnf, ints(cube))):
        return None
    cnf, variables, settled = residual
    literals = literals_of(variables)
    colours = ints(form.colours[x] for x in literals) if form.colours else form.colours
    return Form(cnf, colours, limits), literals, settled
