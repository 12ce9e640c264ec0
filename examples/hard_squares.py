"""The hard-square entropy constant, 1.5030480824..., from cylinders.

Making a long cylinder one ring longer multiplies its count by about the constant to the power of
the ring's size.
"""

import sharp2sat as s2

for ring in (4, 8, 12, 16):
    shorter, longer = (s2.count(s2.generate("cylinder", (ring, length))) for length in (80, 81))
    print(f"ring of {ring:2}: {(longer / shorter) ** (1 / ring):.10f}")
