"""Whatever a release offered is still offered. Additions pass; removals and renames fail."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import cbtso
from tests.release import surface
from tests.release.surface import RELEASES, stored

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def each(part):
    """Runs a test once for each entry in one part of each release's `surface.json`."""
    cases = [
        pytest.param(release, name, then, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, then in stored(release)[part].items()
    ]
    return pytest.mark.parametrize(("release", "name", "then"), cases)


def lost(then, now):
    return sorted(set(then) - set(now))


@pytest.fixture
def folder(release, tmp_path, monkeypatch):
    """A copy of the release's files, as the current folder."""
    copy = shutil.copytree(release, tmp_path / "release")
    monkeypatch.chdir(copy)
    return copy


@each("commands")
def test_a_command_accepts_what_it_did_and_requires_no_more(release, name, then):
    now = surface.commands()[name]
    assert lost(then["accepts"], now["accepts"]) == []
    assert set(now["requires"]) <= set(then["requires"])


@each("runs")
def test_a_run_keeps_its_exit_code_keys_and_files(folder, name, then):
    now = surface.outcome(name)
    assert (now["exit"], now["status"]) == (then["exit"], then["status"])
    assert lost(then["keys"], now["keys"]) == []
    assert lost(then["files"], now["files"]) == []
    for file, fields in then["files"].items():
        assert lost(fields, now["files"][file]) == [], file
        if file.endswith(".csv"):
            assert now["files"][file][: len(fields)] == fields, "new columns go last"


@each_release
def test_the_routes_keep_their_statuses_and_keys(release, folder):
    pytest.importorskip("fastapi", reason="needs the web extra")
    now = surface.routes(folder)
    for route, then in stored(release)["routes"].items():
        assert now[route]["status"] == then["status"], route
        assert lost(then["keys"], now[route]["keys"]) == [], route


@each("functions")
def test_a_function_takes_what_it_did_and_requires_no_more(release, name, then):
    now = surface.parameters(name)
    assert now["positional"][: len(then["positional"])] == then["positional"]
    assert lost(then["named"], now["named"]) == []
    assert set(now["required"]) <= set(then["required"])


@each_release
def test_the_documented_attributes_are_there(release, folder):
    result = cbtso.solve("shuttle.yaml")
    too_few = {"lines.S.fleet": "1", "lines.S.service[0].every": "15min"}
    impossible = cbtso.check(cbtso.load("shuttle.yaml", too_few))
    audit = cbtso.check(cbtso.load("shuttle.yaml", {"defaults.speed": "20km/h"}), result.timetable)
    with ThreadPoolExecutor(1) as executor:
        sweep = cbtso.sweep("shuttle.yaml", {"defaults.speed": ["40km/h"]}, executor=executor)
    with pytest.raises(cbtso.InputError) as refused:
        cbtso.load("missing.yaml")
    samples = {
        "result": result,
        "pattern": result.patterns[0],
        "conflict": impossible.conflict[0],
        "repair": impossible.repairs[0],
        "timetable": result.timetable,
        "trip": result.timetable.trips[0],
        "call": result.timetable.trips[0].calls[0],
        "audit": audit,
        "violation": audit.violations[0],
        "sweep": sweep,
        "error": refused.value,
        "problem": refused.value.problems[0],
    }

    for kind, names in stored(release)["attributes"].items():
        assert [name for name in names if not hasattr(samples[kind], name)] == [], kind
    assert [type(case) for case in sweep] == [dict]
    header = (release / "shuttle" / "timetable.csv").read_text("utf-8").splitlines()[0]
    assert lost(header.split(","), result.timetable.to_frame().columns) == []
