"""Ways to write a graph down. Each is a function of a `Drawing` that gives the file's lines.

`FOREIGN` has layouts that no reader is meant for, and `PLAIN` edge lists as people write them.
"""

import itertools
import random

import networkx as nx

TREES = "ash birch cedar elm fir oak pine rowan teak willow yew alder beech larch lime".split()  # noqa: SIM905
COLOURS = ("red", "green", "blue")
NAMINGS = {
    "from 0": lambda v: v,
    "from 1": lambda v: v + 1,
    "letters": lambda v: "abcdefghijklmno"[v],
    "words": TREES.__getitem__,
    "stems": lambda v: f"v{v + 1}",
    "terms": lambda v: f"GO:{7 * v + 100:07}",
    "gaps": lambda v: 7 * v * v + 30,
}
NUMBERS, TEXTS = ("from 0", "from 1"), ("letters", "words", "stems", "terms")
FOREIGN, PLAIN = {}, {}


class Drawing:
    """A random graph with named vertices. Each is on an edge, until `with_a_loner` is called."""

    def __init__(self, seed, namings):
        self.rng = rng = random.Random(seed)
        size = rng.randint(7, 14)
        graph = nx.gnm_random_graph(size, rng.randint(size + 2, 2 * size), rng.randrange(10**9))
        graph.add_edges_from((v, (v + 1) % size) for v in list(nx.isolates(graph)))
        self.use(graph, rng.choice(namings))

    def use(self, graph, naming=None):
        self.naming = naming or self.naming
        self.graph = nx.relabel_nodes(graph, NAMINGS[self.naming])
        self.vertices, self.edges = list(self.graph), list(self.graph.edges)
        self.n, self.m = len(self.vertices), len(self.edges)
        if self.rng.random() < 0.5:
            self.rng.shuffle(self.edges)
        return self

    def with_a_loner(self):
        graph = nx.convert_node_labels_to_integers(self.graph)
        graph.add_node(self.n)
        return self.use(graph)

    def regular(self, degree):
        return self.use(nx.random_regular_graph(degree, 12, self.rng.randrange(10**9))).sorted()

    def sorted(self):
        self.vertices = [NAMINGS[self.naming](v) for v in range(self.n)]
        return self

    def weight(self):
        return self.rng.randint(1, 9)

    def each(self, pattern):
        """A line an edge: `w` is a weight, `x` a fraction, `c` a colour and `i` its number."""
        return [
            pattern.format(
                u=u,
                v=v,
                i=i,
                w=self.weight(),
                x=self.weight() / 8 + 0.01,
                t=1300 + 20 * i,
                c=self.rng.choice(COLOURS),
            )
            for i, (u, v) in enumerate(self.edges, 1)
        ]

    def named(self, pattern):
        """A line for each vertex."""
        return [
            pattern.format(v=v, w=self.weight(), c=self.rng.choice(COLOURS), name=name.title())
            for v, name in zip(self.vertices, TREES, strict=False)
        ]

    def lists(self, pattern, gap=" ", item="{u}"):
        """A line for each vertex: `own` are its `d` neighbours."""
        return [
            pattern.format(
                v=v,
                d=len(self.graph[v]),
                own=gap.join(item.format(u=u, w=self.weight()) for u in sorted(self.graph[v])),
            )
            for v in self.vertices
        ]

    def matrix(self, entry):
        return [" ".join(str(entry(u, v)) for v in self.vertices) for u in self.vertices]

    def joined(self, u, v):
        return int(self.graph.has_edge(u, v))


def add(table, namings, **layouts):
    table.update({name: (namings, write) for name, write in layouts.items()})


def written(table, name, seed):
    """The text, and the graph that it holds. That is None if it holds none, or several."""
    namings, write = table[name]
    drawing = Drawing(f"{name} {seed}", namings)
    lines = write(drawing)
    return "\n".join(lines) + "\n", drawing.graph


def no_graph(write):
    def lines(d):
        found = write(d)
        d.graph = None
        return found

    return lines


def chunks(words, size):
    return [" ".join(words[i : i + size]) for i in range(0, len(words), size)]


def triangles(d):
    side = [[4 * row + column + 1 for column in range(4)] for row in range(4)]
    faces = []
    for (a, b), (c, e) in itertools.product(itertools.pairwise(side), itertools.pairwise(range(4))):
        faces += [(a[c], a[e], b[e]), (a[c], b[c], b[e])]
    return [" ".join(map(str, face)) for face in faces]


def lattice_points(d):
    grid = nx.grid_2d_graph(d.rng.randint(3, 5), d.rng.randint(3, 5))
    d.graph = grid
    return [f"{a} {b} {x} {y}" for (a, b), (x, y) in grid.edges]


