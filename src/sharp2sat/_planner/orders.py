"""Decides which heuristics propose orders in a round, and keeps the best orders."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._planner.heuristics import Heuristic, Rated, Shape, given
from sharp2sat._planner.policy import FAR, FEW, NEAR
from sharp2sat._planner.race import Job
from sharp2sat._simplify.assignment import ints

HINTED = "the order of the whole formula"


class Orders:
    """Supplies the race with ever better orders."""

    def __init__(self, shape: Shape, hint: Sequence[int]) -> None:
        self.shape, self.opening = shape, True
        self.begun = False  # Whether a job has ended.
        self._credit = shape.rating_seconds if hint else 0.0  # A hint is rated at once.
        self._numbers = itertools.count(1)
        # What a round's jobs have found, and by how much each has overrun. They are taken up in the
        # order of the jobs' numbers, whichever ended first.
        self._found: dict[int, tuple[Rated, float]] = {}
        self._by_origin: dict[str, list[Rated]] = {}  # The best first.
        self._best = self._guide = Rated(math.inf, "", ints())
        self._proposals = self._propose(hint)
        self._next: tuple[Heuristic, int] | None = None

    @property
    def best(self) -> Rated:
        """For the tables."""
        self._take_up()
        return self._best

    @property
    def guide(self) -> Rated:
        """For a guided search."""
        self._take_up()
        return self._guide

    @property
    def shortlist(self) -> list[Rated]:
        """The best few of each heuristic. Their diagrams may differ where their states do not."""
        self._take_up()
        return [rated for few in self._by_origin.values() for rated in few]

    def _take_up(self) -> None:
        while self._found:
            rated, overrun = self._found.pop(min(self._found))
            self._credit -= overrun
            if rated.states < math.inf:
                few = self._by_origin.setdefault(rated.origin, [])
                if all(each.states != rated.states for each in few):
                    few.append(rated)
                    few.sort(key=lambda each: each.seconds)
                    del few[FEW:]
                self._best = min(self._best, rated, key=lambda each: each.seconds)
                self._guide = min(self._guide, rated, key=lambda each: each.free)

    def _expected(self, heuristic: Heuristic) -> float:
        return heuristic.seconds + self.shape.rating_seconds

    def _propose(self, hint: Sequence[int]) -> Iterator[tuple[Heuristic, int]]:
        """Heuristics and their seeds, without end."""
        if hint:
            yield given(HINTED, hint), 0
        heuristics = self.shape.heuristics()
        # In the opening, cheap and promising heuristics come first, and second seeds later.
        opening = [
            (each, seed) for each in heuristics for seed in range(1 if each.growth > 1 else 2)
        ]
        yield from sorted(opening, key=lambda x: self._expected(x[0]) * (1 + x[1]) / x[0].promise)
        self.opening = False
        for seed in itertools.count(2):
            for heuristic in heuristics:
                own = self._by_origin.get(heuristic.origin)
                # One that has not come near the best order gets a chance now and then.
                if (own and own[0].states <= NEAR * self.best.states) or seed % FEW == 0:
                    seconds = heuristic.seconds * seed.bit_length() ** heuristic.growth
                    yield heuristic._replace(seconds=seconds), seed

    def jobs(self, seconds: float, best: float) -> list[Job]:
        """New orders get all of a round in the opening, and later share it with annealing."""
        start, opening = self.best, self.opening
        jobs: list[Job] = []
        self._credit += seconds if opening else seconds / 2
        # A formula that the search ends at once need not even be looked at.
        while self._credit >= self.shape.rating_seconds:
            heuristic, seed = self._next = self._next or next(self._proposals)
            # The first order goes ahead on debt, since every contender waits for it.
            if (self.begun or jobs) and self._credit < self._expected(heuristic):
                break
            self._credit -= self._expected(heuristic)
            self._next = None
            jobs.append(self._job(heuristic, seed))
        if not opening and start.order and seconds > NEAR * self.shape.rating_seconds:
            annealing = self.shape.annealing(start.order, seconds)
            for _ in range(2 if start.origin == annealing.origin else 1):
                jobs.append(self._job(annealing, next(self._numbers)))
        return jobs

    def _job(self, heuristic: Heuristic, seed: int) -> Job:
        # An order with more states than the best may still guide a search better.
        most, number = FAR * self.best.states, next(self._numbers)
        return Job(
            self._expected(heuristic), functools.partial(self._run, heuristic, seed, most, number)
        )

    def _run(
        self, heuristic: Heuristic, seed: int, most: float, number: int, limits: Limits
    ) -> float:
        rated, spent = self.shape.rated(heuristic, seed, most, limits)
        self._found[number] = rated, spent - self._expected(heuristic)
        self.begun = True
        return spent
