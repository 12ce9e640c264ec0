import bz2
import gzip
import io
import itertools
import lzma

import pytest

import sharp2sat as s2

CLEAN = "c fórmula\np cnf 4 2\n1 2 0\n-2 3 0\n"
EXPECTED = s2.Formula([(1, 2), (-2, 3)], 4)


def read(text, **options):
    return s2.read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_line_ends_and_compression(encoding, newline, file_with):
    data = CLEAN.replace("\n", newline).encode(encoding)
    for pack in (bytes, gzip.compress, bz2.compress, lzma.compress):
        assert s2.read(file_with(pack(data))) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.upper(),
        CLEAN.strip(),
        CLEAN.replace(" ", "\t"),
        CLEAN.replace("\n", "\n\n  "),
        "p cnf 4 2 4\n1\nc between\n+2 0 -2\n3 0",
        "c t mc\np cnf 4 2\n1 2 0\n-2 3 0\n%\n0\n",
    ],
)
def test_layouts(text):
    assert read(text) == EXPECTED


def test_every_short_exclusive_or():
    for literals in itertools.chain(
        *(itertools.product([1, -1, 2, -2], repeat=k) for k in range(4))
    ):
        formula = read(f"p cnf 2 1\nx{' '.join(map(str, literals))} 0")
        for model in itertools.product([1, -1], [2, -2]):
            holds = all(set(clause) & set(model) for clause in formula.clauses)
            assert holds == sum(x in model for x in literals) % 2


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p cnf 2 1\n1 3 0", 2, "'3' is beyond the header's 2 variables"),
        ("p cnf 2 1\n1 -18446744073709551617 0", 2, "beyond"),
        ("1 3 0\np cnf 2 1", 2, "beyond"),
        ("p cnf 3 1\n\n1 2\n3 0", 3, "2-CNF.*Ganak"),
        ("p cnf 3 1\nx1 2 3 0", 2, "exclusive or"),
        ("p cnf 3 1\n1 2.0 0", 2, "not an integer"),
        ("p cnf 3 1\n1 - 2 0", 2, "not an integer"),
        ("p cnf 3 2\n1 2 0", 1, "cut short"),
        ("p cnf 3 1\n1 2", 2, "cut short"),
        ("p cnf 3 1\n1 2 0\np cnf 3 1", 3, "second header"),
        ("p cnf -3 1\n", 1, "expected 'p cnf"),
        ("p cnf 999999999999 0\n", 1, "limit"),
        ("p cnf 3 1\ne 1 2\n", 2, "neither"),
        ("p cnf 3 1\n\x1b[2J\n", 2, r"\\x1b"),
        ("p cnf 3 1\n1 2\x000\n", 2, "zero byte"),
        ("p wcnf 3 1\n", 1, "'p wcnf'"),
        ("p cnf 3 0\nw 1 0.5\n", 2, "'w'"),
        ("p cnf 3 0\nvp 1 0\n", 2, "'vp'"),
        ("p cnf 1 0\nc weights 0.5 0.5\n", 2, "'c weights'"),
        ("p cnf 1 0\nc MUST MULTIPLY BY many\n", 2, "multiplier"),
    ],
)
def test_refusals_name_the_file_line_and_cause(text, line, cause, file_with):
    with pytest.raises(s2.InputError, match=f"f.cnf, line {line}: .*{cause}"):
        s2.read(file_with(text))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b" \n", "empty"), (gzip.compress(CLEAN.encode())[:-9], "cut short"), (b"PK\3\4", "zip")],
)
def test_unusable_files(content, cause, file_with):
    with pytest.raises(s2.InputError, match=cause):
        s2.read(file_with(content))


@pytest.mark.parametrize(
    ("text", "cause", "count"),
    [
        ("c t mc\n1 2 0\n-2 3 0", "no 'p cnf' header", 4),
        ("p cnf 3 1\n1 2 0\n-2 3 0", "announces 1 clause, but the file has 2", 4),
        ("p cnf 3 3\n1 2 0\n-2 3 0", "announces 3 clauses", 4),
        ("p cnf 3 2\n1 2 0\n-2 3", "no closing 0", 4),
        ("My formula\np cnf 3 1\n1 2 0", "skipped 'My formula'", 6),
        ("p cnf 3 1\n1 2 0\n%\n-2 3 0", "ignored", 6),
    ],
)
def test_warnings(text, cause, count):
    with pytest.warns(s2.InputWarning, match=cause) as caught:
        assert s2.count(read(text, lenient=True)) == count
    assert caught[0].filename == __file__
