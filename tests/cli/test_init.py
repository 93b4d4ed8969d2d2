from pathlib import Path

import pytest

import cbtso
from cbtso.io import shipped


@pytest.fixture
def family(tmp_path, monkeypatch):
    """Examples where a wheel keeps them: `child` extends `parent`."""
    folder = tmp_path / "package" / "examples"
    folder.mkdir(parents=True)
    (folder / "parent.yaml").write_text("# The parent.\nname: Parent\n")
    (folder / "child.yaml").write_text("# The child.\nextends: parent.yaml\n")
    monkeypatch.setattr(shipped, "_PACKAGE", folder.parent)


def test_the_starter_solves_as_it_is(cli):
    assert cli("init", "--json").data["files"] == ["starter.yaml"]
    assert cli("solve", "starter.yaml").exit_code == 0


@pytest.mark.parametrize("name", shipped.descriptions())
def test_every_example_is_described_and_loads_where_it_is_copied(cli, name):
    assert shipped.descriptions()[name]
    assert cli("init", name, "--out", "work/mine.yaml").exit_code == 0
    assert cbtso.load("work/mine.yaml").lines


def test_list(cli, family):
    assert cli("init", "--list").stdout == "child   The child.\nparent  The parent.\n"


def test_an_unknown_example_names_the_known_ones(cli, family):
    refused = cli("init", "nephew")
    assert refused.exit_code == 2
    assert "child, parent" in refused.stderr


def test_copies_what_the_example_extends(cli, family):
    assert cli("init", "child", "--json").data["files"] == ["child.yaml", "parent.yaml"]


def test_reuses_a_base_that_is_unchanged(cli, family):
    cli("init", "parent")
    assert cli("init", "child", "--json").data["files"] == ["child.yaml"]


@pytest.mark.parametrize("edited", ["child.yaml", "parent.yaml"])
def test_never_overwrites(cli, family, edited):
    Path(edited).write_text("my work")
    assert cli("init", "child").exit_code == 2
    assert {file.name: file.read_text() for file in Path().glob("*.yaml")} == {edited: "my work"}


def test_a_copy_cannot_take_the_name_of_its_base(cli, family):
    assert cli("init", "child", "--out", "parent.yaml").exit_code == 2
    assert not Path("parent.yaml").exists()


def test_a_place_that_cannot_be_written(cli, family):
    Path("taken").write_text("")
    assert "cannot be written" in cli("init", "child", "--out", "taken").stderr
