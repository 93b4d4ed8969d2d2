from fractions import Fraction

import pytest

from cbtso.core.clock import HOUR
from cbtso.instance import loads
from tests.support import network


def test_minima_round_up_and_maxima_down(small):
    """1001 m at 10 m/s is 101 s, and 121.2 s stretched. The trip is 251 s, and 276.1 s."""
    out, back = small().lines["L"].itineraries
    assert [(leg.min_run, leg.max_run) for leg in out.legs] == [(101, 121), (120, 144)]
    assert [leg.min_run for leg in back.legs] == [180, 101]
    assert (out.min_journey, out.max_journey) == (251, 276)


def test_arithmetic_is_exact(small):
    """In floating point, 100 x 1.15 is just under 115."""
    changed = small({"sections.A-B.length": "1 km", "defaults.stretch": "15%"})
    assert changed.lines["L"].itineraries[0].legs[0].max_run == 115
    assert changed.lines["L"].bands[1].interval == Fraction(3600, 7)


@pytest.mark.parametrize(
    ("overrides", "seconds", "source"),
    [
        ({}, 101, "defaults.speed"),
        ({"lines.L.speed": "20 m/s"}, 51, "lines.L.speed"),
        ({"lines.L.speed": "20 m/s", "sections.A-B.speed": "5 m/s"}, 201, "sections.A-B.speed"),
        ({"lines.L.speed": "5 m/s", "sections.A-B.speed": "20 m/s"}, 201, "lines.L.speed"),
        ({"lines.L.speed": "5 m/s", "sections.A-B.run": "0"}, 1, "sections.A-B.run"),
        ({"sections.A-B.run": "1min", "lines.L.runs": "[70s, 80s]"}, 70, "lines.L.runs[0]"),
    ],
)
def test_which_run_wins(small, overrides, seconds, source):
    leg = small(overrides).lines["L"].itineraries[0].legs[0]
    assert (leg.min_run, leg.sources["min_run"]) == (seconds, source)


@pytest.mark.parametrize(
    ("overrides", "limits", "source"),
    [
        ({}, (30, 90), "defaults.dwell"),
        ({"lines.L.dwell": "40s"}, (40, 100), "lines.L.dwell"),
        ({"lines.L.dwell": "40s", "stations.B.dwell": "20s"}, (20, 80), "stations.B.dwell"),
        ({"lines.L.dwells.B": "10s", "stations.B.dwell": "20s"}, (10, 70), "lines.L.dwells.B"),
        ({"lines.L.skip": "[B]", "stations.B.dwell": "20s"}, (0, 60), "lines.L.skip"),
    ],
)
def test_which_dwell_wins(small, overrides, limits, source):
    (stop,) = small(overrides).lines["L"].itineraries[0].stops
    assert (stop.min_dwell, stop.max_dwell, stop.sources["min_dwell"]) == (*limits, source)


def test_the_way_back_mirrors_runs_unless_it_has_its_own(small):
    runs = {"lines.L.runs": "[70s, 80s]"}
    assert [leg.min_run for leg in small(runs).lines["L"].itineraries[1].legs] == [80, 70]
    runs["lines.L.runs_back"] = "[1min, 2min]"
    assert [leg.min_run for leg in small(runs).lines["L"].itineraries[1].legs] == [60, 120]


def test_each_end_has_its_own_turn(small):
    turns = {"lines.L.turnaround": "[2min, 3min]", "stations.C.turnaround": "[1min, 4min]"}
    line = small(turns).lines["L"]
    assert (line.depot_turn, line.min_turn, line.max_turn) == (120, 60, 240)


def test_an_origin_is_a_depot_unless_it_says_otherwise(small):
    assert [station.depot for station in small().stations.values()] == [True, False, False]
    assert not small({"stations.A.depot": "false"}).stations["A"].depot


def test_times_after_midnight(small):
    night = small(
        {
            "lines.L.service": "[{start: 22:00, end: 0:30, every: 1h}, "
            "{start: 0:30, end: 2:00, every: 1h}]",
            "lines.L.first": "[21:00, 0:00]",
            "transfers": "[{at: B, from: [L, Outbound], to: [M, Inbound], wait: [0, 5min], "
            "start: 0:30, end: 1:00}]",
        }
    )
    line, (transfer,) = night.lines["L"], night.transfers
    assert [(b.start / HOUR, b.end / HOUR) for b in line.bands] == [(22, 24.5), (24.5, 26)]
    assert line.first == {0: (21 * HOUR, 24 * HOUR)}
    assert (transfer.start / HOUR, transfer.end / HOUR) == (24.5, 25)
    assert (transfer.feeder, transfer.onward) == (("L", 0), ("M", 1))


def test_ids_stay_text_and_merge_keys_expand():
    ring = network("""
        stations: [{id: NO}, {id: 007}, {id: 1e3}, {id: 17:00}, {id: null}]
        sections:
          - &first {from: NO, to: 007, run: 1min}
          - {<<: *first, from: 1e3}
          - {<<: *first, to: 1e3}
        lines:
          - id: 1
            route: [NO, 007, 1e3, NO]
            one_way: true
            service: [{start: 6:00, end: 7:00, per_hour: 2}]
    """)
    assert list(ring.stations) == ["NO", "007", "1e3", "17:00", "null"]
    assert [itinerary.min_journey for itinerary in ring.lines["1"].itineraries] == [240]


def test_paths_lead_to_lines(small):
    locate = small({"lines.M.fleet": "3"}).provenance.locate
    assert locate("sections.B-C.run") == ("instance.yaml", 10)
    assert locate("lines.L.service[1]").line == 16
    assert locate("defaults.headway").line == 3
    assert locate("lines.M.fleet") == ("--set", None)


def test_the_digest_follows_content_not_comments(text):
    digest = loads(text).provenance.digest
    assert loads(f"# a note\n{text}").provenance.digest == digest
    assert loads(text, {"defaults.dwell": "1s"}).provenance.digest != digest
