"""Recurrences and growth of strips, constants of lattices, and a sweep beside the grid kernel."""

import json
import sys
from fractions import Fraction

from measure import grid_kernel, once, ours, publish, table

# Published, with their last digit's worth.
CONSTANTS = {
    "grid": ("1.5030480824753322643", "1e-19"),
    "king": ("1.342643951124", "1e-12"),
    "triangular": ("1.3954859724793027352", "1e-19"),
    "honeycomb": ("1.5464407087875614185", "1e-19"),
    "grid --problem matchings": ("1.94021535", "2e-8"),
}


def strips() -> str:
    rows = []
    for words in (
        "grid 12 --recurrence",
        "grid 16 --recurrence",
        "grid 30 --wrap --growth",
        "grid 24 --wrap --marginals",
        "grid 3 --count 10000000",
        "grid 28 --terms 28",
    ):
        run = ours("strip", *words.split(), runs=1)
        rows.append([f"`strip {words}`", f"{run.seconds:.1f}", f"{run.megabytes:,.0f}"])
    kernel = once(grid_kernel(), 28)
    if kernel.output.split() != run.output.split()[-1:]:
        sys.exit("the counts of the 28 x 28 grid differ")
    rows.append(
        [
            "`hardsquares 28`, the last of those terms",
            f"{kernel.seconds:.1f}",
            f"{kernel.megabytes:,.0f}",
        ]
    )
    return table("Run|Seconds|MiB", rows)


def lattices() -> str:
    rows = []
    for words, published in CONSTANTS.items():
        run = ours("lattice", *words.split(), "--timeout", 60, "--output", "json", runs=1)
        bounds = json.loads(run.output)
        (lower, upper), (value, doubt) = map(Fraction, bounds.values()), map(Fraction, published)
        if not lower - doubt <= value <= upper + doubt:
            sys.exit(f"the bounds miss the published constant: {words}")
        rows.append(
            [f"`{words}`", *bounds.values(), f"{float(upper - lower):.0e}", f"{run.seconds:.0f}"]
        )
    return table("`lattice --timeout 60`|Lower|Upper|Apart|Seconds", rows)


if __name__ == "__main__":
    for section in (strips, lattices):
        if section.__name__ in sys.argv or len(sys.argv) == 1:
            publish(section.__name__, section())
