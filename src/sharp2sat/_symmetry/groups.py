"""Permutation groups, given by generators. A permutation lists the image of each point."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from sharp2sat import _kernels
from sharp2sat._formula.generate.dice import Dice
from sharp2sat._simplify.assignment import ints

Permutation: TypeAlias = Sequence[int]

_SLOTS, _WARMING = 5, 6  # Of product replacement; and its first steps, for each slot.


class Group(NamedTuple):
    generators: list[memoryview]  # On literals. Each is a checked automorphism.
    order: float  # As the library gave it, for plans and reports only. 0 if unknown.


def composed(first: Permutation, then: Permutation) -> list[int]:
    return [then[x] for x in first]


def on_variables(on_literals: Permutation) -> list[int]:
    return [x >> 1 for x in on_literals[::2]]


def orbits(points: int, generators: Sequence[Permutation]) -> list[list[int]]:
    return _kernels.orbits(
        points, [g if isinstance(g, memoryview) else ints(g) for g in generators]
    )


def elements(generators: Sequence[Permutation]) -> Iterator[Permutation]:
    """Each once, the shortest products first."""
    found = list(dict.fromkeys(map(tuple, generators)))
    seen = set(found)
    for element in found:
        yield element
        for generator in generators:
            if (product := tuple(composed(element, generator))) not in seen:
                seen.add(product)
                found.append(product)


def random_elements(generators: Iterable[Permutation], dice: Dice) -> Iterator[Permutation]:
    """By product replacement, without end. There must be a generator."""
    slots = list(generators)
    slots = list(itertools.islice(itertools.cycle(slots), max(len(slots), _SLOTS)))
    element = slots[0]
    for step in itertools.count(-_WARMING * len(slots)):
        i = dice.below(len(slots))
        slots[i] = composed(slots[i], slots[i - 1 - dice.below(len(slots) - 1)])
        element = composed(element, slots[i])
        if step >= 0:
            yield element
