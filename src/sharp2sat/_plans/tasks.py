"""A sum under given weights, as parts that can be stored, sent, and counted in any order.

Branches, classes, tables that outgrow the memory, checkpoints and clusters all come to this.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._plans.nodes import Leaf, Sum
from sharp2sat._plans.size_factors import SizeFactors

MOST_CUBES = 1 << 14
_HEADER_BYTES = 8


class Task(NamedTuple):
    """The count of the clauses is the sum of the terms, each exact or modulo every prime."""

    variables: int
    literals: Sequence[int]  # Two a clause.
    weights: Sequence[int]  # By literal, or empty for all ones.
    sum: Sum  # Its seconds are those of all parts.
    primes: Sequence[int] = ()  # Or products of several. Empty if the parts are exact.
    memory: float = 0  # Predicted for one part, if it fills tables.
    # By term, or none. A factor is the weight of all assignments that leave a formula like the
    # term's, and the cubes then need not share out the models.
    factors: Sequence[int] = ()
    power: int = 1  # So many pieces have this count.
    totals: bool = False  # If so, a part's value holds each literal's total: see `as_one_value`.
    by_size: SizeFactors | None = None  # For those totals.

    @classmethod
    def of(cls, cnf: Cnf, weights: Sequence[int], sum: Sum) -> "Task":
        return cls(cnf.variables, list(cnf.literals()), list(weights), sum)

    @property
    def fills_memory(self) -> bool:
        """Whether its parts are tables, each as large as the memory allows."""
        return bool(self.sum.terms) and isinstance(self.sum.terms[0].node, Leaf)

    def parts(self) -> Iterator[tuple[int, int]]:
        """The number of a term, and a prime or 0."""
        return itertools.product(range(len(self.sum.terms)), self.primes or [0])

    def size(self) -> int:
        return len(self.sum.terms) * max(1, len(self.primes))

    def only(self, number: int) -> "Task":
        """With one term, which is all that a part needs."""
        own = self.sum._replace(terms=(self.sum.terms[number],))
        return self._replace(sum=own, factors=self.factors[number : number + 1])

    def combine(self, values: Mapping[tuple[int, int], int], limits: Limits) -> list[int]:
        """From all parts' values, the count alone or each literal's total."""
        sums = []
        for prime in self.primes or [0]:
            own = [values[term, prime] for term in range(len(self.sum.terms))]
            if self.totals:
                by_term = (_from_one_value(value, 2 * self.variables) for value in own)
                sums.append([sum(total) for total in zip(*by_term, strict=True)])
            else:
                sums.append([sum(own)])
        if self.primes:
            from sharp2sat._base.residues import chinese_remainders

            return chinese_remainders(self.primes, sums, limits)
        return sums[0]


def as_one_value(totals: Sequence[int]) -> int:
    """From the lowest byte: the bytes of each total, then the totals in two's complement."""
    width = max(map(int.bit_length, totals)) // 8 + 1
    fields = (total.to_bytes(width, "little", signed=True) for total in totals)
    return int.from_bytes(width.to_bytes(_HEADER_BYTES, "little") + b"".join(fields), "little")


def _from_one_value(value: int, totals: int) -> list[int]:
    width = value % (1 << 8 * _HEADER_BYTES)
    data = value.to_bytes(_HEADER_BYTES + width * totals, "little")
    starts = range(_HEADER_BYTES, len(data), width)
    return [int.from_bytes(data[start : start + width], "little", signed=True) for start in starts]


class Work(NamedTuple):
    """The count is the factor times the counts of the tasks."""

    factor: int
    tasks: list[Task]


class Scale(NamedTuple):
    """From the count of some work to the answer."""

    denominator: int = 1
    width: int = 0  # If set, the count holds one for each size, in so many bytes each.
    # For marginals, by shown variable: its literal among all the tasks', or FALSE or TRUE.
    images: Sequence[int] = ()


class Part(NamedTuple):
    task: int
    term: int
    prime: int
