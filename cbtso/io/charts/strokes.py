"""Trips as strokes in time and distance along one line, and the hours worth showing."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cbtso.core.clock import HOUR
from cbtso.core.network import OUT, Line, Move
from cbtso.core.timetable import Timetable, Trip

_ROUNDING = HOUR // 2


class StrokePoint(NamedTuple):
    time: int
    position: int  # in the line's route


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


def strokes_along(line: Line, timetable: Timetable) -> list[Stroke]:
    """Every train that runs on the line's sections, whichever line it belongs to."""
    steps: dict[Move, list[tuple[int, int]]] = defaultdict(list)
    for index, leg in enumerate(line.itineraries[OUT].legs):
        steps[leg.move].append((index, index + 1))
        steps[leg.move[1], leg.move[0]].append((index + 1, index))
    return [
        Stroke(trip, tuple(points))
        for trip in timetable.trips
        if trip.runs
        for points in _whole_route(line, trip) or _shared_parts(steps, trip)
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


def _whole_route(line: Line, trip: Trip) -> list[list[StrokePoint]]:
    """Place the line's own trips by call order, as a ring or reversal names a station twice."""
    stations = tuple(call.station for call in trip.calls)
    for direction, itinerary in enumerate(line.itineraries):
        if (trip.line, trip.direction, stations) == (line.id, itinerary.name, itinerary.stations):
            positions = range(len(stations))[:: 1 if direction == OUT else -1]
            calls = zip(trip.calls, positions, strict=True)
            return [[StrokePoint(time, at) for call, at in calls for time in call[1:]]]
    return []


def _shared_parts(
    steps: dict[Move, list[tuple[int, int]]], trip: Trip
) -> Iterator[list[StrokePoint]]:
    growing: dict[tuple[int, int], list[StrokePoint]] = {}  # by the step that would continue each
    for left, reached in pairwise(trip.calls):
        grown = {}
        for origin, target in steps.get((left.station, reached.station), ()):
            points = growing.pop((origin, target), None) or [
                StrokePoint(t, origin) for t in left[1:]
            ]
            points += [StrokePoint(time, target) for time in reached[1:]]
            grown[target, 2 * target - origin] = points
        yield from growing.values()
        growing = grown
    yield from growing.values()
