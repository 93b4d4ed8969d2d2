"""A round trip is back at A 440 s plus its turn after leaving."""

import pytest

from tests.audit.cases import broken, one_train_each, rounds, shuttle, trip


@pytest.mark.parametrize("vehicle", [None, "V"])
@pytest.mark.parametrize(
    ("turn", "found", "unsafe"),
    [
        (59, [("turnaround", 60, 59)], True),
        (60, [], False),
        (300, [], False),
        (301, [("turnaround", 300, 301)], False),
    ],
)
def test_turnaround_at_the_far_end(vehicle, turn, found, unsafe):
    line = shuttle(bands="{start: 6:00, end: 6:10, every: 10min}")
    trips = rounds(0, turn=turn, vehicle=vehicle)
    assert broken(line, *trips) == found
    assert broken(line, *trips, safety_only=True) == (found if unsafe else [])


def test_turnaround_at_the_depot_end_has_only_a_minimum():
    assert broken(shuttle(), *rounds(0, 600, turn=100, vehicle="V")) == []
    assert broken(shuttle(), *rounds(0, 600, turn=101, vehicle="V")) == [("turnaround", 60, 59)]
    hourly = shuttle(bands="{start: 6:00, end: 8:00, every: 60min}")
    assert broken(hourly, *rounds(0, 3600, vehicle="V")) == []


def test_a_vehicles_trips_join_up_in_place():
    line = one_train_each({"lines.P.service[0].every": "30min"}, P="AB")
    first = trip("P1", "AB", 0, vehicle="V")
    assert broken(line, first, trip("P2", "AB", 1800, vehicle="W")) == []
    assert broken(line, first, trip("P2", "AB", 1800, vehicle="V")) == [("turnaround", None, None)]


def test_fleet_counts_the_named_vehicles():
    line = shuttle({"lines.X.fleet": "1"})
    one, two = rounds(0, 600, vehicle="V"), rounds(0, 600, vehicle="W")
    assert broken(line, *one) == []
    assert broken(line, *one[:2], *two[2:]) == [("fleet", 1, 2)]
    assert broken(line, *one[:2], *two[2:], safety_only=True) == []


@pytest.mark.parametrize(("turn", "found"), [(100, []), (101, [("fleet", 1, 2)])])
def test_fleet_without_names_is_the_fewest_that_could_work_the_day(turn, found):
    assert broken(shuttle({"lines.X.fleet": "1"}), *rounds(0, 600, turn=turn)) == found


def test_a_vehicle_changes_line_only_within_its_pool():
    trips = trip("P1", "AB", 0, vehicle="V"), trip("Q1", "BA", 200, vehicle="V")
    pooled = one_train_each({"lines.P.pool": "cars", "lines.Q.pool": "cars"}, P="AB", Q="BA")
    assert broken(pooled, *trips) == []
    assert broken(one_train_each(P="AB", Q="BA"), *trips) == [("fleet", None, None)]


@pytest.mark.parametrize(("run", "found"), [(1740, []), (1741, [("fleet", 1, 2)])])
def test_a_pooled_line_without_names_needs_a_vehicle_for_each_train_out_at_once(run, found):
    settings = {"lines.P.pool": "cars", "lines.Q.pool": "cars", "lines.P.fleet": "1"}
    settings |= {"lines.P.service[0].every": "30min", "lines.P.runs": "[1600s, 20s]"}
    settings |= {"lines.P.dwell": "0s"}
    line = one_train_each(settings, P="ABA", Q="AC")
    rings = [trip(f"P{k}", "ABA", 1800 * k, run - 20, 0, 20) for k in range(2)]
    assert broken(line, *rings, trip("Q1", "AC", 500)) == found
