"""Exact model counting for 2-CNF formulas (#2SAT).

>>> import sharp2sat as s2
>>> s2.count([(1, 2), (-2, 3)])
4
"""

from sharp2sat._answers.best import Best
from sharp2sat._answers.bounds import Bounds
from sharp2sat._api import best, bounds, count, count_by_size, marginals, models, plan, sample
from sharp2sat._errors import Error, InputError, InputWarning, LimitError
from sharp2sat._formula import Formula
from sharp2sat._generate import generate
from sharp2sat._graphs import cliques, down_sets, independent_sets, matchings, vertex_covers
from sharp2sat._plan import Plan
from sharp2sat._read import read, read_all
from sharp2sat._write import write

__version__ = "0.1.0"

__all__ = [
    "Best",
    "Bounds",
    "Error",
    "Formula",
    "InputError",
    "InputWarning",
    "LimitError",
    "Plan",
    "best",
    "bounds",
    "cliques",
    "count",
    "count_by_size",
    "down_sets",
    "generate",
    "independent_sets",
    "marginals",
    "matchings",
    "models",
    "plan",
    "read",
    "read_all",
    "sample",
    "vertex_covers",
    "write",
]
