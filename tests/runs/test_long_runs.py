"""Progress, checkpoints and verification."""

import errno
import functools
import itertools
import json
import logging
import os
import shutil
from fractions import Fraction
from pathlib import Path

import pytest
from support import dimacs, lattice, random_formula, random_graph

import sharp2sat as s2
from sharp2sat._base.progress import Progress
from sharp2sat._engines import table_parts
from sharp2sat._engines.tables import Tables
from sharp2sat._runs import sharing
from sharp2sat._runs.executor import count_part

GRID = lattice(12, 12)
GRID_COUNT = 162481813349792588536582997
DENSE = random_graph(60, 350, 1)


@pytest.fixture
def small_parts(monkeypatch):
    """Cuts even quick pieces."""
    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-7)
    monkeypatch.setattr(table_parts, "_SECONDS_PER_PART", 0)


def records(folder):
    return sorted(folder.glob("part-*.json"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("method", ["tables", "search", "symmetry"])
def test_parts_add_up_on_random_formulas(method, small_parts, tmp_path):
    for seed in range(150):
        variables, clauses = random_formula(seed, 11)
        formula = s2.Formula(clauses, variables)
        options = {"fugacity": Fraction(-3, 2)} if seed % 2 else {}
        parted = s2.count(
            formula, method=method, checkpoint=tmp_path / str(seed), verify=True, **options
        )
        assert parted == s2.count(formula, **options), seed
    assert len(list(tmp_path.glob("*/part-*"))) > 100


@pytest.mark.parametrize("method", ["tables", "search", "symmetry"])
def test_marginals_in_parts_on_random_formulas(method, small_parts, tmp_path):
    def outcome(formula, **options):
        try:
            return s2.marginals(formula, **options)
        except s2.InputError as error:
            return error.cause

    for seed in range(90):
        variables, clauses = random_formula(seed, 11)
        formula = s2.Formula(clauses, variables)
        options = {"size": variables // 2 if seed % 3 else None}
        if seed % 2 and variables:
            options["weights"] = {1: Fraction(-3, 2), -1: 4}
        parted = outcome(formula, method=method, checkpoint=tmp_path / str(seed), **options)
        assert parted == outcome(formula, **options), seed


@pytest.mark.parametrize(
    "ask",
    [functools.partial(s2.marginals, size=30), functools.partial(s2.sample, size=30, seed=1)],
)
def test_a_question_of_one_size_goes_on_from_its_parts(ask, small_parts, tmp_path, monkeypatch):
    expected = ask(GRID)
    assert ask(GRID, checkpoint=tmp_path) == expected
    parts, counted = records(tmp_path), []
    parts[0].unlink()
    monkeypatch.setattr(sharing, "count_part", lambda *part: counted.append(1) or count_part(*part))
    assert ask(GRID, checkpoint=tmp_path) == expected
    assert (len(counted), records(tmp_path)) == (1, parts)


def test_marginals_of_cliques_take_a_checkpoint(tmp_path):
    cliques = s2.cliques([(i, i + step) for i in range(60) for step in (1, 2)])
    assert s2.marginals(cliques, size=2, checkpoint=tmp_path) == s2.marginals(cliques, size=2)


def test_samples_of_all_sizes_refuse_a_checkpoint(tmp_path):
    with pytest.raises(s2.InputError, match="only together with a size"):
        s2.sample(GRID, checkpoint=tmp_path)


@pytest.mark.parametrize(("clauses", "fugacity"), [(GRID, -3), (DENSE, None)])
def test_a_stopped_run_goes_on_from_its_parts(
    clauses, fugacity, small_parts, tmp_path, monkeypatch
):
    count = functools.partial(s2.count, clauses, fugacity=fugacity, threads=1)

    def stop(done):
        if done > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        count(checkpoint=tmp_path, progress=stop)
    kept, counted = records(tmp_path), []
    monkeypatch.setattr(sharing, "count_part", lambda *part: counted.append(1) or count_part(*part))
    assert count(checkpoint=tmp_path) == count()
    assert 0 < len(kept) == len(records(tmp_path)) - len(counted)


def test_damaged_files_are_made_again(small_parts, tmp_path):
    expected = s2.count(GRID, fugacity=-3)
    assert s2.count(GRID, fugacity=-3, checkpoint=tmp_path) == expected
    whole = contents(tmp_path)
    first, second, *_ = records(tmp_path)
    first.write_text(first.read_text().replace('"value":"0x', '"value":"0x1'))
    second.write_bytes(b"\xff\0")
    assert s2.count(GRID, fugacity=-3, checkpoint=tmp_path) == expected
    (tmp_path / "sharp2sat-manifest.json").write_bytes(whole["sharp2sat-manifest.json"][:50])
    assert s2.count(GRID, fugacity=-3, checkpoint=tmp_path) == expected
    assert contents(tmp_path) == whole


@pytest.mark.parametrize("with_manifest", [True, False])
def test_another_questions_folder_is_left_alone(with_manifest, small_parts, tmp_path):
    s2.count(GRID, checkpoint=tmp_path)
    if not with_manifest:
        (tmp_path / "sharp2sat-manifest.json").unlink()
    before = contents(tmp_path)
    for clauses, options in [(GRID[1:], {}), (GRID, {"assume": [1]}), (GRID, {"fugacity": 2})]:
        with pytest.raises(s2.InputError, match="another formula"):
            s2.count(clauses, checkpoint=tmp_path, **options)
    assert contents(tmp_path) == before


def test_a_later_format_is_refused(tmp_path):
    s2.count([(1, 2)], checkpoint=tmp_path)
    manifest = tmp_path / "sharp2sat-manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"version": 3}))
    with pytest.raises(s2.InputError, match="later release"):
        s2.count([(1, 2)], checkpoint=tmp_path)


def test_a_stored_checkpoint_of_version_1_opens(tmp_path, monkeypatch):
    """Half of its parts are finished. It must open without planning, in every later release."""
    folder = shutil.copytree(Path(__file__).parents[1] / "checkpoint-v1", tmp_path / "folder")
    before = contents(folder)
    monkeypatch.setattr("sharp2sat._questions.pipeline.Reduced", type("NoPlanning", (), {}))
    clauses = [*lattice(4, 4), *((-a, -b) for a, b in itertools.combinations(range(17, 22), 2))]
    assert s2.count(clauses, checkpoint=folder) == 1234 * 6
    assert before.items() < contents(folder).items()


STORED = {
    "sizes": (s2.count_by_size, lattice(9, 9), {"weights": {1: "0.3"}}),
    "marginals": (s2.marginals, lattice(9, 9), {"fugacity": 1000}),
    "one-size": (s2.marginals, lattice(9, 9), {"size": 20}),
    "pairs": (s2.count, s2.Formula(lattice(4, 4), pair_weights={(1, 16): 3, (2, -9): "0.5"}), {}),
    "ising": (s2.count, s2.ising({1: 0.3}, dict.fromkeys(lattice(4, 4), 1)), {"exact": False}),
}


@pytest.mark.parametrize("name", STORED)
def test_stored_checkpoints_of_other_questions_open(name, tmp_path):
    """Each lacks one of its parts. The others must serve in every later release."""
    ask, formula, options = STORED[name]
    folder = shutil.copytree(Path(__file__).parents[1] / "checkpoint-v2" / name, tmp_path / name)
    before = contents(folder)
    assert ask(formula, checkpoint=folder, **options) == ask(formula, **options)
    assert before.items() < contents(folder).items()
    assert len(contents(folder)) == len(before) + 1


def test_a_full_disk_loses_nothing(small_parts, tmp_path, monkeypatch):
    writes = itertools.count()

    def fsync(descriptor):
        if next(writes) >= 4:  # The manifest is written twice.
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(s2.LimitError, match="No space"):
            s2.count(DENSE, checkpoint=tmp_path, threads=1)
    assert len(contents(tmp_path)) == 3
    assert s2.count(DENSE, checkpoint=tmp_path) == s2.count(DENSE)


def test_progress_rises_to_one(small_parts, tmp_path):
    for options in ({}, {"checkpoint": tmp_path}, {"verify": True}):
        seen = []
        s2.count(GRID, progress=seen.append, **options)
        assert seen == sorted(seen)
        assert seen[-1] == 1


def test_the_bar_stays_on_standard_error(small_parts, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("sharp2sat._base.progress._BAR_DELAY", 0)
    s2.count(GRID, progress=True, checkpoint=tmp_path)
    out, err = capsys.readouterr()
    assert not out
    assert "left" in err


def test_a_finished_bar_reaches_its_total(monkeypatch):
    """A notebook shows one that stops short as a failure."""
    monkeypatch.setattr("sharp2sat._base.progress._BAR_DELAY", 0)
    progress = Progress(True)
    progress(0.5)
    bar = progress._bar
    progress(1)
    progress.close()
    assert bar.n == bar.total


def test_a_hopeless_run_says_so_with_the_need_and_advice(monkeypatch):
    monkeypatch.setattr("sharp2sat._planner.pieces._SHARE_OF_TIMEOUT", 0.002)  # Plan briefly.
    with pytest.raises(s2.LimitError, match=r"out of reach.*needs.*bounds"):
        s2.plan(lattice(36, 36), timeout=1000).count(timeout=1)


def test_verification_reports_its_prime_and_fails_loudly(run, file_with, monkeypatch, caplog):
    with caplog.at_level(logging.INFO, "sharp2sat"):
        assert s2.count(s2.Formula(GRID, weights={1: "0.3"}, show=range(1, 140)), verify=True)
    assert "prime" in caplog.text
    path = file_with(dimacs(144, GRID))
    assert (
        int(json.loads(run("count", path, "--verify", "--output", "json")[1])["verifying_prime"])
        > 2**60
    )
    monkeypatch.setattr(Tables, "count", lambda *_: GRID_COUNT + 1)
    status, out, err = run("count", path, "--verify")
    assert (status, out) == (1, "")
    assert "VERIFICATION FAILED" in err


def test_other_programs_files_in_the_folder_are_untouched(tmp_path):
    theirs = {"manifest.json": b'[{"name": "mine"}]', "part-1.json": b"// notes"}
    for name, content in theirs.items():
        (tmp_path / name).write_bytes(content)
    for assume in ([1, -3], [-3, 1]):
        assert s2.count(GRID, checkpoint=tmp_path, assume=assume) == s2.count(GRID, assume=assume)
    assert theirs.items() < contents(tmp_path).items()


def test_a_count_survives_a_verification_that_gives_up(monkeypatch):
    def give_up(*_):
        raise s2.LimitError("no answer")

    monkeypatch.setattr(Tables, "count_modulo", give_up)
    with pytest.raises(s2.LimitError, match=f"{GRID_COUNT}, but is not verified"):
        s2.count(GRID, verify=True)


def test_branches_are_parts(tmp_path):
    formula = s2.generate("planted", (850, 1700), seed=7)
    assert s2.count(formula, checkpoint=tmp_path) == s2.count(formula, method="search")
    assert len(records(tmp_path)) > 1


def test_a_term_that_proves_long_gets_parts_of_its_own(small_parts, monkeypatch, tmp_path):
    formula, counted = s2.generate("gnp", "50x20", seed=3), []
    expected = s2.count(formula)

    def stop_after_a_few(*part):
        if len(counted) == 3:
            raise KeyboardInterrupt
        monkeypatch.setattr(sharing, "_LONGEST_PART", 300 if counted else 1e-7)
        monkeypatch.setattr(sharing, "_USUAL_PARTS", 4)
        counted.append(part)
        return count_part(*part)

    monkeypatch.setattr(sharing, "count_part", stop_after_a_few)
    with pytest.raises(KeyboardInterrupt):
        s2.count(formula, method="symmetry", checkpoint=tmp_path, threads=1)
    monkeypatch.setattr(sharing, "count_part", count_part)
    assert not records(tmp_path)
    assert len(list(tmp_path.glob("cut-*/part-*"))) == 2
    assert s2.count(formula, method="symmetry", checkpoint=tmp_path) == expected


def test_parts_outlast_another_process_that_begins_and_saves_none(
    small_parts, monkeypatch, tmp_path
):
    def beside_another(*part):
        if not records(tmp_path):
            (tmp_path / "sharp2sat-manifest.json").write_text("{}")
        return count_part(*part)

    monkeypatch.setattr(sharing, "count_part", beside_another)
    expected = s2.count(DENSE, method="search", checkpoint=tmp_path, threads=1)
    monkeypatch.setattr(sharing, "count_part", None)
    assert s2.count(DENSE, method="search", checkpoint=tmp_path) == expected


def test_a_checkpoint_with_an_impossible_name_is_bad_input(tmp_path):
    with pytest.raises(s2.InputError, match="cannot be read"):
        s2.count([(1, 2)], checkpoint=tmp_path / ("a" * 300))
