"""Bands, windows, track and transfers on lines served from both ends. See railways.py for times.

Both ends are depots unless a test says otherwise, so that no empty trip is needed.
"""

from pathlib import Path

import pytest

import cbtso
from cbtso import solver
from cbtso.solver.component import components_of
from cbtso.solver.rolling.draft import Draft
from tests.solver.both_ends import depots, empties, leaving, solve
from tests.solver.railways import SIX, band, gaps, line, transfer

ENDS = depots("AC")
DAY = band(end="12:00", every="20min")


def times(result):
    return {(trip.line, trip.kind, trip.calls) for trip in result.timetable.trips}


def moved(result, usual):
    """When the trips that differ from the usual day's leave, in hours."""
    return [calls[0].departure / 3600 for _, _, calls in times(result) ^ times(usual)]


def works(start="8:30", end="9:30", **keys):
    return [{"between": ["A", "B"], "start": start, "end": end, **keys}]


def test_four_tracks_carry_two_lines_that_two_cannot():
    """Each line takes 3 min of every 5."""
    often, keys = band(end="6:30", every="5min"), {"defaults": {"headway": "3min"}}
    lines = line("X", "AB", often), line("Y", "AB", often, pair=2)
    result = solve(*lines, track={"run": "5min", "tracks": 4}, stations=depots("AB"), **keys)
    assert result.travel_time == 24 * 300
    with pytest.raises(solver.NoTimetable):
        solve(lines[0], line("Y", "AB", often), stations=depots("AB"), **keys)


def test_departures_are_counted_at_the_named_station():
    """B is 330 s from either end, so the first train leaves before the band starts."""
    x = line("X", "ABC", band(at="B"), pins=[{"departs": "6:00", "at": "B"}])
    result = solve(x, stations=ENDS)
    assert leaving(result, "A") == [-5.5, 4.5, 14.5, 24.5, 34.5, 44.5]
    assert result.travel_time == 12 * 630


def test_each_direction_has_its_own_hours():
    """The way back starts 20 min later, so the vehicles that went out work it."""
    x = line("X", "ABC", band(direction="Outbound"), band("6:20", "7:20", direction="Inbound"))
    result = solve(x)
    assert (result.travel_time, empties(result)) == (12 * 630, [])


def test_an_interval_off_the_resolution_is_rounded_both_ways():
    x = line("X", "ABC", band(every="450s"), resolution="1min")
    result = solve(x, stations=ENDS)
    assert result.travel_time == 16 * 630
    assert set(gaps(leaving(result, "A"))) <= {7, 8}


def test_tolerance_lets_two_pins_hold():
    pins = [{"departs": "6:00"}, {"departs": "6:22"}]
    result = solve(line("X", "ABC", pins=pins, tolerance="1min"), stations=ENDS)
    assert leaving(result, "A")[:3] == [0, 11, 22]
    assert result.travel_time == 12 * 630
    with pytest.raises(solver.NoTimetable):
        solve(line("X", "ABC", pins=pins), stations=ENDS)


def test_first_and_last_hold_by_direction():
    first, last = {"Outbound": ["6:03", "6:03"]}, {"Inbound": ["6:57", "6:57"]}
    result = solve(line("X", "ABC", first=first, last=last), stations=ENDS)
    assert leaving(result, "A") == list(range(3, 60, 10))
    assert leaving(result, "C") == list(range(7, 60, 10))


def test_a_last_train_at_the_end_of_the_band_is_one_more():
    result = solve(line("X", "ABC", last=["7:00", "7:00"]), stations=ENDS)
    assert leaving(result, "A") == leaving(result, "C") == list(range(0, 61, 10))


def test_an_hourly_pin_holds_on_both_sides_of_a_break():
    bands = band(end="8:00", every="30min"), band("11:00", "13:00", "30min")
    result = solve(line("X", "ABC", *bands, pins=[{"past_hour": "7min"}]), stations=ENDS)
    assert leaving(result, "A") == [7, 37, 67, 97, 307, 337, 367, 397]


def test_vehicles_go_home_for_a_break():
    """In each band one goes to B before any has turned there, and one comes home after it."""
    result = solve(line("X", "AB", band(), band("9:00", "10:00")))
    assert result.travel_time == (24 + 4) * 300


def test_a_repeat_that_does_not_run_is_in_no_trains_way():
    """The steady hours end between two trains, and the short turns fix the minutes of both ways."""
    short = band("6:20", "7:00", between=["A", "B"])
    x = line("X", "ABC", band(end="8:30", every="20min"), short, band("10:00", "11:00", "30min"))
    result = solve(x, stations={"B": {"tracks": 3}})
    assert set(gaps([time for time in leaving(result, "C") if time < 150])) == {20}
    assert not result.notes


def test_a_day_runs_past_midnight():
    bands = band("23:00", "0:00", "20min"), band("0:00", "1:00", "30min")
    result = solve(line("X", "ABC", *bands), stations=ENDS)
    assert result.travel_time == 10 * 630
    assert 18.5 * 60 <= leaving(result, "A")[-1] <= 19 * 60


def test_a_day_starts_at_midnight():
    """The vehicle for B cannot leave before 0:00, so it works the first trip there."""
    result = solve(line("X", "AB", band("0:00", "1:00", "20min")))
    assert result.travel_time == 6 * 300


