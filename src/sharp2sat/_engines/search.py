"""Search: branching on bitsets, with components and a bounded cache."""

from collections.abc import Sequence

from sharp2sat import _kernels
from sharp2sat._display import quantity
from sharp2sat._limits import Limits

_BYTES_PER_NODE = 64
_LARGEST_CACHE = 1 << 32
_NO_LIMIT = 2**64 - 1


def seconds_per_node(cnf: _kernels.Cnf) -> float:
    return 3e-7 + 3e-9 * cnf.variables + 2e-8 * min(cnf.variables, 1024) ** 2 / 1024


class Search:
    name = "search"

    def __init__(self, cnf: _kernels.Cnf, nodes: float) -> None:
        """`nodes` is an estimate, which sizes the cache."""
        self.cnf, self.nodes = cnf, nodes
        self.seconds = nodes * seconds_per_node(cnf)
        self.memory = min(_BYTES_PER_NODE * nodes, _LARGEST_CACHE)

    def details(self) -> list[tuple[str, str]]:
        degree = 2 * self.cnf.clauses / max(self.cnf.variables, 1)
        return [
            ("structure", f"{degree:.1f} clauses a variable"),
            ("states", f"about {quantity(self.nodes)} subproblems"),
        ]

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        """A search that far outgrows its cache starts again with a larger one."""
        memory = min(limits.memory, _LARGEST_CACHE)
        entries = int(min(self.nodes, memory)) + 16
        while True:
            budget = 16 * entries if entries * _BYTES_PER_NODE < memory else _NO_LIMIT
            threads = limits.threads if entries > 5000 else 1
            count, _, _ = _kernels.search(
                self.cnf, weights, budget, entries, threads, memory, limits.poll
            )
            if count is not None:
                return count
            entries *= 32
