"""What is read from small feeds, with each answer worked out by hand."""

import random
from itertools import accumulate, pairwise

import pytest

from cbtso.core.timetable import Call
from cbtso.io.gtfs.feed import Feed
from cbtso.io.gtfs.journeys import Journey, Route, read_day
from cbtso.io.gtfs.smoothing import without_equal_times, without_rounding
from cbtso.io.gtfs.stops import new_id
from cbtso.io.gtfs.track import needs_of, on_shared_track

# On a meridian: 2,224 m, 2,224 m and 1,112 m apart.
STOPS = "A,Ash,50.00,8\nB,Birch,50.02,8\nC,Cedar,50.04,8\nD,Dale,50.05,8"


def read(folder, *trips, stops=STOPS, routes="R,2,,", names=()):
    """A trip is 'STOP TIME [DISTANCE [PICKUP DROP_OFF]], ...', with '-' for a blank."""
    times = [
        "trip_id,stop_sequence,stop_id,departure_time,shape_dist_traveled,pickup_type,drop_off_type"
    ]
    for id, calls in enumerate(trips):
        for number, call in enumerate(calls.split(", ")):
            times.append(",".join([str(id), str(number), *call.split()]).replace("-", ""))
    rows = (f"R,W,{id},{dict(names).get(id, '')}" for id in range(len(trips)))
    tables = {
        "stops": "stop_id,stop_name,stop_lat,stop_lon\n" + stops,
        "routes": "route_id,route_type,route_short_name,route_long_name\n" + routes,
        "calendar_dates": "service_id,date,exception_type\nW,20260302,1",
        "trips": "route_id,service_id,trip_id,trip_short_name\n" + "\n".join(rows),
        "stop_times": "\n".join(times),
    }
    for name, text in tables.items():
        (folder / f"{name}.txt").write_text(text, "utf-8")
    return read_day(Feed(folder), None, ())


def runs(calls):
    return [b.arrival - a.departure for a, b in pairwise(calls)]


def timed(times, stations="ABCDEFG"):
    return tuple(Call(id, time, time) for id, time in zip(stations, times, strict=False))


def train(route, *times):
    return Journey(route, Route(route, route, route, "rail", ""), "", timed(times))


@pytest.mark.parametrize("unit", [1, 1000, 0.3048, 1609.344], ids=["m", "km", "ft", "mile"])
def test_distances_give_lengths_and_blank_times_in_any_unit(tmp_path, unit):
    day = read(tmp_path, f"A 6:00 0, B - {3600 / unit}, C 6:10 {6000 / unit}")
    assert runs(day.journeys[0].calls) == [360, 240]
    assert day.journeys[0].interpolated
    assert [round(day.length(move)) for move in (("A", "B"), ("C", "B"))] == [3600, 2400]


@pytest.mark.parametrize("distances", [(0, 0, 0), (9, 5, 1), (0, "x", "nan"), (0, 90, 180)])
def test_distances_that_cannot_be_true_give_way_to_coordinates(tmp_path, distances):
    day = read(tmp_path, "A 6:00 {}, B - {}, C 6:10 {}".format(*distances))
    assert runs(day.journeys[0].calls) == [300, 300]
    assert round(day.length(("A", "B"))) == 2224


@pytest.mark.parametrize(
    ("trip", "expected"),
    [
        ("A 6:00, B 6:00, C 6:02", [60, 60]),
        ("A 6:00, B 6:05, C 6:05, D 6:05", [120, 120, 60]),
        ("A 6:00, B 6:02, C 6:02, D 6:05", [120, 120, 60]),
    ],
)
def test_equal_times_take_a_share_of_the_slower_run_beside_them(tmp_path, trip, expected):
    (journey,) = read(tmp_path, trip).journeys
    assert runs(journey.calls) == expected
    assert journey.smoothed


def test_rounding_is_smoothed_and_each_trip_keeps_its_time(tmp_path):
    day = read(
        tmp_path,
        "A 6:00, B 6:01, C 6:04, D 6:06",
        "A 7:00, B 7:02, C 7:03, D 7:06",
        "A 8:00, B 8:02, C 8:05, D 8:06",
    )
    # An even speed gives 144 s and 288 s: B is held to its latest time, and C to its mean + 30 s.
    assert [runs(each.calls) for each in day.journeys] == [[120, 150, 90]] * 3
    assert all(each.smoothed for each in day.journeys)


