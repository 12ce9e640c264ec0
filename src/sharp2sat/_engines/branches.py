"""Branches: assignments of a few variables, under each of which another engine takes the rest."""

import bisect
import itertools
import math
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sharp2sat._base.arithmetic import product
from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Engine, Forecast, Passes
from sharp2sat._engines.reach import wall_seconds
from sharp2sat._engines.tasks import Hint, Task, Wish, branching_task
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import Assignment, Rest, ints


class _Leaf(NamedTuple):
    values: bytes  # Of the cube and all that it implies.
    rest: Rest
    engine: Engine
    limits: Limits

    def passes(self) -> Passes:
        return self.engine.passes(self.limits)

    def model(self, own: bytes) -> bytes:
        values = bytearray(self.values)
        for v, value in zip(self.rest.numbers, own, strict=True):
            values[v] = value
        return bytes(values)

    def sources(self) -> Iterator[tuple[int, Sequence[int]]]:
        """Literals of the whole formula, each with those of the rest whose totals make its own."""
        for v, value in enumerate(self.values):
            if (own := self.rest.numbers.get(v)) is None:
                yield 2 * v + value, (0, 1)
            else:
                yield from ((2 * v + b, (2 * own + b,)) for b in (0, 1))


class Branches:
    name, sized = "branches", False
    memory = 60e6

    def __init__(
        self,
        cnf: Cnf,
        cubes: Mapping[tuple[int, ...], Sequence[int]],
        seconds: float,
        plan: Callable[[Cnf, Hint, Limits], Engine],
    ) -> None:
        """Every model holds exactly one of the `cubes`.

        Each has an order of its rest, or none. The rest is planned from that when its turn comes.
        """
        self.cnf, self.cubes, self.seconds, self.plan = cnf, cubes, seconds, plan

    def forecast(self, limits: Limits) -> Forecast:
        cut = f"{plural(len(self.cubes), 'assignment')}, each with a plan of its own"
        facts = [("structure", "a few variables that leave narrow rests"), ("states", cut)]
        seconds = wall_seconds(self.seconds, limits.threads)
        return Forecast(facts, seconds, min(self.memory, limits.memory))

    def start(self, weights: Sequence[int], modulus: int, limits: Limits) -> Task:
        return self.cut(weights, Wish(limits.memory), limits)

    def cut(self, weights: Sequence[int], wish: Wish, limits: Limits) -> Task:
        cubes, cost = list(map(list, self.cubes)), (self.seconds, self.memory)
        return branching_task(self.cnf, weights, cubes, cost)._replace(hints=self.cubes)

    def leaves(self, weights: Sequence[int], limits: Limits) -> Iterator[_Leaf]:
        """Those of weight 0 are left out. Each rest gets an unused variable, so none is empty."""
        state, width = Assignment(self.cnf, limits, self.cnf.variables + 1), 1 / len(self.cubes)
        padded = [*(weights or [1] * (2 * self.cnf.variables)), 1, 0]
        for number, (cube, order) in enumerate(self.cubes.items()):
            state.restart(cube)
            if (rest := state.rest(padded)).factor:
                share = limits.share(number * width, width)
                hint = Hint(order and (*order, self.cnf.variables)).within(rest.numbers)
                yield _Leaf(bytes(state.values), rest, self.plan(rest.cnf, hint, share), share)

    def counts(self, weights: Sequence[int], limits: Limits) -> Iterator[int]:
        for _, rest, engine, share in self.leaves(weights, limits):
            yield rest.factor * engine.count(rest.weights, share)

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        return sum(self.counts(weights, limits))

    def passes(self, limits: Limits) -> "_BranchPasses":
        return _BranchPasses(self, limits)


class _BranchPasses(NamedTuple):
    """The unused last variable is cut off from every result."""

    branches: Branches
    limits: Limits

    def exact_totals(self, weights: Sequence[int]) -> list[int]:
        totals = [0] * (2 * self.branches.cnf.variables + 2)
        for leaf in self.branches.leaves(weights, self.limits):
            own = leaf.passes().exact_totals(leaf.rest.weights)
            for literal, sources in leaf.sources():
                totals[literal] += leaf.rest.factor * sum(own[x] for x in sources)
        return totals[:-2]

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        totals = [(0.0, 0)] * (2 * self.branches.cnf.variables + 2)
        for leaf in self.branches.leaves(weights, self.limits):
            own = leaf.passes().rounded_totals(leaf.rest.weights)
            shift = leaf.rest.factor.bit_length()
            scale = leaf.rest.factor / (1 << shift)
            for literal, sources in leaf.sources():
                for x in sources:
                    term = scale * own[2 * x], shift + int(own[2 * x + 1])
                    totals[literal] = _rounded_sum(totals[literal], term)
        return memoryview(array("d", itertools.chain(*totals[:-2])))

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, int]:
        import random

        counts = self.branches.counts(weights, self.limits.share(0, 0.4))
        ends = list(itertools.accumulate(counts))
        if not any(ends):
            return b"", 0
        dice, rows = random.Random(seed), [b""] * models
        places: list[list[int]] = [[] for _ in ends]
        for place in range(models):
            places[bisect.bisect_right(ends, dice.randrange(ends[-1]))].append(place)
        leaves = self.branches.leaves(weights, self.limits.share(0.4, 0.6))
        for leaf, own in zip(leaves, places, strict=True):
            if own:
                drawn, _ = leaf.passes().sample(leaf.rest.weights, len(own), dice.getrandbits(64))
                size = leaf.rest.cnf.variables
                for i, place in enumerate(own):
                    self.limits.poll()
                    rows[place] = leaf.model(drawn[i * size : (i + 1) * size])[:-1]
        return b"".join(rows), ends[-1]

    def best(self, weights: Sequence[int], scores: memoryview) -> tuple[bytes, int]:
        best, most, ties = bytes(self.branches.cnf.variables), 0, 0
        padded = [*scores, 0, 0]
        for leaf in self.branches.leaves(weights, self.limits):
            own = ints(padded[2 * v + b] for v in leaf.rest.numbers for b in (0, 1) if scores)
            found, tied = leaf.passes().best(leaf.rest.weights, own)
            if not tied:
                continue
            model = leaf.model(found)[:-1]
            chosen = [(scores or weights)[2 * v + value] for v, value in enumerate(model)]
            value = sum(chosen) if scores else product(chosen)
            if not ties or value > most:
                best, most, ties = model, value, tied
            elif value == most:
                ties += tied
        return best, ties


def _rounded_sum(*terms: tuple[float, int]) -> tuple[float, int]:
    """Each number is a mantissa and a binary exponent."""
    top = max((exponent for mantissa, exponent in terms if mantissa), default=0)
    mantissa, shift = math.frexp(sum(math.ldexp(m, exponent - top) for m, exponent in terms))
    return mantissa, top + shift
