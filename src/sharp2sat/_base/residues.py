"""Recovers integers from their residues."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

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
    tree = _product_tree(moduli)
    values = (value % tree.product for value in _combined(tree, residues, 1, limits))
    return [int(value - tree.product if 2 * value > tree.product else value) for value in values]


class _ProductTree(NamedTuple):
    product: Any
    halves: "tuple[_ProductTree, _ProductTree] | None"


def _product_tree(moduli: Sequence[int]) -> _ProductTree:
    if len(moduli) == 1:
        return _ProductTree(gmpy2.mpz(moduli[0]), None)
    half = len(moduli) // 2
    first, second = _product_tree(moduli[:half]), _product_tree(moduli[half:])
    return _ProductTree(first.product * second.product, (first, second))


def _combined(
    tree: _ProductTree, residues: Sequence[Sequence[int]], others: Any, limits: Limits
) -> list[Any]:
    """Values that have these residues once they are multiplied by `others`.

    `others` is the product of the moduli outside the tree. Halving keeps the cost nearly linear,
    and only the leaves need an inverse.
    """
    others %= tree.product
    if not tree.halves:
        inverse = gmpy2.invert(others, tree.product)
        return [residue * inverse % tree.product for residue in residues[0]]
    (first, second), half, values = tree.halves, len(residues) // 2, []
    lows = _combined(first, residues[:half], others * second.product, limits)
    highs = _combined(second, residues[half:], others * first.product, limits)
    for low, high in zip(lows, highs, strict=True):
        limits.poll()
        values.append(low * second.product + high * first.product)
    return values
