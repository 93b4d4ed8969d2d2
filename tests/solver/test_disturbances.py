"""Closures, speed limits and extras on tiny networks. See railways.py for the usual times."""

from dataclasses import replace

import pytest

import cbtso
from tests.solver.railways import SIX, band, departures, gaps, line, optimum, railway, solve, trip
from tests.support import INSTANCES

TRACKS = {id: {"tracks": 4} for id in "BC"}
DAY = band(end="12:00")


def works(between="AB", start="8:30", end="9:30", **keys):
    return [{"between": list(between), "start": start, "end": end, **keys}]


def broken(network, timetable):
    return {each.rule for each in cbtso.check(network, timetable).violations}


def dropped(result):
    return [t for t in result.timetable.trips if not t.runs and t.direction == "Outbound"]


@pytest.mark.parametrize(("start", "wait"), [("6:00", 40), ("6:20", 0)])
def test_a_train_waits_for_the_oncoming_one(start, wait):
    """X leaves B-C at 630 and Y, there from 290 + 330, may enter 30 s later: 40 s late."""
    lines = trip("X", "ABC", 0), trip("Y", "DCB", 290)
    result = solve(*lines, stations=TRACKS, closures=works("BC", start, "7:00"))
    assert optimum(result) == 2 * 630 + wait


def test_the_audit_finds_opposite_trains_on_the_open_track():
    lines = trip("X", "ABC", 0), trip("Y", "DCB", 290)
    usual = solve(*lines, stations=TRACKS).timetable
    assert broken(
        railway(*lines, stations=TRACKS, closures=works("BC", "6:00", "7:00")), usual
    ) == {"closure"}
    assert (
        broken(railway(*lines, stations=TRACKS, closures=works("BC", "6:16", "7:00")), usual)
        == set()
    )


def test_trains_cannot_cross_at_a_station_inside_the_stretch():
    """They meet at B, which A-B alone allows if neither is on that section with the other."""
    lines = trip("X", "ABC", 0), trip("Y", "CBA", 0)
    assert optimum(solve(*lines, closures=works("AB", "6:00", "7:00"))) == 1260
    assert optimum(solve(*lines, closures=works("AC", "6:00", "7:00"))) is None


def test_the_day_leaves_its_pattern_only_near_the_closure():
    """Out and back take 2 x (240 + 30) s of each 600, so they fit once they no longer meet."""
    x = line("X", "AB", DAY, turnaround=["5min", "15min"], at=0)
    track = {"run": "240s"}
    usual, result = solve(x, track=track), solve(x, track=track, closures=works())
    moved = [
        a
        for a, b in zip(result.timetable.trips, usual.timetable.trips, strict=True)
        if a.calls != b.calls
    ]
    assert moved
    assert all(trip.off_pattern and 8 * 3600 < trip.departure < 10 * 3600 for trip in moved)
    assert result.travel_time == usual.travel_time


def test_a_service_that_does_not_fit_is_explained():
    """Out and back take 2 x (400 + 30) s of each 600."""
    result = solve(
        line("X", "AB", band(end="7:20"), leeway="0s"),
        track={"run": "400s"},
        defaults={"turnaround": ["5min", "5min"]},
        closures=works(start="6:00", end="8:00"),
    )
    assert ("closure", "closures[0]") in {(each.rule, each.path) for each in result.conflict}
    assert result.repairs[0].set == {"closures[0].cancel": "true"}


def test_the_fewest_round_trips_are_cancelled_and_spread():
    """A round trip holds the track for 300 + 300 + 300 s on end, so every other one must go."""
    rigid = {"stretch": "0%", "leeway": "0s", "turnaround": ["300s", "300s"]}
    closures = works(start="8:00", end="9:00", cancel=True)
    result = solve(line("X", "AB", DAY, at=0), defaults=rigid, closures=closures)
    times = [trip.departure for trip in dropped(result)]
    assert gaps(times) == [1200, 1200]
    assert all(trip.id in result.notes[0] for trip in dropped(result))
    assert result.to_json()["trips"] == 66
    assert result.lower_bound == result.travel_time == 66 * 300


