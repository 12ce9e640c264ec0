"""A piece of a formula cut into parts, as plain data that can be stored or sent."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sharp2sat._base.arithmetic import power
from sharp2sat._base.limits import Limits
from sharp2sat._engines.lengths import lengthened
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import literals_of

MOST_CUBES = 1 << 14
_FEW_PARTS = 8


class Wish(NamedTuple):
    """What a cut should achieve."""

    memory: float
    parts: int = 1
    modulus: int = 0  # If set, only this residue is wanted.
    shelved: bool = False  # If so, tables can be kept between two steps, and need no more parts.

    def penalty(self, parts: int) -> float:
        """Doubling a fair number of parts is not worth twice the time, but doubling a few is."""
        return math.sqrt(max(1, self.parts / parts)) * max(1, min(self.parts, _FEW_PARTS) / parts)


class Hint(NamedTuple):
    """What the plan of a formula can take from that of a larger one."""

    order: Sequence[int] = ()  # Of elimination.
    heights: Sequence[
        int
    ] = ()  # By variable. If given, the order's tables are known to be sizable.
    mirror: Sequence[int] = ()  # For those tables.

    def within(self, variables: Iterable[int]) -> "Hint":
        """For the formula on these variables, renumbered."""
        numbers = {v: number for number, v in enumerate(variables if self.order else ())}
        order = [numbers[v] for v in self.order if v in numbers]
        heights = [self.heights[v] for v in numbers] if self.heights else []
        images = [self.mirror[x] for x in literals_of(numbers)] if self.mirror else []
        closed = all(x >> 1 in numbers for x in images)
        return Hint(order, heights, [2 * numbers[x >> 1] + x % 2 for x in images if closed])


NO_HINT = Hint()


class Task(NamedTuple):
    """The count of `literals` is the sum over `cubes`, each known exactly or modulo every prime."""

    variables: int
    literals: list[int]  # Two a clause.
    weights: list[int]  # By literal, or empty for all ones.
    method: str  # "tables" follows `order` and `heights`; for any other they are a hint.
    order: list[int]
    heights: list[int]
    cubes: list[list[int]]  # Lists of literals. Every model holds exactly one of them.
    primes: list[int]  # Empty if the parts are exact.
    seconds: float  # Predicted, for all parts on one thread.
    memory: float  # Predicted, for one part.
    # By cube, or none. A factor is the weight of the assignments with a rest like the cube's,
    # and the cubes then need not share out the models.
    factors: Sequence[int] = ()
    mirror: Sequence[int] = ()  # An automorphism for the tables, as each literal's image, or none.
    power: int = 1  # So many pieces have this count.
    # By cube, an order from which to plan its rest. A checkpoint does without them.
    hints: Mapping[tuple[int, ...], Sequence[int]] = {}

    def parts(self) -> Iterator[tuple[int, int]]:
        """The number of a cube, and a prime or 0."""
        return itertools.product(range(len(self.cubes)), self.primes or [0])

    def size(self) -> int:
        return len(self.cubes) * max(1, len(self.primes))

    def hint(self, number: int) -> Hint:
        return Hint(
            self.hints.get(tuple(self.cubes[number])) or self.order, self.heights, self.mirror
        )

    def only(self, number: int) -> "Task":
        """With one cube, which is all that a part needs."""
        cube, factors = self.cubes[number], self.factors[number : number + 1]
        hints = {tuple(cube): self.hints.get(tuple(cube), ())}
        return self._replace(cubes=[cube], factors=factors, hints=hints)

    def combine(self, values: Mapping[tuple[int, int], int], limits: Limits) -> int:
        sums = [sum(values[cube, p] for cube in range(len(self.cubes))) for p in self.primes or [0]]
        if not self.primes:
            return power(sums[0], self.power)
        from sharp2sat._base.residues import chinese_remainders

        (count,) = chinese_remainders(self.primes, [[total] for total in sums], limits)
        return power(count, self.power)


def branching_task(
    cnf: Cnf, weights: Sequence[int], cubes: list[list[int]], cost: tuple[float, float]
) -> Task:
    """`cost` is the predicted seconds and memory."""
    cost = lengthened(cost[0], weights), cost[1]
    return Task(
        cnf.variables, list(cnf.literals()), list(weights), "auto", [], [], cubes, [], *cost
    )


class Work(NamedTuple):
    """The count is the factor times the counts of the tasks."""

    factor: int
    tasks: list[Task]


class Part(NamedTuple):
    task: int
    cube: int
    prime: int
