import io
from fractions import Fraction

import pytest
from support import random_formula

import sharp2sat as s2
from sharp2sat._base.digits import decimal_text
from sharp2sat._files.writing import dimacs_chunks


@pytest.mark.parametrize("kind", [io.StringIO, io.BytesIO])
def test_formulas_come_back_the_same(kind):
    for seed in range(30):
        variables, clauses = random_formula(seed)
        formula, file = s2.Formula([*clauses, ()] if seed == 1 else clauses, variables), kind()
        s2.write(formula, file)
        file.seek(0)
        assert s2.read(file) == formula


@pytest.mark.parametrize(
    ("name", "start"),
    [("f.cnf", b"c t mc\n"), ("f.gz", b"\x1f\x8b"), ("f.bz2", b"BZh"), ("f.XZ", b"\xfd7z")],
)
def test_paths_and_the_multiplier(name, start, tmp_path):
    formula = s2.read(io.StringIO("p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 8"))
    s2.write(formula, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert s2.read(tmp_path / name) == formula


def test_weights_and_projection():
    weights = {1: Fraction(3, 10), -1: Fraction(-1, 3)}
    formula = s2.Formula([(1, 2)], weights=weights, show=())
    formula._multiplier = Fraction(1, 2)
    assert "".join(dimacs_chunks(formula)).splitlines() == [
        "c t pwmc",
        "p cnf 2 1",
        "c p show 0",
        "c p weight 1 0.3 0",
        "c p weight -1 -1/3 0",
        "c MUST MULTIPLY BY 1/2",
        "1 2 0",
    ]


@pytest.mark.parametrize("text", ["0", "100", "1e-9999", "-7e+9999", f"1/{2**500}", "22/7"])
def test_weights_are_exact_and_short(text):
    assert decimal_text(Fraction(text)) == text


def test_bad_destinations(tmp_path):
    with pytest.raises(s2.InputError, match="cannot be written"):
        s2.write([(1, 2)], tmp_path / "missing" / "f.cnf")
    with pytest.raises(s2.InputError, match="expected a path"):
        s2.write([(1, 2)], 5)
