"""Tables that are kept between two steps."""

import errno
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import dimacs, lattice, random_graph

import sharp2sat as s2
from sharp2sat._runs import sharing, snapshots
from sharp2sat._runs.checkpoint import Checkpoint
from sharp2sat._runs.snapshots import FileSnapshots

GRID = lattice(12, 12)
GRID_COUNT = 162481813349792588536582997


@pytest.fixture
def reads(monkeypatch):
    """Even quick tables are kept after every step. Lists the sizes of those that are read back."""
    sizes, read = [], FileSnapshots.read
    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-7)
    monkeypatch.setattr(os, "fsync", lambda _: None)
    monkeypatch.setattr(FileSnapshots, "due", lambda _: True)
    monkeypatch.setattr(FileSnapshots, "read", lambda s, x: sizes.append(len(x)) or read(s, x))
    return sizes


def stopped_after(writes, count, monkeypatch):
    """The count, or None."""
    write, done = FileSnapshots.write, itertools.count(1)

    def stopping(*arguments):
        write(*arguments)
        if next(done) == writes:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(FileSnapshots, "write", stopping)
        try:
            return count()
        except KeyboardInterrupt:
            return None


@pytest.mark.parametrize("fugacity", [None, "7/3", -2])
@pytest.mark.parametrize("clauses", [lattice(6, 7), random_graph(40, 75, 1)])
def test_a_run_goes_on_after_every_step(clauses, fugacity, reads, tmp_path, monkeypatch):
    plan, stops = s2.plan(clauses, method="tables"), 0
    while not (
        count := stopped_after(
            1, lambda: plan.count(fugacity=fugacity, checkpoint=tmp_path), monkeypatch
        )
    ):
        stops += 1
    assert count == s2.count(clauses, fugacity=fugacity, method="search")
    assert len(reads) >= stops > 10
    assert not list(tmp_path.glob("*tables-*"))


def test_a_run_goes_on_across_a_mirror(reads, tmp_path, monkeypatch):
    formula = s2.generate("grid", 27)
    plan = s2.plan(formula)
    assert "a mirror" in str(plan)
    while not (count := stopped_after(47, lambda: plan.count(checkpoint=tmp_path), monkeypatch)):
        pass
    assert reads
    assert count == plan.count()


@pytest.mark.filterwarnings("ignore:the tables in .* need more memory")
def test_a_run_that_goes_on_with_less_memory_still_keeps_its_work(reads, tmp_path, monkeypatch):
    plan = s2.plan(lattice(20, 30), method="tables")
    stopped_after(5, lambda: plan.count(checkpoint=tmp_path), monkeypatch)

    def tight():
        return plan.count(checkpoint=tmp_path, memory="2M")

    with pytest.warns(s2.InputWarning, match="need more memory"):
        assert not stopped_after(300, tight, monkeypatch)
    assert list(tmp_path.glob("cut-*/part-*"))
    monkeypatch.setattr(FileSnapshots, "due", lambda _: False)
    assert tight() == plan.count()
    assert reads


@pytest.mark.parametrize("damage", [lambda x: x[:-40], lambda x: x[:-40] + b"\7" + x[-39:]])
def test_damaged_tables_are_made_again(damage, reads, tmp_path, monkeypatch):
    stopped_after(40, lambda: s2.count(GRID, checkpoint=tmp_path), monkeypatch)
    (path,) = tmp_path.glob("tables-*")
    path.write_bytes(damage(path.read_bytes()))
    assert s2.count(GRID, checkpoint=tmp_path) == GRID_COUNT
    assert not reads


def test_a_disk_without_room_for_tables_does_not_stop_the_count(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(sharing, "_SHORTEST_PART", 1e-7)
    monkeypatch.setattr(snapshots, "_WORK_PER_SAVING", 1e-9)
    monkeypatch.setattr(FileSnapshots, "_replace", refuse)
    with pytest.warns(s2.InputWarning, match="cannot keep its tables.*No space") as caught:
        assert s2.count(GRID, checkpoint=tmp_path) == GRID_COUNT
    assert len(caught) == 1


@pytest.mark.parametrize(("name", "fugacity"), [("exact", 10**6), ("residues", -1000)])
def test_stored_tables_of_version_2_open(name, fugacity, reads, tmp_path):
    """They must be read, and not made again, in every later release."""
    folder = shutil.copytree(Path(__file__).parents[1] / "checkpoint-v2" / name, tmp_path / name)
    expected = s2.count(lattice(5, 5), fugacity=fugacity)
    assert s2.count(lattice(5, 5), fugacity=fugacity, checkpoint=folder) == expected
    assert reads


KILLED = """
import os, signal, sys, sharp2sat as s2
from sharp2sat._runs import snapshots
snapshots._WORK_PER_SAVING = 0
def progress(done):
    if done < 1 and any(name.endswith(".bin") for name in os.listdir(sys.argv[2])):
        os.kill(os.getpid(), signal.SIGKILL)
s2.count(s2.read(sys.argv[1]), checkpoint=sys.argv[2], progress=progress, threads=1)
"""


def test_the_command_goes_on_after_a_kill(run, file_with, tmp_path):
    path, folder = file_with(dimacs(676, lattice(26, 26))), tmp_path / "parts"
    folder.mkdir()
    killed = subprocess.run([sys.executable, "-c", KILLED, path, folder])
    assert killed.returncode == -signal.SIGKILL
    (tables,) = folder.glob("tables-*")
    assert json.loads(tables.read_bytes().partition(b"\n")[0])["top"] > 0
    assert run("count", path, "--checkpoint", folder)[:2] == run("count", path)[:2]
    assert not tables.exists()


def overtaken(other, monkeypatch):
    """Calls other() once, in the middle of the first saving of tables."""
    chunks, calls = FileSnapshots._chunks, itertools.count(1)

    def interleaved(snapshots, data):
        if next(calls) == 2:
            other()
        return chunks(snapshots, data)

    monkeypatch.setattr(FileSnapshots, "_chunks", interleaved)


def test_two_writers_of_one_part_do_not_share_a_file(reads, tmp_path, monkeypatch):
    def count():
        return s2.count(GRID, checkpoint=tmp_path)

    monkeypatch.setattr(Checkpoint, "remove_unfinished_tables", lambda _: None)
    overtaken(lambda: stopped_after(9, count, monkeypatch), monkeypatch)
    assert not stopped_after(10, count, monkeypatch)
    assert count() == GRID_COUNT
    assert reads  # The file that was renamed last is whole.


def test_a_run_that_starts_during_a_saving_does_no_harm(reads, tmp_path, monkeypatch):
    counts = []
    overtaken(lambda: counts.append(s2.count(GRID, checkpoint=tmp_path)), monkeypatch)
    assert [s2.count(GRID, checkpoint=tmp_path)] == counts == [GRID_COUNT]
    assert not list(tmp_path.glob("*tables-*"))


def test_the_tables_that_a_kill_left_unfinished_are_removed(tmp_path):
    for name in (".tables-0a-0-0-0.bin.tmp", ".tables-0a-0-0-0.bin.5f.tmp", ".notes.tmp"):
        (tmp_path / name).touch()
    assert s2.count(GRID, checkpoint=tmp_path) == GRID_COUNT
    assert [path.name for path in tmp_path.glob(".*")] == [".notes.tmp"]
