"""Exact model counting for 2-CNF formulas (#2SAT).

>>> import sharp2sat as s2
>>> s2.count([(1, 2), (-2, 3)])
4
"""

from sharp2sat._answers.best import Best
from sharp2sat._api import best, count, count_by_size, marginals, models, plan, sample
from sharp2sat._errors import Error, InputError, InputWarning, LimitError
from sharp2sat._formula import Formula
from sharp2sat._plan import Plan
from sharp2sat._read import read

__all__ = [
    "Best",
    "Error",
    "Formula",
    "InputError",
    "InputWarning",
    "LimitError",
    "Plan",
    "best",
    "count",
    "count_by_size",
    "marginals",
    "models",
    "plan",
    "read",
    "sample",
]
