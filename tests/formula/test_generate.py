import csv
from collections import Counter
from pathlib import Path

import pytest

import sharp2sat as s2
from sharp2sat._formula.generate import build, random_graphs
from sharp2sat._formula.generate.dice import Dice
from sharp2sat._formula.generate.families import FAMILIES

with (Path(__file__).parents[1] / "published.tsv").open() as lines:
    PUBLISHED = [row for row in csv.DictReader(lines, delimiter="\t") if 2 <= int(row["size"]) <= 5]


def degrees(formula):
    assert len({frozenset(map(abs, c)) for c in formula.clauses}) == len(formula.clauses)
    assert {*map(len, formula.clauses)} <= {2}
    return Counter(abs(x) for clause in formula.clauses for x in clause)


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: f"{row['family']}-{row['size']}")
def test_published_counts(row):
    assert s2.count(s2.generate(row["family"], row["size"], shuffle=True)) == int(row["count"])


@pytest.mark.parametrize(
    ("family", "size", "count"),
    [
        ("path", 10, 144),
        ("cycle", "10", 123),
        ("honeycomb", (2, 3), 18),
        ("grid3d", 2, 35),
        ("Boolean Lattice", 3, 20),
        ("halved-cube", 7, 104929),  # A288943
        ("folded-cube", 6, 177347),  # A290888
        ("cube-matchings", 4, 41025),  # A045310
        ("knight-torus", 8, 10163241031),  # A182408
        ("partitions", 5, 79814832),  # A302250
        ("kreweras", 5, 2342196),  # A358391
        ("dyck", 6, 37620704),  # A143673
        ("G(n, p)", "6x100", 7),
        ("gnp", (6, 0.0), 64),
        ("unit_disk", "5X1000", 6),
        ("random-regular", "6x5", 7),
    ],
)
def test_small_counts(family, size, count):
    assert s2.count(s2.generate(family, size)) == count


@pytest.mark.parametrize("family", FAMILIES)
def test_seeds_signs_and_tiny_sizes(family):
    sides = FAMILIES[family][0].count("x") + 1
    size = {1: 6, 2: (12, 5), 3: (2, 3, 4)}[sides]
    first, again, other = (s2.generate(family, size, signs=True, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert s2.count(s2.generate(family, (4, 3, 2)[:sides], signs=True)) > 0
    assert s2.count(s2.generate(family, [0] * sides, signs=True, shuffle=True)) in (1, 2)


@pytest.mark.parametrize("family", build._FIXED)
def test_sizes_are_known_before_building(family):
    for size in ((2, 2, 2), (3, 5, 2), (6, 3, 4), (4, 4, 1)):
        shape = build._FIXED[family](*size[: FAMILIES[family][0].count("x") + 1])
        assert shape.size == len(list(shape.edges))


def test_a_seed_keeps_its_formula():
    clauses = s2.generate("planted", "5x4", seed=1, shuffle=True).clauses
    assert clauses == ((3, -2), (-1, -5), (4, 2), (-3, 5))


@pytest.mark.parametrize(("n", "degree"), [(10, 3), (13, 6), (14, 7), (40, 19), (60, 58), (9, 0)])
def test_regular_graphs_of_any_degree(n, degree):
    for seed in range(5):
        found = degrees(s2.generate("regular", (n, degree), seed=seed))
        assert [found[v] for v in range(1, n + 1)] == [degree] * n


def test_large_sparse_random_graphs_have_their_mean_degree():
    for family, size in (("gnp", "20000x0.0001"), ("unit-disk", "20000x2")):
        assert degrees(s2.generate(family, size)).total() == pytest.approx(40_000, rel=0.04)


def test_unit_disks_miss_no_pair():
    dice = Dice(0)
    points = [complex(dice.unit(), dice.unit()) for _ in range(100)]
    reach = (8 / (100 * 3.141592653589793)) ** 0.5
    near = {(u, v) for v in range(100) for u in range(v) if abs(points[u] - points[v]) < reach}
    assert set(random_graphs.unit_disk(Dice(0), 100, 8).edges) == near


@pytest.mark.parametrize(
    ("family", "size", "cause"),
    [
        ("moebius", 3, "one of grid"),
        ("grid", "3x", "ROWSxCOLUMNS"),
        ("grid", -3, "ROWSxCOLUMNS"),
        ("path", 2.5, "VERTICES"),
        ("regular", 10, "VERTICESxDEGREE"),
        ("regular", "5x3", "even"),
        ("regular", "4x4", "below"),
        ("torus", "1x5", "at least 2"),
        ("gnp", "10x1.5", "chance"),
        ("planted", "3x4", "too few pairs"),
        ("grid", 10**6, "limit"),
        ("queen", 1000, "limit"),
        ("hypercube", 10**20, "limit"),
        ("gnp", "1000000x50", "limit"),
        ("tree", 10**29, "limit"),
    ],
)
def test_refusals(family, size, cause):
    with pytest.raises(s2.InputError, match=cause):
        s2.generate(family, size)
