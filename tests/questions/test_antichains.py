import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

import sharp2sat as s2


def random_order(seed):
    rng = random.Random(seed)
    size = rng.randint(1, 9)
    names, graph = rng.sample(range(size), size), nx.gnp_random_graph(size, rng.random(), seed)
    order = nx.DiGraph((names[u], names[v]) for u, v in graph.edges)
    order.add_nodes_from(names)
    return order


@pytest.mark.parametrize("seed", range(25))
def test_every_question_agrees_with_the_definition(seed):
    order = random_order(seed)
    sets = {frozenset(antichain) for antichain in nx.antichains(order)}
    sizes = Counter(map(len, sets))
    for formula in (s2.antichains(order), s2.plan(s2.antichains(order))):

        def ask(name, *arguments, formula=formula, **options):
            if isinstance(formula, s2.Plan):
                return getattr(formula, name)(*arguments, **options)
            return getattr(s2, name)(formula, *arguments, **options)

        assert ask("count") == ask("count", verify=True) == ask("bounds").lower == len(sets)
        assert Counter(map(frozenset, ask("models"))) == Counter(sets)
        assert set(map(frozenset, ask("sample", 20, seed=seed))) <= sets
        assert ask("count_by_size") == [sizes[k] for k in range(len(order) + 1)]
        assert ask("count", size=1) == len(list(ask("models", size=1))) == len(order)
        assert ask("count", fugacity=2) == sum(2 ** len(s) for s in sets)
        assert ask("count", assume=[0]) == sum(1 for s in sets if 0 in s)
        assert ask("count", show=[0]) == 2
        assert ask("marginals")[0] == Fraction(sum(1 for s in sets if 0 in s), len(sets))
        assert ask("best").value == max(sizes)


def test_plain_questions_build_no_closure(run, file_with):
    """This chain has 200 million comparable pairs, which is beyond the limit on clauses."""
    edges = [(v, v + 1) for v in range(20_000)]
    chain = s2.antichains(edges)
    assert s2.count(chain) == s2.estimate(chain).estimate == s2.plan(chain).count() == 20_002
    assert len(s2.sample(chain, seed=1)[0]) == 1
    assert repr(chain) == "<Formula: 20,001 variables, antichains>"
    assert {chain} == {s2.antichains(edges)}
    path = file_with("".join(f"{u} {v}\n" for u, v in edges), "f.edges")
    for command in ("count", "plan", "bounds", "sample"):
        assert run(command, path, "--problem", "antichains")[0] == 0
    with pytest.raises(s2.InputError, match="too large for the clauses of antichains"):
        s2.count_by_size(chain)


def test_only_an_order_has_antichains():
    with pytest.raises(s2.InputError, match=r"'[bc]' is on a cycle"):
        s2.antichains([("a", "b"), ("b", "c"), ("c", "b"), ("c", "d")])
    with pytest.raises(s2.InputError, match="no direction"):
        s2.antichains(nx.path_graph(3))
