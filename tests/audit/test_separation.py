"""P leaves at 0: it is on its first section until 100, at B until 120, and ends at 220."""

import pytest

from tests.audit.cases import CANCELLING, broken, one_train_each, railway, trip, violations

P = trip("P1", "ABC", 0)
SINGLE = {"sections.A-B.tracks": "1"}


def test_headway_on_entering():
    line = one_train_each(P="AB", Q="AB")
    assert broken(line, trip("P1", "AB", 0), trip("Q1", "AB", 60)) == []
    assert broken(line, trip("P1", "AB", 0), trip("Q1", "AB", 59, 110)) == [("headway", 60, 59)]


def test_headway_on_leaving():
    line = one_train_each(P="AB", Q="AB")
    assert broken(line, trip("P1", "AB", 0, 101), trip("Q1", "AB", 60)) == [("headway", 60, 59)]


def test_headway_forbids_overtaking_between_stations():
    line = one_train_each({"lines.P.runs": "[300s]"}, P="AB", Q="AB")
    (found,) = violations(line, trip("P1", "AB", 0, 300), trip("Q1", "AB", 60))
    assert (found.rule, found.trips, found.actual) == ("headway", ("P1", "Q1"), -140)
    assert "overtakes" in found.text


def test_a_cancelled_trip_takes_no_track_but_an_extra_does():
    line = one_train_each(CANCELLING, P="AB", Q="AB")
    first, dropped = trip("P1", "AB", 0), trip("Q1", "AB", 0, kind="cancelled")
    assert broken(line, first, dropped) == []
    line = line.changed({"extras": "[{line: Q, departs: [6:00, 6:01]}]"})
    assert broken(line, first, dropped, trip("Q2", "AB", 30, kind="extra")) == [("headway", 60, 30)]


def test_block():
    settings = {"sections.A-B.block": "true", "sections.A-B.clearance": "15s"}
    line = one_train_each(settings, P="ABC", Q="ABC")
    assert broken(line, P, trip("Q1", "ABC", 115)) == []
    assert broken(line, P, trip("Q1", "ABC", 114)) == [("block", 15, 14)]
    assert broken(line, P, trip("Q1", "ABC", 70)) == [("block", 15, -30)]


def test_crossing():
    line = one_train_each(SINGLE | {"defaults.expedition": "0s"}, P="ABC", Q="BA")
    assert broken(line, P, trip("Q1", "BA", 100)) == []
    assert broken(line, P, trip("Q1", "BA", 99)) == [("crossing", 0, -1)]
    assert broken(one_train_each(P="ABC", Q="BA"), P, trip("Q1", "BA", 50)) == []


def test_expedition_is_that_of_the_station_left():
    line = one_train_each(SINGLE | {"stations.B.expedition": "45s"}, P="ABC", Q="BA")
    assert broken(line, P, trip("Q1", "BA", 145)) == []
    assert broken(line, P, trip("Q1", "BA", 144)) == [("expedition", 45, 44)]


def test_a_reversing_train_does_not_oppose_itself():
    line = one_train_each(SINGLE, P="ABA")
    assert broken(line, trip("P1", "ABA", 0)) == []


def test_reception_counts_a_trips_end():
    line = one_train_each(SINGLE, P="ABC", Q="DB")
    assert broken(line, P, trip("Q1", "DB", 60)) == []
    assert broken(line, P, trip("Q1", "DB", 59)) == [("reception", 60, 59)]
    assert broken(one_train_each(P="ABC", Q="DB"), P, trip("Q1", "DB", 0)) == []


def test_junction():
    """P leaves B for C at 120, across the path of Q, which comes from D."""
    rule = "junctions: [{at: B, moves: [[B, C], [D, B]], separation: 15s}]"
    line = one_train_each(more=rule, P="ABC", Q="DB")
    for start, found in [(5, []), (6, [("junction", 15, 14)]), (34, [("junction", 15, 14)])]:
        assert broken(line, P, trip("Q1", "DB", start)) == found
    assert broken(line, P, trip("Q1", "DB", 35)) == []


@pytest.mark.parametrize("route", ["ABC", "ABD", "DBC"])
def test_platform_is_taken_until_the_last_instant_of_reoccupation(route):
    line = one_train_each({"stations.B.reoccupation": "50s"}, P="ABC", Q=route)
    assert broken(line, P, trip("Q1", route, 71)) == []
    assert broken(line, P, trip("Q1", route, 70)) == [("platform", 1, 2)]


@pytest.mark.parametrize(("tracks", "found"), [("3", []), ("2", [("platform", 1, 2)])])
def test_overtaking_needs_three_tracks(tracks, found):
    settings = {"stations.B.tracks": tracks, "lines.P.dwell": "140s"}
    line = one_train_each(settings, P="ABC", Q="ABC")
    assert broken(line, trip("P1", "ABC", 0, 100, 140, 100), trip("Q1", "ABC", 60)) == found


@pytest.mark.parametrize(("tracks", "found"), [("2", []), ("1", [("platform", 1, 2)])])
def test_meeting_needs_two_tracks(tracks, found):
    line = one_train_each({"stations.B.tracks": tracks}, P="ABC", Q="CBA")
    assert broken(line, P, trip("Q1", "CBA", 10)) == found


@pytest.mark.parametrize("vehicle", [None, "V"])
@pytest.mark.parametrize(
    ("depot", "start", "found"),
    [("false", 201, []), ("false", 200, [("platform", 1, 2)]), ("true", 200, [])],
)
def test_a_turning_train_takes_a_track_except_in_a_depot(vehicle, depot, start, found):
    """X stands at B from 100 to 300."""
    service = "service: [{start: 6:00, end: 7:00, every: 60min}]"
    line = railway(
        ("X", "AB", service),
        ("Q", "DBC", f"one_way: true, {service}"),
        settings={"stations.B.tracks": "1", "stations.B.depot": depot},
    )
    out = trip("X1", "AB", 0, vehicle=vehicle)
    back = trip("X2", "BA", 300, direction="Inbound", vehicle=vehicle)
    assert broken(line, out, back, trip("Q1", "DBC", start)) == found
