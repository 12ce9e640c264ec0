"""Exact model counting for 2-CNF formulas (#2SAT).

>>> import sharp2sat as s2
>>> s2.count([(1, 2), (-2, 3)])
4
"""

from sharp2sat._base.errors import Error, InputError, InputWarning, LimitError
from sharp2sat._base.version import VERSION as _VERSION
from sharp2sat._files.reading import read, read_all
from sharp2sat._files.writing import write
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.generate import generate
from sharp2sat._formula.graphs.functions import (
    antichains,
    cliques,
    down_sets,
    independent_sets,
    ising,
    matchings,
    vertex_covers,
)
from sharp2sat._questions.exports import certify, compile
from sharp2sat._questions.functions import (
    best,
    bounds,
    count,
    count_by_size,
    estimate,
    estimate_marginals,
    log_count,
    marginals,
    models,
    pair_marginals,
    plan,
    sample,
)
from sharp2sat._questions.plan import Plan
from sharp2sat._questions.results import Best, Bounds, Estimate, Evaluation
from sharp2sat._strips.functions import lattice, strip

__version__ = _VERSION

__all__ = [
    "Best",
    "Bounds",
    "Error",
    "Estimate",
    "Evaluation",
    "Formula",
    "InputError",
    "InputWarning",
    "LimitError",
    "Plan",
    "antichains",
    "best",
    "bounds",
    "certify",
    "cliques",
    "compile",
    "count",
    "count_by_size",
    "down_sets",
    "estimate",
    "estimate_marginals",
    "generate",
    "independent_sets",
    "ising",
    "lattice",
    "log_count",
    "marginals",
    "matchings",
    "models",
    "pair_marginals",
    "plan",
    "read",
    "read_all",
    "sample",
    "strip",
    "vertex_covers",
    "write",
]
