"""Depots, empty trips and pools, with optima worked out on paper. See railways.py for the times.

A to C takes 630 s with passengers and 600 s empty. The usual band asks for six trips each way.
"""

from pathlib import Path

import pytest

import cbtso
from cbtso import solver
from tests.solver.both_ends import (
    DEPOT,
    NO_DEPOT,
    audited,
    depots,
    empties,
    leaving,
    solve,
    vehicles,
)
from tests.solver.railways import band, line
from tests.support import network

WAYS = {True: "Outbound", False: "Inbound"}


def test_a_depot_on_a_spur():
    """Each end needs a vehicle before any has turned there: 2 min to A, 7 to B, and back."""
    spur = """
        format: 2
        stations: [{id: D, depot: true}, {id: A, depot: false}, {id: B}]
        sections: [{from: D, to: A, run: 2min}, {from: A, to: B, run: 5min}]
        lines: [{id: X, route: [A, B], service: [{start: 06:00, end: 07:00, every: 10min}]}]
    """
    result = audited(network(spur))
    assert (result.travel_time, vehicles(result)) == (12 * 300 + 2 * (120 + 420), 2)


def test_a_small_depot_gets_vehicles_from_the_other_and_sends_them_back():
    """Two leave A before any is ready there, and it holds one."""
    x = line("X", "ABC", first=["6:00", "6:00"])
    result = solve(x, stations={"A": {"stabling": 1}, "C": DEPOT})
    assert empties(result) == ["AC", "CA"]
    assert result.travel_time == 12 * 630 + 2 * 600


def test_vehicles_leave_a_small_depot_for_a_break():
    """With room for one at A, one more comes and goes for each of the two bands."""
    pins = [{"departs": t, "direction": d} for t in ("6:00", "9:00") for d in WAYS.values()]
    x = line("X", "ABC", band(), band("9:00", "10:00"), pins=pins)
    result = solve(x, stations={"A": {"stabling": 1}, "C": DEPOT})
    assert result.travel_time == 24 * 630 + 4 * 600


def test_depots_that_are_too_small_leave_no_timetable():
    """A cycle of 31 min at one every 10 min takes four vehicles."""
    with pytest.raises(solver.NoTimetable):
        solve(line("X", "ABC"), stations={"A": {"stabling": 1}, "C": {"stabling": 1}})


def test_two_depots_end_the_day_as_they_began():
    x = line("X", "ABC", band(direction="Outbound"), band(every="20min", direction="Inbound"))
    result = solve(x, stations=depots("AC"))
    assert empties(result) == ["CA"] * 3
    assert result.travel_time == 9 * 630 + 3 * 600


@pytest.mark.parametrize("ids", ["A", "AC"])
def test_the_vehicles_of_a_one_way_line_return_empty(ids):
    result = solve(line("X", "ABC", one_way=True), stations=depots(ids))
    assert empties(result) == ["CA"] * 6
    assert result.travel_time == 6 * (630 + 600)


@pytest.mark.parametrize("ids", ["A", "AC"])
def test_a_one_way_line_reuses_its_vehicles_to_keep_its_fleet(ids):
    """A cycle of 630 + 600 + 2 x 300 s at one every 10 min takes four."""
    result = solve(line("X", "ABC", one_way=True, fleet=4), stations=depots(ids))
    assert (result.travel_time, vehicles(result)) == (6 * (630 + 600), 4)


def test_a_circle_needs_no_empty_trip():
    result = solve(line("X", "ABCA", one_way=True))
    assert (result.travel_time, empties(result), vehicles(result)) == (6 * 960, [], 3)


