"""Splits a simplified formula into pieces, and plans each."""

from collections.abc import Callable

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._engines.contraction import Contraction
from sharp2sat._engines.protocol import Engine
from sharp2sat._kernels import Cnf, Schedule
from sharp2sat._planner.outcome import Choice, Planning
from sharp2sat._planner.policy import LONGEST
from sharp2sat._plans.nodes import NO_HINT, Hint, Leaf, Piece, Planned, Product
from sharp2sat._simplify.assignment import ints
from sharp2sat._symmetry import WORTH_LOADING

_SHARE_OF_TIMEOUT = 0.25  # For the rounds, and as much again for confirming prices.
_BYTES_PER_VARIABLE, _BYTES_PER_CLAUSE = 28, 55  # Of the schedule of a contraction.
SEARCHED_AT_ONCE = 40  # Variables. Up to here the search ends before any plan is made.
_VARIABLES_TO_DOUBLE = 7  # The nodes of such a search.

Saved = Callable[[Cnf, Limits], Planned | None]  # A component's node, if an earlier plan has one.


def plan_pieces(
    cnf: Cnf,
    method: str,
    limits: Limits,
    hint: Hint = NO_HINT,
    saved: Saved | None = None,
    seconds: float = LONGEST,
) -> Planning:
    """`seconds` is the counted work for all races together. A time limit lowers it."""
    if method == "symmetry":
        from sharp2sat._symmetry import library

        library.require()
    size = _BYTES_PER_VARIABLE * cnf.variables + _BYTES_PER_CLAUSE * cnf.clauses
    require_memory(size, "planning", limits=limits)
    schedule = Schedule(cnf, ints(), limits.poll)
    stalled = schedule.remaining()
    if not stalled and method == "auto":
        if not cnf.variables:
            return Planning(Product(()), {})
        return by_engine(Contraction(cnf, schedule), cnf, range(cnf.variables))
    del schedule
    *hard, (easy, members) = _kernels.split(cnf, stalled, limits.poll)
    places = {v: place for place, v in enumerate(hint.order)}
    choices: dict[int, Choice] = {}
    left = seconds = min(seconds, _SHARE_OF_TIMEOUT * limits.timeout)
    raced = sum(part.variables for part, _ in hard) or cnf.variables

    def piece(part: Cnf, variables: memoryview) -> Piece:
        nonlocal left
        if saved and (node := saved(part, limits)):
            choice = Choice(node)
        else:
            order = tuple(sorted(variables, key=places.__getitem__)) if places else ()
            own = hint._replace(order=order).within(variables)
            # Few components need their share by size, so a hard one may take half of what is left.
            allowed = max(seconds * min(part.variables / raced, 1), left / 2)
            choice = plan_component(part, method, own, limits, seconds=allowed)
            left -= choice.report.seconds if choice.report else 0
        choices[id(choice.node)] = choice
        return Piece(part, variables, choice.node)

    by_size: dict[tuple[int, int], list[tuple[Cnf, memoryview]]] = {}
    for component in hard:
        by_size.setdefault((component[0].variables, component[0].clauses), []).append(component)
    pieces = []
    for first, *others in by_size.values():
        pieces.append(original := piece(*first))
        if others and _worth_comparing(original, len(others), method):
            from sharp2sat._planner.copies import with_copies

            pieces += with_copies(original, others, piece, limits)
        else:
            pieces += (piece(*other) for other in others)
    if easy.variables and method == "auto":
        last = by_engine(Contraction(easy, Schedule(easy, ints(), limits.poll)), easy, members)
        pieces += last.plan.pieces
        choices |= last.choices
    elif easy.variables:
        pieces.append(piece(easy, members))
    # The dearest piece runs first, so that a count out of reach is given up at once.
    pieces.sort(key=lambda piece: -piece.node.seconds)
    return Planning(Product(tuple(pieces)), choices)


def by_engine(
    engine: Engine, cnf: Cnf, variables: memoryview | range, implicit: bool = False
) -> Planning:
    """One piece, whose engine needs no choosing."""
    leaf = Leaf(engine.name, engine.cost.seconds)
    piece = Piece(cnf, variables, leaf, implicit=implicit)
    return Planning(Product((piece,)), {id(leaf): Choice(leaf, engine)})


def _worth_comparing(piece: Piece, others: int, method: str) -> bool:
    """A race takes longer than a comparison, but the smallest pieces have none."""
    if method != "auto" or piece.cnf.variables <= SEARCHED_AT_ONCE:
        return method == "symmetry"
    return others * (piece.node.seconds + 2 * rates.THREAD) > WORTH_LOADING


def plan_component(
    cnf: Cnf,
    method: str,
    hint: Hint,
    limits: Limits,
    seconds: float = LONGEST,
) -> Choice:
    limits.poll()
    if method in ("auto", "search") and cnf.variables <= SEARCHED_AT_ONCE:
        nodes = cnf.variables * 2 ** (cnf.variables / _VARIABLES_TO_DOUBLE)
        return Choice(Leaf("search", sum(rates.PLAIN_NODE) * nodes))
    from sharp2sat._planner.choice import choose

    return choose(cnf, method, hint, (), min(seconds, _SHARE_OF_TIMEOUT * limits.timeout), limits)
