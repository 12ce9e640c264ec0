"""Branches: assignments of a few variables, under each of which another engine takes the rest."""

import itertools
import math
from array import array
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sharp2sat._base.arithmetic import product
from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._engines.lengths import lengthened
from sharp2sat._engines.picking import pick, unpacked
from sharp2sat._engines.protocol import Engine, Forecast, Passes
from sharp2sat._engines.reach import wall_seconds
from sharp2sat._engines.tasks import Hint, Task, Wish, branching_task
from sharp2sat._kernels import Cnf
from sharp2sat._simplify.assignment import Assignment, Rest, literals_of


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
        heights: Sequence[int] = (),
    ) -> None:
        """Every model holds exactly one of the `cubes`.

        Each has an order of its rest, or none. The rest is planned from that when its turn comes.
        """
        self.cnf, self.cubes, self.seconds, self.plan = cnf, cubes, seconds, plan
        self._heights = [*heights, 0] if heights else []

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        cut = f"{plural(len(self.cubes), 'assignment')}, each with a plan of its own"
        facts = [("structure", "a few variables that leave narrow rests"), ("states", cut)]
        seconds = wall_seconds(lengthened(self.seconds, weights), limits.threads)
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
                hint = Hint(order and (*order, self.cnf.variables), self._heights)
                hint = hint.within(rest.numbers)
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

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]:
        import random

        counts = list(self.branches.counts(weights, self.limits.share(0, 0.4)))
        if not any(counts):
            return b"", False
        dice = random.Random(seed)

        def draw(leaf: _Leaf, goals: list[tuple[int, int]]) -> bytes:
            return leaf.passes().sample(leaf.rest.weights, len(goals), dice.getrandbits(64))[0]

        return self._rows(weights, [pick(counts, None, dice) for _ in range(models)], draw), True

    def sized(
        self,
        weights: Sequence[int],
        limbs: int,
        sizes: Sequence[int],
        ranks: Sequence[int],
        seed: int,
    ) -> bytes:
        import random

        dice = random.Random(seed)
        counts = [unpacked(count, limbs) for count in self.branches.counts(weights, self.limits)]
        picks = [
            pick((sum(own[size : size + 1]) for own in counts), ranks[i] if ranks else None, dice)
            for i, size in enumerate(sizes)
        ]

        def draw(leaf: _Leaf, goals: list[tuple[int, int]]) -> bytes:
            settled = leaf.rest.factor.bit_length() // (64 * limbs)
            own = [sizes[i] - settled for i, _ in goals], [rank for _, rank in goals if ranks]
            return leaf.passes().sized(leaf.rest.weights, limbs, *own, dice.getrandbits(64))

        return self._rows(weights, picks, draw)

    def best(
        self, weights: Sequence[int], scores: Sequence[int], ranks: Sequence[int]
    ) -> tuple[bytes, int]:
        padded = [*scores, 0, 0]

        def best(leaf: _Leaf, ranks: list[int]) -> tuple[bytes, int]:
            own = [padded[x] for x in literals_of(leaf.rest.numbers) if scores]
            return leaf.passes().best(leaf.rest.weights, own, ranks)

        firsts = []  # By leaf: the best value, its ties and a model.
        for leaf in self.branches.leaves(weights, self.limits):
            found, tied = best(leaf, [0])
            model = leaf.model(found)[:-1]
            chosen = [(scores or weights)[2 * v + value] for v, value in enumerate(model)]
            firsts.append((sum(chosen) if scores else product(chosen), tied, model))
        most = max((value for value, tied, _ in firsts if tied), default=0)
        ties = [tied * (value == most) for value, tied, _ in firsts]
        if not any(ties):
            return bytes(self.branches.cnf.variables * len(ranks)), 0
        picks = [pick(ties, rank) for rank in ranks]
        if not any(rank for _, rank in picks):
            return b"".join(firsts[place][2] for place, _ in picks), sum(ties)
        rows = self._rows(weights, picks, lambda leaf, goals: best(leaf, [r for _, r in goals])[0])
        return rows, sum(ties)

    def _rows(
        self,
        weights: Sequence[int],
        picks: list[tuple[int, int]],
        draw: Callable[[_Leaf, list[tuple[int, int]]], bytes],
    ) -> bytes:
        """Each pick is a leaf's place and a rank there. `draw` gets the rows' places and ranks."""
        goals: dict[int, list[tuple[int, int]]] = {}
        for row, (place, rank) in enumerate(picks):
            goals.setdefault(place, []).append((row, rank))
        rows = [b""] * len(picks)
        for place, leaf in enumerate(self.branches.leaves(weights, self.limits.share(0.4, 0.6))):
            if own := goals.get(place):
                drawn, size = draw(leaf, own), leaf.rest.cnf.variables
                for i, (row, _) in enumerate(own):
                    self.limits.poll()
                    rows[row] = leaf.model(drawn[i * size : (i + 1) * size])[:-1]
        return b"".join(rows)


def _rounded_sum(*terms: tuple[float, int]) -> tuple[float, int]:
    """Each number is a mantissa and a binary exponent."""
    top = max((exponent for mantissa, exponent in terms if mantissa), default=0)
    mantissa, shift = math.frexp(sum(math.ldexp(m, exponent - top) for m, exponent in terms))
    return mantissa, top + shift
