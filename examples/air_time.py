"""Each radio link's share of air time under carrier sensing.

Links that hear each other never send at once. In the ideal CSMA model a set of sending links has a
probability proportional to rho to the power of its size, where rho is the mean sending time over
the mean back-off.
"""

from itertools import combinations
from math import dist

import sharp2sat as s2

positions = {
    "west": (0, 0),
    "middle": (80, 10),
    "east": (160, 0),
    "roof": (90, 90),
    "barn": (400, 0),
}
conflicts = [
    (a, b) for a, b in combinations(positions, 2) if dist(positions[a], positions[b]) < 100
]
network = s2.independent_sets(conflicts, vertices=positions)

for link, share in s2.marginals(network, fugacity=5).items():
    print(f"{link:7}{float(share):6.1%}")
