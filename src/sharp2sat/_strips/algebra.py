"""Exact polynomials and matrices, by FLINT. A polynomial is a list of integers, the constant first.

FLINT cannot be interrupted, so what may take long is given plain data and goes through `stoppable`.
"""

import importlib.util
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from sharp2sat._base.apart import stoppable
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory

Polynomial: TypeAlias = list[int]
Matrix: TypeAlias = list[list[int]]

_SECONDS_PER_BIT, _BYTES_PER_BIT = 3e-7, 4  # At worst, for products of long polynomials.
_SECONDS_PER_ELIMINATED_BIT = 1e-9
_LEVEL_BITS = 45
_STEPS_BEFORE_FORECAST = 10  # A periodic series may first turn out to be 0 at that place.


def is_available() -> bool:
    return importlib.util.find_spec("flint") is not None


def require() -> None:
    if not is_available():
        raise InputError("this needs python-flint", advice="pip install 'sharp2sat[algebra]'")


def _flint() -> Any:
    import flint

    return flint


def _listed(polynomial: Any) -> Polynomial:
    return list(map(int, polynomial.coeffs()))


def _bits(*polynomials: Polynomial) -> int:
    return sum(len(own) * max(map(int.bit_length, own), default=0) for own in polynomials)


def shortest_recurrence(terms: Sequence[int], prime: int) -> Polynomial:
    """Modulo the prime, by Berlekamp and Massey: 1, then the multiples of ever earlier terms that
    add up to 0 with a term."""
    return _listed(_flint().fmpz_mod_poly_ctx(prime).minpoly(list(terms)))[::-1]


def lowest_terms(numerator: Polynomial, denominator: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The denominator's constant is 1, and stays so."""
    above, below = _flint().fmpz_poly(numerator), _flint().fmpz_poly(denominator)
    common = above.gcd(below)
    common *= common[0]
    return _listed(above // common), _listed(below // common)


def coefficient(numerator: Polynomial, denominator: Polynomial, n: int, limits: Limits) -> int:
    """That of x^n in the quotient's series. Each step halves n (Bostan and Mori)."""
    steps = 0
    while n and numerator:
        if steps >= _STEPS_BEFORE_FORECAST:
            least = _least_bytes(denominator, n)
            require_memory(least, "the count of so many cells", limits=limits)
        numerator, denominator = numerator[: n + 1], denominator[: n + 1]
        bits = _bits(numerator, denominator)
        require_memory(_BYTES_PER_BIT * bits, "the count of so many cells", limits=limits)
        numerator, denominator = stoppable(
            _SECONDS_PER_BIT * bits, _halved, numerator, denominator, n % 2, limits=limits
        )
        n, steps = n // 2, steps + 1
    return numerator[0] if numerator else 0


def _least_bytes(denominator: Polynomial, n: int) -> int:
    """Of the largest root's n-th power, which the remaining steps nearly reach. With d roots, the
    k-th coefficient is at most 2^d times that root's k-th power."""
    degree = len(denominator) - 1
    if degree > n:  # It has been cut off.
        return 0
    bits = max((c.bit_length() - 1 - degree) // k for k, c in enumerate(denominator[1:] or [0], 1))
    return n * max(bits, 0) // 8


def _halved(
    numerator: Polynomial, denominator: Polynomial, parity: int
) -> tuple[Polynomial, Polynomial]:
    """Times its own value at -x, the denominator has only even powers."""
    polynomial = _flint().fmpz_poly
    mirrored = polynomial([-x if power % 2 else x for power, x in enumerate(denominator)])
    above, below = (_listed(polynomial(own) * mirrored) for own in (numerator, denominator))
    return above[parity::2], below[::2]


def growth_rate(
    denominator: Polynomial, most: int, bits: int, limits: Limits
) -> tuple[Fraction, Fraction]:
    """Of a series without negative terms, in lowest terms. It is below `most`, and is the rate or
    else lies strictly between the two results, which agree to so many bits.

    The rate is a root of the reversed denominator, and no root is larger in magnitude (Pringsheim).
    So that polynomial, written around x, has positive coefficients just if x is above the rate.
    """
    if len(denominator) == 1:
        return Fraction(0), Fraction(0)

    def least_coefficient(x: Fraction) -> tuple[int, int]:
        """And the constant."""
        limits.poll()
        scaled = [c * x.denominator**power for power, c in enumerate(denominator)]
        around = _listed(_flint().fmpz_poly(scaled[::-1])(_flint().fmpz_poly([x.numerator, 1])))
        return min(around), around[0]

    low, high = Fraction(1, 2), Fraction(most)
    while (high - low) * 2**bits > low:
        doublings = int(high / low).bit_length() - 1
        middle = low * 2 ** (doublings // 2) if doublings > 1 else (low + high) / 2
        if least_coefficient(middle)[0] > 0:
            high = middle
        else:
            low = middle
    whole = Fraction(int(high))
    return (whole, whole) if least_coefficient(whole) == (0, 0) else (low, high)


def has_a_lone_pole(
    numerator: Polynomial, denominator: Polynomial, x: Fraction, y: Fraction
) -> bool:
    """Of two points beside a pole of the quotient: whether its other factors are nearly equal at
    both. A zero or another pole at a like distance would make them differ."""
    below = _flint().fmpz_poly(denominator)
    simple_roots = below // below.gcd(below.derivative())
    points = [_flint().fmpq(*point.as_integer_ratio()) for point in (x, y)]
    for polynomial in (_flint().fmpz_poly(numerator), simple_roots.derivative()):
        first, second = map(polynomial, points)
        if abs(first - second) * 2**_LEVEL_BITS > abs(first):
            return False
    return True


def _seconds_to_eliminate(matrix: Matrix) -> float:
    bits = max(abs(x) for row in matrix for x in row).bit_length() + 1
    return _SECONDS_PER_ELIMINATED_BIT * bits * len(matrix) ** 4


def traces_of_powers(matrix: Matrix, limits: Limits) -> tuple[Polynomial, Polynomial]:
    """Their generating function from the first power on, by Newton's identities."""
    denominator = stoppable(
        _seconds_to_eliminate(matrix), _determinant_polynomial, matrix, limits=limits
    )
    return lowest_terms([-power * x for power, x in enumerate(denominator)], denominator)


def _determinant_polynomial(matrix: Matrix) -> Polynomial:
    """That of 1 - x M."""
    return _listed(_flint().fmpz_mat(matrix).charpoly())[::-1]


def solution(matrix: Matrix, target: list[int], limits: Limits) -> list[int]:
    """A positive multiple of the vector that the matrix takes to the target."""
    return stoppable(
        _seconds_to_eliminate(matrix) / len(matrix), _solution, matrix, target, limits=limits
    )


def _solution(matrix: Matrix, target: list[int]) -> list[int]:
    found = _flint().fmpz_mat(matrix).solve(_flint().fmpz_mat([[x] for x in target]))
    return list(map(int, found.numer_denom()[0].entries()))
