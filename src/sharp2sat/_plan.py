"""A formula with its plan, and the questions that it answers."""

from sharp2sat._arithmetic import product
from sharp2sat._formula import Formula
from sharp2sat._limits import Limits
from sharp2sat._planning.pieces import check_method, plan_pieces
from sharp2sat._reach import count_within_reach, within_memory
from sharp2sat._simplify import simplify


class Plan:
    """How a formula will be counted. Make one with `plan`, and print it to see the choices.

    >>> import sharp2sat as s2
    >>> p = s2.plan([(1, 2), (-2, 3)])
    >>> "contraction" in str(p), p.count()
    (True, 4)
    """

    __module__ = "sharp2sat"

    def __init__(self, formula: Formula, method: str, limits: Limits) -> None:
        check_method(method)
        self._formula, self._limits = formula, limits
        with within_memory(limits):
            self._simplified = simplify(formula, limits)
            cnf = self._simplified and self._simplified.cnf
            self._pieces = plan_pieces(cnf, method, limits) if cnf else []
        # The dearest piece runs first, so that a count out of reach is given up at once.
        self._pieces.sort(key=lambda piece: -piece.engine.seconds)

    def count(
        self,
        *,
        threads: int | None = None,
        memory: int | str | None = None,
        timeout: float | None = None,
    ) -> int:
        """The number of models. Threads and memory default to those that the plan was made for."""
        return self._count(
            Limits(threads or self._limits.threads, memory or self._limits.memory, timeout)
        )

    def _count(self, limits: Limits) -> int:
        if not self._simplified:
            return 0
        with within_memory(limits):
            counts = [count_within_reach(piece, limits) for piece in self._pieces]
        return product([*counts, self._formula._multiplier]) << self._simplified.unused

    def __str__(self) -> str:
        from sharp2sat._report import describe

        return describe(self._formula, self._simplified, self._pieces, self._limits)

    def __repr__(self) -> str:
        return str(self)
