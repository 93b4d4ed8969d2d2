"""Networks and days of every shape. `solve` audits each timetable that it returns."""

import pytest

import cbtso
from cbtso.core.control import Control
from cbtso.planning.search import search
from tests.solver.railways import band, departures, gaps, line, optimum, solve, trip, trips
from tests.support import INSTANCES

DESIGN_DAY = INSTANCES / "addis_ababa_round_trips.yaml"
cases = pytest.mark.parametrize


def test_different_intervals_on_one_trunk():
    """The intervals share a factor of 300 s, which holds two headways: 24 + 16 trips of 630 s."""
    result = solve(
        line("X", "ABC", band(end="8:00")), line("Y", "ABD", band("6:00", "8:00", "15min"))
    )
    assert optimum(result) == 40 * 630
    assert [pattern.period for pattern in result.patterns] == [1800]


def test_intervals_that_cannot_share_a_trunk():
    """Trains every 10 and 9 minutes come within 30 s of each other once in 90 minutes."""
    x, y = line("X", "AB", band(end="9:00")), line("Y", "AB", band(end="9:00", every="9min"))
    assert optimum(solve(x, y)) is None


def test_an_interval_that_is_no_whole_second():
    """Seven an hour are 514.3 s apart, and repeat after an hour."""
    service = {"start": "6:00", "end": "8:00", "per_hour": 7}
    times = departures(solve(line("X", "AB", service)), "X")
    assert set(gaps(times)) == {514, 515}
    assert times[7:] == [time + 3600 for time in times[:7]]


def test_a_common_period_longer_than_the_band():
    """Every 20 and 21 minutes would clash within 7 hours, but three of each drift only 120 s."""
    result = solve(line("X", "AB", band(every="20min")), line("Y", "AB", band(every="21min")))
    assert optimum(result) == 12 * 300


def test_a_ring():
    """A lap takes 960 s and a turn 300 s, which is just over two intervals."""
    result = solve(line("X", "ABCA", one_way=True))
    assert (optimum(result), result.vehicles) == (6 * 960, {"X": 3})


def test_a_route_that_reverses():
    """Four runs and three stops, of which the one at C reverses the train."""
    result = solve(line("X", "ABCBD", dwells={"C": "2min"}))
    assert optimum(result) == 12 * (1200 + 30 + 120 + 30)


@cases(("tracks", "best"), [(4, 1440), (2, None)])
def test_an_express_overtakes(tracks, best):
    """Y passes B at 420 and X waits there from 300 to 540: 840 + 600.

    Behind X, which stops for 200 s, Y would pass at 620. That is more than it may lose.
    """
    x, y = trip("X", "ABC", 0, dwells={"B": "200s"}), trip("Y", "ABC", 120, skip=["B"])
    assert optimum(solve(x, y, stations={"B": {"tracks": tracks}})) == best


@cases(("every", "best"), [("11min", 3000), ("10min", None)])
def test_single_track(every, best):
    """The section is taken for 300 + 30 s each way, so for 660 s of each interval."""
    x = line("X", "AB", band(end="6:55", every=every))
    assert optimum(solve(x, track={"run": "300s", "tracks": 1})) == best


def test_runs_longer_than_the_period():
    """A vehicle is ready again after 2 * (1500 + 300) s, which is six intervals."""
    result = solve(line("X", "AB", band(end="8:00")), track={"run": "25min"})
    assert (optimum(result), result.vehicles) == (24 * 1500, {"X": 6})


def test_service_past_midnight():
    result = solve(line("X", "AB", band("23:00", "1:00", "30min"), first=["23:10", "23:10"]))
    assert [each.departure / 60 for each in trips(result, "X")] == [1390, 1420, 1450, 1480]


def test_a_break_in_service():
    """No gap is limited across the break, and the same two vehicles work both bands."""
    result = solve(line("X", "AB", band(), band("9:00", "10:00")))
    assert [time // 3600 for time in departures(result, "X")] == [0] * 6 + [3] * 6
    assert result.vehicles == {"X": 2}


def test_empty_runs():
    result = solve(line("X", "AB", band(end="6:20", empty="out"), band("6:20", "6:40")))
    assert [each.kind for each in trips(result, "X")] == ["empty"] * 2 + ["service"] * 2
    assert [each.kind for each in trips(result, "X", "Inbound")] == ["service"] * 4


@cases(("pool", "vehicles"), [({"pool": "P"}, 2), ({}, 12)])
def test_one_way_lines_share_a_pool(pool, vehicles):
    """A run and a turn take one interval, so two vehicles can shuttle. Alone, none comes back."""
    result = solve(line("X", "AB", one_way=True, **pool), line("Y", "BA", one_way=True, **pool))
    assert len({each.vehicle for each in result.timetable.trips}) == vehicles


@cases(("station", "vehicles"), [({"depot": False}, 3), ({}, 2)])
def test_vehicles_that_wait_outside_a_depot_take_tracks(station, vehicles):
    """Two vehicles come back before a break. With one track, only one stays for the two trips."""
    x = line("X", "AB", band(end="6:20"), band("8:00", "8:20"))
    assert solve(x, stations={"A": {"tracks": 1, **station}}).vehicles == {"X": vehicles}


def test_a_short_peak_needs_fewer_vehicles_than_its_pattern():
    """Every 5 minutes for ever would need 3600 / 300 = 12. The whole day has 2 + 3 trains."""
    x = line("X", "AB", band(every="30min"), band("7:00", "7:15", "5min"), fleet=5)
    assert optimum(solve(x, track={"run": "25min"})) == 10 * 1500


def test_the_same_input_gives_the_same_timetable():
    bands = band(end="8:00"), band("8:00", "9:00", "6min"), band("9:00", "11:00", "15min")
    first, second = (solve(line("X", "ABC", *bands), line("Y", "DBC", *bands)) for _ in range(2))
    assert first.timetable.trips
    assert first.timetable == second.timetable


# Whole days from both ends take too long for the suite. `benchmarks.both_ends` solves them.
SMALL = ["starter", "single_track", "overtaking", "nong_nam_khun"]


@cases("name", SMALL)
def test_every_small_shipped_instance_solves(name):
    result = cbtso.solve(INSTANCES / f"{name}.yaml")
    assert result.status in ("optimal", "feasible"), result.notes
    assert result.lower_bound <= result.travel_time


def test_the_design_day():
    result = cbtso.solve(DESIGN_DAY)
    assert len(result.timetable.trips) == 592
    assert 1_603_136 <= result.lower_bound <= result.travel_time <= 1_603_136 + 2_167
    assert {pattern.status for pattern in result.patterns} == {"optimal"}


def test_a_stopped_search_claims_nothing():
    control = Control()
    control.stop()
    result = search(cbtso.load(DESIGN_DAY), control)
    assert (result.status, result.timetable, result.interrupted) == ("unknown", None, True)
