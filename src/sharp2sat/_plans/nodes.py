"""A plan is an immutable tree. It changes the speed of a count, and never the answer.

Its root is a product of pieces. A node says how to count a formula, which its parent gives it: by
an engine, as a sum over cubes, or by whatever the planner will choose when its turn comes.
All seconds are predicted, for one thread.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import literals_of

METHODS = ("auto", "tables", "search", "symmetry")  # That a user may ask for.
WITHOUT_SYMMETRY = "auto, without symmetry"

Cube: TypeAlias = tuple[int, ...]  # Literals that hold together.


class Hint(NamedTuple):
    """An elimination order, which also serves any formula on some of the variables."""

    order: tuple[int, ...] = ()
    # By variable: its place among the levels of the diagrams. If they are given, the tables of
    # this order are known to be within reach of sizing.
    heights: tuple[int, ...] = ()
    mirror: tuple[int, ...] = ()  # An automorphism for those tables, as each literal's image.

    def within(self, variables: Iterable[int]) -> "Hint":
        """For the formula on these variables, renumbered."""
        if not self.order:
            return NO_HINT
        numbers = {v: number for number, v in enumerate(variables)}
        order = tuple(numbers[v] for v in self.order if v in numbers)
        heights = tuple(self.heights[v] for v in numbers) if self.heights else ()
        images = [self.mirror[x] for x in literals_of(numbers)] if self.mirror else []
        if not all(x >> 1 in numbers for x in images):
            return Hint(order, heights)
        return Hint(order, heights, tuple(2 * numbers[x >> 1] + x % 2 for x in images))


NO_HINT = Hint()


class Leaf(NamedTuple):
    """One engine takes the whole formula. A search without an order picks its own variables."""

    engine: str
    seconds: float
    hint: Hint = NO_HINT
    origin: str = ""  # Of the order, in words.
    # If the engine takes far longer than predicted, the formula is planned again by this method.
    fallback: str = ""


class Unplanned(NamedTuple):
    method: str = "auto"
    hint: Hint = NO_HINT


class Term(NamedTuple):
    """A cube, and the plan of its residual formula. The hint has the whole formula's variables."""

    cube: Cube
    node: Leaf | Unplanned

    def within(self, variables: Iterable[int]) -> Leaf | Unplanned:
        """For the residual formula on these variables."""
        return self.node._replace(hint=self.node.hint.within(variables))


class Sum(NamedTuple):
    """Every model holds the cube of exactly one term."""

    terms: tuple[Term, ...]
    seconds: float

    @classmethod
    def over(cls, cubes: Iterable[Sequence[int]], node: Leaf | Unplanned, seconds: float) -> "Sum":
        return cls(tuple(Term(tuple(cube), node) for cube in cubes), seconds)


class Classes(NamedTuple):
    """A sum with one term for each class of isomorphic residual formulas.

    Only the recipe is kept. The classes follow from it and the formula's checked automorphisms.
    """

    recipe: str  # "block": assign the `block`. "cliques": peel them off. "whole": assign nothing.
    block: tuple[int, ...]
    hint: Hint  # For all residual formulas.
    seconds: float
    fallback: str  # The method for weights that tell apart what has been merged.


Planned: TypeAlias = Leaf | Sum | Classes


class Piece(NamedTuple):
    """One component, or all those of treewidth two together."""

    cnf: Cnf
    variables: memoryview | range  # In the simplified formula.
    node: Planned
    # A copy shares the formula and the node of another piece, and so may have variables negated.
    flips: bytes = b""
    implicit: bool = False  # If so, only the engine knows the clauses.

    def literals(self) -> list[int]:
        """In the simplified formula, for each of its own."""
        literals = literals_of(self.variables)
        return [x ^ self.flips[i >> 1] for i, x in enumerate(literals)] if self.flips else literals

    def own(self, by_literal: Sequence[int]) -> list[int]:
        """This piece's part of a list by literal. An empty list stays empty."""
        return [by_literal[x] for x in self.literals()] if by_literal else []

    def values(self, models: bytes) -> bytes:
        """Of its `variables`, in these models of its own, which lie end to end."""
        if not self.flips:
            return models
        flips = self.flips * (len(models) // len(self.flips))
        return (int.from_bytes(models) ^ int.from_bytes(flips)).to_bytes(len(models))


class Product(NamedTuple):
    """The pieces share no variable and no clause."""

    pieces: tuple[Piece, ...]

    def groups(self, weights: Sequence[int]) -> list[list[Piece]]:
        """Of the pieces that are copies under these weights, and so have one count."""
        by_node: dict[int, list[Piece]] = {}
        for piece in self.pieces:
            by_node.setdefault(id(piece.node), []).append(piece)
        groups: dict[tuple[int, ...], list[Piece]] = {}
        for key, copies in by_node.items():
            for piece in copies:
                own = piece.own(weights) if len(copies) > 1 else []
                groups.setdefault((key, *own), []).append(piece)
        return list(groups.values())
