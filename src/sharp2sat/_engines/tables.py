"""Tables: transfer matrices generalised to any elimination tree."""

from collections.abc import Sequence

from sharp2sat._display import quantity
from sharp2sat._engines.steps import choose_steps
from sharp2sat._kernels import Cnf, Layout
from sharp2sat._limits import Limits

BYTES_PER_OPERATION = 64  # Of the diagram and its working space while a layout is built.
_BYTES_PER_DIAGRAM_NODE = 32
_IMPLIED_LITERALS = 200_000  # Shared among the variables, since full closures are quadratic.


class Tables:
    name = "tables"

    def __init__(
        self,
        cnf: Cnf,
        order: memoryview,
        heights: memoryview,
        origin: str,
        bits: Sequence[float],
        effort: int,
        limits: Limits,
    ) -> None:
        """Raises Exhausted if sizing the tables takes more than `effort` diagram operations."""
        self.order, self.heights, self.origin = order, heights, origin
        self.layout = Layout(
            cnf, order, heights, _IMPLIED_LITERALS // cnf.variables, effort, limits.poll
        )
        self.steps = choose_steps(self.layout, bits)
        self.seconds = self.steps.seconds
        self.memory = self.steps.memory + _BYTES_PER_DIAGRAM_NODE * self.layout.diagram_nodes

    def details(self) -> list[tuple[str, str]]:
        steps = self.steps
        tables = f"in {len(steps.tops):,} tables, {quantity(steps.largest)} in the largest"
        return [("structure", self.origin), ("states", f"{quantity(steps.states)} {tables}")]

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        return self.layout.count(
            self.steps.tops, weights, limits.threads, limits.memory, limits.poll
        )
