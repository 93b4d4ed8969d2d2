"""Headways, the bottleneck and occupation, on networks small enough to work out by hand."""

from dataclasses import replace

import pytest

from cbtso import load
from cbtso.analysis.capacity import service, usage
from cbtso.analysis.capacity.compression import occupation
from cbtso.analysis.capacity.usage import section_usages, traffics
from cbtso.core.timetable import Call, Timetable, Trip
from tests.support import INSTANCES, network

LINE = """
    stations: [{id: A}, {id: B}, {id: C}]
    sections:
      - {from: A, to: B, run: 2min}
      - {from: B, to: C, run: 3min}
    lines:
      - {id: L, route: [A, B, C], service: [{start: 06:00, end: 07:00, every: 10min}]}
"""
SINGLE = {"sections.A-B.tracks": "1"}


def sections(net):
    day = traffics(net)
    return list(usage.sections(section_usages(net, day), day).records())


@pytest.mark.parametrize(
    ("changes", "section", "rule", "headway"),
    [
        ({}, "B-C", "headway", 120),  # of equals, the slowest
        ({"sections.A-B.headway": "121s"}, "A-B", "headway", 121),
        ({"defaults.block": "true", "defaults.clearance": "20s"}, "B-C", "block", 180 + 20),
        ({"stations.B.reoccupation": "5min"}, "B-C", "platform", 30 + 300 + 1),
        ({"stations.B.reoccupation": "5min", "stations.B.tracks": "4"}, "B-C", "platform", 165.5),
        (SINGLE, "A-B", "crossing", 2 * (120 + 30)),
    ],
)
def test_the_rule_that_takes_most_time_sets_the_headway(changes, section, rule, headway):
    first = sections(network(LINE, changes))[0]
    assert (first["section"], first["rule"], first["min_headway"]) == (section, rule, headway)
    assert first["usage"] == pytest.approx(headway / 600)


def test_a_block_is_held_until_the_rear_has_left():
    net = network(LINE, {"defaults.block": "true"})
    line = net.lines["L"]
    itineraries = (
        replace(c, legs=tuple(replace(x, tail=7) for x in c.legs)) for c in line.itineraries
    )
    net = replace(net, lines={"L": replace(line, itineraries=tuple(itineraries))})
    assert sections(net)[0]["min_headway"] == 187


def test_single_track_is_taken_from_loop_to_loop():
    found = {
        x["section"]: x["min_headway"] for x in sections(load(INSTANCES / "single_track.yaml"))
    }
    assert found["HARBOUR-MILL"] == found["MILL-LOOP"] == 2 * (360 + 30 + 360 + 30)
    assert found["LOOP-QUARRY"] == 2 * (300 + 30 + 300) + 300 + 30  # it turns on the only track


@pytest.mark.parametrize(("start", "share", "since"), [("06:30", 0.6, 6.5), ("07:00", 0.4, 7)])
def test_only_lines_that_run_together_add_up(start, share, since):
    other = (
        f"      - {{id: M, route: [A, B], service: [{{start: {start}, end: 8:00, every: 5min}}]}}"
    )
    first = sections(network(LINE + other, {"stations.B.tracks": "3"}))[0]
    assert (first["section"], first["usage"], first["start"]) == ("A-B", share, since * 3600)


def test_addis_ababa():
    net = load(INSTANCES / "addis_ababa_round_trips.yaml")
    assert [(x["section"], x["usage"]) for x in sections(net)[:2]] == [
        ("EW19-EW20", 1),
        ("EW18-EW19", 1),
    ]
    junction = next(usage.junctions(net, traffics(net)).records())
    assert junction["usage"] == pytest.approx(2 * 92 / 360)
    assert [line["vehicles"] for line in service.lines(net).records()] == [18, 16]
    # At 20 km/h the 1,972 m block takes 355 s, and 18 s to clear.
    slow = next(x for x in service.speeds(net).records() if x["line"] == "NS")
    assert (slow["speed"], slow["limit"], slow["min_interval"]) == (20, "NS11-NS12", 373)


def test_vehicles_are_the_round_trip_over_the_interval_rounded_up():
    (line,) = service.lines(network(LINE)).records()
    assert (line["round_trip"], line["vehicles"]) == (2 * (330 + 300), 3)
    assert (line["min_interval"], line["vehicles_at_min"]) == (120, 11)


def test_scotts_figure():
    (line,) = usage.scott(network(LINE, {"defaults.clearance": "1min"})).records()
    assert line["trains_per_day"] == pytest.approx(1440 / (3 + 1) * 0.7)


def trains(*runs):
    """Each is (from, to, departure, run)."""
    return Timetable(
        tuple(
            Trip(str(n), "L", "Outbound", None, (Call(a, t, t), Call(b, t + run, t + run)))
            for n, (a, b, t, run) in enumerate(runs)
        )
    )


def test_a_fast_train_is_compressed_until_it_catches_the_slow_one():
    timetable = trains(("A", "B", 0, 300), ("A", "B", 7080, 120))
    (row,) = occupation(network(LINE), timetable).records()
    assert row["compressed"] == (120 + 300 - 120) + 120
    assert (row["day"], row["busiest_hour"], row["start"]) == (420 / 7200, 300 / 3600, 0)


@pytest.mark.parametrize(("order", "seconds"), [("ABAB", 4 * 230), ("AABB", 2 * 120 + 2 * 230)])
def test_compression_keeps_the_order_on_single_track(order, seconds):
    runs = [(a, "B" if a == "A" else "A", 600 * n, 200) for n, a in enumerate(order)]
    (row,) = occupation(network(LINE, SINGLE), trains(*runs)).records()
    assert (row["towards"], row["compressed"]) == ("both", seconds)
