"""Relatives of the hypercube, and the lattices of partitions and of paths."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from sharp2sat._base.errors import InputError
from sharp2sat._formula.generate.lattices import KNIGHT, hypercube
from sharp2sat._formula.generate.shape import Edges, Shape

_Word: TypeAlias = tuple[int, ...]

_LONGEST_WORD = 64


def _moves(bits: int, masks: Iterable[int]) -> Shape:
    vertices, moves = 1 << bits, sorted(set(masks) - {0})
    edges = ((v, v ^ mask) for v in range(vertices) for mask in moves if v < v ^ mask)
    return Shape(vertices, vertices * len(moves) // 2, edges)


def halved_cube(dimension: int) -> Shape:
    """A word of even weight is known by all its bits but the last."""
    bits = hypercube(max(dimension - 1, 0)).vertices.bit_length() - 1
    return _moves(bits, (1 << i | 1 << j for i in range(bits) for j in range(bits)))


def folded_cube(dimension: int) -> Shape:
    bits = hypercube(max(dimension - 1, 0)).vertices.bit_length() - 1
    return _moves(bits, [*(1 << i for i in range(bits)), (1 << bits) - 1])


def knight_torus(rows: int, columns: int) -> Shape:
    """On the smallest boards, different moves coincide."""
    vertices = rows * columns
    signs = (1, -1) if vertices else ()
    moves = sorted({(s * r % rows, s * c % columns) for r, c in KNIGHT for s in signs} - {(0, 0)})
    pairs = (
        (v, (v // columns + r) % rows * columns + (v + c) % columns)
        for v in range(vertices)
        for r, c in moves
    )
    return Shape(vertices, vertices * len(moves) // 2, ((u, v) for u, v in pairs if u < v))


def cube_matchings(dimension: int) -> Shape:
    cube = hypercube(dimension)

    def edges() -> Edges:
        at: list[list[int]] = [[] for _ in range(cube.vertices)]
        for number, ends in enumerate(cube.edges):
            for end in ends:
                yield from ((earlier, number) for earlier in at[end])
                at[end].append(number)

    return Shape(cube.size, cube.vertices * math.comb(dimension, 2), edges())


def _order(
    length: int,
    choices: Callable[[_Word], Iterable[int]],
    covers: Callable[[_Word], Iterable[_Word]],
) -> Edges:
    """On the words that `choices` builds letter by letter. A cover that is no word is left out."""
    words: list[_Word] = [()]
    for _ in range(length):
        words = [(*word, letter) for word in words for letter in sorted(choices(word))]
    numbers = {word: number for number, word in enumerate(words)}
    for word, number in numbers.items():
        yield from ((number, numbers[above]) for above in covers(word) if above in numbers)


def _checked(n: int) -> int:
    if n > _LONGEST_WORD:
        raise InputError(f"a lattice on {n} points has far more variables than the limit")
    return n


def _catalan(n: int) -> int:
    return math.comb(2 * _checked(n), n) // (n + 1)


def _merged(leaders: _Word) -> Iterator[_Word]:
    """A partition names the least point of each point's block."""
    for kept, joined in itertools.combinations(sorted(set(leaders)), 2):
        yield tuple(kept if leader == joined else leader for leader in leaders)


def partition_lattice(n: int) -> Shape:
    by_blocks = [1]
    for _ in range(_checked(n)):
        pairs = itertools.pairwise([0, *by_blocks, 0])
        by_blocks = [fewer + k * same for k, (fewer, same) in enumerate(pairs)]
    size = sum(number * math.comb(k, 2) for k, number in enumerate(by_blocks))
    return Shape(sum(by_blocks), size, _order(n, lambda word: {*word, len(word)}, _merged))


def kreweras_lattice(n: int) -> Shape:
    def uncrossed(word: _Word) -> list[int]:
        """A block is closed once an earlier one has a point after the block's first."""
        open_blocks = (x for x in set(word) if min(word[x:]) == x)
        return [*open_blocks, len(word)]

    return Shape(
        _catalan(n), math.comb(2 * n, n - 2) if n > 1 else 0, _order(n, uncrossed, _merged)
    )


def dyck_lattice(n: int) -> Shape:
    """A path is known by the rising row lengths of the diagram above it."""

    def longer(rows: _Word) -> Iterator[_Word]:
        return ((*rows[:i], row + 1, *rows[i + 1 :]) for i, row in enumerate(rows))

    edges = _order(n, lambda rows: range(max(rows, default=0), len(rows) + 1), longer)
    return Shape(_catalan(n), math.comb(2 * n - 1, n - 2) if n > 1 else 0, edges)
