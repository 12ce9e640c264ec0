"""Runs in lanes: each entry of a table, or gate of a circuit, is a row of residues."""

from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat._simplify.assignment import ints

LANE_BYTES, LANE_BITS = 4, 30
VECTOR = 8  # Lanes.


class Lanes(NamedTuple):
    """How the lanes are shared out among passes."""

    per_pass: int
    side_by_side: int
    seconds: float
    memory: float


class LaneInput(NamedTuple):
    """What a kernel takes for one pass."""

    primes: memoryview  # By lane. They are odd and below 2^31, and may repeat.
    # Each takes the next so many lanes, and gives the sum of their residues times its numbers.
    bases: Sequence[Sequence[int]]
    weights: Sequence[int]  # They may be negative.
    places: memoryview  # By literal: its place among the weights.
    # If there are points, by lane, each weight is multiplied by the point to the power of its size.
    points: memoryview = ints()
    sizes: memoryview = ints()
