"""The hard-square entropy constant, 1.5030480824..., and the density that goes with it.

Each further ring multiplies a long cylinder's count by about the constant to the power of the
ring's size. The lattice's own bounds are proven.
"""

import sharp2sat as s2

grid = s2.lattice("grid")
for ring in (4, 8, 12, 16):
    cylinder = grid.strip(ring, wrap=True)
    constant = float(cylinder.growth().upper) ** (1 / ring)
    print(f"ring of {ring:2}: {constant:.10f}, density {cylinder.marginals()[0]:.8f}")
lower, upper = grid.growth(timeout=1)
print(f"the plane: from {float(lower):.12f} to {float(upper):.12f}")
