"""The bonds of C60, for the examples that use it."""

from itertools import combinations
from math import dist

# An icosahedron with edges of length 2.
golden = (1 + 5**0.5) / 2
rectangle = [(0, a, b * golden) for a in (1, -1) for b in (1, -1)]
corners = [point[i:] + point[:i] for point in rectangle for i in range(3)]
edges = [(u, v) for u, v in combinations(range(12), 2) if dist(corners[u], corners[v]) < 2.1]

# Cutting off its corners leaves an atom (u, v) on each edge, near the end u.
bonds = [((u, v), (v, u)) for u, v in edges]
bonds += [
    ((corner, v), (corner, w))
    for v, w in edges
    for corner in range(12)
    if all((min(corner, end), max(corner, end)) in edges for end in (v, w))
]
