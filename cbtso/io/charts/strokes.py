"""Trips as strokes in time and distance along one line, and the hours worth showing."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cbtso.core.clock import HOUR
from cbtso.core.measures import stations_of
from cbtso.core.network import Line, Move, Network
from cbtso.core.timetable import Timetable, Trip
from cbtso.io.routes import Axis, axis_of, start_within

_ROUNDING = HOUR // 2


class StrokePoint(NamedTuple):
    time: int
    position: int  # on the line's axis


class Stroke(NamedTuple):
    """An unbroken part of a trip: an arrival and a departure at each station."""

    trip: Trip
    points: tuple[StrokePoint, ...]

    @property
    def start(self) -> int:
        return self.points[0].time

    @property
    def end(self) -> int:
        return self.points[-1].time

    @property
    def outward(self) -> bool:
        return self.points[0].position < self.points[-1].position

    def shows(self, start: int, end: int) -> bool:
        return self.start < end and self.end > start


def strokes_along(network: Network, line: Line, timetable: Timetable) -> list[Stroke]:
    """Every train that runs on the line's sections, whichever line it belongs to."""
    steps: dict[Move, list[tuple[int, int]]] = defaultdict(list)
    axis = axis_of(network, line)
    for ends in axis.legs:
        for origin, target in (ends, ends[::-1]):
            steps[axis.stations[origin], axis.stations[target]].append((origin, target))
    return [
        Stroke(trip, tuple(points))
        for trip in timetable.trips
        if trip.runs
        for points in _on_own_route(line, axis, trip) or _shared_parts(steps, trip)
    ]


def busy_span(line: Line, strokes: Sequence[Stroke]) -> tuple[int, int]:
    """Return the earliest time range in which most trains start.

    It lasts two hours, or long enough for a round trip.
    """
    length = max(2 * HOUR, line.min_round_trip // HOUR * HOUR)
    times = sorted(stroke.start for stroke in strokes)
    starts = sorted({time - time % _ROUNDING for time in times})
    start = max(starts, key=lambda at: bisect_left(times, at + length) - bisect_left(times, at))
    return start, start + length


def _on_own_route(line: Line, axis: Axis, trip: Trip) -> list[list[StrokePoint]]:
    """Place the line's own trips by call order, as a ring or reversal names a station twice."""
    for itinerary, way in zip(line.itineraries, axis.ways, strict=True):
        own = (trip.line, trip.direction) == (line.id, itinerary.name)
        if own and (first := start_within(stations_of(trip), itinerary.stations)) is not None:
            calls = zip(trip.calls, way[first:], strict=False)
            return [[StrokePoint(time, at) for call, at in calls for time in call[1:]]]
    return []


def _shared_parts(
    steps: dict[Move, list[tuple[int, int]]], trip: Trip
) -> Iterator[list[StrokePoint]]:
    growing: dict[tuple[int, bool], list[StrokePoint]] = {}  # by where each ends, and if downwards
    for left, reached in pairwise(trip.calls):
        grown = {}
        for origin, target in steps.get((left.station, reached.station), ()):
            points = growing.pop((origin, origin < target), None) or [
                StrokePoint(t, origin) for t in left[1:]
            ]
            points += [StrokePoint(time, target) for time in reached[1:]]
            grown[target, origin < target] = points
        yield from growing.values()
        growing = grown
    yield from growing.values()
