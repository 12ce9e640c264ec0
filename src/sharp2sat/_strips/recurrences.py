"""The counts of a strip as a sequence: its terms, and a proven generating function.

All are those of the integer operator T, from sweeps modulo primes. The vector of ones is called v.
"""

import itertools
import math
import operator
import random
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sharp2sat._base.limits import Limits
from sharp2sat._base.residues import chinese_remainders
from sharp2sat._base.room import require_memory
from sharp2sat._engines.lanes import LANE_BITS, VECTOR
from sharp2sat._strips import algebra
from sharp2sat._strips.algebra import Matrix, Polynomial
from sharp2sat._strips.operator import Operator, lane_primes

_BYTES_PER_RESIDUE = 80  # As a Python integer in a list, and while residues are combined.
_SPARE_TERMS, _SPARE_BITS = 8, 40  # That a guess must explain, before it is put to the proof.


def swept_terms(transfer: Operator, cells: int, limits: Limits) -> list[int]:
    """The counts of 1 to so many cells."""
    bits = cells * transfer.norm(limits).bit_length()
    require_memory(_BYTES_PER_RESIDUE * cells * bits / LANE_BITS, "so many terms", limits=limits)

    def run(group: Sequence[int], share: Limits) -> list[list[int]]:
        rows = np.empty((cells + 1, len(group)), np.uint32)

        def visit(done: int, vector: NDArray[Any]) -> None:
            rows[done] = vector[transfer.layout.start]

        transfer.sweeps(group, cells, visit, share)
        return _by_prime(rows[1:])

    primes = lane_primes(bits, limits)
    return chinese_remainders(primes, transfer.for_primes(primes, run, limits), limits)


def _by_prime(rows: NDArray[Any]) -> list[list[int]]:
    columns: list[list[int]] = rows.T.tolist()
    return columns


def series(numerator: Polynomial, denominator: Polynomial, cells: int, limits: Limits) -> list[int]:
    """The coefficients of x^1 up to that power."""
    terms: list[int] = []
    later = denominator[1:]
    for own in itertools.islice(itertools.chain(numerator, itertools.repeat(0)), cells + 1):
        limits.poll()
        terms.append(own - sum(map(operator.mul, later, reversed(terms))))
    return terms[1:]


def generating_fraction(transfer: Operator, limits: Limits) -> tuple[Polynomial, Polynomial]:
    """Numerator and denominator in lowest terms, for the counts from that of no cell on."""
    algebra.require()
    norm, seeds = transfer.norm(limits), itertools.count()
    while not transfer.fraction:
        guess = _guessed_recurrence(transfer, norm, next(seeds), limits.share(0, 0.45))
        if guess and (
            numerator := _proven_numerator(transfer, guess, norm, limits.share(0.45, 0.55))
        ):
            transfer.fraction = algebra.lowest_terms(numerator, guess)
    return transfer.fraction


