"""The independence reduction, on clauses of any length that are held as sets of bits."""

import random
from collections.abc import Iterable, Sequence

from sharp2sat._base.limits import Limits
from sharp2sat.methods._entry import integer_bytes, require_memory
from sharp2sat.methods._graph import Clause

WHAT = "the independent falsifying strings"

_SAMPLE = 200  # Pieces that an estimate follows.


def is_tautology(clause: Clause) -> bool:
    return not {*clause}.isdisjoint(-x for x in clause)


class Reducer:
    """Splits clauses into pieces that are independent of one another and of earlier clauses.

    A piece has a bit for each literal. Variables take their two places as they are met, so the
    size of a piece does not depend on how they are numbered. No clause may be a tautology.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._places: dict[int, int] = {}

    def pieces(self, clause: Clause, earlier: Iterable[Clause]) -> list[int]:
        """Together they are falsified just where `clause` is and no earlier clause is."""
        pieces = [sum(map(self._bit, clause))]
        for other in earlier:
            if not (pieces := self._reduce(pieces, other)):
                break
            require_memory(len(pieces) * self._bytes_each(), WHAT, self._limits, growing=True)
        return pieces

    def estimate(self, clause: Clause, earlier: Iterable[Clause]) -> int:
        """About how many pieces there will be. Refuses if they would pass the memory limit.

        It reduces a random sample of the pieces, each of which stands for `weight` of them.
        """
        rng, weight = random.Random(0), 1
        pieces = [sum(map(self._bit, clause))]
        for other in earlier:
            if not (pieces := self._reduce(pieces, other)):
                break
            require_memory(
                weight * len(pieces) * self._bytes_each(), WHAT, self._limits, growing=True
            )
            if len(pieces) > 2 * _SAMPLE:
                pieces, weight = rng.sample(pieces, len(pieces) // 2), 2 * weight
        return weight * len(pieces)

    def literals(self, piece: int) -> Clause:
        found = (x for v in self._places for x in (v, -v) if piece & self._bit(x))
        return tuple(sorted(found, key=abs))

    def _bit(self, literal: int) -> int:
        return 1 << self._places.setdefault(abs(literal), 2 * len(self._places)) + (literal < 0)

    def _bytes_each(self) -> int:
        """For a piece, and the two that it may become."""
        return 3 * integer_bytes(2 * len(self._places))

    def _reduce(self, pieces: Sequence[int], other: Clause) -> list[int]:
        self._limits.poll()
        bits = [(self._bit(x), self._bit(-x)) for x in other]
        opposites = sum(opposite for _, opposite in bits)
        result = []
        for piece in pieces:
            if piece & opposites:
                result.append(piece)
                continue
            # What is left at the end holds all of `other`, so it falsifies nothing new.
            for bit, opposite in bits:
                if not piece & bit:
                    result.append(piece | opposite)
                    piece |= bit
        return result
