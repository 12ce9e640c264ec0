"""The way back through a sum: each question is put to the formulas that its cubes leave."""

import itertools
import math
from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._engines.picking import pick, unpacked
from sharp2sat._engines.protocol import Passes
from sharp2sat._kernels import Cnf
from sharp2sat._plans.nodes import Hint, Leaf, Sum, Term, Unplanned
from sharp2sat._simplify.assignment import Assignment, Residual, literals_of


class Runnable(Protocol):
    def count(self, weights: Sequence[int], limits: Limits) -> int: ...

    def passes(self, limits: Limits) -> Passes: ...


Executor = Callable[[Cnf, Leaf | Unplanned, Limits], Runnable]


class _Branch(NamedTuple):
    values: bytes  # Of the cube and all that it implies.
    residual: Residual
    runner: Runnable
    limits: Limits

    def passes(self) -> Passes:
        return self.runner.passes(self.limits)

    def model(self, own: bytes) -> bytes:
        values = bytearray(self.values)
        for v, value in zip(self.residual.numbers, own, strict=True):
            values[v] = value
        return bytes(values)

    def sources(self) -> Iterator[tuple[int, Sequence[int]]]:
        """Literals of the whole formula, each with the residual ones whose totals make its own."""
        for v, value in enumerate(self.values):
            if (own := self.residual.numbers.get(v)) is None:
                yield 2 * v + value, (0, 1)
            else:
                yield from ((2 * v + b, (2 * own + b,)) for b in (0, 1))


class SumPasses(NamedTuple):
    """Each residual formula gets an unused last variable, so that none is empty. That is left out
    of every result."""

    cnf: Cnf
    sum: Sum
    executor: Executor
    limits: Limits

    def _branches(self, weights: Sequence[int], limits: Limits) -> Iterator[_Branch]:
        """Those of weight 0 are left out."""
        unused, width = self.cnf.variables, 1 / len(self.sum.terms)
        state = Assignment(self.cnf, limits, unused + 1)
        padded = [*(weights or [1] * (2 * unused)), 1, 0]
        for number, (cube, node) in enumerate(self.sum.terms):
            state.restart(cube)
            if (residual := state.residual(padded)).factor:
                order, heights, _ = node.hint
                hint = Hint(order and (*order, unused), heights and (*heights, 0))
                own = Term(cube, node._replace(hint=hint)).within(residual.numbers)
                share = limits.share(number * width, width)
                yield _Branch(
                    bytes(state.values), residual, self.executor(residual.cnf, own, share), share
                )

    def _counts(self, weights: Sequence[int], limits: Limits) -> Iterator[int]:
        for _, residual, runner, share in self._branches(weights, limits):
            yield residual.factor * runner.count(residual.weights, share)

    def exact_totals(self, weights: Sequence[int]) -> list[int]:
        totals = [0] * (2 * self.cnf.variables + 2)
        for branch in self._branches(weights, self.limits):
            own = branch.passes().exact_totals(branch.residual.weights)
            for literal, sources in branch.sources():
                totals[literal] += branch.residual.factor * sum(own[x] for x in sources)
        return totals[:-2]

    def rounded_totals(self, weights: Sequence[int]) -> "memoryview[float]":
        totals = [(0.0, 0)] * (2 * self.cnf.variables + 2)
        for branch in self._branches(weights, self.limits):
            own = branch.passes().rounded_totals(branch.residual.weights)
            shift = branch.residual.factor.bit_length()
            scale = branch.residual.factor / (1 << shift)
            for literal, sources in branch.sources():
                for x in sources:
                    term = scale * own[2 * x], shift + int(own[2 * x + 1])
                    totals[literal] = _rounded_sum(totals[literal], term)
        return memoryview(array("d", itertools.chain(*totals[:-2])))

    def sample(self, weights: Sequence[int], models: int, seed: int) -> tuple[bytes, bool]:
        import random

        counts = list(self._counts(weights, self.limits.share(0, 0.4)))
        if not any(counts):
            return b"", False
        dice = random.Random(seed)

        def draw(branch: _Branch, goals: list[tuple[int, int]]) -> bytes:
            return branch.passes().sample(
                branch.residual.weights, len(goals), dice.getrandbits(64)
            )[0]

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
        counts = [unpacked(count, limbs) for count in self._counts(weights, self.limits)]
        picks = [
            pick(
                (own[size] if size < len(own) else 0 for own in counts),
                ranks[i] if ranks else None,
                dice,
            )
            for i, size in enumerate(sizes)
        ]

        def draw(branch: _Branch, goals: list[tuple[int, int]]) -> bytes:
            settled = branch.residual.factor.bit_length() // (64 * limbs)
            own = [sizes[i] - settled for i, _ in goals], [rank for _, rank in goals if ranks]
            return branch.passes().sized(branch.residual.weights, limbs, *own, dice.getrandbits(64))

        return self._rows(weights, picks, draw)

    def best(
        self, weights: Sequence[int], scores: Sequence[int], ranks: Sequence[int]
    ) -> tuple[bytes, int]:
        padded = [*scores, 0, 0]

        def best(branch: _Branch, ranks: list[int]) -> tuple[bytes, int]:
            own = [padded[x] for x in literals_of(branch.residual.numbers) if scores]
            return branch.passes().best(branch.residual.weights, own, ranks)

        firsts = []  # By branch: the best value, its ties and a model.
        for branch in self._branches(weights, self.limits):
            found, tied = best(branch, [0])
            model = branch.model(found)[:-1]
            chosen = [(scores or weights)[2 * v + value] for v, value in enumerate(model)]
            firsts.append((sum(chosen) if scores else product(chosen), tied, model))
        most = max((value for value, tied, _ in firsts if tied), default=0)
        ties = [tied if value == most else 0 for value, tied, _ in firsts]
        if not any(ties):
            return bytes(self.cnf.variables * len(ranks)), 0
        picks = [pick(ties, rank) for rank in ranks]
        if not any(rank for _, rank in picks):
            return b"".join(firsts[place][2] for place, _ in picks), sum(ties)
        rows = self._rows(
            weights, picks, lambda branch, goals: best(branch, [r for _, r in goals])[0]
        )
        return rows, sum(ties)

    def _rows(
        self,
        weights: Sequence[int],
        picks: list[tuple[int, int]],
        draw: Callable[[_Branch, list[tuple[int, int]]], bytes],
    ) -> bytes:
        """A pick is a branch's place and a rank there. `draw` gets the rows' places and ranks."""
        goals: dict[int, list[tuple[int, int]]] = {}
        for row, (place, rank) in enumerate(picks):
            goals.setdefault(place, []).append((row, rank))
        rows = [b""] * len(picks)
        for place, branch in enumerate(self._branches(weights, self.limits.share(0.4, 0.6))):
            if own := goals.get(place):
                drawn, size = draw(branch, own), branch.residual.cnf.variables
                for i, (row, _) in enumerate(own):
                    self.limits.poll()
                    rows[row] = branch.model(drawn[i * size : (i + 1) * size])[:-1]
        return b"".join(rows)


def _rounded_sum(*terms: tuple[float, int]) -> tuple[float, int]:
    """Each number is a mantissa and a binary exponent."""
    top = max((exponent for mantissa, exponent in terms if mantissa), default=0)
    mantissa, shift = math.frexp(sum(math.ldexp(m, exponent - top) for m, exponent in terms))
    return mantissa, top + shift
