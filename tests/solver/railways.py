"""Tiny networks in a line or two. Times are seconds after 6:00.

Unless a test says otherwise a run takes 300 s to 360 s, a stop 30 s to 90 s and a turn 300 s to
900 s. The headway is 120 s, and a trip may take 10% over its minimum.
"""

import json
from itertools import pairwise

import cbtso
from tests.support import network

SIX = 6 * 3600


def band(start="6:00", end="7:00", every="10min", **keys):
    return {"start": start, "end": end, "every": every, **keys}


def line(id, route, *bands, at=None, **keys):
    """A line over one-letter stations, whose first train leaves at `at` if that is given."""
    if at is not None:
        keys["first"] = [f"6:{at // 60:02}:{at % 60:02}"] * 2
    return {"id": id, "route": list(route), "service": list(bands) or [band()], **keys}


def trip(id, route, at, **keys):
    """A line of one train, which does not come back."""
    return line(id, route, band(every="1h"), at=at, one_way=True, **keys)


def railway(*lines, stations=None, track=None, **keys):
    """The lines on the sections that they need, each of which has the keys in `track`."""
    ends = sorted({tuple(sorted(pair)) for each in lines for pair in pairwise(each["route"])})
    ids = sorted({id for pair in ends for id in pair})
    keys |= {
        "stations": [{"id": id, **(stations or {}).get(id, {})} for id in ids],
        "sections": [{"from": a, "to": b, **(track or {"run": "300s"})} for a, b in ends],
        "lines": lines,
    }
    text = "\n".join(f"{key}: {json.dumps(value)}" for key, value in keys.items())
    return network(text)


def solve(*lines, keep=None, **keys):
    result = cbtso.solve(railway(*lines, **keys), keep=keep)
    assert result.status != "unknown", result.notes
    return result


def transfer(wait, **keys):
    """From X to Y at B."""
    return [{"at": "B", "from": ["X", "Outbound"], "to": ["Y", "Outbound"], "wait": wait, **keys}]


def optimum(result):
    """The proven least travel time, or None where there is proof of no timetable."""
    assert result.status in ("optimal", "infeasible")
    return result.travel_time


def trips(result, id, direction="Outbound"):
    return [t for t in result.timetable.trips if t.line == id and t.direction == direction]


def departures(result, id, direction="Outbound"):
    return [each.departure - SIX for each in trips(result, id, direction)]


def gaps(times):
    return [later - earlier for earlier, later in pairwise(times)]
