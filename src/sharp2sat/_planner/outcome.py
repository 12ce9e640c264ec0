"""What planning hands over: the plan, what it has built on the way, and why it chose so."""

from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._plans.nodes import Piece, Planned, Product

if TYPE_CHECKING:
    from sharp2sat._engines.protocol import Engine
    from sharp2sat._engines.search import Search
    from sharp2sat._engines.tables import Tables
    from sharp2sat._symmetry.quotient import Quotient


class Standing(NamedTuple):
    """The contenders' prices after one step of a race."""

    step: str  # A round, or a contender's attempt to confirm its price.
    elapsed: float  # The counted work so far.
    prices: dict[str, float]


class Report(NamedTuple):
    standings: tuple[Standing, ...]
    winner: str
    reason: str
    seconds: float  # Of counted work.


class Choice(NamedTuple):
    node: Planned
    # It saves the executor building the same from the node. A search may have begun, or ended.
    prepared: "Engine | Search | Tables | Quotient | None" = None
    report: Report | None = None  # If there was a race.
    caveat: str = ""  # Why its forecast may be far too high, if the time ran out.


class Planning(NamedTuple):
    plan: Product
    choices: dict[int, Choice]  # By the identity of a piece's node.

    def choice(self, piece: Piece) -> Choice:
        return self.choices[id(piece.node)]
