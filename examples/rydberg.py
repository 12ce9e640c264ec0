"""How hard it is for a Rydberg array to find its own largest independent set.

Atoms fill four fifths of a square lattice, and those within a diagonal of each other block each
other. The hardness is the number of independent sets that are one short of the largest size, over
that size times the number of largest ones.
"""

import itertools
import math
import random

import sharp2sat as s2

SIDE, FILLING, BLOCKADE = 19, 0.8, 1.5

for seed in range(3):
    sites = list(itertools.product(range(SIDE), repeat=2))
    dice = random.Random(seed)
    atoms = sorted(sorted(sites, key=lambda _: dice.random())[: round(FILLING * len(sites))])
    blocked = [(a, b) for a, b in itertools.combinations(atoms, 2) if math.dist(a, b) < BLOCKADE]
    best = s2.best(s2.independent_sets(blocked, vertices=atoms), top=2)
    (size, largest), (_, one_short) = best.top
    certain = sum(share == 1 for share in best.marginals().values())
    print(f"array {seed}: {len(atoms)} atoms, {largest:,} largest sets of {size}", end=", ")
    print(f"hardness {one_short / (size * largest):.1f}, {certain} atoms in all of them")
