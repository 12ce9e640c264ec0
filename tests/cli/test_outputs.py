"""What each command prints, in each output format."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import dimacs

PATH = dimacs(3, [(1, 2), (-2, 3)])
PAPERS = Path(__file__).parents[2] / "examples" / "papers"
NASTY = 'source,target\n=1+1,<b>\n<b>,"a,b"\n"a,b",x\x1b[2J y\n'


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("count --assume=-3", "1"),
        ("count --assume -3", "1"),
        ("count --fugacity 1/2", "9/8"),
        ("count --fugacity -1/2", "-1/8"),
        ("count --falsifying --assume=1", "5"),
        ("count --method charges", "4"),
        ("marginals", "variable,probability|1,0.75|2,0.5|3,0.75"),
        ("marginals --exact --assume=3", "variable,probability|1,2/3|2,2/3|3,1"),
        ("sizes", "size,count|0,0|1,1|2,2|3,1"),
        ("best", "1 2 3 0"),
        ("best --fewest", "1 -2 -3 0"),
        ("models --assume=-1", "-1 2 3 0"),
        ("models --limit 0", ""),
        ("sample -n 2 --assume=-1", "-1 2 3 0|-1 2 3 0"),
    ],
)
def test_plain_output(arguments, expected, run, file_with):
    status, out, _ = run(*arguments.split(), file_with(PATH))
    assert (status, "|".join(out.splitlines())) == (0, expected)


@pytest.mark.parametrize(
    ("arguments", "facts"),
    [
        ("count", {"count": "4", "satisfiable": True}),
        ("sizes", {"sizes": ["0", "1", "2", "1"]}),
        (
            "marginals --assume=-3",
            {"marginals": [{"variable": v, "probability": p} for v, p in enumerate("100", 1)]},
        ),
        ("best --fugacity 2", {"model": [1, 2, 3], "weight": "8", "ties": "1"}),
        ("models --assume=-1", {"models": [[-1, 2, 3]]}),
        ("sample --assume=-1", {"samples": [[-1, 2, 3]]}),
        ("bounds --method spanning-tree", {"upper": "4", "proven_minimum": True}),
        ("explain --method falsifying", {"count": "4"}),
        ("plan --threads 1", {"threads": 1}),
    ],
)
def test_json_output(arguments, facts, run, file_with):
    _, out, _ = run(*arguments.split(), file_with(PATH), "--output", "json")
    assert json.loads(out).items() >= facts.items()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "p cnf 3 0",
            "s SATISFIABLE|c s type mc|c s log10-estimate 0.903089986991944|c s exact arb int 8",
        ),
        ("p cnf 1 1\n0", "s UNSATISFIABLE|c s type mc|c s log10-estimate -inf|c s exact arb int 0"),
        (
            "p cnf 2 0\nc p show 0",
            "s SATISFIABLE|c s type pmc|c s log10-estimate 0|c s exact arb int 1",
        ),
        (
            "p cnf 1 0\nc p weight 1 -1 0\nc p weight -1 1",
            "s SATISFIABLE|c s type wmc|c s log10-estimate -inf|c s exact arb frac 0/1",
        ),
        (
            "p cnf 2 0\nc p weight 1 -1.1 0\nc p weight -1 1 0\nc ind 1",
            "s SATISFIABLE|c s type pwmc|c s neglog10-estimate -1|c s exact arb frac -1/10",
        ),
    ],
)
def test_competition_output(text, expected, run, file_with):
    assert (
        "|".join(run("count", file_with(text), "--output", "competition")[1].splitlines())
        == expected
    )


def test_giving_up_in_the_competition(run, file_with):
    assert run("count", file_with(PATH), "--output", "competition", "--timeout", "1e-9")[:2] == (
        1,
        "s UNKNOWN\n",
    )


@pytest.mark.parametrize(
    ("lines", "status", "message"),
    [
        ("c t mc\nc p weight 1 0.5 0", 0, "does not use the weights"),
        ("c t wmc\nc p show 1 0", 0, "does not use the projection"),
        ("c p weight 1 2 0", 2, "line 2: literal 1 has a weight outside"),
        ("c p weight 1 0.5 0\nc p weight 1 0.4 0", 2, "another weight on line 2"),
        ("c p weight 1 1 + 2i 0", 2, "complex"),
        ("c p weight 3 0.5 0", 2, "beyond"),
        ("c p show 1 0 2 0", 2, "not a variable"),
        ("c t amc-complex", 2, "none of"),
    ],
)
def test_competition_lines(lines, status, message, run, file_with):
    result = run("count", file_with(f"p cnf 2 0\n{lines}\n"))
    assert result[:2] == (status, "" if status else "4\n")
    assert message in result[2]


def test_labels_stay_text(run, file_with):
    path = file_with(NASTY, "g.csv")
    rows = list(csv.reader(run("marginals", path)[1].splitlines()))
    assert [row[0] for row in rows[1:]] == ["'=1+1", "<b>", "a,b", '"x\\x1b[2J y"']
    assert run("models", path, '--assume==1+1 "x\\x1b[2J y"')[1] == '=1+1 "x\\x1b[2J y"\n'
    facts = json.loads(run("best", path, "--output", "json", "--assume=<b>")[1])
    assert facts["model"] == ["<b>", "x\x1b[2J y"]
    assert run("best", path, "--problem", "matchings", "--assume=a,b-<b>")[1] == "<b>-a,b\n"


def test_one_bad_item_loses_no_other(run, file_with):
    collection, good = file_with("A_\nB\nBw\n", "g.g6"), file_with(PATH)
    status, out, err = run("count", collection, good.with_name("missing"), good)
    assert (status, out) == (2, "3\n\n4\n\n4\n")
    assert "line 2" in err
    assert "missing" in err
    lines = run("count", collection, "--output", "json")[1].splitlines()
    assert ["error" in json.loads(line) for line in lines] == [False, True, False]
    assert run("sizes", good, good)[1].count("size,count") == 1


def test_explain_ends_with_the_count_and_refuses_outside_the_class(run):
    assert run("explain", PAPERS / "series-parallel.cnf", "--method", "series-parallel")[
        1
    ].endswith(" 38\n")
    assert run("explain", PAPERS / "series-parallel.cnf", "--method", "charges")[:2] == (2, "")


def test_generated_formulas_can_be_counted(run, file_with):
    assert run("count", file_with(run("generate", "torus", "4x4", "--shuffle")[1]))[1] == "743\n"


def test_models_end_quietly_when_the_reader_leaves(file_with):
    command = [sys.executable, "-m", "sharp2sat", "models", file_with("p cnf 80 0")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().endswith(b" 0\n")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