def parents(d, root):
    tree = nx.bfs_tree(nx.random_labeled_tree(d.n, seed=d.rng.randrange(10**9)), 0)
    d.use(tree.to_undirected()).sorted()
    above = {NAMINGS[d.naming](v): NAMINGS[d.naming](u) for u, v in tree.edges}
    return [f"{v} {above.get(v, root)}" for v in d.vertices]


def two_graphs(d, write):
    first = write(d)
    return [*first, *write(d.use(nx.gnm_random_graph(8, 14, d.rng.randrange(10**9))))]


def distances(d):
    d.use(nx.connected_watts_strogatz_graph(d.n, 2, 0.3, seed=d.rng.randrange(10**9)))
    length = dict(nx.all_pairs_shortest_path_length(d.graph))
    return d.matrix(lambda u, v: length[u][v])


def incidence(d):
    return [" ".join(str(int(v in edge)) for edge in d.edges) for v in d.vertices]


add(
    FOREIGN,
    NUMBERS + TEXTS,
    facts=lambda d: d.named("node({v}).") + d.each("edge({u},{v})."),
    spaced_facts=lambda d: d.each("edge({u}, {v})."),
    triples=lambda d: d.each("<x:{u}> <x:knows> <x:{v}> ."),
    turtle=lambda d: d.each(":{u} :knows :{v} ."),
    sentences=lambda d: d.each("{u} {v}."),
    statements=lambda d: d.each("{u} {v};"),
    mermaid=lambda d: ["graph TD", *d.each("  {u} --- {v}")],
    arrows=lambda d: d.each("{u}->{v} {w}"),
    cypher=lambda d: d.each("CREATE ({u})-[:KNOWS]->({v})"),
    markdown=lambda d: ["| from | to |", "|---|---|", *d.each("| {u} | {v} |")],
    latex=lambda d: d.each("{u} & {v} \\\\"),
    long_matrix=lambda d: [f"{u} {v} {d.joined(u, v)}" for u in d.vertices for v in d.vertices],
    flagged_rows=lambda d: ["source,target,is_edge", *d.each("{u},{v},True"), "X,Y,False"],
    removals=lambda d: [*d.each("{u} {v} add"), "98 99 add", "98 99 remove"],
    no_neighbour=lambda d: [
        "source,target",
        *d.with_a_loner().each("{u},{v}"),
        f"{d.vertices[-1]},None",
    ],
    underscores_and_weights=lambda d: [x.replace("GO:", "") for x in d.each("{u}_{v}\t{w}")],
    phrases=lambda d: d.each("{u} is next to {v}"),
    tikz=lambda d: d.each("\\draw ({u}) -- ({v});"),
    sql=lambda d: d.each("INSERT INTO edges VALUES ('{u}', '{v}');"),
    calls=lambda d: d.each("G.add_edge({u}, {v})"),
    tuples=lambda d: ["edges = [", *d.each("    ({u}, {v}),"), "]"],
    braces=lambda d: d.each("{{{u}, {v}}},"),
    mathematica=lambda d: ["{" + ", ".join(d.each("{u} <-> {v}")) + "}"],
    yaml_pairs=lambda d: ["edges:", *d.each("  - [{u}, {v}]")],
    yaml_records=lambda d: d.each("- source: {u}\n  target: {v}"),
    yaml_records_plain=lambda d: d.each("source: {u}\ntarget: {v}\n"),
    yaml_lists=lambda d: d.lists("{v}:\n{own}", "\n", "  - {u}"),
    yaml_weights=lambda d: d.lists("{v}:\n{own}", "\n", "  {u}: {w}"),
    yaml_keys=lambda d: [
        "nodes: " + " ".join(d.named("{v}")),
        "edges: " + " ".join(d.each("{u}-{v}")),
    ],
    python_dict=lambda d: d.lists("{v}: [{own}],", ", "),
    keys=lambda d: d.each("from={u} to={v}"),
    prefixed=lambda d: d.each("source:{u} target:{v}"),
    elements=lambda d: d.each('<edge from="{u}" to="{v}"/>'),
    tagged=lambda d: d.each("edge {u} {v}"),
    tagged_with_commas=lambda d: d.each("E,{u},{v},{w}"),
    tagged_sections=lambda d: d.named("v {v}") + d.each("e {u} {v}"),
    gspan=lambda d: ["t # 0", *d.named("v {v} {w}"), *d.each("e {u} {v} {w}")],
    relation=lambda d: d.each("{u} knows {v}"),
    relations=lambda d: d.each("{u}\t{c}\t{v}"),
    relation_first=lambda d: d.each("{c},{u},{v}"),
    gfa=lambda d: d.named("S\t{v}\tACGT") + d.each("L\t{u}\t+\t{v}\t-\t0M"),
    lgl=lambda d: d.lists("# {v}\n{own}", "\n"),
    lgl_weights=lambda d: d.lists("# {v}\n{own}", "\n", "{u} {w}"),
    headed_sections=lambda d: [
        "Nodes",
        *d.with_a_loner().named("{v}"),
        "Edges",
        *d.each("{u} {v}"),
    ],
    commented_sections=lambda d: ["# nodes", *d.named("{v} {w}"), "# edges", *d.each("{u} {v}")],
    two_tables=lambda d: [
        "id,colour",
        *d.with_a_loner().named("{v},{c}"),
        "source,target",
        *d.each("{u},{v}"),
    ],
    vertices_first=lambda d: d.with_a_loner().named("{v}") + d.each("{u} {v}"),
    vertices_in_a_row=lambda d: [" ".join(d.with_a_loner().named("{v}")), *d.each("{u} {v}")],
    vertices_in_a_title=lambda d: [
        "V: " + " ".join(d.with_a_loner().named("{v}")),
        *d.each("{u} {v}"),
    ],
    vertices_in_a_comment=lambda d: [
        "# nodes: " + " ".join(d.with_a_loner().named("{v}")),
        *d.each("{u} {v}"),
    ],
    size_in_a_comment=lambda d: [
        f"# {d.with_a_loner().n} vertices, {d.m} edges",
        *d.each("{u} {v}"),
    ],
    size_in_a_title=lambda d: [f"n={d.with_a_loner().n}", *d.each("{u} {v}")],
    size_in_two_titles=lambda d: [
        f"NODES {d.with_a_loner().n}",
        f"EDGES {d.m}",
        *d.each("{u} {v}"),
    ],
    footer=lambda d: [*d.each("{u} {v}"), f"Total {d.m}"],
    footer_of_rows=lambda d: [*d.each("{u}\t{v}"), f"({d.m} rows)"],
    joined_neighbours=lambda d: d.lists("{v}\t{own}", ","),
    quoted_neighbours=lambda d: d.lists('{v},"{own}"', ";"),
    spaced_neighbours=lambda d: d.lists("{v}\t{own}"),
    arrow_lists=lambda d: d.lists("{v} -> {own}", ", "),
    bar_lists=lambda d: d.lists("{v} | {own}"),
    weighted_lists=lambda d: d.lists("{v}\t{own}", "\t", "{u},{w}"),
    colon_weights=lambda d: d.lists("{v} {own}", " ", "{u}:{w}"),
    alternating_weights=lambda d: d.lists("{v}: {own}", " ", "{u} {w}"),
    bracketed_weights=lambda d: d.lists("{v}: {own}", " ", "({u},{w})"),
    counted_lists=lambda d: d.lists("{v} {d} {own}"),
    counted_colon_lists=lambda d: d.lists("{v} ({d}): {own}"),
    headed_lists=lambda d: d.lists("Vertex {v}: {own}", ", "),
    nauty=lambda d: d.lists("  {v} : {own};"),
    lists_and_invariants=lambda d: [*d.lists("{v}: {own}"), "", "Girth: 3", "Connected: Yes"],
    hyphens=lambda d: chunks(d.each("{u}-{v}"), 3),
    hyphens_and_weights=lambda d: d.each("{u}-{v} {w}"),
    commas_in_words=lambda d: chunks(d.each("{u},{v}"), 4),
    one_line=lambda d: [" ".join(d.each("{u} {v}"))],
    one_line_of_pairs=lambda d: [";".join(d.each("{u},{v}"))],
    two_rows=lambda d: [" ".join(d.each("{u}")), " ".join(d.each("{v}"))],
    named_edges=lambda d: d.each("e{i}: {u} {v}"),
    times_first=lambda d: d.each("{t} {u} {v}"),
    dates_first=lambda d: d.each("2024-03-{w:02},{u},{v}"),
    fractions_first=lambda d: d.each("{x} {u} {v}"),
    ids_and_names=lambda d: [
        f"{d.vertices.index(u)},{u},{d.vertices.index(v)},{v}" for u, v in d.edges
    ],
    ports=lambda d: d.each("{u}:{t} {v}:443"),
    wires=lambda d: d.each("{u}:out{i},{v}:in{i}"),
    an_end_a_row=lambda d: d.each("e{i} {u}\ne{i} {v}"),
    printed_frame=lambda d: ["   a  b", *d.each("[{i},]  {u}  {v}")],
    several_graphs=no_graph(
        lambda d: two_graphs(d, lambda d: [f"# graph {d.n}", *d.each("{u} {v}")])
    ),
    several_titled_graphs=no_graph(
        lambda d: two_graphs(d, lambda d: [f"Graph {d.n}", *d.each("{u} {v}")])
    ),
    hyperedges=no_graph(
        lambda d: [" ".join(map(str, d.rng.sample(d.vertices, 2 + i % 3))) for i in range(12)]
    ),
)
add(
    FOREIGN,
    NUMBERS,
    names_first=lambda d: d.named("{v} {name}") + d.each("{u} {v}"),
    weights_first=lambda d: [f"{d.n} {d.m}", *d.named("{v} {w}0"), *d.each("{u} {v}")],
    weights_apart=lambda d: [*d.named("{v} {w}0"), "", *d.each("{u} {v}")],
    weights_in_a_row=lambda d: [f"{d.n} {d.m}", " ".join(d.named("{w}")), *d.each("{u} {v}")],
    points_first=lambda d: [f"{d.n} {d.m}", *d.named("{w}.5 {w}.25"), *d.each("{u} {v}")],
    edges_before_vertices=lambda d: [f"{d.with_a_loner().m} {d.n}", *d.each("{u} {v}")],
    three_sizes=lambda d: [f"{d.n} {d.m} 3", *d.each("{u} {v}")],
    source_and_sink=lambda d: [f"{d.n} {d.m} 1 {d.n - 1}", *d.each("{u} {v} {w}")],
    number_of_cases=lambda d: ["1", f"{d.n} {d.m}", *d.each("{u} {v}")],
    queries=lambda d: [f"{d.n} {d.m}", *d.each("{u} {v}"), "2", "1 4", "2 5"],
    uncounted_queries=lambda d: [f"{d.n} {d.m}", *d.each("{u} {v}"), "1 4", "2 5"],
    names_last=lambda d: d.each("{u} {v}") + d.named("{v} {name}"),
    classes_under_a_size=lambda d: [f"{d.n} {d.m}", *d.named("{v} {c}"), *d.each("{u} {v}")],
    whole_points_first=lambda d: [f"{d.n} {d.m}", *d.named("{w}0 {w}"), *d.each("{u} {v}")],
    numbered_points_first=lambda d: d.named("{v} {w}00 {w}") + d.each("{u} {v} {w}"),
    three_sizes_above_weights=lambda d: [f"{d.n} {d.m} 2", *d.each("{u} {v} {w}")],
    size_last=lambda d: [*d.each("{u} {v}"), f"{d.n} {d.m}"],
    size_in_a_last_comment=lambda d: [
        *d.with_a_loner().each("{u} {v}"),
        f"# {d.n} vertices, {d.m} edges",
    ],
    size_in_german=lambda d: [f"# {d.with_a_loner().n} Knoten, {d.m} Kanten", *d.each("{u} {v}")],
    tagged_size=lambda d: [f"U {d.with_a_loner().n}", *d.each("{u} {v}")],
    spatial_weights=lambda d: [f"0 {d.n} map ID", *d.each("{u} {v} 1")],
    shortest_paths=lambda d: [f"p sp {d.n} {d.m}", *d.each("a {u} {v} {w}")],
    degrees_above_neighbours=lambda d: d.lists("{v} {d}\n{own}", "\n", "{u} {w}"),
    pdb_bonds=lambda d: d.with_a_loner().lists("CONECT {v} {own}"),
    lists_with_a_weight=lambda d: d.lists("{v} 7{d}0 {own}"),
    padded_lists=lambda d: [
        " ".join([*row.split(), *["99"] * d.n][: d.n]) for row in d.lists("{v} {own}")
    ],
    numbered_bit_strings=lambda d: [
        f"{v} {row.replace(' ', '')}" for v, row in zip(d.vertices, d.matrix(d.joined), strict=True)
    ],
    ends_by_edge=lambda d: ["edge,node", *d.each("{i},{u}\n{i},{v}")],
    numbered_ends=lambda d: d.each("{i} {u}\n{i} {v}"),
    small_weights_first=lambda d: [f"{d.weight()} {min(e)} {max(e)}" for e in d.edges],
    closed_by_zeros=lambda d: [f"{d.n} {d.m}", *d.each("{u} {v}"), "0 0"],
    closed_by_minus_one=lambda d: [str(d.n), *d.each("{u} {v}"), "-1 -1"],
    closed_by_a_word=lambda d: [*d.each("{u} {v}"), "-1", "EOF"],
    steiner=lambda d: [
        "SECTION Graph",
        f"Nodes {d.n}",
        f"Edges {d.m}",
        *d.each("E {u} {v} {w}"),
        "END",
    ],
    arcs=lambda d: d.each("a {u} {v} {w}"),
    layers=lambda d: d.each("1 {u} {v} 1"),
    unnamed_lists=lambda d: d.lists("{own}"),
    unnamed_regular_lists=lambda d: d.regular(d.rng.choice([2, 3, 4])).lists("{own}"),
    lengths_first=lambda d: d.lists("{d} {own}"),
    regular_lengths_first=lambda d: d.regular(3).lists("{d} {own}"),
    labelled_lad=lambda d: [str(d.n), *d.lists("7 {d} {own}")],
    lists_under_a_size=lambda d: [str(d.n), *d.lists("{v} {own}")],
    lists_under_two_sizes=lambda d: [f"{d.n} {d.m}", *d.lists("{v} {own}")],
    closed_lists=lambda d: d.lists("{v} {own} -1"),
    counted_blocks=lambda d: [str(d.n), *d.lists("{d}\n{own}", "\n", "{u} {w}")],
    offsets=lambda d: [
        " ".join(map(str, itertools.accumulate((len(d.graph[v]) for v in d.vertices), initial=0))),
        " ".join(d.lists("{own}")),
    ],
    two_edges_a_row=lambda d: chunks(d.each("{u} {v}"), 2),
    matrix_under_a_size=lambda d: [str(d.n), *d.matrix(lambda u, v: d.joined(u, v) * (u + v))],
    triangle_of_a_matrix=lambda d: [row[: 2 * i + 1] for i, row in enumerate(d.matrix(d.joined))],
    bit_strings=lambda d: [row.replace(" ", "") for row in d.matrix(d.joined)],
    numbered_matrix=lambda d: [
        f"{v}: {row}" for v, row in zip(d.vertices, d.matrix(d.joined), strict=True)
    ],
    missing_as_minus_one=lambda d: d.matrix(
        lambda u, v: 0 if u == v else u + v if d.joined(u, v) else -1
    ),
    distances=distances,
    incidence=incidence,
    square_incidence=lambda d: incidence(d.use(nx.gnm_random_graph(d.n, d.n, d.rng.randrange(99)))),
    lattice_points=lattice_points,
    parents=lambda d: parents(d, -1),
    parents_under_a_size=lambda d: [str(d.n), *parents(d, -1)],
    faces=no_graph(triangles),
    points=no_graph(lambda d: [f"{d.rng.random():.3f} {d.rng.random():.3f}" for _ in d.vertices]),
    classes=no_graph(lambda d: [f"{v} {COLOURS[i % 2]}" for i, v in enumerate(d.vertices)]),
    degrees=no_graph(lambda d: ["node,degree", *d.lists("{v},{d}")]),
    several_sized_graphs=no_graph(
        lambda d: two_graphs(d, lambda d: [f"{d.n} {d.m}", *d.each("{u} {v}")])
    ),
    several_counted_graphs=no_graph(
        lambda d: two_graphs(d, lambda d: [str(d.n), *d.each("{u} {v}")])
    ),
)