def _guessed_recurrence(
    transfer: Operator, norm: int, seed: int, limits: Limits
) -> Polynomial | None:
    """That of the vectors T^k v, from a random sum of their entries (Wiedemann)."""
    # No sum of such multiples of residues passes 64 bits.
    dice, bits = random.Random(seed), max(1, 33 - transfer.states.bit_length())
    multiples = np.array([dice.getrandbits(bits) for _ in range(transfer.states)], np.uint64)

    def recurrences(primes: Sequence[int], terms: int, limits: Limits) -> list[Polynomial]:
        def run(group: Sequence[int], share: Limits) -> list[Polynomial]:
            rows = np.empty((terms, len(group)), np.uint64)

            def visit(done: int, vector: NDArray[Any]) -> None:
                rows[done] = np.einsum("s,sp->p", multiples, vector)

            transfer.sweeps(group, terms - 1, visit, share)
            return list(map(algebra.shortest_recurrence, _by_prime(rows), group))

        return transfer.for_primes(primes, run, limits)

    # The terms double until they are more than twice the order, which the states bound.
    primes, terms = lane_primes(1, limits), 2 * _SPARE_TERMS << seed
    while True:
        found = recurrences(primes, terms, limits.share(0, 0))
        needed = 2 * (max(map(len, found)) - 1) + _SPARE_TERMS
        if terms >= needed:
            break
        terms = min(2 * terms, 2 * transfer.states + _SPARE_TERMS)
    length = max(map(len, found))
    most_bits = length * (1 + norm).bit_length() + _SPARE_BITS  # No root is beyond the norm.
    while max(map(len, found)) == length:
        # A prime that gives a shorter recurrence divides something that it should not.
        usable = [place for place, own in enumerate(found) if len(own) == length]
        moduli, residues = [primes[i] for i in usable], [found[i] for i in usable]
        guess = chinese_remainders(moduli, residues, limits)
        if max(map(int.bit_length, guess)) + _SPARE_BITS < LANE_BITS * len(moduli):
            return guess
        if LANE_BITS * len(moduli) > most_bits + _SPARE_BITS:
            return None
        more = max(VECTOR * limits.threads, len(primes) // 2)
        further = lane_primes(LANE_BITS * (len(primes) + more) - 1, limits)[len(primes) :]
        done = min(1, 2 * LANE_BITS * len(primes) / most_bits)
        found += recurrences(further, needed, limits.share(done, 0))
        primes += further
    return None


def _proven_numerator(
    transfer: Operator, recurrence: Polynomial, norm: int, limits: Limits
) -> Polynomial | None:
    """None unless the recurrence holds for the vectors T^k v, and so for ever.

    Horner's scheme sums its multiples of them. The partial sums' entries at the start are the
    numerator, and the whole sum must vanish. The primes tell apart all numbers that can occur.
    """
    order, largest = len(recurrence) - 1, 0
    for multiple in recurrence:
        largest = largest * norm + abs(multiple)
    primes = lane_primes(largest.bit_length(), limits)
    require_memory(_BYTES_PER_RESIDUE * order * len(primes), "the recurrence", limits=limits)

    def run(group: Sequence[int], share: Limits) -> list[list[int] | None]:
        moduli, product = np.array(group, np.uint32), math.prod(group)
        rows, vanishes = np.ones((order + 1, len(group)), np.uint32), np.zeros(len(group), bool)

        def visit(done: int, vector: NDArray[Any]) -> None:
            if done:
                multiple = recurrence[done] % product
                vector += np.array([multiple % prime for prime in group], np.uint32)
                # The difference wraps round where it is negative, so the lesser is the residue.
                np.minimum(vector, vector - moduli, out=vector)
                rows[done] = vector[transfer.layout.start]
            if done == order:
                vanishes[:] = ~vector.any(axis=0)

        transfer.sweeps(group, order, visit, share)
        return [own if zero else None for own, zero in zip(_by_prime(rows), vanishes, strict=True)]

    residues = [own for own in transfer.for_primes(primes, run, limits) if own]
    return chinese_remainders(primes, residues, limits) if len(residues) == len(primes) else None


def explicit_matrix(transfer: Operator, limits: Limits) -> Matrix:
    """By rows. Only closed strips, and those without one dominant eigenvector, need it."""
    size, primes = transfer.states, lane_primes(transfer.norm(limits).bit_length(), limits)
    need = _BYTES_PER_RESIDUE * size**2 * len(primes)
    require_memory(need, "the whole transfer matrix", "try a narrower strip", limits)

    def run(group: Sequence[int], share: Limits) -> list[list[int]]:
        entries = np.empty((size, size, len(group)), np.uint32)

        def visit(done: int, vector: NDArray[Any]) -> None:
            if done:
                entries[:, done - 1] = vector
            vector[:] = 0
            if done < size:
                vector[done] = 1

        transfer.sweeps(group, size, visit, share)
        return _by_prime(entries.reshape(size * size, -1))

    entries = chinese_remainders(primes, transfer.for_primes(primes, run, limits), limits)
    return [entries[start : start + size] for start in range(0, size * size, size)]
