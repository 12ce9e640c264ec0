"""Exact model counting for 2-CNF formulas (#2SAT).

>>> import sharp2sat as s2
>>> s2.count([(1, 2), (-2, 3)])
4
"""

from sharp2sat._base.version import VERSION as _VERSION

TYPE_CHECKING = False  # Importing `typing` takes longer than an easy count.
if TYPE_CHECKING:
    from sharp2sat._base.errors import Error, InputError, InputWarning, LimitError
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
del TYPE_CHECKING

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

# A module is imported when one of its names is first used.
_MODULES = {
    "_base.errors": "Error InputError InputWarning LimitError",
    "_files.reading": "read read_all",
    "_files.writing": "write",
    "_formula.formula": "Formula",
    "_formula.generate": "generate",
    "_formula.graphs.functions": "antichains cliques down_sets independent_sets "
    "ising matchings vertex_covers",
    "_questions.exports": "certify compile",
    "_questions.functions": "best bounds count count_by_size estimate estimate_marginals "
    "log_count marginals models pair_marginals plan sample",
    "_questions.plan": "Plan",
    "_questions.results": "Best Bounds Estimate Evaluation",
    "_strips.functions": "lattice strip",
}


def _load(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names.split():
            found = getattr(__import__(f"{__name__}.{module}", fromlist=[name]), name)
            globals()[name] = found
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


# Type checkers must not see this hook, or they would accept any name.
globals()["__getattr__"] = _load
