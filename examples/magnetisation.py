"""Draws the magnetisation of a square Ising ferromagnet against temperature, in magnetisation.png.

The spins around the lattice are held at 1, which acts as a field on its outer rows. The middle spin
then approaches the curve of the infinite lattice, which is known exactly.
"""

import math

import matplotlib.pyplot as plt

import sharp2sat as s2

CRITICAL = 2 / math.log(1 + math.sqrt(2))


def middle_spin(side: int, temperature: float) -> float:
    sites = [(x, y) for x in range(side) for y in range(side)]
    fields = {site: -sum(c in (0, side - 1) for c in site) for site in sites}
    couplings = {((x, y), (x + 1, y)): -1 for x, y in sites if x + 1 < side}
    couplings |= {((x, y), (x, y + 1)): -1 for x, y in sites if y + 1 < side}
    chances = s2.marginals(s2.ising(fields, couplings, beta=1 / temperature), exact=False)
    return 2 * float(chances[side // 2, side // 2]) - 1


def infinite_lattice(temperature: float) -> float:
    return max(0, 1 - math.sinh(2 / temperature) ** -4) ** (1 / 8)


temperatures = [1.5 + step / 10 for step in range(26)]
for side in (5, 9, 15):
    spins = [middle_spin(side, temperature) for temperature in temperatures]
    plt.plot(temperatures, spins, ".-", label=f"{side} x {side}")
    print(f"{side} x {side} at temperature 2: {spins[5]:.4f}")
print(f"infinite at temperature 2: {infinite_lattice(2):.4f}")
below = [1.5 + (CRITICAL - 1.5) * step / 500 for step in range(501)]
plt.plot([*below, 4], [*map(infinite_lattice, below), 0], "k--", label="infinite")
plt.xlabel("temperature")
plt.ylabel("mean of the middle spin")
plt.legend()
plt.savefig("magnetisation.png")
