"""The examples, the commands in the docs, and the help. Python snippets run as doctests."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import sharp2sat as s2
from sharp2sat._cli.commands import COMMANDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("hard_squares", "ring of 16: 1.503048"),
        ("fullerene", "60 atoms, 90 bonds\nMerrifield-Simmons index: 217727997152\n"),
        ("kekule", "12,500 Kekule structures\n30 bonds of order 11/25\n60 bonds of order 7/25\n"),
        ("rydberg", "array 0: 289 atoms"),
        ("magnetisation", "15 x 15 at temperature 2: 0.9119\ninfinite at temperature 2: 0.9113\n"),
        ("ontology", "X:5  score 0.9  marginal 0.590  exact"),
        ("air_time", "barn    83.3%"),
        ("configurator", "with motor: 4 left\n  included: motor, battery, rack, child seat\n"),
    ],
)
def test_worked_examples(name, expected, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT / "examples")
    runpy.run_path(ROOT / "examples" / f"{name}.py")
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_in_the_docs_run(page, run, tmp_path, monkeypatch):
    """A comment that is a number is the expected output. The cluster has tests of its own."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for line, comment in re.findall(
        r"^ *sharp2sat ([a-z]+ [^#\n]*)(?:# (.*))?$", text, re.MULTILINE
    ):
        command, _, target = line.partition(" > ")
        words = shlex.split(command)
        if words[0] not in COMMANDS or "--scheduler" in words:
            continue
        status, out, err = run(*words)
        assert status == 0, (line, err)
        if target:
            Path(target.strip()).write_text(out)
        if re.fullmatch(r"[\d/]+", comment):
            assert out.strip() == comment


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_transcripts_in_the_docs_are_true(page, run, tmp_path, monkeypatch):
    """They show standard output, and then standard error."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for command, shown in re.findall(r"^\$ sharp2sat (.*)\n((?:[^$`].*\n)*)", text, re.MULTILINE):
        status, out, err = run(*shlex.split(command))
        assert (status, out + err) == (0, shown), command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_in_the_docs_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in (re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in titles)


@pytest.mark.parametrize("name", s2.__all__)
def test_public_names_have_examples(name):
    assert ">>>" in getattr(s2, name).__doc__


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command, run):
    status, out, _ = run(command, "--help")
    assert status == 0
    assert f"example: sharp2sat {command}" in out


def test_the_version_is_the_same_everywhere(run):
    assert run("--version")[1] == f"sharp2sat {s2.__version__}\n"
    assert f"version: {s2.__version__}\n" in (ROOT / "CITATION.cff").read_text()