def test_trains_cross_at_the_loop_of_a_single_track():
    """One train of each pair arrives 60 s before the other, and waits for it."""
    x = line("X", "ABC", band(every="15min"))
    result = solve(x, stations=ENDS | {"B": {"tracks": 2}}, track={"run": "5min", "tracks": 1})
    assert result.travel_time == 8 * 630 + 4 * 60


def test_empty_trips_take_their_turn_on_a_single_track():
    """One vehicle must be at B by 6:00, so it leaves before the first train does."""
    x = line("X", "AB", band(every="20min"), first={"Inbound": ["6:00", "6:00"]})
    result = solve(x, track={"run": "5min", "tracks": 1})
    assert result.travel_time == 8 * 300


@pytest.mark.parametrize("keys", [{"serve": "departures"}, {"required": False}])
def test_a_transfer_sets_the_other_lines_minutes(keys):
    """X reaches B at 6:08 and every 20 min."""
    x = line("X", "AB", band(every="20min"), pins=[{"departs": "6:03"}])
    y = line("Y", "BC", band(every="20min"))
    result = solve(
        *(x, y),
        stations=depots("ABC"),
        transfers=transfer(["4min", "4min"], **keys),
        objective=["travel_time", "transfer_wait"],
    )
    assert leaving(result, "B", "Y") == [12, 32, 52]
    assert result.travel_time == 12 * 300


def test_round_trips_leave_both_ends_on_the_resolution():
    result = solve(line("X", "ABC", ends="first", resolution="1min"))
    assert all(trip.departure % 60 == 0 for trip in result.timetable.trips)
    assert result.travel_time == 12 * 630


def test_the_last_round_trip_keeps_its_window():
    result = solve(line("X", "ABC", ends="first", last=["6:57", "6:57"]))
    assert leaving(result, "A") == list(range(7, 60, 10))


def test_the_day_repeats_exactly_away_from_its_ends():
    lines = line("X", "ABC", DAY), line("Y", "DBC", band(end="12:00", every="30min"))
    result = solve(*lines)
    for id, _, calls in times(result):
        if SIX + 3600 <= calls[0].departure < SIX + 4 * 3600:
            later = tuple((x.station, x.arrival + 3600, x.departure + 3600) for x in calls)
            assert (id, "service", later) in times(result)
    assert not result.notes


def test_a_closure_moves_only_the_trips_near_it():
    """The trains meet between A and B until one of its tracks is closed."""
    pins = [{"departs": "6:04"}, {"departs": "6:00", "direction": "Inbound"}]
    x = line("X", "ABC", DAY, pins=pins, leeway="5min")
    usual, result = solve(x, stations=ENDS), solve(x, stations=ENDS, closures=works())
    assert 7.5 < min(moved(result, usual)) <= max(moved(result, usual)) < 10.5
    assert result.travel_time == usual.travel_time == 36 * 630


def test_a_closure_that_leaves_no_room_needs_cancellations():
    """Out and back take 2 x (300 + 30) s of each 600."""
    x, ends = line("X", "AB", band(end="11:00")), depots("AB")
    with pytest.raises(solver.NoTimetable):
        solve(x, stations=ends, closures=works())
    result = solve(x, stations=ends, closures=works(cancel=True))
    dropped = leaving(result, "A", kind="cancelled") + leaving(result, "B", kind="cancelled")
    assert 0 < len(dropped) <= 6
    assert all(120 < time < 240 for time in dropped)


def test_a_speed_limit_slows_only_the_trips_that_meet_it():
    """The 5 km take 10 min in place of 5, for three trains each way."""
    x, keys = line("X", "AB", DAY), {"track": {"run": "5min", "length": "5km"}}
    usual = solve(x, stations=depots("AB"), **keys)
    result = solve(x, stations=depots("AB"), speed_limits=works(speed="30km/h"), **keys)
    assert result.travel_time == usual.travel_time + 6 * 300
    assert 8 <= min(moved(result, usual)) <= max(moved(result, usual)) < 10


@pytest.mark.parametrize("ids", ["A", "AC"])
def test_an_extra_is_one_round_trip_among_the_usual_ones(ids):
    x, extras = line("X", "ABC", DAY), [{"line": "X", "departs": ["9:00", "9:20"]}]
    usual, result = solve(x, stations=depots(ids)), solve(x, stations=depots(ids), extras=extras)
    assert times(usual) < times(result)
    assert 180 <= leaving(result, "A", kind="extra")[0] <= 200
    assert result.travel_time == usual.travel_time + 2 * 630


def test_keep_returns_the_old_day_if_nothing_changed():
    old = solve(line("X", "ABC", pins=[{"departs": "6:03:30"}]))
    assert times(solve(line("X", "ABC"), keep=old.timetable)) == times(old)


def test_keep_adds_an_hour_and_moves_nothing():
    old = solve(line("X", "ABC", pins=[{"departs": "6:03:30"}]), stations=ENDS)
    result = solve(line("X", "ABC", band(end="8:00")), stations=ENDS, keep=old.timetable)
    assert times(old) < times(result)
    assert result.travel_time == 24 * 630


def test_the_forecast_forgets_a_trip_that_was_due_before_the_frame():
    """Else it would count on that trip's vehicle when it evens out the depots."""
    shuttle = cbtso.load(Path(__file__).parents[2] / "instances" / "single_track.yaml")
    component = components_of(shuttle)[0]
    expected = Draft(component, ()).forecast(21 * 3600, open_ended=True)
    departures = [[trip.departure for trip in trips] for trips in expected.values()]
    assert departures == [[21 * 3600, 21 * 3600 + 1800]] * 2
