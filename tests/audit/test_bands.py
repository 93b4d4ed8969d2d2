"""`frequency`, `resolution`, `window` and `transfer` on a line with `ends: both`."""

import pytest

from cbtso.core import measures
from cbtso.core.timetable import Timetable
from tests.audit import cases
from tests.audit.both_ends import HALF_HOUR, broken, each_way, line, train, trains
from tests.audit.cases import SIX

OUTBOUND = "{start: 6:00, end: 6:30, every: 10min, direction: Outbound}"
SHORT = "{start: 6:00, end: 6:30, every: 5min, direction: Outbound, between: [A, B]}"


def frequency(railway, *trips):
    return [each[1:] for each in broken(railway, *trips, rule="frequency")]


def test_a_band_is_served_in_each_direction():
    assert broken(line(), *each_way(0, 10, 20)) == []
    assert (3, 0) in frequency(line(), *trains("ABC", 0, 10, 20))
    assert frequency(line(OUTBOUND), *trains("ABC", 0, 10, 20)) == []


def test_enough_trains():
    lax = line(OUTBOUND, "tolerance: 5min")
    assert frequency(lax, *trains("ABC", 5, 15, 25)) == []
    assert frequency(lax, *trains("ABC", 5, 20)) == [(3, 2)]
    assert frequency(lax, *trains("ABC", 5, 20, 30)) == [(3, 2)]  # the end does not count


@pytest.mark.parametrize(
    ("minutes", "expected"),
    [
        ((0, 11, 20), []),
        ((0, 11.5, 21), [(660, 690)]),
        ((10.5, 19.5, 28.5), []),
        ((11, 20, 29), [(660, 660)]),  # 6:00 to just before 6:11 holds no departure
        ((0, 9, 19), []),
        ((0, 9, 18.5), [(660, 690)]),
        ((0, 8.5, 19), [(540, 510)]),
    ],
)
def test_no_long_wait_and_no_bunching(minutes, expected):
    assert frequency(line(OUTBOUND, "tolerance: 1min"), *trains("ABC", *minutes)) == expected


def test_a_gap_across_bands_takes_the_longer_interval():
    bands = OUTBOUND + ", {start: 6:30, end: 7:00, every: 15min, direction: Outbound}"
    assert frequency(line(bands), *trains("ABC", 0, 10, 20, 35, 50)) == []
    assert frequency(line(bands), *trains("ABC", 0, 10, 20, 36, 51)) == [(900, 960)]
    assert frequency(line(bands, "leeway: 1min"), *trains("ABC", 0, 10, 20, 36, 51)) == []
    after_a_break = bands.replace("start: 6:30, end: 7:00", "start: 6:31, end: 7:01")
    assert frequency(line(after_a_break), *trains("ABC", 0, 10, 20, 36, 51)) == []


def test_a_peak_the_other_way_allows_short_gaps_only_near_it():
    def with_peak(start, end):
        peak = f"{{start: {start}, end: {end}, every: 5min, direction: Inbound}}"
        return line(f"{OUTBOUND}, {peak}")

    day = trains("ABC", 0, 5, 10, 20)
    # The round trip takes 26 min, so a band from 6:26 is near 6:00, and one from 6:27 is not.
    assert frequency(with_peak("6:26", "6:31"), *day, train("CBA", 28)) == []
    assert frequency(with_peak("6:27", "6:32"), *day, train("CBA", 28)) == [(600, 300)]


def test_a_trip_may_leave_at_the_end_of_a_band_but_not_later():
    assert frequency(line(OUTBOUND), *trains("ABC", 0, 10, 20, 30)) == []
    assert frequency(line(OUTBOUND), *trains("ABC", 1, 11, 21, 31)) == [(None, None)]


def test_departures_are_counted_at_the_band_s_station():
    at_b = line(OUTBOUND.replace("}", ", at: B}"))
    assert frequency(at_b, *trains("ABC", -6, 4, 14)) == []
    assert frequency(at_b, *trains("ABC", -7, 3, 13)) != []


def test_through_trips_count_for_a_stretch_but_short_ones_not_for_the_route():
    railway = line(f"{OUTBOUND}, {SHORT}")
    assert frequency(railway, *trains("ABC", 0, 10, 20), *trains("AB", 5, 15, 25)) == []
    assert (3, 0) in frequency(railway, *trains("AB", 0, 5, 10, 15, 20, 25))
    assert (6, 3) in frequency(railway, *trains("ABC", 0, 10, 20))


