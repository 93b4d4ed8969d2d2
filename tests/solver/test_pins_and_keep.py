from dataclasses import replace

import cbtso
from tests.solver.railways import band, departures, line, solve
from tests.support import INSTANCES, network

STARTER = INSTANCES / "starter.yaml"


def test_a_pinned_time_sets_the_phase():
    result = solve(line("X", "AB", pins=[{"departs": "6:23"}]))
    assert departures(result, "X") == [180, 780, 1380, 1980, 2580, 3180]


def test_an_hourly_pin_holds_at_a_station_on_the_way_back():
    pin = {"past_hour": "7min", "direction": "Inbound", "at": "B"}
    result = solve(line("X", "ABC", band(end="9:00", every="20min"), pins=[pin]))
    inbound = [trip for trip in result.timetable.trips if trip.direction == "Inbound"]
    assert {trip.calls[1].departure % 1200 for trip in inbound} == {420}


def test_an_hourly_pin_asks_for_no_more_trains_than_there_are():
    result = solve(line("X", "AB", band(end="12:00", every="2h"), pins=[{"past_hour": "15min"}]))
    assert [time % 3600 for time in departures(result, "X")] == [900] * 3


def test_pins_that_the_interval_cannot_join_clash():
    result = solve(line("X", "AB", pins=[{"departs": "6:20"}, {"departs": "6:35"}]))
    assert {clash.path for clash in result.conflict} == {
        "lines.X.pins[0]",
        "lines.X.pins[1]",
        "lines.X.service[0]",
    }


def test_the_audit_reports_a_missed_pin():
    text = """
        stations: [{id: A}, {id: B}]
        sections: [{from: A, to: B, run: 5min}]
        lines: [{id: X, route: [A, B], service: [{start: 6:00, end: 8:00, every: 30min}]}]
    """
    timetable = cbtso.solve(network(text, {"lines.X.pins": "[{departs: 6:10}]"})).timetable
    for pin, expected in (("{departs: 6:41}", [24060]), ("{past_hour: 11min}", [22260, 25860])):
        audit = cbtso.check(network(text, {"lines.X.pins": f"[{pin}]"}), timetable)
        assert [(each.rule, each.required) for each in audit.violations] == [
            ("window", time) for time in expected
        ]


def calls(result):
    return {trip.id: trip.calls for trip in result.timetable.trips}


def test_keep_returns_the_old_timetable_if_nothing_changed():
    old = cbtso.solve(cbtso.load(STARTER, {"format": "1", "lines.Red.pins": "[{past_hour: 4min}]"}))
    network = cbtso.load(STARTER, {"format": "1"})
    assert calls(cbtso.solve(network)) != calls(old)
    assert calls(cbtso.solve(network, keep=old.timetable)) == calls(old)


def test_keep_moves_a_line_no_further_than_a_rule_asks():
    """Y leaves 150 s behind X. A headway of 180 s costs no travel time if it goes 30 s later."""
    lines = line("X", "AB", at=0, one_way=True), line("Y", "AB", one_way=True)
    old = solve(lines[0], lines[1] | {"pins": [{"departs": "6:02:30"}]})
    result = solve(*lines, defaults={"headway": "180s"}, keep=old.timetable)
    assert departures(result, "Y")[:2] == [180, 780]


def test_keep_ranks_after_travel_time():
    old = solve(line("X", "ABC", at=77), defaults={"dwell": "60s"})
    result = solve(line("X", "ABC"), keep=old.timetable)
    assert result.travel_time == 12 * 630
    assert 77 <= departures(result, "X")[0] <= 107


def test_keep_copes_with_a_timetable_of_another_route():
    old = solve(line("X", "AB")).timetable
    result = solve(line("X", "ABC"), keep=replace(old, trips=old.trips[1:]))
    assert result.status == "optimal"
