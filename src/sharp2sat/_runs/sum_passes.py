"""The way back through a sum: each question is put to the formulas that its cubes leave."""

import itertools
import math
import time
from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

from sharp2sat._base.display import duration
from sharp2sat._base.limits import Limits
from sharp2sat._engines.levels import Levels, best_of
from sharp2sat._engines.picking import pick
from sharp2sat._engines.polynomials import unpacked
from sharp2sat._engines.protocol import Passes
from sharp2sat._kernels import Cnf
from sharp2sat._plans.nodes import Hint, Leaf, Sum, Term, Unplanned
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._simplify.assignment import Assignment, Residual, literals_of


class Runnable(Protocol):
    def count(self, weights: Sequence[int], limits: Limits) -> int: ...

    def passes(self, limits: Limits) -> Passes: ...


Planner = Callable[[Cnf, Leaf | Unplanned, Limits], Runnable]


class _Branch(NamedTuple):
    values: bytes  # Of the cube and all that it implies.
    residual: Residual
    runner: Runnable
    limits: Limits

    def passes(self) -> Passes:
        return self.runner.passes(self.limits)

    def own_scores(self, scores: Sequence[int]) -> list[int]:
        padded = [*scores, 0, 0]
        return [padded[x] for x in literals_of(self.residual.numbers)] if scores else []

    def settled_score(self, scores: Sequence[int]) -> int:
        """Of the variables that the cube settles."""
        padded, free = [*scores, 0, 0], self.residual.numbers
        return sum(padded[2 * v + value] for v, value in enumerate(self.values) if v not in free)

    def own_size_factors(self, by_size: SizeFactors) -> SizeFactors:
        sizes = by_size.sizes
        return by_size.after(self.settled_score(sizes), self.own_scores(sizes))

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
    planned: Planner
    limits: Limits
    is_outermost: bool  # If so, its pace tells how long the question takes.

    def _branches(self, weights: Sequence[int], limits: Limits) -> Iterator[_Branch]:
        """Those of weight 0 are left out."""
        unused, width = self.cnf.variables, 1 / len(self.sum.terms)
        state = Assignment(self.cnf, limits, unused + 1)
        padded = [*(weights or [1] * (2 * unused)), 1, 0]
        start = time.monotonic()
        for number, (cube, node) in enumerate(self.sum.terms):
            if number and self.is_outermost:
                whole = duration((time.monotonic() - start) / (number * width))
                limits.outlook = f"at the pace so far, a pass over the branches needs {whole}"
            state.restart(cube)
            if (residual := state.residual(padded)).factor:
                order, heights, _ = node.hint
                hint = Hint((*order, unused) if order else (), (*heights, 0) if heights else ())
                own = Term(cube, node._replace(hint=hint)).within(residual.numbers)
                share = limits.share(number * width, width)
                yield _Branch(
                    bytes(state.values), residual, self.planned(residual.cnf, own, share), share
                )

    def _counts(self, weights: Sequence[int], limits: Limits) -> Iterator[int]:
        for _, residual, runner, share in self._branches(weights, limits):
            yield residual.factor * runner.count(residual.weights, share)

    def exact_totals(self, weights: Sequence[int], by_size: SizeFactors | None = None) -> list[int]:
        totals = [0] * (2 * self.cnf.variables + 2)
        for branch in self._branches(weights, self.limits):
            own_sizes = by_size and branch.own_size_factors(by_size)
            own = branch.passes().exact_totals(branch.residual.weights, own_sizes)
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
        counts = [unpacked(count, 8 * limbs) for count in self._counts(weights, self.limits)]
        picks = [
            pick(
                (own[size] if size < len(own) else 0 for own in counts),
                ranks[i] if ranks else None,
                dice,
            )
            for i, size in enumerate(sizes)
        ]

        def draw(branch: _Branch, goals: list[tuple[int, int]]) -> bytes:
            # Each true variable has shifted the factor by so many limbs.
            settled = branch.residual.factor.bit_length() // (64 * limbs)
            own_sizes = [sizes[row] - settled for row, _ in goals]
            own_ranks = [rank for _, rank in goals] if ranks else []
            return branch.passes().sized(
                branch.residual.weights, limbs, own_sizes, own_ranks, dice.getrandbits(64)
            )

        return self._rows(weights, picks, draw)

    def _scored(
        self, weights: Sequence[int], scores: Sequence[int], limits: Limits
    ) -> Iterator[tuple[_Branch, list[int], int]]:
        """Each branch with its own scores, and the score of the variables that it settles."""
        for branch in self._branches(weights, limits):
            settled = branch.settled_score(scores) if scores else branch.residual.factor
            yield branch, branch.own_scores(scores), settled

    def _levels(
        self, weights: Sequence[int], scores: Sequence[int], most: int, limits: Limits
    ) -> Iterator[Levels]:
        """By branch."""
        for branch, own, settled in self._scored(weights, scores, limits):
            found = branch.passes().levels(branch.residual.weights, own, most)
            if scores:
                yield [(settled + score, branch.residual.factor * ties) for score, ties in found]
            else:
                yield [(settled * weight, ties) for weight, ties in found]

    def levels(self, weights: Sequence[int], scores: Sequence[int], most: int) -> Levels:
        return best_of(itertools.chain(*self._levels(weights, scores, most, self.limits)), most)

    def _ties(self, weights: Sequence[int], scores: Sequence[int]) -> list[int]:
        """By branch, its models among the best of all."""
        firsts = [dict(own) for own in self._levels(weights, scores, 1, self.limits.share(0, 0.4))]
        top = max(itertools.chain(*firsts), default=0)
        return [own.get(top, 0) for own in firsts]

    def best(
        self,
        weights: Sequence[int],
        scores: Sequence[int],
        ranks: Sequence[int],
        seed: int | None = None,
    ) -> tuple[bytes, int]:
        import random

        ties = self._ties(weights, scores)
        if not any(ties):
            return bytes(self.cnf.variables * len(ranks)), 0
        dice = None if seed is None else random.Random(seed)

        def draw(branch: _Branch, goals: list[tuple[int, int]]) -> bytes:
            own_ranks = [0 if dice else rank for _, rank in goals]
            own_seed = dice.getrandbits(64) if dice else None
            rows, _ = branch.passes().best(
                branch.residual.weights, branch.own_scores(scores), own_ranks, own_seed
            )
            return rows

        picks = [pick(ties, None if dice else rank, dice) for rank in ranks]
        return self._rows(weights, picks, draw), sum(ties)

    def best_totals(self, weights: Sequence[int], scores: Sequence[int]) -> list[int]:
        """With scores the weights are 0 or 1, here and in `best`, so no branch has a factor."""
        totals, ties = [0] * (2 * self.cnf.variables + 2), self._ties(weights, scores)
        scored = self._scored(weights, scores, self.limits.share(0.4, 0.6))
        for (branch, own, _), tied in zip(scored, ties, strict=True):
            if tied:
                found = branch.passes().best_totals(branch.residual.weights, own)
                for literal, sources in branch.sources():
                    totals[literal] += sum(found[x] for x in sources)
        return totals[:-2]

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
