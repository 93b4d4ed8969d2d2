"""Routes, turns, depots and fleets on a line with `ends: both`."""

from tests.audit.both_ends import HALF_HOUR, broken, each_way, line, train, trains

NO_DEPOT = {"stations__C__depot": "false"}
ONE = "{start: 6:00, end: 6:30, every: 30min}"


def test_a_passenger_trip_covers_the_route_or_a_band_s_stretch():
    short = line(HALF_HOUR + ", {start: 6:00, end: 6:30, every: 5min, between: [A, B]}")
    assert broken(short, train("AB", 0), train("BA", 7), rule="route") == []
    assert broken(short, train("BC", 0), rule="route") == [("route", None, None)]


def test_an_empty_trip_takes_any_sections_without_reversing():
    assert broken(line(), train("ABS", 0, kind="empty"), rule="route") == []
    for route in ("ABA", "AC"):
        assert broken(line(), train(route, 0, kind="empty"), rule="route") == [
            ("route", None, None)
        ]


def test_an_empty_trip_keeps_its_runs_but_needs_no_stop_and_has_no_journey_limit():
    railway = line(defaults__stretch="20%")
    assert broken(railway, train("ABC", 0, kind="empty"), safety_only=True) == []
    assert broken(railway, train("AB", 0, kind="empty", run=4), rule="run") == [("run", 300, 240)]
    assert broken(railway, train("ABC", 0, kind="empty", run=6), rule="journey") == []
    assert broken(railway, train("ABC", 0, run=6), rule="journey") != []


def test_the_longest_turn_holds_only_away_from_a_depot():
    def day(back):
        return train("ABC", 0, vehicle="1"), train("CBA", back, vehicle="1")

    assert broken(line(ONE), *day(22)) == []
    assert broken(line(ONE), *day(12)) == [("turnaround", 120, 60)]
    assert broken(line(ONE, **NO_DEPOT), *day(21)) == []
    assert broken(line(ONE, **NO_DEPOT), *day(22)) == [("turnaround", 600, 660)]


def test_a_vehicle_turns_only_at_an_end_or_a_depot():
    day = (train("AB", 40, kind="empty", vehicle="9"), train("BA", 47, kind="empty", vehicle="9"))
    assert broken(line(), *each_way(0, 10, 20), *day) == [("turnaround", None, None)]
    assert broken(line(stations__B__depot="true"), *each_way(0, 10, 20), *day) == []


def test_vehicles_start_and_end_at_a_depot():
    railway, day = line(**NO_DEPOT), (*trains("ABC", 0, 10, 20), *trains("CBA", 3, 13, 23))
    comes, goes = train("ABC", -10, kind="empty"), train("CBA", 35, kind="empty")
    assert broken(railway, *day, comes, goes) == []
    assert broken(railway, *day, comes) == [("depot", None, None)]
    assert broken(railway, *day, goes) == [("depot", None, None)]
    assert broken(railway, *day, safety_only=True) == []


def test_each_depot_ends_the_day_as_it_began():
    lone = train("ABC", 40, kind="empty")
    assert sorted(broken(line(), *each_way(0, 10, 20), lone)) == [("depot", 2, 1), ("depot", 2, 3)]


def test_stabling_counts_the_night():
    assert broken(line(stations__C__stabling="2"), *each_way(0, 10, 20)) == []
    assert broken(line(stations__C__stabling="1"), *each_way(0, 10, 20)) == [("depot", 1, 2)] * 2


def test_stabling_counts_from_an_arrival_to_just_before_the_departure():
    def day(second):
        return *trains("ABC", 0, second, kind="empty"), *trains("CBA", 15, 25, kind="empty")

    railway = line(stations__C__stabling="1")
    assert broken(railway, *day(5), rule="depot") == []
    assert broken(railway, *day(4), rule="depot") == [("depot", 1, 2)]


def test_fleet():
    assert broken(line(keys="fleet: 4"), *each_way(0, 10, 20)) == []
    assert broken(line(keys="fleet: 3"), *each_way(0, 10, 20)) == [("fleet", 3, 4)]
