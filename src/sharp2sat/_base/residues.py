"""Recovers integers from their residues."""

from collections.abc import Sequence

import gmpy2

from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits


def primes_for(bound: int, width: int, limits: Limits) -> list[int] | None:
    """Primes that tell apart all integers from -bound to bound, if there are enough.

    Each fits into `width` bytes with one bit to spare.
    """
    bits = 8 * width - 2
    primes = [1 << bits]
    while bits * (len(primes) - 1) <= bound.bit_length():
        limits.poll()
        primes.append(int(gmpy2.next_prime(primes[-1])))
        if primes[-1] >> bits + 1:
            return None
    return primes[1:]


def chinese_remainders(
    primes: Sequence[int], residues: Sequence[Sequence[int]], limits: Limits
) -> list[int]:
    """The integers of least magnitude; `residues` has a list for each prime."""
    modulus = gmpy2.mpz(product(primes))
    basis = []
    for prime in primes:
        limits.poll()
        basis.append((others := modulus // prime) * gmpy2.invert(others, prime))
    values = []
    for column in zip(*residues, strict=True):
        limits.poll()
        value = sum(unit * residue for unit, residue in zip(basis, column, strict=True)) % modulus
        values.append(int(value - modulus if 2 * value > modulus else value))
    return values
