"""Formulas of well-known families. What builds them is imported at the first call."""

from collections.abc import Sequence

from sharp2sat._formula.formula import Formula

# Each family's size, and what it is. One number makes all sides of a lattice equal.
FAMILIES = {
    "grid": ("ROWSxCOLUMNS", "the square lattice"),
    "cylinder": ("ROWSxCOLUMNS", "a grid whose last row meets the first"),
    "torus": ("ROWSxCOLUMNS", "a grid that wraps both ways"),
    "king": ("ROWSxCOLUMNS", "a king's moves"),
    "knight": ("ROWSxCOLUMNS", "a knight's moves"),
    "knight-torus": ("ROWSxCOLUMNS", "a knight's moves on a board that wraps both ways"),
    "queen": ("ROWSxCOLUMNS", "a queen's moves"),
    "triangular": ("ROWSxCOLUMNS", "a grid with one diagonal in each square"),
    "honeycomb": ("ROWSxCOLUMNS", "the hexagonal lattice, laid as bricks"),
    "grid3d": ("LAYERSxROWSxCOLUMNS", "the simple cubic lattice"),
    "path": ("VERTICES", "a path"),
    "cycle": ("VERTICES", "a cycle"),
    "tree": ("VERTICES", "a random recursive tree"),
    "series-parallel": ("VERTICES", "a random series-parallel graph"),
    "hypercube": ("DIMENSION", "a hypercube"),
    "halved-cube": ("DIMENSION", "the words of even weight, adjacent at distance two"),
    "folded-cube": ("DIMENSION", "a hypercube with opposite corners made one"),
    "cube-matchings": ("DIMENSION", "the matchings of a hypercube"),
    "boolean-lattice": ("DIMENSION", "down-sets of the subset order: a Dedekind number"),
    "partition-lattice": ("POINTS", "down-sets of the set partitions, by refinement"),
    "kreweras-lattice": ("POINTS", "down-sets of the non-crossing partitions"),
    "dyck-lattice": ("SEMILENGTH", "down-sets of the Dyck paths, by inclusion"),
    "regular": ("VERTICESxDEGREE", "a random regular graph"),
    "gnp": ("VERTICESxCHANCE", "G(n, p); 100x10 (per cent) is the same as 100x0.1"),
    "unit-disk": ("VERTICESxDEGREE", "random points in a square, with about this mean degree"),
    "planted": ("VARIABLESxCLAUSES", "a random 2-CNF with a hidden model"),
}


def generate(
    family: str,
    size: str | int | Sequence[float],
    *,
    signs: bool = False,
    seed: int = 0,
    shuffle: bool = False,
) -> Formula:
    """A formula of a family. For a graph, its models are the independent sets.

    - `grid`, `cylinder`, `torus`, `king`, `knight`, `knight-torus`, `queen`, `triangular`,
      `honeycomb`, `grid3d`: the vertices on each side, as `"12x8"`, `(12, 8)` or one number.
    - `path`, `cycle`, `tree`, `series-parallel`: the number of vertices.
    - `hypercube`, `halved-cube`, `folded-cube`, `cube-matchings`: the dimension.
    - `boolean-lattice`, `partition-lattice`, `kreweras-lattice`, `dyck-lattice`: its n. The models
      are the down-sets.
    - `regular`, `unit-disk`: vertices and degree. `planted`: variables and clauses.
    - `gnp`: vertices and an edge's chance, as a whole percentage or a decimal probability.

    `signs` turns a tenth of the edges into implications and negates a random half of the variables;
    a model remains. `shuffle` renumbers the variables and reorders the clauses. The same `seed`
    gives the same formula on every Python version.

    >>> import sharp2sat as s2
    >>> s2.count(s2.generate("grid", "5x5"))
    55447
    >>> s2.generate("regular", (20, 3), signs=True, seed=7)
    <Formula: 20 variables, 30 clauses>
    """
    from sharp2sat._formula.generate.build import build

    return build(family, size, signs, seed, shuffle)
