"""Proposes blocks: sets of variables that a large subgroup maps to themselves.

The subcubes of a cube, the rows of a torus and the subsets that hold given points are all orbits of
subgroups that a few reflections generate, or connected parts of what these fix or move.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

from sharp2sat._formula.generate.dice import Dice
from sharp2sat._kernels import Cnf
from sharp2sat._symmetry.groups import Group, Permutation, on_variables, orbits, random_elements

_FIRST_ELEMENTS, _ELEMENTS_PER_CHAIN = 10, 2
_LONGEST_CHAIN = 10
_PRIMES = (2, 3, 5, 7)


def _powers(element: Permutation) -> Iterator[tuple[int, Permutation]]:
    """Those of a small prime order, or else the element itself. Each comes with its order."""
    cycles = orbits(len(element), [element])
    order = math.lcm(*map(len, cycles))
    if order == 1:
        return
    for exponent in [order // p for p in _PRIMES if order % p == 0] or [1]:
        power = list(element)
        for cycle in cycles:
            shift = exponent % len(cycle)
            for x, y in zip(cycle, cycle[shift:] + cycle[:shift], strict=True):
                power[x] = y
        yield order // exponent, power


def _ruler(number: int) -> int:
    """0, 1, 0, 2, 0, 1, 0, 3 and so on: each value comes half as often as the one before it."""
    lowest_bit = number & -number
    return lowest_bit.bit_length() - 1


class Blocks:
    def __init__(self, cnf: Cnf, group: Group) -> None:
        self.dice = Dice(0)
        self.random = random_elements(map(on_variables, group.generators), self.dice)
        self.neighbours: list[set[int]] = [set() for _ in range(cnf.variables)]
        ends = cnf.literals()
        for a, b in zip(ends[::2], ends[1::2], strict=True):
            self.neighbours[a >> 1].add(b >> 1)
            self.neighbours[b >> 1].add(a >> 1)
        self._kinds: dict[tuple[int, int], tuple[int, Permutation]] = {}
        self._find_kinds(itertools.islice(self.random, _FIRST_ELEMENTS))
        self._find_kinds(map(on_variables, group.generators))

    def _find_kinds(self, found: Iterable[Permutation]) -> None:
        """Elements are of one kind if they move as many variables, and as many to a neighbour.

        The one of least order stands for its kind, whichever is met first. Its conjugates most
        often generate a subgroup short of the whole group.
        """
        for order, power in itertools.chain.from_iterable(map(_powers, found)):
            moved = sum(x != y for x, y in enumerate(power))
            near = sum(y in self.neighbours[x] for x, y in enumerate(power))
            kind = moved - near, -near
            if kind not in self._kinds or order < self._kinds[kind][0]:
                self._kinds[kind] = order, power

    def _conjugate(self, element: Permutation) -> list[int]:
        by, result = next(self.random), list(element)
        for x, y in enumerate(element):
            result[by[x]] = by[y]
        return result

    def _parts(self, variables: Iterable[int]) -> Iterator[list[int]]:
        """The set, and its connected parts."""
        yield (whole := sorted(variables))
        left = set(whole)
        for start in whole:
            if start in left:
                left.remove(start)
                part = [start]
                for v in part:
                    part += sorted(fresh := self.neighbours[v] & left)
                    left -= fresh
                yield part

    def _one_of_each_kind(self, sets: Iterable[list[int]]) -> list[list[int]]:
        kinds: dict[tuple[int, int], list[int]] = {}
        for block in sets:
            if len(block) > 1:
                kinds.setdefault((len(block), len(self.neighbours[block[0]] & {*block})), block)
        return list(kinds.values())

    def _of_subgroup(self, found: Sequence[list[int]]) -> list[list[int]]:
        fixed = [orbit[0] for orbit in found if len(orbit) == 1]
        moved = [v for orbit in found if len(orbit) > 1 for v in orbit]
        return self._one_of_each_kind([*self._parts(fixed), *self._parts(moved), *found])

    def proposals(self) -> Iterator[list[list[int]]]:
        """The blocks of one subgroup after another, without end. The mildest kinds come most."""
        for chain in itertools.count():
            kinds = [self._kinds[kind][1] for kind in sorted(self._kinds)] or [next(self.random)]
            generators: list[Permutation] = []
            before, mixed = len(self.neighbours), chain % 2
            main = _ruler(chain // 2 + 1)
            for _ in range(_LONGEST_CHAIN):
                kind = self.dice.below(main + 2) if mixed else main
                generators.append(self._conjugate(kinds[kind % len(kinds)]))
                found = orbits(len(self.neighbours), generators)
                yield self._of_subgroup(found) if len(found) < before else []
                if (before := len(found)) == 1:
                    break
            self._find_kinds(itertools.islice(self.random, _ELEMENTS_PER_CHAIN))
