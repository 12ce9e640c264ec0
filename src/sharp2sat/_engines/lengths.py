"""What the length of the weights adds to a prediction."""

import math
from collections.abc import Sequence

from sharp2sat._kernels import Cnf

_SECONDS_PER_BIT, _MEASURED_BITS, _GROWTH = 2.2e-7, 1e7, 0.12
# The share of that time which the products take in a forest, and with cycles.
_SHARE_IN_A_FOREST, _SHARE_WITH_CYCLES = 0.12, 0.4
_ON_THE_HEAP = 1.5  # Times a search's seconds, once its numbers have outgrown a word.
_SECONDS_PER_LIMB_PRODUCT, _KARATSUBA = 1.7e-9, 1.5
_DOUBLING_LIMBS = 300  # A count of this length adds as much again, in a usual search.
_VARIABLES_OF_A_STEP = 4


def weight_bits(weights: Sequence[int]) -> int:
    """By about so much they lengthen a count."""
    lengths = list(map(int.bit_length, weights))
    return max(0, sum(map(max, lengths[::2], lengths[1::2])) - len(weights) // 2)


def term_limbs(weights: Sequence[int]) -> float:
    """The passes over an exact entry that multiplying it by a step's weight takes. A product costs
    two, and each further limb of the weight that is not 0 one more."""
    odd_bits = [(x // (x & -x)).bit_length() if x else 0 for x in weights]
    mean = sum(map(max, odd_bits[::2], odd_bits[1::2])) / (len(weights) // 2)
    return 2 + _VARIABLES_OF_A_STEP * mean / 64


def long_seconds(weights: Sequence[int]) -> float:
    """To multiply the weights together in a balanced tree, reduce the fraction and write it."""
    bits = weight_bits(weights)
    return float(_SECONDS_PER_BIT * bits * (bits / _MEASURED_BITS) ** _GROWTH)


def contraction_seconds(cnf: Cnf, weights: Sequence[int]) -> float:
    """Of those, the products alone. A cycle makes them products of matrices."""
    share = _SHARE_IN_A_FOREST if cnf.clauses < cnf.variables else _SHARE_WITH_CYCLES
    return share * long_seconds(weights)


def added_limbs(literals: Sequence[int], weights: Sequence[int]) -> float:
    """By about so much the weights lengthen the count of these clauses, two literals each.

    The more heavy literals one excludes, the less likely it is to hold in the heaviest model.
    """
    if not weight_bits(weights):
        return 0
    lengths = list(map(int.bit_length, weights))
    conflicts = [0] * len(lengths)
    for a, b in zip(literals[::2], literals[1::2], strict=True):
        if lengths[a ^ 1] > lengths[a] and lengths[b ^ 1] > lengths[b]:
            conflicts[a ^ 1] += 1
            conflicts[b ^ 1] += 1
    lighter = sum(max(0, min(pair) - 1) for pair in zip(lengths[::2], lengths[1::2], strict=True))
    gains = (max(0, length - max(1, lengths[x ^ 1])) for x, length in enumerate(lengths))
    return (lighter + sum(x / (1 + own / 2) for x, own in zip(gains, conflicts, strict=True))) / 64


def lengthened(seconds: float, limbs: float, subproblems: Sequence[float] = ()) -> float:
    """For a search or a sum, whose weights add so many limbs to the count.

    A subproblem's numbers are as long as its share of the variables. So the forecast is far closer
    if the number of `subproblems` of each size is known.
    """
    if limbs < 1:
        return seconds
    if not subproblems:
        return seconds * _ON_THE_HEAP * (1 + limbs / _DOUBLING_LIMBS)
    each = limbs / len(subproblems)
    work = sum(count * math.pow(size * each, _KARATSUBA) for size, count in enumerate(subproblems))
    return seconds * _ON_THE_HEAP + _SECONDS_PER_LIMB_PRODUCT * work
