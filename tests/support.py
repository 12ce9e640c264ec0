"""The brute-force oracle, and the formulas that the tests share."""

import itertools
import random
from types import SimpleNamespace

from sharp2sat._base.limits import Limits
from sharp2sat._engines.cubes import even_cubes
from sharp2sat._kernels import Cnf
from sharp2sat._planner.outcome import Choice
from sharp2sat._plans.nodes import Sum, Unplanned
from sharp2sat._simplify.assignment import ints

GRID = ((0, 1), (1, 0))
KING = (*GRID, (1, 1), (1, -1))
KNIGHT = ((1, 2), (2, 1), (1, -2), (2, -1))


def all_models(variables, clauses):
    """Every model, as a tuple of signed variables."""
    models = [()]
    for v in range(1, variables + 1):
        due = [c for c in clauses if max(map(abs, c), default=1) == v]
        models = [
            longer
            for model in models
            for longer in ((*model, -v), (*model, v))
            if all(any(longer[abs(x) - 1] == x for x in clause) for clause in due)
        ]
    return models if all(map(len, clauses)) else []


def random_formula(seed, most_variables=12):
    """Sparse or dense, with units, repeats and tautologies; about one in ten has no model."""
    rng = random.Random(seed)
    variables = rng.randint(0, most_variables)
    negative = rng.choice([0.5, 0.8, 0.95, 1])
    clauses = []
    for _ in range(rng.randint(0, variables * rng.choice([1, 2, 4]))):
        size = 1 if rng.random() < 0.02 else 2
        picked = rng.choices(range(1, variables + 1), k=size)
        if len(set(picked)) == size or rng.random() < 0.2:
            clauses.append(tuple(-v if rng.random() < negative else v for v in picked))
    return variables, flipped(variables, clauses, seed)


def flipped(variables, clauses, seed):
    """Negates a random half of the variables, which keeps the count."""
    sign = [0, *random.Random(seed).choices([-1, 1], k=variables)]
    return [tuple(x * sign[abs(x)] for x in clause) for clause in clauses]


def shuffled(variables, clauses, seed=0):
    rng = random.Random(seed)
    name = [0, *rng.sample(range(1, variables + 1), variables)]
    renamed = [tuple(name[x] if x > 0 else -name[-x] for x in clause) for clause in clauses]
    return rng.sample(renamed, len(renamed))


def lattice(rows, columns, steps=GRID, wrap_rows=False, wrap_columns=False):
    """The clauses whose models are a lattice's independent sets, numbered row by row."""
    clauses = []
    for r, c, (dr, dc) in itertools.product(range(rows), range(columns), steps):
        r2 = (r + dr) % rows if wrap_rows else r + dr
        c2 = (c + dc) % columns if wrap_columns else c + dc
        if 0 <= r2 < rows and 0 <= c2 < columns:
            clauses.append((-(r * columns + c + 1), -(r2 * columns + c2 + 1)))
    return clauses


def random_graph(vertices, edges, seed, implications=0.0):
    """Always satisfiable: all variables may be false."""
    rng = random.Random(seed)
    pairs = (rng.sample(range(1, vertices + 1), 2) for _ in range(edges))
    return [(-u, v if rng.random() < implications else -v) for u, v in pairs]


def dimacs(variables, clauses):
    lines = (" ".join(map(str, (*clause, 0))) for clause in clauses)
    return "\n".join([f"p cnf {variables} {len(clauses)}", *lines, ""])


def pieces_of(plan):
    """Each with its node, its runner, and the search or the tables that the runner has."""

    def described(run):
        engine = getattr(run.runner, "engine", None)
        engine = getattr(engine, "tables", engine)
        return SimpleNamespace(**run.piece._asdict(), runner=run.runner, engine=engine)

    return [described(run) for run in plan._pipeline.runs(Limits(), with_unused=False)]


def in_branches(cnf, limits):
    """No option forces a sum, and the planner keeps them for large formulas."""
    return Choice(Sum.over(even_cubes(cnf, (), 4, limits), Unplanned(), 1e-3))


def kernel_cnf(variables, clauses):
    return Cnf(variables, ints(2 * abs(x) - 1 - (x < 0) for c in clauses for x in c))


def conflicts(items, clash):
    """The size and the clauses of the graph on `items` in which `clash` tells the edges."""
    pairs = itertools.combinations(enumerate(items, 1), 2)
    return len(items), [(-u, -v) for (u, a), (v, b) in pairs if clash(a, b)]


def rook(rows, columns):
    cells = list(itertools.product(range(rows), range(columns)))
    return conflicts(cells, lambda a, b: a[0] == b[0] or a[1] == b[1])


def complete_matchings(points):
    return conflicts(list(itertools.combinations(range(points), 2)), lambda a, b: {*a} & {*b})


def inversions(permutation):
    return conflicts(permutation, lambda a, b: a > b)


def cube(dimension, sign=-1):
    """The hypercube's independent sets, or with `sign` 1 the down-sets of the subset order."""
    corners = range(1 << dimension)
    edges = [(v, v | 1 << i) for v in corners for i in range(dimension) if not v >> i & 1]
    return len(corners), [(sign * (u + 1), -v - 1) for u, v in edges]


def with_planted_group(seed, most_variables=12):
    """Some clauses with all their images under one or two permutations, which may negate."""
    rng = random.Random(seed)
    variables = rng.randint(4, most_variables)
    names, moves = range(1, variables + 1), []
    for _ in range(rng.randint(1, 2)):
        length, order = rng.choice([2, 2, 3, 4, variables]), rng.sample(names, variables)
        move = {}
        for start in range(0, variables, length):
            cycle, sign = order[start : start + length], rng.choice([1, 1, 1, -1])
            move |= {a: sign * b for a, b in zip(cycle, cycle[1:] + cycle[:1], strict=True)}
        moves.append(move | {-a: -b for a, b in move.items()})
    clauses = [
        tuple(v if rng.random() < 0.15 else -v for v in rng.sample(names, 2))
        for _ in range(rng.randint(1, 3))
    ]
    for a, b in clauses:
        clauses += {(move[a], move[b]) for move in moves} - set(clauses)
    return variables, clauses


def box(*sides):
    """The down-sets of a product of chains."""
    number = {cell: n for n, cell in enumerate(itertools.product(*map(range, sides)), 1)}
    steps = (
        (n, (*cell[:axis], cell[axis] + 1, *cell[axis + 1 :]))
        for cell, n in number.items()
        for axis in range(len(sides))
    )
    return len(number), [(n, -number[above]) for n, above in steps if above in number]


def damaged(data, rng):
    scraps = [*b'0 -1 99 1e9 p c e x : ~ & " , ; # % { \0 \xff \xc2\xb2 \xd9\xa3'.split(b" ")]
    scraps += [b"\n", b" ", b"\t", b"", b"9" * 5000, rng.randbytes(1), data[: rng.randrange(30)]]
    for _ in range(rng.randint(0, 4)):
        at = rng.randint(0, len(data))
        data = data[:at] + rng.choice(scraps) + data[at + rng.choice([0, 0, 1, 4]) :]
    return data[: rng.randint(0, len(data))] if rng.random() < 0.3 else data
