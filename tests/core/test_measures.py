from dataclasses import replace

import pytest

from cbtso.core import measures
from cbtso.core.timetable import Timetable
from tests.audit.cases import SIX, one_train_each, railway, rounds, shuttle, trip


def timetable(*trips):
    return Timetable(trips)


@pytest.mark.parametrize(("weight", "total"), [("1", 880), ("2.5", 2200), ("0.01", 8.8)])
def test_travel_time_is_weighted_and_whole_where_it_can_be(weight, total):
    """Four trips of 220 s."""
    line = shuttle({"lines.X.weight": weight})
    actual = measures.travel_time(line, timetable(*rounds(0, 600)))
    assert actual == measures.minimum_travel_time(line) == total
    assert type(actual) is type(total)


def test_cancelled_trips_do_not_run():
    day = timetable(*rounds(0, vehicle="V"), *rounds(600, vehicle="W", kind="cancelled"))
    assert measures.travel_time(shuttle(), day) == 440
    assert measures.vehicles(shuttle(), day) == {"X": 1}
    assert list(measures.duties(day)) == ["V"]


def test_duties_are_in_order_of_time():
    trips = rounds(0, 600, vehicle="V")
    assert measures.duties(timetable(*reversed(trips))) == {"V": tuple(trips)}
    assert measures.duties(timetable(*rounds(0))) == {}


@pytest.mark.parametrize(("turn", "count"), [(100, 1), (101, 2)])
def test_unnamed_vehicles_are_the_fewest_possible(turn, count):
    """440 s on the way and 60 s at the depot leave 100 s of the interval for the far end."""
    assert measures.vehicles(shuttle(), timetable(*rounds(0, 600, turn=turn))) == {"X": count}


def test_one_way_trips_share_a_vehicle_only_through_a_pool():
    day = timetable(trip("P1", "AB", 0), trip("Q1", "BA", 200), trip("P2", "AB", 400))
    pooled = one_train_each({"lines.P.pool": "cars", "lines.Q.pool": "cars"}, P="AB", Q="BA")
    assert measures.vehicles(pooled, day) == {"P": 1, "Q": 1}
    assert measures.vehicles(one_train_each(P="AB", Q="BA"), day) == {"P": 2, "Q": 1}


def interchange(bands):
    return railway(
        ("P", "DBE", "one_way: true, service: [{start: 6:00, end: 9:00, every: 1h}]"),
        ("X", "ABC", f"service: [{bands}]"),
        more="transfers: [{at: B, from: [P, Outbound], to: [X, Outbound], wait: [10s, 60s]}]",
    )


def waits(network, *trips):
    return [each.wait for each in measures.connections(network, timetable(*trips))]


def band(hour, more=""):
    return f"{{start: {hour}:00, end: {hour + 1}:00, every: 1h{more}}}"


FEEDERS = [trip(f"P{k}", "DBE", 3600 * k) for k in range(3)]


def test_connections_name_both_trains_or_a_miss():
    """P reaches B at 100 past each hour, and X leaves it 120 s after its start."""
    line = interchange(f"{band(6)}, {band(7)}")
    onward = rounds(0, 3700)
    made, missed = measures.connections(line, timetable(*FEEDERS, *onward))
    assert (made.feeder, made.arrival) == (FEEDERS[0], SIX + 100)
    assert (made.onward, made.departure, made.wait, made.made) == (onward[0], SIX + 120, 20, True)
    assert (missed.feeder, missed.onward, missed.made) == (FEEDERS[1], None, False)
    assert (missed.wait, missed.missed_wait) == (None, 120)


def test_an_arrival_in_a_break_or_an_empty_band_is_not_obliged():
    assert waits(interchange(f"{band(6)}, {band(8)}"), *FEEDERS, *rounds(0, 7200)) == [20, 20]
    line = interchange(f"{band(6)}, {band(7, ', empty: out')}, {band(8)}")
    onward = rounds(0, 3600, 7200)
    onward[2] = replace(onward[2], kind="empty")
    assert waits(line, *FEEDERS, *onward) == [20, 20]


def test_an_empty_run_is_no_arrival():
    assert waits(interchange(band(6)), FEEDERS[0], *rounds(0)) == [20]
    assert waits(interchange(band(6)), replace(FEEDERS[0], kind="empty"), *rounds(0)) == []
