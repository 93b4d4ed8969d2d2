"""Patterns from the periodic search. See railways.py for the usual times."""

import subprocess
import sys
from dataclasses import replace

import pytest

import cbtso
from benchmarks.large_patterns import connections
from benchmarks.networks import grid
from cbtso.core.control import Control
from cbtso.solver.component import components_of
from cbtso.solver.pattern import large
from cbtso.solver.pattern.annealing import annealed
from cbtso.solver.pattern.event_network import EventActivityNetwork
from cbtso.solver.pattern.periodic import PeriodicSolution, rounds_of, settle
from cbtso.solver.pattern.periods import periods_of
from cbtso.solver.pattern.placing import anchors
from tests.solver.railways import SIX, band, line, railway, transfer


def tune(monkeypatch, stage, **values):
    changed = replace(getattr(large.PARAMETERS, stage), **values)
    monkeypatch.setattr(large, "PARAMETERS", replace(large.PARAMETERS, **{stage: changed}))


def period_of(*lines, **keys):
    (component,) = components_of(railway(*lines, **keys))
    return component, periods_of(component)[0]


def phases_allowed(component, period):
    """The departures of Y after X that the activities allow, and those that the rules do."""
    graph = EventActivityNetwork(component, period, tight=True)
    instance = graph.instance()
    by_activities, by_rules = set(), set()
    for phase in range(0, period.cycle_time, 30):
        times = [0] * instance.events
        for train in graph.model.trains:
            for time in train.events.values():
                times[time.variable] = time.low - time.offset + phase * (train.slot.line.id == "Y")
        if all(
            (times[a.target] - times[a.source] - a.lower) % period.cycle_time <= a.upper - a.lower
            for a in instance.activities
        ):
            by_activities.add(phase)
        if settle(component, period, Control(), 1, graph.rounds(times)).found:
            by_rules.add(phase)
    return by_activities, by_rules


def one_way(id, route, every="10min", **keys):
    return line(id, route, band(every=every), one_way=True, **keys)


@pytest.mark.parametrize(
    ("lines", "keys", "phases"),
    [
        ([one_way("X", "AB"), one_way("Y", "AB")], {}, range(120, 481, 30)),
        (
            [one_way("X", "AB", "5min"), one_way("Y", "AB")],
            {},
            [120, 150, 180, 420, 450, 480],
        ),
        (
            [one_way("X", "AB"), one_way("Y", "BC")],
            {"transfers": transfer(["60s", "120s"])},
            [360, 390, 420],
        ),
        (
            [one_way("X", "AB"), one_way("Y", "BC", "5min")],
            {"transfers": transfer(["60s", "120s"])},
            [60, 90, 120, 360, 390, 420],
        ),
        (
            [one_way("X", "AB", "5min"), one_way("Y", "BC")],
            {"transfers": transfer(["60s", "120s"], serve="departures")},
            [60, 90, 120, 360, 390, 420],
        ),
    ],
)
def test_activities_allow_the_same_phases_as_the_rules(lines, keys, phases):
    component, period = period_of(*lines, objective=["travel_time"], **keys)
    assert phases_allowed(component, period) == (set(phases), set(phases))


def test_activities_keep_opposite_trains_off_single_track():
    lines = one_way("X", "AB", "20min"), one_way("Y", "BA", "20min")
    track = {"run": "300s", "tracks": 1}
    by_activities, by_rules = phases_allowed(*period_of(*lines, track=track))
    assert by_activities == by_rules
    assert 600 in by_rules
    assert not by_rules & {270, 930}


def test_three_lines_on_one_track_are_spaced_evenly():
    component, period = period_of(*(one_way(id, "AB") for id in "XYZ"))
    rounds = rounds_of(annealed(component, period, Control(20)))
    first, second, third = sorted(each[0][0] for each in rounds.values())
    assert (second - first, third - second) == (200, 200)


def test_fewer_misses_outrank_a_heavy_wait():
    """Y leaving 60 s after X arrives suits the heavy transfer, but misses the light one."""
    transfers = [
        *transfer(["60s", "300s"], required=False, weight=2),
        *transfer(["200s", "260s"], required=False),
    ]
    component, period = period_of(one_way("X", "AB"), one_way("Y", "BC"), transfers=transfers)
    rounds = rounds_of(annealed(component, period, Control(20)))
    assert (rounds["Y"][0][0] - rounds["X"][0][-1]) % 600 == 200


def test_a_pattern_on_the_clock_keeps_a_first_departure():
    lines = one_way("X", "AB", at=100), one_way("Y", "BC")
    component, period = period_of(*lines, transfers=transfer(["60s", "120s"]))
    rounds = rounds_of(annealed(component, period, Control(20), anchors(period)))
    assert (rounds["X"][0][0], rounds["Y"][0][0]) == (SIX + 100, SIX + 460)


def test_a_train_slows_down_where_the_quickest_trips_do_not_fit():
    """Y leaves B 30 s after X arrives, and 60 s after it reaches C, X must leave there."""
    at_c = {"at": "C", "from": ["Y", "Outbound"], "to": ["X", "Outbound"], "wait": ["60s", "60s"]}
    lines = one_way("X", "ABDCE"), one_way("Y", "GBFCH")
    component, period = period_of(*lines, transfers=[*transfer(["30s", "30s"]), at_c])
    assert annealed(component, period, Control(20)).costs[0] == 30


@pytest.mark.parametrize(("leaves", "kept"), [(460, True), (500, False)])
def test_an_unproven_pattern_gives_way_only_to_a_better_one(monkeypatch, leaves, kept):
    lines = one_way("X", "AB"), one_way("Y", "BC")
    component, period = period_of(*lines, transfers=transfer(["60s", "120s"]))
    rival = PeriodicSolution("feasible", 600, {"X": [(100, 400)], "Y": [(leaves, leaves + 300)]})
    monkeypatch.setattr(large, "find_pattern", lambda *_, **__: rival)
    tune(monkeypatch, "annealing", least_lines=2)
    rounds = large.best_pattern(component, period, Control(), first_found=False).rounds
    assert (rounds == rival.rounds) == kept
    assert (rounds["Y"][0][0] - rounds["X"][0][-1]) % 600 == 60


def test_nothing_comes_back_where_no_pattern_keeps_the_rules():
    component, period = period_of(*(one_way(id, "AB", "5min") for id in "XYZ"))
    assert not rounds_of(annealed(component, period, Control(20)))


def test_annealing_answers_where_one_model_is_undecided(monkeypatch):
    component, period = period_of(*(one_way(id, "AB") for id in "WXYZ"))
    monkeypatch.setattr(
        large, "find_pattern", lambda *_, **__: PeriodicSolution("unknown", 600, {})
    )
    periodic = large.best_pattern(component, period, Control(), first_found=False)
    assert (periodic.status, len(periodic.rounds)) == ("feasible", 4)


def test_a_grid_misses_fewer_connections_for_it(tmp_path, monkeypatch):
    (path := tmp_path / "grid.yaml").write_text(grid(4))
    network = cbtso.load(path)
    tune(monkeypatch, "pattern", batch_effort=0.02)
    with_it = cbtso.solve(network)
    tune(monkeypatch, "annealing", least_lines=9)
    without = cbtso.solve(network)
    assert (with_it.travel_time, with_it.vehicles) == (without.travel_time, without.vehicles)
    missed = [int(connections(network, each.timetable)[1]) for each in (with_it, without)]
    assert missed[0] < missed[1]


def test_a_small_network_does_not_load_numba():
    script = (
        "import sys; from tests.solver.railways import line, solve;"
        "solve(line('X', 'AB'), line('Y', 'AB')); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
