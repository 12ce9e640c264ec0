"""Chooses the engine for one component."""

import itertools

from sharp2sat._base.display import plural
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._engines.branches import Branches
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.search import Search, seconds_per_node
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Cnf, searches_bitsets
from sharp2sat._planner.contest import (
    FIRST_PROBE,
    SECONDS_TO_TAKE_IN,
    SHARE,
    TRUSTED_PROBE,
    UNPROBED,
    Contest,
)
from sharp2sat._planner.cubes import promising_cubes
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.probe import Estimate, probe

_GUIDE_MARGIN = 100  # Rough states are far too few in a dense graph without separators.
_DENSE = 20  # Clauses for each variable.


def best_tables(cnf: Cnf, limits: Limits) -> Tables | None:
    """None if no order could even be sized."""
    return Contest(cnf, UNPROBED, limits, probing=False).run()


def forced_tables(cnf: Cnf, limits: Limits) -> Tables:
    if tables := best_tables(cnf, limits):
        return tables
    raise LimitError(
        f"found no order for a component of {plural(cnf.variables, 'variable')} whose tables could "
        "even be sized",
        advice="try --method auto",
    )


def best_search(cnf: Cnf, limits: Limits) -> Search:
    """Left to itself the search overlooks separators, so an order may guide it better."""
    nodes = probe(cnf, TRUSTED_PROBE, limits).likely
    orders = Orders(cnf, limits)
    for proposal in itertools.islice(orders.proposals(), 3):
        if proposal.seconds < SHARE * nodes * seconds_per_node(cnf):
            proposal.make()
    if orders.best.rough_states < nodes:
        return Search(cnf, orders.best.rough_states, order=orders.best.order)
    return Search(cnf, nodes)


def best_engine(cnf: Cnf, limits: Limits) -> Engine:
    def rival(nodes: float, limits: Limits) -> Tables | None:
        if nodes < _intake_in_nodes(cnf):
            return None
        contest = Contest(cnf, Estimate(1, nodes, nodes, nodes), limits, probing=False)
        tables = contest.run()
        return tables if tables and tables.fits(tables.steps, limits.memory) else None

    if nodes := _short_dense_search(cnf, limits):
        return Search(cnf, nodes, rival)
    if brancher := promising_cubes(cnf, limits):
        # The branches take the search's place in the contest.
        nodes = brancher.seconds() / seconds_per_node(cnf)
        return rival(nodes, limits) or Branches(
            cnf, brancher.cubes(), brancher.seconds(), best_engine
        )
    contest = Contest(cnf, UNPROBED, limits, probing=True)
    if tables := contest.run():
        return tables
    estimate = contest.estimate if contest.estimate.spent else probe(cnf, FIRST_PROBE, limits)
    guide = contest.orders.best
    if _GUIDE_MARGIN * guide.rough_states < estimate.likely:
        return Search(cnf, guide.rough_states, rival, guide.order)
    return Search(cnf, estimate.likely, rival)


def _intake_in_nodes(cnf: Cnf) -> float:
    """Sizing the tables of a dense formula costs at least this much search, even if it fails."""
    dense = cnf.clauses >= _DENSE * cnf.variables and searches_bitsets(cnf)
    return 2 * SECONDS_TO_TAKE_IN * cnf.clauses / seconds_per_node(cnf) if dense else 0


def _short_dense_search(cnf: Cnf, limits: Limits) -> float | None:
    """Its nodes, if it should end before the tables have even taken in the formula."""
    affordable = _intake_in_nodes(cnf)
    for share in (0.01, 0.15) if affordable else ():
        nodes = probe(cnf, FIRST_PROBE + int(share * affordable), limits, capped=False).likely
        if nodes < affordable:
            return nodes
    return None
