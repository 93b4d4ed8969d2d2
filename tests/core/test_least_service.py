import random

from cbtso.audit import bands
from cbtso.audit.day import Day
from cbtso.core import measures
from cbtso.core.streams import streams_of
from cbtso.core.timetable import Timetable
from tests.audit.both_ends import HALF_HOUR, each_way, line, train, trains
from tests.support import network

TRIP = 11 * 60


def test_a_day_with_one_depot_needs_two_empty_trips_each_way():
    railway = network("""
        format: 2
        defaults: {dwell: 1min, turnaround: [5min, 20min]}
        stations: [{id: A}, {id: B}, {id: C}, {id: D}, {id: E}]
        sections:
          - {from: A, to: B, run: 5min}
          - {from: B, to: C, run: 5min}
          - {from: C, to: D, run: 5min}
          - {from: D, to: E, run: 5min}
        lines: [{id: M, route: [A, B, C, D, E], service: [{start: 5:00, end: 23:00, every: 10min}]}]
    """)
    assert measures.least_service(railway) == (216, 216 * 23 * 60, 4 * 20 * 60)
    assert measures.minimum_travel_time(railway) == (216 * 23 + 4 * 20) * 60


def test_overlapping_bands_count_once():
    peak = line(HALF_HOUR + ", {start: 6:10, end: 6:20, every: 5min}")
    assert measures.least_service(peak) == (8, 8 * TRIP, 0)
    one_way = "start: 6:00, end: 6:30, direction: Outbound"
    short = line(f"{{{one_way}, every: 10min}}, {{{one_way}, every: 5min, between: [A, B]}}")
    assert measures.least_service(short) == (6, 3 * TRIP + 3 * 300, 0)


def test_trips_that_works_may_cancel_do_not_count():
    # A trip within 26 min of the closure may be dropped, which leaves the time after 6:26.
    works = "closures: [{between: [A, B], start: 5:50, end: 6:00, cancel: true}]"
    railway = line("{start: 6:00, end: 7:00, every: 10min}", more=works)
    assert measures.least_service(railway).trips == 6


def test_totals():
    railway = line()
    slow, empty = train("ABC", 20, stop=2), train("ABS", 40, kind="empty", run=5)
    day = Timetable((*each_way(0, 10), slow, train("CBA", 20), empty))
    # The empty trip needs 5 + 1 min and takes 10.
    assert measures.travel_split(railway, day) == (6 * TRIP, 360, 60 + 240)
    assert (measures.train_km(railway, day), measures.empty_km(railway, day)) == (32.5, 2.5)
    assert (measures.empty_trips(day), measures.total_vehicles(railway, day)) == (1, 4)


def random_band(chance):
    start = chance.randrange(0, 25)
    keys = chance.choice(["", "at: B", "between: [A, B]", "between: [B, C]", "at: C"])
    return (
        f"{{start: 6:{start:02}, end: 6:{start + chance.randrange(8, 30):02}, direction: Outbound, "
        f"every: {chance.randrange(4, 12)}min, {keys}}}"
    )


def thinnest_day(railway, chance):
    """Start with a trip every minute, and drop each one that the bands can do without."""

    def served(trips):
        found = bands.frequency(Day(railway, Timetable(tuple(trips)), False))
        return all("the gap must be at least" in each.text for each in found)

    routes = ["".join(each.itinerary(None).stations) for each in streams_of(railway.lines["X"])]
    every = Timetable(tuple(x for route in routes for x in trains(route, *range(-11, 55))))
    trips = [each.trip for each in measures.placed_trips(railway.lines["X"], every) if each.band]
    assert served(trips)
    for trip in sorted(trips, key=lambda x: (-len(x.calls), x.departure + chance.gauss(0, 20))):
        if served(rest := [each for each in trips if each is not trip]):
            trips = rest
    return Timetable(tuple(trips))


def test_no_day_that_serves_the_bands_takes_less():
    chance = random.Random(3)
    for _ in range(10):
        railway = line(", ".join(random_band(chance) for _ in range(3)))
        least, day = measures.least_service(railway), thinnest_day(railway, chance)
        assert 0 < least.trips <= len(day.trips)
        assert least.time <= measures.travel_time(railway, day)
