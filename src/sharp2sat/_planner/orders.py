"""Decides which heuristics propose orders in a round, and keeps the best orders."""

import itertools
import math
from collections.abc import Iterator, Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._planner.heuristics import CORE, Heuristic, Rated, Shape
from sharp2sat._planner.race import Job
from sharp2sat._simplify.assignment import ints

HINTED = "the order of the whole formula"
_KEPT = 5  # Orders of each heuristic.
_WORTH_RATING = 30  # Times the best order's states. A worse order may still guide a search better.
# A heuristic that has not come this near the best order's states gets one seed in so many.
_NEAR, _SECOND_CHANCE = 5, 4
# Annealing needs this many seconds for each variable that it moves, and this many times a rating.
_LEAST_ANNEALING, _ANNEALING_PER_RATING = 2e-5, 4


def _turn(heuristic: Heuristic, seed: int, rating: float) -> float:
    """In the opening, cheap and promising heuristics come first, and second seeds later."""
    return (heuristic.seconds + rating) * (1 + seed) / heuristic.promise


class Orders:
    """Supplies the race with ever better orders."""

    def __init__(self, shape: Shape, hint: Sequence[int]) -> None:
        self.shape = shape
        self.opening = True
        self._found: dict[int, Rated] = {}  # By the number of the job, which settles ties.
        self._numbers = itertools.count(1)
        self._credit = shape.rating_seconds if hint else 0.0  # A hint is rated at once.
        self._by_origin: dict[str, list[Rated]] = {}
        self._best = self._guide = Rated(math.inf, "", ints())
        self._proposals = self._propose(hint)
        self._next: tuple[Heuristic, int] | None = None

    @property
    def best(self) -> Rated:
        """For the tables."""
        self._settle()
        return self._best

    @property
    def guide(self) -> Rated:
        """For a guided search."""
        self._settle()
        return self._guide

    @property
    def shortlist(self) -> list[Rated]:
        """The best few of each heuristic. Their diagrams may differ where their states do not."""
        self._settle()
        return [rated for few in self._by_origin.values() for rated in few]

    def _settle(self) -> None:
        while self._found:
            rated = self._found.pop(min(self._found))
            if rated.states < math.inf:
                few = {
                    each.states: each for each in (rated, *self._by_origin.get(rated.origin, ()))
                }
                ranked = sorted(few.values(), key=lambda rated: rated.seconds)
                self._by_origin[rated.origin] = ranked[:_KEPT]
                self._best = min(self._best, rated, key=lambda rated: rated.seconds)
                self._guide = min(self._guide, rated, key=lambda rated: rated.free)

    def _propose(self, hint: Sequence[int]) -> Iterator[tuple[Heuristic, int]]:
        """Heuristics and their seeds, without end."""
        shape = self.shape
        if hint:
            yield Heuristic(HINTED, 0, 0, lambda *_: ints(hint)), 0
        heuristics = shape.heuristics()
        opening = [(h, seed) for h in heuristics for seed in range(1 if h.growth > 1 else 2)]
        yield from sorted(opening, key=lambda pair: _turn(pair[0], pair[1], shape.rating_seconds))
        self.opening = False
        for seed in itertools.count(2):
            for heuristic in heuristics:
                if self._near(heuristic) or seed % _SECOND_CHANCE == 3:
                    seconds = heuristic.seconds * seed.bit_length() ** heuristic.growth
                    yield heuristic._replace(seconds=seconds), seed

    def _near(self, heuristic: Heuristic) -> bool:
        most, own = _NEAR * self.best.states, self._by_origin.get(heuristic.origin)
        return own is not None and own[0].states <= most

    def jobs(self, seconds: float, best: float) -> list[Job]:
        """New orders get most of a round in the opening, and later share it with annealing."""
        shape, start, rating, jobs = self.shape, self.best, self.shape.rating_seconds, []

        def add(heuristic: Heuristic, seed: int) -> None:
            number = next(self._numbers)

            def run(limits: Limits) -> None:
                order = heuristic.find(seed, heuristic.seconds, limits)
                most = _WORTH_RATING * start.states
                rated = shape.rated(heuristic.origin, order, limits, most)
                self._found[number] = rated._replace(seconds=rated.seconds * heuristic.handicap)

            jobs.append(Job(heuristic.seconds + rating, run))

        opening = self.opening
        self._credit += seconds if opening else seconds / 2
        # A formula that the search ends at once need not even be looked at.
        while self._credit >= rating:
            self._next = self._next or next(self._proposals)
            if self._credit < self._next[0].seconds + rating:
                break
            add(*self._next)
            self._credit, self._next = self._credit - jobs[-1].seconds, None
        least = _LEAST_ANNEALING * min(shape.cnf.variables, CORE)
        if not opening and start.order and seconds > max(least, _ANNEALING_PER_RATING * rating):
            add(plain := shape.annealing(start, False, seconds), next(self._numbers))
            # A second run as long, if the first kind has been the one to gain.
            again = start.origin == plain.origin
            add(
                shape.annealing(start, not again, seconds if again else seconds / 2),
                next(self._numbers),
            )
        return jobs
