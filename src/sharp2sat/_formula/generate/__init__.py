"""Formulas of well-known families. What builds them is imported at the first call."""

from collections.abc import Sequence

from sharp2sat._formula.formula import Formula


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
