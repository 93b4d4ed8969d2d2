"""What changed between two timetables. Trips are matched by time, as an edit renumbers them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from statistics import median_low
from typing import Any, NamedTuple

from cbtso.core.clock import HOUR
from cbtso.core.timetable import Timetable, Trip


class Match(NamedTuple):
    """One trip as it was and as it is."""

    old: Trip
    new: Trip

    @property
    def changed(self) -> bool:
        return (self.old.calls, self.old.kind) != (self.new.calls, self.new.kind)

    @property
    def rerouted(self) -> bool:
        before, after = ([call.station for call in trip.calls] for trip in self)
        return before != after

    @property
    def departure_shift(self) -> int:
        return self.new.departure - self.old.departure

    @property
    def arrival_shift(self) -> int:
        return self.new.arrival - self.old.arrival

    @property
    def largest_shift(self) -> int:
        """The furthest that any time moved, at the calls that both versions make."""
        before, after = map(_times, self)
        shifts = (after[event] - time for event, time in before.items() if event in after)
        return max(shifts, key=abs, default=self.departure_shift)

    def to_json(self) -> dict[str, Any]:
        return {
            "old": _trip_json(self.old),
            "new": _trip_json(self.new),
            "departure_shift": self.departure_shift,
            "arrival_shift": self.arrival_shift,
            "largest_shift": self.largest_shift,
            "rerouted": self.rerouted,
        }


@dataclass(frozen=True)
class Cost:
    trips: int
    travel_time: int  # unweighted: the weights are in the instance
    vehicles: int | None  # None unless every trip names its vehicle

    @classmethod
    def of(cls, trips: Sequence[Trip]) -> "Cost":
        named = {trip.vehicle for trip in trips}
        seconds = sum(trip.arrival - trip.departure for trip in trips)
        return cls(len(trips), seconds, len(named) if all(named) else None)


@dataclass(frozen=True)
class Diff:
    matches: tuple[Match, ...]
    added: tuple[Trip, ...]
    dropped: tuple[Trip, ...]

    @property
    def moved(self) -> list[Match]:
        return [match for match in self.matches if match.changed]

    @property
    def before(self) -> Cost:
        return Cost.of([*(match.old for match in self.matches), *self.dropped])

    @property
    def after(self) -> Cost:
        return Cost.of([*(match.new for match in self.matches), *self.added])

    @property
    def same(self) -> bool:
        return not (self.moved or self.added or self.dropped) and self.before == self.after

    def by_line(self) -> dict[str, "Diff"]:
        trips = (*(match.old for match in self.matches), *self.added, *self.dropped)
        return {
            line: Diff(
                tuple(match for match in self.matches if match.old.line == line),
                tuple(trip for trip in self.added if trip.line == line),
                tuple(trip for trip in self.dropped if trip.line == line),
            )
            for line in sorted({trip.line for trip in trips})
        }

    def to_json(self) -> dict[str, Any]:
        return {
            "status": "ok",
            "same": self.same,
            "total": self._figures(),
            "lines": {line: part._figures() for line, part in self.by_line().items()},
            "moved": [match.to_json() for match in self.moved],
            "added": [_trip_json(trip) for trip in self.added],
            "dropped": [_trip_json(trip) for trip in self.dropped],
        }

    def _figures(self) -> dict[str, Any]:
        moved = self.moved
        return {
            "unchanged": len(self.matches) - len(moved),
            "moved": len(moved),
            "added": len(self.added),
            "dropped": len(self.dropped),
            "old": asdict(self.before),
            "new": asdict(self.after),
        }


def diff(old: Timetable, new: Timetable) -> Diff:
    """Compare the trips that run: one that is cancelled in `new` counts as dropped."""
    before, after = _running(old), _running(new)
    services: dict[tuple[str, str], tuple[list[Trip], list[Trip]]] = defaultdict(lambda: ([], []))
    for side, trips in enumerate((before, after)):
        for trip in trips:
            services[trip.line, trip.direction][side].append(trip)
    matches = [match for sides in services.values() for match in _aligned(*sides)]
    kept, found = {match.old for match in matches}, {match.new for match in matches}
    return Diff(
        tuple(sorted(matches, key=lambda match: match.old.departure)),
        added=tuple(trip for trip in after if trip not in found),
        dropped=tuple(trip for trip in before if trip not in kept),
    )


class _Chain(NamedTuple):
    """A matching of old to new trips, stored as a linked list from its last match."""

    score: int = 0
    match: Match | None = None
    earlier: "_Chain | None" = None


def _aligned(old: list[Trip], new: list[Trip]) -> Iterator[Match]:
    """The matching that keeps the trips' order and moves their departures least.

    Leaving a trip unmatched costs as much as moving it by one usual interval.
    """
    gaps = [b.departure - a.departure for trips in (old, new) for a, b in pairwise(trips)]
    reach = 2 * median_low([gap for gap in gaps if gap] or [HOUR])
    departures = [trip.departure for trip in new]
    best = [_Chain()]  # best[n] uses the first n new trips
    for trip in old:
        first = bisect_right(departures, trip.departure - reach)
        end = bisect_left(departures, trip.departure + reach)
        best += [best[-1]] * (end + 1 - len(best))
        without = best[first]
        for n in range(first, end):
            match = Match(trip, new[n])
            paired = _Chain(without.score + reach - abs(match.departure_shift), match, without)
            without = best[n + 1]
            best[n + 1] = max(without, best[n], paired, key=lambda chain: chain.score)
    chain = best[-1]
    while chain.match and chain.earlier:
        yield chain.match
        chain = chain.earlier


def _running(timetable: Timetable) -> list[Trip]:
    trips = (trip for trip in timetable.trips if trip.runs and trip.calls)
    return sorted(trips, key=lambda trip: (trip.departure, trip.arrival))


def _times(trip: Trip) -> dict[tuple[str, int, str], int]:
    """Each time by station and visit, as a route may pass a station twice."""
    visits: dict[str, int] = defaultdict(int)
    times = {}
    for station, arrival, departure in trip.calls:
        visits[station] += 1
        times[station, visits[station], "arrival"] = arrival
        times[station, visits[station], "departure"] = departure
    return times


def _trip_json(trip: Trip) -> dict[str, Any]:
    keys = ("id", "line", "direction", "vehicle", "kind", "departure", "arrival")
    return {key: getattr(trip, key) for key in keys}
