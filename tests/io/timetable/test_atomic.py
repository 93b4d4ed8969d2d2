import errno
import os
from pathlib import Path

import pytest

from cbtso.core.errors import InputError
from cbtso.io.atomic import write_files

OLD = {"a.csv": b"old a", "c.xlsx": b"old c"}


@pytest.fixture
def new(tmp_path):
    """Three files to write, of which the first and the last exist."""
    for name, content in OLD.items():
        (tmp_path / name).write_bytes(content)
    return {tmp_path / name: b"new" for name in ("a.csv", "b.json", "c.xlsx")}


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fail_to_replace(monkeypatch, name, error):
    replace = Path.replace

    def failing(self, target):
        if target.name == name:
            raise error
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", failing)


def no_links(*_):
    raise OSError(errno.EPERM, "Operation not permitted")


def test_replaces_every_file_and_leaves_nothing_else(tmp_path, new):
    write_files(new)
    assert held(tmp_path) == {"a.csv": b"new", "b.json": b"new", "c.xlsx": b"new"}


def test_makes_the_folder(tmp_path):
    write_files({tmp_path / "x" / "y" / "a": b"1"})
    assert held(tmp_path / "x" / "y") == {"a": b"1"}


@pytest.mark.parametrize("links", [True, False])
def test_a_file_held_open_undoes_those_before_it(tmp_path, new, monkeypatch, links):
    if not links:
        monkeypatch.setattr(Path, "hardlink_to", no_links)
    fail_to_replace(monkeypatch, "c.xlsx", PermissionError(errno.EACCES, "Access is denied"))
    with pytest.raises(InputError, match=r"c\.xlsx: cannot be written: it is open in another"):
        write_files(new)
    assert held(tmp_path) == OLD


def test_an_interrupt_undoes_the_swap(tmp_path, new, monkeypatch):
    fail_to_replace(monkeypatch, "c.xlsx", KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_files(new)
    assert held(tmp_path) == OLD


def test_a_full_disk_keeps_the_old_files(tmp_path, new, monkeypatch):
    room = [None, None]

    def fsync(_):
        if not room:
            raise OSError(errno.ENOSPC, "No space left on device")
        room.pop()

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match=r"c\.xlsx: cannot be written: the disk is full"):
        write_files(new)
    assert held(tmp_path) == OLD


@pytest.mark.parametrize(
    ("lock", "program"), [("~$c.xlsx", "Excel"), (".~lock.c.xlsx#", "LibreOffice")]
)
def test_a_lock_file_stops_the_write(tmp_path, new, lock, program):
    (tmp_path / lock).touch()
    with pytest.raises(InputError, match=f"is open in {program}") as caught:
        write_files(new)
    assert lock in caught.value.problems[0].fix
    assert held(tmp_path) == OLD | {lock: b""}


def test_a_file_where_the_folder_should_be_is_one_problem(tmp_path):
    (tmp_path / "out").touch()
    with pytest.raises(InputError, match="is a file, not a folder") as caught:
        write_files({tmp_path / "out" / "day" / name: b"" for name in "ab"})
    assert len(caught.value.problems) == 1


def test_a_folder_where_a_file_should_be(tmp_path):
    (tmp_path / "a").mkdir()
    with pytest.raises(InputError, match="is a folder, not a file"):
        write_files({tmp_path / "a": b""})
