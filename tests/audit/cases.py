"""Tiny networks and timetables. Times are seconds after 6:00.

Every section takes 100 to 120 s and every stop 20 to 80 s, so a trip over two sections takes at
least 220 s and, with its margin, at most 242 s.
"""

from itertools import pairwise

from cbtso.audit import audit
from cbtso.core.timetable import Call, Timetable, Trip
from tests.support import network

SIX = 6 * 3600
CANCELLING = {"closures": "[{between: [A, B], start: 5:58, end: 5:59, cancel: true}]"}
ONCE = "one_way: true, service: [{start: 6:00, end: 7:00, every: 60min}]"


def railway(*lines, more="", settings=None):
    """Each line is its id, its route with a letter a station, and the rest of its YAML."""
    stations = sorted({station for _, route, _ in lines for station in route})
    sections = sorted({tuple(sorted(ends)) for _, route, _ in lines for ends in pairwise(route)})
    text = [
        "format: 1",
        "name: Tiny",
        "defaults: {dwell: 20s, headway: 60s, turnaround: [60s, 300s]}",
        "stations:",
        *(f"  - {{id: {id}, name: {id}, tracks: 2}}" for id in stations),
        "sections:",
        *(f"  - {{from: {a}, to: {b}, run: 100s}}" for a, b in sections),
        "lines:",
        *(f"  - {{id: {id}, route: [{', '.join(route)}], {rest}}}" for id, route, rest in lines),
        more,
    ]
    return network("\n".join(text), settings or {})


def shuttle(settings=None, bands="{start: 6:00, end: 6:20, every: 10min}"):
    return railway(("X", "ABC", f"service: [{bands}]"), settings=settings)


def one_train_each(settings=None, more="", **routes):
    lines = [(id, route, ONCE) for id, route in routes.items()]
    return railway(*lines, more=more, settings=settings)


def trip(id, route, start, *times, direction="Outbound", vehicle=None, kind="service"):
    """A trip of the line named by its id's first letter. `times` are run, stop, run and so on."""
    times = [*(times or ([100, 20] * (len(route) - 1))[:-1]), 0]
    now = SIX + start
    calls = [Call(route[0], now, now)]
    for station, run, stop in zip(route[1:], times[::2], times[1::2], strict=True):
        calls.append(Call(station, now + run, now + run + stop))
        now += run + stop
    return Trip(id, id[0], direction, vehicle, tuple(calls), kind)


def rounds(*starts, line="X", turn=80, **details):
    """Round trips over A, B and C, numbered 1 out, 2 back, 3 out and so on."""
    trips = []
    for k, start in enumerate(starts):
        out, back = f"{line}{2 * k + 1}", f"{line}{2 * k + 2}"
        trips.append(trip(out, "ABC", start, **details))
        trips.append(trip(back, "CBA", start + 220 + turn, direction="Inbound", **details))
    return trips


def violations(railway, *trips, **options):
    return audit(railway, Timetable(trips), **options).violations


def broken(railway, *trips, **options):
    """The rule, the limit and the actual value of each violation."""
    return [(v.rule, v.required, v.actual) for v in violations(railway, *trips, **options)]