def numbered_sides(d, head):
    """Each side counts from 1, and the two vertices 1 are joined."""
    left, right = d.n // 2 + 1, d.n // 2 + 3
    edges = {(v % left + 1, v + 1) for v in range(right)}
    edges |= {(d.rng.randint(1, left), d.rng.randint(1, right)) for _ in range(d.m)}
    d.graph, d.edges = nx.Graph((u, -v) for u, v in edges), sorted(edges)
    return [line.format(left, right, len(edges)) for line in head]


def cross_table(d):
    """A square one, whose rows and columns are different things."""
    rows = [[d.rng.randrange(2) for _ in d.vertices] for _ in d.vertices]
    rows[0][:2], rows[1][:2] = (1, 1), (0, 0)
    names = ",".join(f"E{v}" for v in d.vertices)
    return [f",{names}", *(",".join(map(str, [i, *row])) for i, row in enumerate(rows, 1))]


def with_totals(d):
    rows = [[d.joined(u, v) for v in d.vertices] for u in d.vertices]
    rows = [[*row, sum(row)] for row in [*rows, list(map(sum, rows))]]
    names = [*d.vertices, "All"]
    labelled = [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
    return [",".join(map(str, row)) for row in labelled]


def marked_matrix(mark, weight):
    return lambda d: d.matrix(
        lambda u, v: 0 if u == v else weight(u, v) if d.joined(u, v) else mark
    )


def reached_distances(d):
    length = dict(nx.all_pairs_shortest_path_length(d.with_a_loner().graph))
    return d.matrix(lambda u, v: length[u].get(v, 0))


def contest_tree(d, queries):
    d.use(nx.Graph([(0, 1), (0, 2), (0, 3), *((d.rng.randrange(v), v) for v in range(4, d.n))]))
    asked = [" ".join(map(str, d.rng.sample(d.vertices, 2))) for _ in range(queries)]
    return [f"{d.n} 3", *d.each("{u} {v}"), *asked]


def noted(note):
    return lambda d: [note.format(d=d.with_a_loner(), twice=2 * d.m), *d.each("{u} {v}")]


def late_non_edges(d, name):
    """They come below the rows that are sampled."""
    u, v = next(nx.non_edges(d.graph))
    return [f"node1,node2,{name}", *d.each("{u},{v},1") * 30, f"{u},{v},0"]


add(
    FOREIGN,
    NUMBERS,
    users_and_items=lambda d: numbered_sides(d, ["user_id,item_id"]) + d.each("{u},{v}"),
    commented_kinds=lambda d: numbered_sides(d, ["# author paper"]) + d.each("{u} {v}"),
    called_bipartite=lambda d: numbered_sides(d, ["# A bipartite graph"]) + d.each("{u} {v}"),
    konect_ratings=lambda d: numbered_sides(d, ["% bip rating"]) + d.each("{u} {v} {w}"),
    sizes_of_two_sides=lambda d: numbered_sides(d, ["{} {} {}"]) + d.each("{u} {v} {w}"),
    cross_table=no_graph(cross_table),
    matrix_with_totals=with_totals,
    missing_as_1000=marked_matrix(1000, lambda u, v: u + v),
    missing_among_fractions=marked_matrix(-1, lambda u, v: u + v + 0.5),
    reached_distances=reached_distances,
    tree_and_a_figure=lambda d: contest_tree(d, 0),
    tree_and_queries=lambda d: contest_tree(d, 3),
    size_in_a_sentence=noted("# The number of vertices is {d.n}"),
    size_as_an_adjective=noted("# A random {d.n}-vertex graph"),
    size_of_a_model=noted("# G({d.n}, 0.3), seed 42"),
    size_of_octave=noted("# type: sparse matrix\n# rows: {d.n}\n# columns: {d.n}"),
    range_of_vertices=lambda d: [
        f"# vertices {d.with_a_loner().vertices[0]}..{d.vertices[-1]}",
        *d.each("{u} {v}"),
    ],
    edges_counted_twice=noted("# {d.n} {twice}"),
    printed_by_r=lambda d: ["    from to", *d.each("{i:<3} {u:>4} {v:>2}")],
    network_workbench=lambda d: [f"*Nodes {d.n}", *d.named("{v} {name}"), *d.each("{u} {v}")],
    weights_between=lambda d: [
        f"{min(e)} {d.rng.randint(1, 60)} {max(e)}"
        for e in d.use(nx.random_regular_graph(4, 40, d.rng.randrange(99))).edges
    ],
    header_of_times=lambda d: ["t,i,j", *d.each("{w},{u},{v}")],
    skeleton=no_graph(lambda d: d.named("{v} 3 {w}.5 {w}.25 1.0 -1")),
    graphs_closed_by_zeros=no_graph(lambda d: two_graphs(d, lambda d: [*d.each("{u} {v}"), "0 0"])),
)
add(
    FOREIGN,
    NUMBERS + TEXTS,
    ruled_header=lambda d: ["source  target", "------  ------", *d.each("{u}  {v}")],
    typed_header=lambda d: ["source,target", "string,string", *d.each("{u},{v}")],
    neo4j=lambda d: [":START_ID,role,:END_ID", *d.each("{u},{c},{v}")],
    elapsed_time=lambda d: [*d.each("{u} {v}"), "Time: 0.01s"],
    end_of_input=lambda d: [*d.each("{u} {v} {w}"), "END OF INPUT"],
    start_and_goal=lambda d: [*d.each("{u} {v}"), *d.each("start {u}\ngoal {v}")[:1]],
    bullets=lambda d: d.each("* {u}, {v}"),
    database_null=lambda d: [*d.with_a_loner().each("{u}\t{v}"), f"{d.vertices[-1]}\t\\N"],
    late_flags=lambda d: late_non_edges(d, "is_edge"),
    link_prediction=lambda d: late_non_edges(d, "label"),
    vertices_beside_edges=lambda d: [
        "source,target,,node",
        *(
            f"{u},{v},,{own}"
            for (u, v), own in itertools.zip_longest(
                d.with_a_loner().edges, d.vertices, fillvalue=""
            )
        ),
    ],
    numbered_graphs=no_graph(lambda d: ["# G1", *d.each("{u} {v}"), "# G2", *d.each("{v} {u}")]),
    column_of_graphs=no_graph(lambda d: ["graph_id,src,dst", *d.each("1,{u},{v}\n2,{v},{u}")]),
)
add(
    FOREIGN,
    TEXTS,
    scores=lambda d: d.each("{u} {w} {v} {w}"),
    sizes_and_queries_above_names=lambda d: [
        f"{d.m} 2",
        *d.each("{u} {v}"),
        *d.each("{v} {u}")[:2],
    ],
)


def nearest_neighbours(d):
    points = {v: complex(d.rng.random(), d.rng.random()) for v in range(20)}
    nearest = {v: sorted(points, key=lambda u: abs(points[u] - points[v]))[1:3] for v in points}
    d.graph = nx.Graph(nearest)
    return [f"{v} {first} {second}" for v, (first, second) in nearest.items()]


def with_two_loners(d):
    return d.with_a_loner().with_a_loner().n


def whole_points(d, pattern):
    return [pattern.format(v, d.rng.randrange(300), d.rng.randrange(300)) for v in range(20)]


add(
    FOREIGN,
    NUMBERS,
    nearest_neighbours=nearest_neighbours,
    closed_by_a_corner=lambda d: [
        *d.use(nx.convert_node_labels_to_integers(d.graph), "from 1").each("{u} {v} 1"),
        f"{with_two_loners(d)} {d.n} 0",
    ],
    hypergraph_with_weights=lambda d: [f"{d.m} {d.n} 1", *d.each("{w} {u} {v}")],
    five_numbers_a_line=lambda d: chunks(" ".join(d.regular(5).each("{u} {v}")).split(), 5),
    dendrogram=no_graph(lambda d: [f"{2 * i} {2 * i + 1} 0.{i}5 {i + 2}" for i in range(d.n)]),
    families_and_members=lambda d: [
        "FID1 IID1 FID2 IID2 RT",
        *(f"F{u % 2} I{u} F{v % 2} I{v} UN" for u, v in d.edges),
    ],
    named_axes=no_graph(lambda d: ["x,y", *whole_points(d, "{1},{2}")]),
    numbered_points=no_graph(lambda d: whole_points(d, "{} {} {}")),
    numbered_points_on_axes=no_graph(lambda d: ["id x y", *whole_points(d, "{} {} {}")]),
    numbered_classes=no_graph(lambda d: [f"{v} {d.rng.randint(1, 4)}" for v in range(40)]),
    parents_and_weights=no_graph(
        lambda d: [f"{d.rng.randint(1, v)} {d.weight()}" for v in range(1, 40)]
    ),
    named_parents_and_weights=no_graph(lambda d: ["parent weight", *d.each("{u} {w}")]),
    square_of_two_sides=no_graph(lambda d: [row[2:].lstrip(",") for row in cross_table(d)[1:]]),
)


def shaped(make):
    return lambda d: d.use(make(d)).sorted().each("{u} {v}")


def two_sides(d, pattern):
    graph = nx.bipartite.gnmk_random_graph(5, 7, d.rng.randint(12, 20), d.rng.randrange(10**9))
    graph.remove_nodes_from(list(nx.isolates(graph)))
    return d.use(graph).each(pattern)


def renamed(d, name, pattern):
    d.graph = nx.relabel_nodes(d.graph, {v: name(i) for i, v in enumerate(d.vertices)})
    d.edges = list(d.graph.edges)
    return d.each(pattern)


add(
    PLAIN,
    tuple(NAMINGS),
    spaces=lambda d: d.each("{u} {v}"),
    tabs=lambda d: d.each("{u}\t{v}"),
    commas=lambda d: d.each("{u}, {v}"),
    quotes=lambda d: d.each('"{u}";"{v}"'),
    weights=lambda d: d.each("{u} {v} {w}"),
    negative_weights=lambda d: d.each("{u} {v} -{w}"),
    fractions=lambda d: d.each("{u},{v},{x}"),
    times=lambda d: d.each("{u} {v} 1 {t}"),
    two_weights=lambda d: d.each("{u} {v} {w} {t}"),
    larger_end_first=lambda d: [
        f"{u} {v}"
        for u, v in itertools.product(d.vertices[::-1], repeat=2)
        if d.joined(u, v) and d.vertices.index(u) > d.vertices.index(v)
    ],
    colours=lambda d: d.each("{u},{v},{c}"),
    spaced_colours=lambda d: d.each("{u} {v} {c}"),
    data=lambda d: d.each("{u} {v} {{'weight': {w}, 'colour': '{c}'}}"),
    remarks=lambda d: d.each("{u} {v} # edge {i}"),
    both_ways=lambda d: d.each("{u} {v}\n{v} {u}"),
    contacts=lambda d: d.each("{u} {v} {t}") + d.each("{u} {v} 9{t}"),
    double_spaced=lambda d: d.each("{u} {v}\n"),
    grouped=lambda d: [
        "# first part",
        *d.each("{u} {v}")[:4],
        "",
        "# the rest",
        *d.each("{u} {v}")[4:],
    ],
    commented_out=lambda d: [*d.each("{u} {v}")[:4], "# 3 4", *d.each("{u} {v}")[4:]],
    snap=lambda d: [
        "# Directed graph: roads",
        f"# Nodes: {d.n} Edges: {d.m}",
        "# FromNodeId\tToNodeId",
        *d.each("{u}\t{v}"),
    ],
    dated=lambda d: ["% Exported 2024-03-12 at 10:15, version 3.1", "%", *d.each("{u} {v}")],
    header=lambda d: ["Source,Target,Type,Weight", *d.each("{u},{v},Undirected,{w}")],
    titled=lambda d: ["Survey of 2024", "", "from;to", *d.each("{u};{v}")],
    some_weights=lambda d: [*d.each("{u},{v},")[:3], *d.each("{u},{v},{x}")[3:]],
    named_roads=lambda d: d.each("{u},{v},road {i}"),
    gap_below_the_first_row=lambda d: [
        "from,to",
        *d.each("{u},{v}")[:1],
        "",
        *d.each("{u},{v}")[1:],
    ],
    subgraph=lambda d: ["# Subgraph of a network of 5000 nodes", *d.each("{u} {v}")],
    with_its_origin=lambda d: ["# full graph: 5,000 nodes, 80,000 edges", *d.each("{u} {v}")],
    truly_bipartite=lambda d: ["# A bipartite graph", *two_sides(d, "{u} {v}")],
    labelled_edges=lambda d: ["source,target,label", *d.each("{u},{v},{i}")],
    of_one_graph=lambda d: ["source,target,graph", *d.each("{u},{v},roads")],
    seeded=lambda d: [f"# G({d.n}, 0.3), seed {d.n + 2}", *d.each("{u} {v}")],
    path=shaped(lambda d: nx.path_graph(d.n)),
    ring=shaped(lambda d: nx.watts_strogatz_graph(d.n, 4, 0)),
    cycle_both_ways=shaped(lambda d: nx.cycle_graph(d.n).to_directed()),
    cycle=shaped(lambda d: nx.cycle_graph(d.n)),
    star=shaped(lambda d: nx.star_graph(d.n - 1)),
    complete=shaped(lambda d: nx.complete_graph(d.n - 3)),
    two_hubs=shaped(lambda d: nx.complete_bipartite_graph(2, d.n - 2)),
    tree=shaped(lambda d: nx.random_labeled_tree(d.n, seed=d.rng.randrange(10**9))),
    weighted_star=lambda d: d.use(nx.star_graph(d.n - 1)).each("{u} {v} {w}"),
    weighted_sides=lambda d: two_sides(d, "{u},{v},{w}"),
    sides=lambda d: two_sides(d, "{u} {v}"),
    places=lambda d: renamed(d, lambda i: f"St. {TREES[i].title()} ({COLOURS[i % 3]})", "{u},{v}"),
    firms=lambda d: renamed(d, lambda i: f"{TREES[i].title()}, Inc.", "{u}\t{v}"),
    addresses=lambda d: renamed(d, lambda i: f"10.0.{i // 4}.{i % 4}", "{u} {v}"),
    links=lambda d: renamed(d, lambda i: f"https://example.org/?page={i}", "{u} {v}"),
    cells=lambda d: renamed(d, lambda i: f"({i // 4}, {i % 4})", "{u}\t{v}"),
    hyphenated=lambda d: renamed(d, lambda i: f"{i // 4}-{i % 4}", "{u} {v}"),
    sections=lambda d: renamed(d, lambda i: f"{i // 4 + 1}.{i % 4 + 1}", "{u} {v}"),
    bits=lambda d: renamed(d, lambda i: f"{i:04b}", "{u} {v}"),
    handles=lambda d: renamed(d, lambda i: f"@{TREES[i]}", "{u} {v}"),
    cases=lambda d: renamed(d, lambda i: "aAbBcCdDeEfFgG"[i], "{u} {v}"),
    hashes=lambda d: renamed(d, lambda i: (-1) ** i * (10**15 + 977 * i), "{u} {v}"),
)