def test_empty_trips_and_extras_do_not_count():
    for kind in ("empty", "extra"):
        assert (3, 2) in frequency(
            line(OUTBOUND), *trains("ABC", 0, 10), train("ABC", 20, kind=kind)
        )


def test_a_trip_is_cancelled_only_near_works_that_allow_it():
    day = (*trains("ABC", 0, 20), train("ABC", 10, kind="cancelled"))
    works = "closures: [{between: [A, B], start: 5:58, end: 5:59, cancel: true}]"
    assert frequency(line(OUTBOUND, more=works), *day) == []
    assert frequency(line(OUTBOUND), *day) == [(None, None)]


def test_the_later_band_gives_a_trip_its_times():
    railway = line(HALF_HOUR + ", {start: 6:10, end: 6:20, every: 10min, runs: [7min, 7min]}")
    assert broken(railway, train("ABC", 10, run=7), train("ABC", 20), rule="run") == []
    assert broken(railway, train("ABC", 10), rule="run") == [("run", 420, 300)] * 2


def test_resolution():
    assert broken(line(), *each_way(0.5, 10.5, 20.5)) == []
    assert broken(line(), *each_way(0.25, 10.25, 20.25)) == [("resolution", 30, 15)] * 6
    assert broken(line(), train("ABC", 0.25, kind="empty"), rule="resolution") == []


def test_resolution_holds_for_both_halves_of_a_round_trip():
    railway = cases.shuttle({"lines.X.resolution": "1min"})
    assert cases.broken(railway, *cases.rounds(0, 600)) == []
    assert cases.broken(railway, *cases.rounds(0, 600, turn=90)) == [("resolution", 60, 10)] * 2


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("first: [6:00, 6:01], last: [6:20, 6:21]", []),
        ("first: [6:01, 6:02]", [(SIX + 60, SIX)]),
        ("first: {Inbound: [6:01, 6:02]}", []),
        ("last: [6:15, 6:20]", [(SIX + 1200, SIX + 1260)]),
        ("pins: [{arrives: 6:21, at: C}]", []),
        ("pins: [{arrives: 6:15, at: B}, {departs: 6:16, at: B}]", []),
        ("pins: [{arrives: 6:16, at: B}]", [(SIX + 960, SIX + 900)]),
        ("pins: [{departs: 6:10, direction: Inbound}]", [(SIX + 600, SIX + 660)]),
    ],
)
def test_first_last_and_pinned_trains(keys, expected):
    day = (*trains("ABC", 0, 10, 20), *trains("CBA", 1, 11, 21))
    assert broken(line(keys=keys), *day) == [("window", *each) for each in expected]


def test_a_short_trip_keeps_a_pin():
    railway = line(f"{OUTBOUND}, {SHORT}", "pins: [{arrives: 6:10, at: B}]")
    assert broken(railway, train("ABC", 0), train("AB", 5), rule="window") == []
    assert broken(railway, train("ABC", 0), rule="window") == [("window", SIX + 600, SIX + 300)]


def test_an_extra_is_a_round_trip():
    railway = line(more="extras: [{line: X, departs: [6:40, 6:50]}]")
    day = (*each_way(0, 10, 20), train("ABC", 45, kind="extra"))
    assert broken(railway, *day, train("CBA", 60, kind="extra")) == []
    assert broken(railway, *day, train("CBA", 60, kind="empty")) == [("window", None, None)]


def test_a_walking_transfer_is_owed_only_while_the_onward_trips_run():
    rule = "transfers: [{at: [C, B], from: [X, Outbound], to: [X, Inbound], wait: [3min, 5min]}]"
    railway, feeders = line(more=rule), trains("ABC", 0, 10, 20)  # at C at 11, 21 and 31
    in_time, late = trains("CBA", 0, 10, 20), trains("CBA", 1, 11, 21)  # from B 6 min later
    made = measures.connections(railway, Timetable((*feeders, *in_time)))
    assert [each.wait for each in made] == [300, 300]
    assert broken(railway, *feeders, *in_time) == []
    assert broken(railway, *feeders, *late) == [("transfer", 300, 360)] * 2
