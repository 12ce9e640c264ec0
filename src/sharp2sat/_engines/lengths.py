"""What the length of the weights adds to a prediction."""

from collections.abc import Sequence

_SECONDS_PER_BIT, _MEASURED_BITS, _GROWTH = 2.2e-7, 1e7, 0.12
_DOUBLING_BITS, _KARATSUBA = 6400, 1.5  # Weights of this length in all double a search's time.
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


def lengthened(seconds: float, weights: Sequence[int]) -> float:
    """For an engine that multiplies numbers of about the count's length all the time."""
    return float(seconds * (1 + (weight_bits(weights) / _DOUBLING_BITS) ** _KARATSUBA))
