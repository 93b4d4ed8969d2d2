import signal
import threading
from datetime import timedelta

import pytest

import cbtso
from cbtso.core.control import Control
from cbtso.core.results import Result
from cbtso.io.timetable.reading import read_timetable
from cbtso.planning.search import search


@pytest.fixture
def found(shuttle, shuttle_timetable):
    return Result("feasible", read_timetable(shuttle_timetable, cbtso.load(shuttle)))


def test_solve_takes_a_path_and_gives_a_data_frame(shuttle):
    steps = []
    result = cbtso.solve(str(shuttle), progress=steps.append)
    assert (result.status, result.travel_time, result.vehicles) == ("optimal", 1320, {"S": 1})
    frame = result.timetable.to_frame()
    assert len(frame) == 12
    assert frame.arrival[1] - frame.departure[0] == timedelta(minutes=2)
    assert steps[-1] == "Auditing the timetable"


def test_load_applies_overrides(shuttle):
    network = cbtso.load(shuttle, {"defaults.dwell": "1min"})
    assert cbtso.solve(network).travel_time == 1320 + 4 * 30


def test_load_raises_input_error(tmp_path):
    with pytest.raises(cbtso.InputError, match=r"absent\.yaml"):
        cbtso.load(tmp_path / "absent.yaml")


def test_check_without_a_timetable_searches_for_one(shuttle):
    assert cbtso.check(shuttle).timetable is not None
    too_few = {"lines.S.fleet": "1", "lines.S.service[0].every": "10min"}
    assert cbtso.check(cbtso.load(shuttle, too_few)).status == "infeasible"


def test_check_audits_a_file_or_a_timetable(shuttle, shuttle_timetable, found):
    assert cbtso.check(shuttle, shuttle_timetable).status == "valid"
    stricter = cbtso.load(shuttle, {"defaults.dwell": "1min"})
    assert {each.rule for each in cbtso.check(stricter, found.timetable).violations} == {"dwell"}


def test_safety_only_needs_a_timetable(shuttle):
    with pytest.raises(ValueError, match="needs a timetable"):
        cbtso.check(shuttle, safety_only=True)


def test_a_timetable_that_fails_the_audit_is_withheld(shuttle, found, monkeypatch):
    monkeypatch.setattr("cbtso.solver.optimise", lambda *_, **__: found)
    result = cbtso.solve(cbtso.load(shuttle, {"defaults.dwell": "1min"}))
    assert (result.status, result.timetable) == ("unknown", None)
    assert "dwell" in result.notes[0]


def test_ctrl_c_stops_the_solver_and_keeps_its_best(shuttle, found, monkeypatch):
    def optimise_until_stopped(network, control, **_):
        stopped = threading.Event()
        with control.stoppable(stopped.set):
            stopped.wait(0.1)
            signal.raise_signal(signal.SIGINT)
            assert stopped.wait(10)
        return found

    monkeypatch.setattr("cbtso.solver.optimise", optimise_until_stopped)
    result = cbtso.solve(shuttle)
    assert result.interrupted
    assert result.timetable == found.timetable


def test_a_stop_is_repeated_for_a_solver_that_starts_later(shuttle, monkeypatch):
    def start_late(network, control, **_):
        control.stop()
        stopped = threading.Event()
        with control.stoppable(stopped.set):
            assert stopped.wait(10)
        return Result("unknown")

    monkeypatch.setattr("cbtso.solver.optimise", start_late)
    assert search(cbtso.load(shuttle), Control()).interrupted
