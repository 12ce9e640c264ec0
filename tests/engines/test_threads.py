"""What a kernel's own threads inherit, and how they stop."""

import itertools
import operator
import threading

import pytest
from support import random_graph

import sharp2sat as s2
from sharp2sat import _kernels
from sharp2sat._base import arithmetic
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import within
from sharp2sat._engines.search import UNGUIDED, settings_for
from sharp2sat._simplify.assignment import ints


def test_the_reason_to_stop_comes_back_from_a_deep_stack():
    """In so large a clique, each thread is mostly waiting for another on a fresh stack."""
    vertices = 1000
    edges = itertools.combinations(range(1, vertices + 1), 2)
    network = _kernels.Network(vertices, ints(itertools.chain(*edges)), lambda _: None)

    def poll(_):
        raise s2.LimitError("out of time")

    for _ in range(10):
        with pytest.raises(s2.LimitError, match="out of time"):
            network.by_size(ints(), 8, poll)


@pytest.mark.parametrize("fugacity", [1, "1e-100"])
def test_threads_come_down_through_large_tables(fugacity):
    """In doubles, and in wide numbers."""
    plan = s2.plan(s2.generate("grid", 25), method="tables")
    found = plan.marginals(exact=False, fugacity=fugacity, threads=3)
    for v in (1, 313):
        counts = (plan.count(exact=False, fugacity=fugacity, assume=x) for x in ([v], []))
        assert float(found[v]) == pytest.approx(float(operator.truediv(*counts)), rel=1e-10, abs=0)


def test_a_huge_product_on_a_helper_thread_heeds_the_time_limit(monkeypatch):
    asking, helped, seen = threading.get_ident(), threading.Event(), []

    def stoppable(seconds, function, *arguments, limits=None):
        if threading.get_ident() == asking:
            helped.wait(60)
        else:
            seen.append(limits)
            helped.set()
        raise s2.LimitError("seen enough")

    literals = (2 * (-x - 1) for clause in random_graph(30, 90, 1) for x in clause)
    cnf = _kernels.Cnf(30, ints(literals))
    settings = settings_for(cnf, UNGUIDED, 1 << 26, shared=True)
    search = _kernels.Search(cnf, [3**130_000] * 60, settings, lambda _: None)
    monkeypatch.setattr(arithmetic, "stoppable", stoppable)
    with within(Limits(timeout=1000)), pytest.raises(s2.LimitError, match="seen enough"):
        search.advance(1 << 60, 2, lambda _: None)
    assert [limits.timeout for limits in seen] == [1000]
