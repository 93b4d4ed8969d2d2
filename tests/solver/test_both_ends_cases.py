"""The instances in service/, each of which states its right answer in its first line."""

from pathlib import Path

import pytest

import cbtso
from cbtso import solver
from cbtso.core.control import Control
from tests.solver.both_ends import audited, empties, leaving, solve, vehicles
from tests.solver.railways import band, gaps, line

CASES = Path(__file__).parent / "service"


def case(name):
    instance = cbtso.load(CASES / f"{name}.yaml")
    return audited(getattr(instance, "network", instance))


def service(result):
    return [trip for trip in result.timetable.trips if trip.kind == "service"]


def calls_at(result, station, direction):
    trips = (trip for trip in service(result) if trip.direction == direction)
    return [call for trip in trips for call in trip.calls if call.station == station]


def test_the_far_end_gets_its_first_vehicles_empty():
    """23 min with stops and 20 without. Two go out empty, and two come home empty."""
    x = line("X", "ABCDE", band("5:00", "23:00"))
    result = solve(x, defaults={"dwell": "60s"})
    assert (len(result.timetable.trips), vehicles(result)) == (220, 6)
    assert empties(result) == ["AE", "AE", "EA", "EA"]
    assert result.travel_time == (216 * 23 + 4 * 20) * 60


def test_arrive_by():
    assert 7.75 * 3600 in [call.arrival for call in calls_at(case("arrive_by"), "E", "Outbound")]


def test_both_ends():
    result = case("both_ends")
    assert leaving(result, "A") == leaving(result, "E") == list(range(-60, 17 * 60, 10))
    assert (empties(result), vehicles(result)) == ([], 6)


def test_last_departure():
    assert leaving(case("last_departure"), "A") == list(range(-60, 17 * 60 + 1, 20))


def test_mid_depot():
    result = case("mid_depot")
    ends = {}
    for trip in sorted(result.timetable.trips, key=lambda trip: trip.departure):
        ends.setdefault(trip.vehicle, [trip.calls[0].station, None])[1] = trip.calls[-1].station
    assert list(ends.values()) == [["C", "C"]] * 12


def test_peak_stretched():
    result = case("peak_stretched")
    for end in "AE":
        assert gaps([time for time in leaving(result, end) if 0 <= time < 60]) == [5] * 11


def test_runs_by_time():
    result = case("runs_by_time")
    for trip in service(result):
        assert trip.arrival - trip.departure == 1290 + 240 * (trip.departure >= 7 * 3600)
    assert max(gaps(leaving(result, "A")) + gaps(leaving(result, "E"))) == 10


def test_short_turn():
    result = case("short_turn")
    assert sorted(len(trip.calls) for trip in result.timetable.trips) == [3] * 12 + [5] * 24
    assert empties(result) == []
    for station, direction in (("A", "Outbound"), ("C", "Inbound")):
        times = sorted(call.departure for call in calls_at(result, station, direction))
        assert gaps([time for time in times if 16 * 3600 <= time < 18 * 3600]) == [600] * 11


def test_skip_one_direction():
    result = case("skip_one_direction")
    for direction, dwell in (("Outbound", 30), ("Inbound", 0)):
        assert {x.departure - x.arrival for x in calls_at(result, "C", direction)} == {dwell}


def test_stub_terminus():
    instance = cbtso.load(CASES / "stub_terminus.yaml")
    with pytest.raises(solver.NoTimetable):
        solver.optimise(getattr(instance, "network", instance), Control())


def test_terminal_loop():
    result = case("terminal_loop")
    assert vehicles(result) == 4
    assert len(calls_at(result, "Bsouth", "Inbound")) >= 56


def test_walking_transfer():
    result = case("walking_transfer")
    onward = [call.departure for call in calls_at(result, "B2", "Outbound")]
    arrivals = [call.arrival for call in calls_at(result, "B", "Outbound")]
    assert sum(any(300 <= x - arrival <= 540 for x in onward) for arrival in arrivals) >= 8


def test_whole_minutes():
    result = case("whole_minutes")
    assert all(trip.departure % 60 == 0 for trip in service(result))
    for id in ("R1", "R2"):
        times = leaving(result, "A", id)
        assert len({time % 30 for time in times if not 60 <= time < 180}) == 1
