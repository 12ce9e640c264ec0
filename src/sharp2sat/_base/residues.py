"""Recovers integers from their residues."""

import math
from collections.abc import Sequence
from typing import Any

import gmpy2

from sharp2sat._base.limits import Limits

_LONGEST_GAP = 300  # Between two primes below 2^31.


def primes_for(length: int, width: int, limits: Limits) -> list[int] | None:
    """Primes that tell apart all integers of so many bits and either sign, if there are enough.

    Each fits into `width` bytes with one bit to spare.
    """
    bits = 8 * width - 2
    primes = [1 << bits]
    while bits * (len(primes) - 1) <= length:
        limits.poll()
        primes.append(int(gmpy2.next_prime(primes[-1])))
        if primes[-1] >> bits + 1:
            return None
    return primes[1:]


def groups_of(primes: Sequence[int], size: int) -> list[Sequence[int]]:
    return [primes[start : start + size] for start in range(0, len(primes), size)]


def primes_of(modulus: int) -> list[int]:
    """The factors of a product of consecutive primes that `primes_for` has given for 4 bytes."""
    bits = modulus.bit_length()
    # Only for the right number of factors does their geometric mean lie among them.
    for factors in range((bits - 1) // 30, (bits - 1) // 31, -1):
        mean = gmpy2.iroot(modulus, factors)[0]
        if modulus % gmpy2.next_prime(mean - 1) == 0:
            break
    candidate = mean - _LONGEST_GAP * factors
    primes: list[int] = []
    while len(primes) < factors and candidate < 1 << 31:
        candidate = gmpy2.next_prime(candidate)
        if modulus % candidate == 0:
            primes.append(int(candidate))
    assert math.prod(primes) == modulus
    return primes


def basis_of(primes: Sequence[int]) -> list[int]:
    """For each prime, the number that is 1 modulo it and 0 modulo the others."""
    modulus = gmpy2.mpz(math.prod(primes))
    cofactors = (modulus // prime for prime in primes)
    return [int(x * gmpy2.invert(x, prime)) for x, prime in zip(cofactors, primes, strict=True)]


def chinese_remainders(
    moduli: Sequence[int], residues: Sequence[Sequence[int]], limits: Limits
) -> list[int]:
    """The integers of least magnitude. `residues` has a list for each of the coprime moduli."""
    modulus, values = _combined(moduli, residues, limits)
    return [int(value - modulus if 2 * value > modulus else value) for value in values]


def _combined(
    moduli: Sequence[int], residues: Sequence[Sequence[int]], limits: Limits
) -> tuple[Any, list[Any]]:
    """The product of the moduli, and the values modulo it. Halving keeps the cost nearly linear."""
    if len(moduli) == 1:
        modulus = gmpy2.mpz(moduli[0])
        return modulus, [residue % modulus for residue in residues[0]]
    half = len(moduli) // 2
    first, lows = _combined(moduli[:half], residues[:half], limits)
    second, highs = _combined(moduli[half:], residues[half:], limits)
    inverse, values = gmpy2.invert(first, second), []
    for low, high in zip(lows, highs, strict=True):
        limits.poll()
        values.append(low + first * ((high - low) * inverse % second))
    return first * second, values