@pytest.mark.parametrize(
    ("second", "expected"),
    [("7:01", [60, 420]), ("7:05", [300, 180]), ("7:01:30", [90, 390])],
    ids=["they agree", "more than rounding", "seconds"],
)
def test_times_that_rounding_does_not_explain_are_kept(tmp_path, second, expected):
    day = read(tmp_path, "A 6:00, B 6:01, C 6:08", f"A 7:00, B {second}, C 7:08")
    assert [runs(each.calls) for each in day.journeys] == [[60, 420], expected]
    assert not any(each.smoothed for each in day.journeys)


@pytest.mark.parametrize("seed", range(20))
def test_smoothing_keeps_the_ends_and_leaves_no_run_of_no_time(seed):
    chance = random.Random(seed)
    lengths = [chance.randint(200, 900) for _ in range(6)]
    minutes = [0, 0, 60, 60, 60, 120]
    trips = [timed(accumulate(chance.sample(minutes, 6), initial=0)) for _ in range(4)]
    for calls in without_rounding([without_equal_times(each, lengths) for each in trips], lengths):
        assert (calls[0].departure, calls[-1].arrival) == (0, 300)
        assert min(runs(calls)) > 0


def test_a_stop_without_pickup_and_drop_off_is_no_passenger_stop(tmp_path):
    day = read(tmp_path, "A 6:00 - 0 1, B 6:04 - 1 1, C 6:08 - 1 0, D 6:12 - 1 1")
    (journey,) = on_shared_track(day.journeys, day.places)
    assert journey.stations == ("A", "B", "C")
    assert journey.skip == {"B"}
    assert (journey.empty_before, journey.empty_after) == ((), timed([22080, 22320], "CD"))


def test_trips_that_are_no_passenger_trains_are_reported(tmp_path):
    trips = "A 6:00, B 6:04", "A 7:00 - 1 1, B 7:04 - 1 1", "A 8:00, B 8:09", "A 9:00, B 9:00"
    day = read(tmp_path, *trips, names={2: "Rail replacement"})
    assert [each.id for each in day.journeys] == ["0"]
    assert dict(day.omitted) == {
        "1": "it takes passengers at fewer than two stations",
        "2": "it is a replacement bus",
        "3": "it arrives at the time that it leaves",
    }


def test_replacement_buses_are_not_rail(tmp_path):
    routes = "R,0,1,Bus Station - Sevenoaks\nW,714,,\nX,110,,\nY,2,SEV S1,\nZ,2,,Replacement bus"
    assert read(tmp_path, "A 6:00, B 6:04", routes=routes).other_routes == list("WXYZ")


def test_names_stay_whole_unless_they_tell_platforms_apart(tmp_path):
    stops = "A,Race Track Ave\nB,Test Track 1\nC,Cedar Track 1\nD,Cedar Track 2"
    day = read(tmp_path, "A 6:00, B 6:04, C 6:08", "D 7:00, A 7:09", stops=stops)
    names = [each.name for each in day.places.values()]
    assert names == ["Race Track Ave", "Test Track 1", "Cedar"]


@pytest.mark.parametrize("name", ["ആലുവ", "दिल्ली", "หมอชิต", "東京", "Łódź"])
def test_ids_stay_whole_in_every_script(name):
    assert new_id(f"{name} (2)", set()) == f"{name}_2"


@pytest.mark.parametrize("other", [(0, 300), (120, 180)], ids=["side by side", "passing"])
def test_two_routes_that_cannot_share_a_track_get_a_pair_each(other):
    needs = needs_of([train("R", 0, 300), train("S", *other)])
    assert needs.four_tracks == {frozenset("AB")}
    assert (needs.pairs, needs.tracks, needs.headways) == ({"S": 2}, {"A": 4, "B": 4}, {})


@pytest.mark.parametrize(("route", "gap", "headway"), [("S", 90, 90), ("R", 1, 60)])
def test_trains_on_one_track_get_a_headway_that_a_railway_has(route, gap, headway):
    needs = needs_of([train("R", 0, 300), train(route, gap, 300 + gap)])
    assert (needs.four_tracks, needs.pairs) == (set(), {})
    assert needs.headways == {frozenset("AB"): headway}
