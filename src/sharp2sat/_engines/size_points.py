"""Each literal's total under factors by size, without ever holding a polynomial.

A literal's totals by size are the coefficients of a polynomial, whose value at a point is an
ordinary total under other weights. Take as points the N-th roots of unity modulo a prime. The
discrete Fourier transform of the values then gives the sum of every N-th coefficient, which is one
coefficient alone if no other size lies a multiple of N away. So a size in the middle takes half as
many points as the polynomial has coefficients. The transform is linear: each pass over some points
adds its share to one residue for each literal.
"""

import itertools
import math
import threading
from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

import gmpy2

from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._base.residues import chinese_remainders
from sharp2sat._base.threads import run_each
from sharp2sat._engines.lanes import LANE_BITS, LaneInput, Lanes
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._simplify.assignment import ints

_WORTH_TILTING = 500  # Lanes. A bound costs as much as a few dozen.

# For each basis, each literal's total.
Kernel = Callable[[LaneInput, Limits], list[list[int]]]


class Points(NamedTuple):
    by_size: SizeFactors  # It has factors, and only for sizes within the models' range.
    number: int  # Of the points for each prime.

    @classmethod
    def of(cls, by_size: SizeFactors, least: int, most: int) -> "Points | None":
        """For models whose sizes lie in this range. None if all their factors are 0."""
        by_size = by_size.between(least, most)
        if not (sizes := by_size.factors.keys()):
            return None
        return cls(by_size, 1 + max(most - min(sizes), max(sizes) - least))

    def lanes(self, length: int) -> int:
        """For totals of so many bits."""
        return self.number * (length // LANE_BITS + 1)

    def length(self, weights: Sequence[int], bits_under: Callable[[list[int]], int]) -> int:
        """A bound on the totals' bits. `bits_under` has one for ordinary totals under any weights.

        Under a fugacity z, the models of size k weigh at most the count over z^k. A size far from
        the usual one has few models, and a fugacity that favours it shows that.
        """
        sizes, factors = self.by_size
        larger = [max(sizes[x], sizes[x ^ 1]) for x in range(len(sizes))]

        def bound(exponent: int) -> int:
            """By the fugacity 2^exponent. One below 1 is scaled up to keep the weights whole."""
            scale = max(0, -exponent)
            tilted = [
                abs(weight) << exponent * size + scale * most
                for weight, size, most in zip(weights, sizes, larger, strict=True)
            ]
            factor_bits = max(x.bit_length() - exponent * size for size, x in factors.items())
            return max(0, bits_under(tilted) - scale * sum(larger[::2]) + factor_bits)

        least = bound(0)
        for exponent in (1, -1):
            while self.lanes(least) > _WORTH_TILTING:
                before, least = least, min(least, bound(exponent))
                if least > before - LANE_BITS:
                    break
                exponent *= 2
        return least

    def primes(self, length: int, limits: Limits) -> list[int]:
        """They have enough roots of unity, and tell apart all totals of so many bits."""
        step, wanted = 2 * self.number, length // LANE_BITS + 1
        candidates = range(step * ((1 << LANE_BITS) // step + 1) + 1, 2 << LANE_BITS, step)
        primes = list(itertools.islice(filter(gmpy2.is_prime, limits.polled(candidates)), wanted))
        if len(primes) < wanted:
            raise LimitError(
                "out of reach: the marginals of one size need more primes than there are",
                advice="try a higher memory limit, or shorter weights",
            )
        return primes

    def for_prime(self, prime: int) -> "Points":
        """For one that was chosen earlier, perhaps for more points."""
        return self._replace(
            number=next(n for n in itertools.count(self.number) if (prime - 1) % n == 0)
        )

    def totals(
        self,
        weights: Sequence[int],
        primes: Sequence[int],
        kernel: Kernel,
        lanes: Lanes,
        limits: Limits,
    ) -> list[int]:
        """Of least magnitude modulo the primes' product."""
        distinct: dict[tuple[int, int], int] = {}
        by_literal = zip(weights, self.by_size.sizes, strict=True)
        places = ints(distinct.setdefault(pair, len(distinct)) for pair in by_literal)
        own_weights, sizes = [weight for weight, _ in distinct], ints(size for _, size in distinct)
        sums = {prime: array("i", [0]) * len(weights) for prime in primes}
        adding = threading.Lock()
        all_lanes = range(len(primes) * self.number)

        def run(first: int, share: Limits) -> None:
            by_lane = [primes[lane // self.number] for lane in all_lanes[first:][: lanes.per_pass]]
            points: list[int] = []
            bases: dict[int, list[int]] = {}
            for prime, run_of_lanes in itertools.groupby(by_lane):
                start = (first + len(points)) % self.number
                roots = _roots(prime, self.number, start, len(list(run_of_lanes)))
                points += roots
                bases[prime] = self._transform(prime, roots, share)
            own = LaneInput(
                ints(by_lane), list(bases.values()), own_weights, places, ints(points), sizes
            )
            for prime, shares in zip(bases, kernel(own, share), strict=True):
                with adding:
                    pairs = zip(sums[prime], shares, strict=True)
                    sums[prime] = array("i", [(x + y) % prime for x, y in pairs])

        run_each(run, all_lanes[:: lanes.per_pass], lanes.side_by_side, limits)
        return chinese_remainders(primes, list(sums.values()), limits)

    def _transform(self, prime: int, roots: Sequence[int], limits: Limits) -> list[int]:
        """For each root r, the sum over the sizes k of their factors times r^-k / N."""
        factors = self.by_size.factors
        least, most = min(factors), max(factors)
        rising = [factors.get(size, 0) % prime for size in range(least, most + 1)]
        scale, numbers = pow(self.number, -1, prime), []
        for root in roots:
            limits.poll()
            value = 0
            for factor in rising:
                value = (value * root + factor) % prime
            numbers.append(value * scale * pow(root, -most % self.number, prime) % prime)
        return numbers


def _roots(prime: int, order: int, first: int, number: int) -> list[int]:
    """So many successive powers of a root of unity of exactly this order, always the same one."""
    small = [n for n in range(1, math.isqrt(order) + 1) if order % n == 0]
    lower_orders = {*small, *(order // n for n in small)} - {order}
    for base in itertools.count(2):
        root = pow(base, (prime - 1) // order, prime)
        if all(pow(root, lower, prime) != 1 for lower in lower_orders):
            break
    powers = [pow(root, first, prime)]
    while len(powers) < number:
        powers.append(powers[-1] * root % prime)
    return powers
