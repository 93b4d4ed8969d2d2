"""Re-plans of lines that are served from both ends, worked out by hand."""

import csv

import pytest

import cbtso
from tests.support import network

# Y is a depot on a spur. A stop takes 30 s, a turn 5 min, and the headway is 2 min.
LINE = """
    format: 2
    stations:
      - {id: A}
      - {id: B}
      - {id: C, tracks: 2, turnaround: [2min, 15min]}
      - {id: D, depot: true}
      - {id: Y, depot: true}
    sections:
      - {from: A, to: B, run: 5min}
      - {from: B, to: C, run: 5min}
      - {from: C, to: D, run: 5min}
      - {from: Y, to: B, run: 2min}
    lines:
      - id: M
        route: [A, B, C, D]
        service:
          - {start: 06:00, end: 07:00, every: 1h}
          - {start: 06:00, end: 07:00, every: 30min, between: [A, C]}
"""
THROUGH = "t M Outbound V service A 06:00:00 B 06:05:00/06:05:30 C 06:10:30/06:11:00 D 06:16:00"
SHORT = "s M Outbound W service A 06:05:00 B 06:10:00/06:10:30 C 06:15:30"


def plan(folder, *trips):
    """Write trips given as `id line direction vehicle kind`, then each station and its times."""
    rows = ["trip,line,direction,vehicle,kind,station,arrival,departure,track"]
    for words in map(str.split, trips):
        for place, times in zip(words[5::2], words[6::2], strict=True):
            station, _, track = place.partition("#")
            rows.append(",".join([*words[:5], station, times[:8], times[-8:], track]))
    (folder / "plan.csv").write_text("\n".join(rows))
    return folder / "plan.csv"


@pytest.fixture
def replan(tmp_path):
    """Re-plans, and has the written file pass the audit of the safety rules."""

    def run(railway, trips, now, *delays):
        result = cbtso.replan(railway, plan(tmp_path, *trips), now=now, delays=delays)
        file = result.write(tmp_path / "new")[0]
        assert cbtso.check(railway, file, safety_only=True).status == "valid"
        rows = csv.DictReader(file.read_text().splitlines())
        return result, {(row["trip"], row["station"]): row for row in rows}

    return run


def actions(result):
    return [(each.action, each.trip, each.station, each.seconds) for each in result.actions]


def test_a_delay_passes_from_an_empty_trip_through_a_turn_on_the_way(replan):
    # e is 600 s late twice, and still does not stop at B. The turn at A leaves 420 s, twice.
    # The turn at C takes that station's 2 min, which leaves 270 s, twice.
    trips = [
        "e M Inbound V empty Y 05:45:00 B 05:47:00 A 05:52:00",
        "s M Outbound V service A 06:00:00 B 06:05:00/06:05:30 C 06:10:30",
        "r M Inbound V service C 06:15:00 B 06:20:00/06:20:30 A 06:25:30",
    ]
    result, rows = replan(network(LINE), trips, "05:45", "e@Y=10min")
    assert (result.status, result.total_delay) == ("optimal", 2 * (600 + 420 + 270))
    assert rows["e", "B"]["arrival"] == rows["e", "B"]["departure"] == "05:57:00"
    assert actions(result) == [("short_turn", "s", "A", 300), ("short_turn", "r", "C", 120)]


def test_a_short_trip_goes_before_a_late_through_trip_of_its_line(replan):
    # t is 600 s late three times. Behind it, s would be 420 s late twice.
    result, _ = replan(network(LINE), [THROUGH, SHORT], "06:00", "t@A=10min")
    assert (result.status, result.total_delay) == ("optimal", 1800)
    assert result.planned_order_delay == 1800 + 840
    assert actions(result) == [("go_first", "s", "A", None)]


def test_an_empty_trip_keeps_the_headway_where_it_joins_the_line(replan):
    # e reaches B at 06:06, 240 s late. t left 30 s before, so e waits 90 s for the headway.
    empty = "e M Outbound W empty Y 06:00:00 B 06:02:00 C 06:07:00"
    result, rows = replan(network(LINE), [empty, THROUGH], "06:00", "e@Y=4min")
    assert (result.status, result.total_delay) == ("optimal", 240 + 330)
    assert rows["e", "C"]["arrival"] == "06:12:30"


@pytest.mark.parametrize(("pair", "delay"), [(1, 1800 + 60), (2, 1800)])
def test_only_trains_on_one_pair_of_tracks_hold_each_other(replan, pair, delay):
    # s passes t at A, which takes the solver. n follows t over B-C after 1 min.
    settings = {
        "sections.B-C.tracks": "4",
        "stations.C.tracks": "4",
        "lines[1]": f"{{id: N, route: [B, C], one_way: true, ends: first, pair: {pair}, "
        "service: [{start: 06:00, end: 07:00, every: 1h}]}",
    }
    other = "n N Outbound X service B 06:16:30 C 06:21:30"
    result, _ = replan(network(LINE, settings), [THROUGH, SHORT, other], "06:00", "t@A=10min")
    assert (result.status, result.total_delay) == ("optimal", delay)


def test_the_way_back_may_differ(replan):
    # o is 240 s late. The turn of 6 min shrinks to 5, and b is 180 s late at both its stations.
    loop = """
        format: 2
        stations: [{id: A}, {id: N}, {id: S}]
        sections: [{from: A, to: N, run: 9min}, {from: N, to: S, run: 1min},
                   {from: S, to: A, run: 7min}]
        lines:
          - {id: T, route: [A, N], route_back: [N, S, A],
             service: [{start: 06:00, end: 07:00, every: 1h}]}
    """
    trips = [
        "o T Outbound V service A 06:00:00 N 06:09:00",
        "b T Inbound V service N 06:15:00 S 06:16:00/06:16:30 A 06:23:30",
    ]
    result, _ = replan(network(loop), trips, "06:00", "o@A=4min")
    assert (result.status, result.total_delay) == ("optimal", 240 + 2 * 180)


def test_a_trip_that_slips_into_a_slower_band_takes_its_times(replan):
    # t leaves 600 s late, and each of its three runs then takes 60 s more.
    slow = "{start: 06:08, end: 07:00, every: 1h, runs: [6min, 6min, 6min]}"
    railway = network(LINE, {"lines.M.service[2]": slow})
    result, rows = replan(railway, [THROUGH], "06:00", "t@A=10min")
    assert result.total_delay == 660 + 720 + 780
    assert (result.status, result.lower_bound) == ("feasible", 1800)
    assert rows["t", "D"]["arrival"] == "06:29:00"


def test_a_train_whose_platform_is_still_taken_gets_another(replan):
    # r stays on track 2 until 06:25, so q cannot have it at 06:20:30. Nobody else is moved.
    trips = [
        "s M Outbound V service A 06:00:00 B 06:05:00/06:05:30 C#2 06:10:30",
        "r M Inbound V service C#2 06:15:00 B 06:20:00/06:20:30 A 06:25:30",
        "q M Outbound W service A 06:10:00 B 06:15:00/06:15:30 C#2 06:20:30",
        "p M Inbound W service C#2 06:30:00 B 06:35:00/06:35:30 A 06:40:30",
    ]
    result, rows = replan(network(LINE), trips, "06:12", "r@C=10min")
    assert [rows[trip, "C"]["track"] for trip in "srqp"] == ["2", "2", "1", "1"]
    assert result.total_delay == 2 * 600
    assert [each.text for each in result.actions] == [
        "Use track 1 instead of 2 for q at C.",
        "Use track 1 instead of 2 for p at C.",
    ]
