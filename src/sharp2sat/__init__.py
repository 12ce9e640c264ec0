"""Exact model counting for 2-CNF formulas (#2SAT).

>>> import sharp2sat as s2
>>> s2.count([(1, 2), (-2, 3)])
4
"""

from sharp2sat._api import count, plan
from sharp2sat._errors import Error, InputError, InputWarning, LimitError
from sharp2sat._formula import Formula
from sharp2sat._plan import Plan
from sharp2sat._read import read

__all__ = [
    "Error",
    "Formula",
    "InputError",
    "InputWarning",
    "LimitError",
    "Plan",
    "count",
    "plan",
    "read",
]