@pytest.mark.parametrize("routes", [("AB", "CB"), ("BA", "CB"), ("BA", "BC")])
@pytest.mark.parametrize("fleet", [{}, {"fleet": 6}])
def test_a_pool_interlines_at_a_far_end(routes, fleet):
    """X only runs to B and Y only from it, so without the pool each trip needs an empty one."""
    inward, outward = routes[0] == "AB", routes[1] == "BC"
    x = [band(direction=WAYS[inward]), band("7:20", "8:20", direction=WAYS[not inward])]
    y = [band("6:10", "7:10", direction=WAYS[outward])]
    y += [band("7:10", "8:10", direction=WAYS[not outward])]
    lines = line("X", routes[0], *x, pool="P", **fleet), line("Y", routes[1], *y, pool="P", **fleet)
    result = solve(*lines, stations=depots("AC") | {"B": NO_DEPOT})
    assert (result.travel_time, empties(result)) == (24 * 300, [])


def test_a_pool_saves_a_vehicle():
    """Each cycle is 30 min at one an hour, so one vehicle can work both lines."""
    keys = {"pool": "P", "turnaround": ["10min", "15min"]}
    hourly = band(end="9:00", every="60min")
    lines = line("X", "AB", hourly, **keys), line("Y", "AC", hourly, **keys)
    result = solve(*lines, objective=["travel_time", "vehicles"])
    assert (result.travel_time, vehicles(result)) == (12 * 300, 1)


@pytest.mark.parametrize("objective", [["vehicles", "travel_time"], ["travel_time", "vehicles"]])
def test_vehicles_are_sent_back_early_if_they_count(objective):
    result = solve(line("X", "ABC", one_way=True), stations=depots("AC"), objective=objective)
    assert (vehicles(result), result.travel_time) == (4, 6 * 1230)


@pytest.mark.parametrize(
    ("objective", "expected"),
    [(["vehicles", "travel_time"], (2, 8 * 630 + 4 * 600)), (["travel_time"], (4, 8 * 630))],
)
def test_fewer_vehicles_can_cost_empty_trips(objective, expected):
    """Four trips go to C and four come back later. Two vehicles need two empty trips each way."""
    x = line(
        "X",
        "ABC",
        band(end="7:20", every="20min", direction="Outbound"),
        band("9:00", "10:20", every="20min", direction="Inbound"),
    )
    result = solve(x, stations=depots("AC"), objective=objective)
    assert (vehicles(result), result.travel_time) == expected


def test_round_trips_keep_to_a_stabling_limit():
    """A cycle of 20 min at one every 10 min takes two vehicles."""
    x = line("X", "AB", ends="first")
    result = solve(x, stations={"A": {"stabling": 2}})
    assert (result.travel_time, vehicles(result)) == (12 * 300, 2)
    with pytest.raises(solver.NoTimetable):
        solve(x, stations={"A": {"stabling": 1}})


@pytest.mark.parametrize("pool", [{}, {"pool": "P"}])
def test_both_kinds_of_line_share_track(pool):
    """Y is six round trips. X brings one vehicle to C empty, and the next can turn in time."""
    lines = line("X", "ABC", **pool), line("Y", "AB", ends="first", **pool)
    result = solve(*lines, stations={"B": {"tracks": 4}})
    assert len(leaving(result, "A", "Y")) == len(leaving(result, "B", "Y")) == 6
    assert result.travel_time == 12 * 300 + 12 * 630 + 2 * 600


def test_an_extra_fits_into_a_pool_whose_lines_use_each_others_depots():
    short = band("6:20", "7:00", between=["A", "B"])
    x = line("X", "ABC", band(every="30min"), short, pool="P", fleet=6)
    y = line("Y", "DBC", band(every="20min"), pool="P")
    extras = [{"line": "X", "departs": ["6:20", "6:50"]}]
    result = solve(x, y, stations={"A": {"stabling": 6}, "B": {"tracks": 3}}, extras=extras)
    assert len(leaving(result, "A", kind="extra")) == len(leaving(result, "C", kind="extra")) == 1


def test_a_proof_counts_the_vehicles_that_wait_at_a_terminus():
    """Trains cross only at the loop, 12.5 min from the depot, which stretches the cycle past 60."""
    branch = cbtso.load(Path(__file__).parents[2] / "instances" / "single_track.yaml")
    result = cbtso.check(branch.changed({"lines.B.fleet": "2"}), time_limit=20)
    assert result.status == "infeasible"
    assert "fleet" in {each.rule for each in result.conflict}
