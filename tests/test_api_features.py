"""Python does what the commands do, also for a network that has no file."""

import copy
import zipfile

import pytest

import cbtso
from cbtso.cli import main

SHUTTLE = {
    "format": 1,
    "name": "Shuttle",
    "timezone": "Europe/Zurich",
    "agency": {"name": "Rail", "url": "https://example.org"},
    "stations": [{"id": "A", "lat": 47.0, "lon": 8.0}, {"id": "B", "lat": 47.1, "lon": 8.0}],
    "sections": [{"from": "A", "to": "B", "run": "10min"}],
    "lines": [
        {
            "id": "S",
            "route": ["A", "B"],
            "fleet": 2,
            "service": [{"start": "06:00", "end": "07:00", "every": "15min"}],
        }
    ],
}


def shuttle(**line):
    mapping = copy.deepcopy(SHUTTLE)
    mapping["lines"][0] |= line
    return cbtso.from_dict(mapping)


@pytest.fixture(scope="module")
def solved():
    return cbtso.solve(shuttle())


def test_a_dictionary_is_solved_and_written(solved, tmp_path):
    assert (solved.status, solved.travel_time) == ("optimal", 8 * 600)
    written = {path.name for path in solved.write(tmp_path)}
    assert written == {"timetable.csv", "timetable.xlsx", "timetable.json", "report.html"}
    assert cbtso.check(shuttle(), tmp_path / "timetable.xlsx").status == "valid"


def test_a_dictionary_gets_the_errors_of_a_file():
    with pytest.raises(cbtso.InputError) as raised:
        shuttle(route=["A", "X"], pool=object())
    assert [each.path for each in raised.value.problems] == ["lines.S.pool"]
    with pytest.raises(cbtso.InputError, match="unknown station 'X'"):
        shuttle(route=["A", "X"])


def test_a_dictionary_gets_repairs_and_nothing_to_write(tmp_path):
    result = cbtso.solve(shuttle(fleet=1))
    assert {"lines.S.fleet": "2"} in [repair.set for repair in result.repairs]
    with pytest.raises(ValueError, match="no timetable"):
        result.write(tmp_path)


def test_a_dictionary_is_swept_in_other_processes():
    cases = cbtso.sweep(shuttle(), {"lines.S.fleet": ["1", "2"]})
    assert [case["status"] for case in cases] == ["infeasible", "optimal"]


def test_capacity_and_stability_write_their_files(solved, tmp_path):
    capacity = cbtso.capacity(shuttle(), solved.timetable)
    stability = cbtso.stability(shuttle(), solved.timetable, days=10)
    written = [*capacity.write(tmp_path), *stability.write(tmp_path)]
    assert [path.name for path in written] == ["capacity.xlsx", "stability.html"]
    assert all(path.stat().st_size for path in written)


def test_a_replan_differs_from_the_plan_by_the_delay(solved):
    late = cbtso.replan(shuttle(), solved.timetable, now="06:00", delays=["S-008@B=1min"])
    difference = cbtso.diff(solved.timetable, late.timetable)
    assert [match.new.id for match in difference.moved] == ["S-008"]
    assert difference.to_json()["same"] is False


def test_a_feed_goes_out_and_comes_back(solved, tmp_path):
    (feed,) = cbtso.export_gtfs(shuttle(), solved.timetable).write(tmp_path / "feed.zip")
    assert "stop_times.txt" in zipfile.ZipFile(feed).namelist()
    assert len(cbtso.import_gtfs(feed).published.trips) == 8


def test_verbose_logs_the_search(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for arguments in (["init"], ["check", "starter.yaml", "--verbose"]):
        with pytest.raises(SystemExit, match="0"):
            main(arguments)
    assert "CP-SAT" in capsys.readouterr().err
