"""The models with a given number of true variables, by their ranks or at random."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import within
from sharp2sat._engines.picking import pick
from sharp2sat._engines.polynomials import unpacked
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.polynomials import shifted_by_size
from sharp2sat._questions.rows import batches, row_maker, rows_from
from sharp2sat._questions.weighting import lowered

if TYPE_CHECKING:
    from random import Random


class OneSize:
    def __init__(
        self, pipeline: Pipeline, by_literal: Sequence[int], size: int, limits: Limits
    ) -> None:
        """The formula must have a model, and no weight may be negative."""
        self.pipeline, self.limits = pipeline, limits.share(0, 0)
        self.reduced = pipeline.planned(limits)
        shifted, width = shifted_by_size(pipeline, by_literal, limits, unit=8)
        self.limbs = width // 8
        self.weights, constant = lowered(self.reduced, shifted, limits)
        self.size = size - constant.bit_length() // (64 * self.limbs)  # Within the pieces.
        self.counts: list[list[int]] = []  # By piece and size.
        self.after = [[1]]  # The same, for all later pieces together.
        later, kept = 1, (1 << 64 * self.limbs * (min(size, len(self.reduced.shown)) + 1)) - 1
        for run in reversed(list(pipeline.runs(self.limits))):
            own = run.count(self.weights) & kept
            later = product([later, own]) & kept
            self.counts.insert(0, unpacked(own, width))
            self.after.insert(0, unpacked(later, width))
        whole = self.after.pop(0)
        self.count = whole[self.size] if constant and 0 <= self.size < len(whole) else 0

    def rows(self, wanted: int, dice: "Random | None" = None) -> Iterator[bytes]:
        """So many random ones, or without dice the first so many."""
        order = [v for piece in self.pipeline.pieces(self.limits, True) for v in piece.variables]
        row_of = row_maker(self.reduced, order)
        for batch in batches(wanted, self.reduced, first=wanted if dice else 64):
            goals, drawn = [(self.size, rank) for rank in batch], []
            for number, run in enumerate(self.pipeline.runs(self.limits)):
                shares = [self._share(number, *goal, dice) for goal in goals]
                own, goals = [share[0] for share in shares], [share[1] for share in shares]
                sizes, ranks = [size for size, _ in own], [rank for _, rank in own if not dice]
                settings = self.limbs, sizes, ranks, dice.getrandbits(64) if dice else 0
                with within(self.limits):
                    drawn.append((run.piece, run.passes().sized(run.own(self.weights), *settings)))
            yield from rows_from(drawn, len(batch), row_of, self.limits)

    def _share(
        self, piece: int, size: int, rank: int, dice: "Random | None"
    ) -> tuple[tuple[int, int], tuple[int, int]]:
        """The size and the rank in this piece, and those in the later ones."""
        self.limits.poll()
        own, after = self.counts[piece], self.after[piece]
        sizes = range(max(0, size + 1 - len(after)), min(size + 1, len(own)))
        place, rank = pick((own[k] * after[size - k] for k in sizes), None if dice else rank, dice)
        rest = size - sizes[place]
        return (sizes[place], rank // after[rest]), (rest, rank % after[rest])
