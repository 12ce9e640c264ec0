"""Ising models and QUBOs: formulas without clauses, whose models have an energy."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from sharp2sat._base.display import excerpt, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs.graph import Graph, Numbering, pairs
from sharp2sat._formula.origin import Origin
from sharp2sat._formula.pairs import CONSTANT, Number, Pairs, checked_number
from sharp2sat._formula.weights import parse_weight

_ATTRIBUTES = ("weight", "bias")  # The second is dimod's.


def spin_model(h: Any, J: Any, beta: Any) -> Formula:
    """See `sharp2sat.ising`."""
    if any(isinstance(given, Mapping) and hasattr(given, "vartype") for given in (h, J)):
        raise InputError(
            "a polynomial of dimod is neither fields nor couplings",
            advice="if it is quadratic, give it as a BinaryQuadraticModel",
        )
    if isinstance(J, numbers.Number):
        raise InputError(
            f"J must hold the couplings, not the number {excerpt(J)}",
            advice="for an inverse temperature write beta=",
        )
    if J is None and isinstance(h, Mapping) and h and all(_is_pair(key) for key in h):
        raise InputError(
            "the one argument may hold couplings, or the fields of spins that are named by pairs",
            advice="write ising({}, J) or ising(h, {})",
        )
    if J is not None or isinstance(h, Mapping | list | tuple):
        return _model(_fields({} if h is None else h), _couplings({} if J is None else J), beta)
    if hasattr(h, "quadratic") and hasattr(getattr(h, "vartype", None), "name"):
        spins = h.vartype.name == "SPIN"
        return _model(h.linear.items(), h.quadratic.items(), beta, h.offset, spins)
    from sharp2sat._formula.graphs.libraries import library_graph

    if not (graph := library_graph(h)):
        raise InputError(
            f"expected fields and couplings, not {quoted(type(h).__name__)} alone",
            advice="give h and J, a BinaryQuadraticModel or a graph with weights",
        )
    # A graph that dimod has made says what its variables are, and has an offset.
    kind = getattr(getattr(h, "vartype", None), "name", "SPIN")
    return of_graph(graph, beta, offset=getattr(h, "offset", 0), spins=kind == "SPIN")


def _is_pair(key: object) -> bool:
    return type(key) is tuple and len(key) == 2


def _fields(h: Any) -> Iterable[tuple[Hashable, Any]]:
    if hasattr(h, "items"):
        return list(h.items())
    if isinstance(h, str | bytes) or not isinstance(h, Iterable):
        raise InputError("h must map each spin to its field, or list the fields of spins 0, 1, ...")
    return enumerate(h)


def _couplings(J: Any) -> Iterable[tuple[Any, Any]]:
    if hasattr(J, "items") and not hasattr(J, "columns"):
        return list(J.items())
    raise InputError("J must map pairs of spins to their couplings, as in {('a', 'b'): -1}")


def _model(
    fields: Iterable[tuple[Hashable, Any]],
    couplings: Iterable[tuple[Any, Any]],
    beta: Any,
    offset: Any = 0,
    spins: bool = True,
) -> Formula:
    """Unless they are `spins`, the variables are 0 and 1."""
    number: Numbering[Hashable] = Numbering()
    ends: list[int] = []
    cells: list[Number] = []
    for label, given in fields:
        v, field = number[label], _number(given, "the field of", label)
        if field:
            ends += (v, v)
            cells += (-field if spins else 0, 0, 0, field)
    for pair, given in couplings:
        if not _is_pair(pair):
            raise InputError(f"J must have pairs of spins as its keys, not {excerpt(pair)}")
        u, v, coupling = number[pair[0]], number[pair[1]], _number(given, "the coupling", pair)
        if u == v:
            raise InputError(f"J couples {excerpt(pair[0])} to itself", advice="give a field in h")
        ends += (u, v)
        cells += (coupling, -coupling, -coupling, coupling) if spins else (0, 0, 0, coupling)
    if offset := _number(offset, "the offset"):
        ends += (CONSTANT, CONSTANT)
        cells += (0, 0, 0, offset)
    energies = Pairs(ends, cells, _number(beta, "beta"))
    return Formula._trusted(b"", len(number), labels=tuple(number), pairs=energies)


def _number(value: Any, what: str, *name: object) -> Number:
    try:
        return checked_number(value)
    except InputError:
        subject = " ".join([what, *map(excerpt, name)])
        raise InputError(f"{subject} must be a finite real number, not {excerpt(value)}") from None


def of_graph(
    graph: Graph, beta: Any, format: str = "", offset: Any = 0, spins: bool = True
) -> Formula:
    """An edge's weight is its coupling. A field is the weight of a loop, or of the vertex."""
    labels = graph.labels
    listed: dict[tuple[int, int], list[tuple[int, Number]]] = {}  # By edge: tails and weights.
    for (u, v), weight in zip(pairs(graph.ends), _edge_weights(graph, bool(format)), strict=True):
        number = _number(weight, "the weight of the edge", (labels[u - 1], labels[v - 1]))
        listed.setdefault((min(u, v), max(u, v)), []).append((u, number))
    for place, weight in (_attribute(graph.vertex_values) or {}).items():
        number = _number(weight, "the weight of", labels[place])
        listed.setdefault((place + 1, place + 1), []).append((place + 1, number))
    _refuse_repeats(graph, listed)
    fields: dict[Hashable, Number] = dict.fromkeys(labels, 0)
    couplings = []
    for (u, v), ((tail, weight), *_) in listed.items():
        if u == v:
            fields[labels[u - 1]] = weight
        else:
            head = v if tail == u else u
            couplings.append(((labels[tail - 1], labels[head - 1]), weight))
    formula = _model(fields.items(), couplings, beta, offset, spins)
    formula._origin = Origin("ising", format, len(labels), len(couplings), graph.columns, (), {}, 0)
    return formula