def test_nothing_is_cancelled_without_need():
    result = solve(line("X", "AB", DAY), track={"run": "240s"}, closures=works(cancel=True))
    assert not dropped(result)


def test_the_audit_allows_no_cancellation_that_the_instance_does_not():
    network = railway(line("X", "AB"))
    trips = cbtso.solve(network).timetable.trips
    for count in (1, 2):
        cut = (*(replace(t, kind="cancelled", vehicle=None) for t in trips[:count]), *trips[count:])
        assert "frequency" in broken(network, replace(cbtso.solve(network).timetable, trips=cut))


def test_a_speed_limit_slows_the_trains_that_it_catches():
    """3 km take 300 s, or 360 s at 30 km/h. Trains at 8:30, 8:40 and 8:50 are caught."""
    keys = {"track": {"length": "3km", "speed": "36km/h"}}
    x = line("X", "AB", DAY, at=0, one_way=True, leeway="0s")
    limits = works(end="9:00", speed="30km/h")
    result = solve(x, speed_limits=limits, **keys)
    assert result.travel_time == 36 * 300 + 3 * 60
    assert broken(railway(x, speed_limits=limits, **keys), solve(x, **keys).timetable) == {"run"}
    assert broken(railway(x, **keys), result.timetable) == {"journey"}


def test_an_extra_takes_a_free_path_and_moves_no_other():
    x = line("X", "AB", DAY, at=0)
    extras = [{"line": "X", "departs": ["9:00", "9:03"]}]
    usual, result = solve(x), solve(x, extras=extras)
    *regular, out, back = result.timetable.trips
    assert [t.calls for t in regular] == [t.calls for t in usual.timetable.trips]
    assert (out.id, out.kind, back.kind) == ("X-X01", "extra", "extra")
    assert out.departure - SIX in range(10920, 10981)
    assert broken(railway(x, extras=extras), usual.timetable) == {"window"}
    assert broken(railway(x), result.timetable) == {"window"}


def test_an_extra_moves_a_train_no_further_than_the_headway_asks():
    extras = [{"line": "X", "departs": ["9:01", "9:01"]}]
    result = solve(line("X", "AB", DAY, at=0, one_way=True), extras=extras)
    assert [time for time in departures(result, "X") if time % 600] == [10740, 10860]


def test_an_extra_without_a_vehicle_is_explained():
    extras = [{"line": "X", "departs": ["6:20", "6:30"]}]
    result = solve(line("X", "AB", fleet=2, leeway="0s"), extras=extras)
    assert {"extras[0]", "lines.X.fleet"} <= {each.path for each in result.conflict}
    assert {"lines.X.fleet": "3"} in [repair.set for repair in result.repairs]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"closures": works("AD")}, "no track joins 'A' and 'D'"),
        ({"closures": works("AZ")}, "unknown station 'Z'"),
        ({"closures": works("AA")}, "names one station twice"),
        ({"closures": works(end="8:30")}, "ends when it starts"),
        ({"closures": works(), "track": {"run": "1min", "tracks": 1}}, "has only one track"),
        ({"speed_limits": works(speed="9km/h")}, "has no length"),
        ({"extras": [{"line": "Z", "departs": ["7:00", "8:00"]}]}, "unknown line 'Z'"),
        ({"extras": [{"line": "X", "departs": ["8:00", "7:00"]}]}, "07:00 is before 08:00"),
    ],
)
def test_bad_input(keys, cause):
    with pytest.raises(cbtso.InputError, match=cause):
        railway(line("X", "AB"), line("Y", "CD"), **keys)


def test_a_closure_on_the_shared_track_of_the_design_day():
    closure = "[{between: [EW16, EW17], start: 12:00, end: 13:00}]"
    result = cbtso.check(
        cbtso.load(INSTANCES / "addis_ababa_round_trips.yaml", {"closures": closure})
    )
    assert sum(trip.runs for trip in result.timetable.trips) == 592
