"""Times and loads that the loader derives, put straight into a tiny network."""

from dataclasses import replace

import pytest

import cbtso
from cbtso.core import measures
from cbtso.core.control import Control
from cbtso.solver import shortest_interval
from tests.solver.railways import band, line, railway, trip


def altered(itinerary, legs=None, stops=None, **keys):
    """The itinerary with the keys of `legs[i]` and `stops[i]` changed."""
    return replace(
        itinerary,
        legs=tuple(replace(x, **(legs or {}).get(i, {})) for i, x in enumerate(itinerary.legs)),
        stops=tuple(replace(x, **(stops or {}).get(i, {})) for i, x in enumerate(itinerary.stops)),
        **keys,
    )


def with_line(network, id, **keys):
    return replace(network, lines={**network.lines, id: replace(network.lines[id], **keys)})


def test_each_band_keeps_its_own_stops():
    """Six trips each way stop for 30 s, and twelve for 50 s."""
    plain = railway(line("X", "ABC", band(), band("7:00", "8:00", "5min")))
    x = plain.lines["X"]
    busy = tuple(altered(c, stops={0: {"min_dwell": 50, "max_dwell": 110}}) for c in x.itineraries)
    network = with_line(plain, "X", bands=(x.bands[0], replace(x.bands[1], itineraries=busy)))
    result = cbtso.solve(network)
    assert (result.status, result.travel_time) == ("optimal", 12 * 630 + 24 * 650)
    violations = cbtso.check(network, cbtso.solve(plain).timetable).violations
    assert [each.rule for each in violations] == ["dwell"] * 24


@pytest.mark.parametrize(("tail", "interval"), [(0, 300), (15, 315)])
def test_a_long_train_holds_a_block_for_longer(tail, interval):
    plain = railway(line("X", "AB", band(every="5min")), defaults={"block": True})
    itineraries = tuple(altered(c, legs={0: {"tail": tail}}) for c in plain.lines["X"].itineraries)
    network = with_line(plain, "X", itineraries=itineraries)
    assert shortest_interval(network, Control(), limit_fleet=True)[:2] == (interval, True)
    rules = {each.rule for each in cbtso.check(network, cbtso.solve(plain).timetable).violations}
    assert rules == ({"block"} if tail else set())


def test_the_shortest_interval_with_and_without_the_fleet():
    """A cycle of 1,200 s with three cars; without them, the headway."""
    network = railway(line("X", "AB", fleet=3))
    assert shortest_interval(network, Control(), limit_fleet=True).interval == 400
    assert shortest_interval(network, Control(), limit_fleet=False).interval == 120


@pytest.mark.parametrize(("loads", "runs"), [((9, 1), [300, 340]), ((1, 9), [340, 300])])
def test_lost_time_goes_where_fewest_are_aboard(loads, runs):
    """X must reach C 40 s late to follow Y on to D, and loses them on its emptier section."""
    plain = railway(
        trip("X", "ABCD", 0),
        trip("Y", "CD", 580),
        defaults={"hold": "0s"},
        objective=["travel_time"],
    )
    legs = {i: {"passengers": load} for i, load in enumerate((*loads, 5))}
    network = with_line(
        plain, "X", itineraries=(altered(plain.lines["X"].itineraries[0], legs=legs),)
    )
    result = cbtso.solve(replace(network, objective=("passenger_time",)))
    a, b, c, _ = result.timetable.trips[0].calls
    assert [b.arrival - a.departure, c.arrival - b.departure] == runs
    assert measures.passenger_time(network, result.timetable) == 9 * 300 + 340 + 5 * 300
    assert result.passenger_time == 9 * 300 + 340 + 5 * 300