def _attribute(values: Mapping[str, Mapping[int, object]]) -> Mapping[int, object] | None:
    return next((values[name] for name in _ATTRIBUTES if name in values), None)


def _edge_weights(graph: Graph, from_a_file: bool) -> list[object]:
    """The libraries agree that an edge without one weighs 1."""
    edges = list(pairs(graph.ends))
    if not (weights := _attribute(graph.edge_values) or {}):
        if edges and (from_a_file or graph.edge_values):
            known = ", ".join(map(quoted, list(graph.edge_values)[:8]))
            raise InputError(
                f"the edges have no 'weight'{f', only {known}' if known else ''}",
                advice="an Ising model needs each edge's coupling, as in a row 'i j J'",
            )
        return [1] * len(edges)
    for place, (u, v) in enumerate(edges):
        if place not in weights:
            edge = excerpt((graph.labels[u - 1], graph.labels[v - 1]))
            raise InputError(f"the edge {edge} has no weight, where others have one")
    return [weights[place] for place in range(len(edges))]


def _refuse_repeats(
    graph: Graph, listed: Mapping[tuple[int, int], list[tuple[int, Number]]]
) -> None:
    """They may be meant once or be added up. Only a symmetric matrix leaves no doubt."""

    def is_mirrored(own: list[tuple[int, Number]]) -> bool:
        tails, weights = zip(*own, strict=True)
        return len(set(tails)) == len(own) == 2 and len(set(map(parse_weight, weights))) == 1

    symmetric = all(is_mirrored(own) for (u, v), own in listed.items() if u != v)
    for (u, v), own in listed.items():
        if len(own) > 1 and (u == v or not symmetric):
            first, second = graph.labels[u - 1], graph.labels[v - 1]
            what = f"field of {excerpt(first)}" if u == v else f"edge {excerpt((first, second))}"
            raise InputError(
                f"the {what} is given twice", advice="give it once, with its whole weight"
            )
