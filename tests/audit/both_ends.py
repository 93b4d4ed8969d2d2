"""A tiny line that is served from both ends. Times are minutes after 6:00.

Each section takes 5 min and each stop 1 min, so A to C takes 11 min, or 10 when empty.
"""

from cbtso.audit import audit
from cbtso.core.timetable import Timetable
from tests.audit.cases import trip
from tests.support import network

HALF_HOUR = "{start: 6:00, end: 6:30, every: 10min}"


def line(bands=HALF_HOUR, keys="", more="", **settings):
    """Line X over A, B and C, with a depot at each end and a siding from B to S."""
    text = f"""
        format: 2
        defaults: {{dwell: 1min, headway: 1min, turnaround: [2min, 10min], tolerance: 0s}}
        stations: [{{id: A}}, {{id: B}}, {{id: C, depot: true}}, {{id: S}}]
        sections:
          - {{from: A, to: B, run: 5min, length: 2km}}
          - {{from: B, to: C, run: 5min, length: 3km}}
          - {{from: B, to: S, run: 1min, length: 500m}}
        lines:
          - {{id: X, route: [A, B, C], service: [{bands}], {keys}}}
        {more}
    """
    if "between" in bands:
        settings = {"stations__B__tracks": "3"} | settings  # trains that turn there need them
    return network(text, {path.replace("__", "."): value for path, value in settings.items()})


def train(route, minute, *, kind="service", run=5, stop=1, line="X", **details):
    """A trip named by its line, route and minute, such as `XABC10`."""
    stop = 0 if kind == "empty" else stop
    times = ([run * 60, round(stop * 60)] * (len(route) - 1))[:-1]
    direction = "Outbound" if route[0] < route[-1] else "Inbound"
    id = f"{line}{route}{minute}"
    return trip(id, route, round(minute * 60), *times, direction=direction, kind=kind, **details)


def trains(route, *minutes, **details):
    return [train(route, minute, **details) for minute in minutes]


def each_way(*minutes):
    return [*trains("ABC", *minutes), *trains("CBA", *minutes)]


def broken(railway, *trips, rule=None, **options):
    """The rule, the limit and the actual value of each violation, or of those of one rule."""
    found = audit(railway, Timetable(trips), **options).violations
    return [(v.rule, v.required, v.actual) for v in found if rule in (None, v.rule)]
