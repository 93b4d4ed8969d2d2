"""What changed between two timetables. Trips are matched by time, as an edit renumbers them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from operator import attrgetter
from statistics import median_low
from typing import Any, NamedTuple

from cbtso.analysis.comparison import compare
from cbtso.core.clock import HOUR
from cbtso.core.comparison import Comparison
from cbtso.core.network import Network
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
    service: Comparison | None = field(default=None, repr=False)  # None in the parts `by_line`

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
            "service": self.service.to_json() if self.service else None,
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


def diff(old: Timetable, new: Timetable, network: Network | None = None) -> Diff:
    """Compare the trips that run: one that is cancelled in `new` counts as dropped."""
    before, after = _running(old), _running(new)
    services: dict[tuple[str, str], tuple[list[Trip], list[Trip]]] = defaultdict(lambda: ([], []))
    for side, trips in enumerate((before, after)):
        for trip in trips:
            services[trip.line, trip.direction][side].append(trip)
    matches = [match for sides in services.values() for match in _matched(*sides)]
    kept, found = {match.old for match in matches}, {match.new for match in matches}
    return Diff(
        tuple(sorted(matches, key=lambda match: match.old.departure)),
        added=tuple(trip for trip in after if trip not in found),
        dropped=tuple(trip for trip in before if trip not in kept),
        service=compare(old, new, network),
    )


def _ends(trip: Trip) -> tuple[str, str]:
    return trip.calls[0].station, trip.calls[-1].station


_Time = Callable[[Trip], int]

# Like is matched with like first, so that a short or an empty trip does not take the place of a
# through one. Each round has what two trips must share, and the time by which to compare them.
_ROUNDS: tuple[tuple[Callable[[Trip], Hashable], _Time], ...] = (
    (lambda trip: (_ends(trip), trip.carries_passengers), attrgetter("departure")),
    (_ends, attrgetter("departure")),
    (lambda trip: (_ends(trip)[0], trip.carries_passengers), attrgetter("departure")),
    (lambda trip: (_ends(trip)[1], trip.carries_passengers), attrgetter("arrival")),
    (attrgetter("carries_passengers"), attrgetter("departure")),
)


def _matched(old: list[Trip], new: list[Trip]) -> Iterator[Match]:
    """Match the trips of one line and direction. None moves by two usual intervals or more."""
    gaps = [gap for trips in (old, new) for gap in _gaps(trips) if gap]
    reach = 2 * median_low(gaps or [HOUR])
    for alike, time in _ROUNDS:
        for key in dict.fromkeys(map(alike, old)):
            sides = (sorted((t for t in side if alike(t) == key), key=time) for side in (old, new))
            matches = list(_aligned(next(sides), next(sides), time, reach))
            yield from matches
            kept, found = {match.old for match in matches}, {match.new for match in matches}
            old, new = [t for t in old if t not in kept], [t for t in new if t not in found]


def _gaps(trips: list[Trip]) -> Iterator[int]:
    """The times between successive departures from the same station."""
    for station in {trip.calls[0].station for trip in trips}:
        departures = (trip.departure for trip in trips if trip.calls[0].station == station)
        yield from (later - earlier for earlier, later in pairwise(departures))


class _Chain(NamedTuple):
    """A matching of old to new trips, stored as a linked list from its last match."""

    score: int = 0
    match: Match | None = None
    earlier: "_Chain | None" = None


def _aligned(old: list[Trip], new: list[Trip], time: _Time, reach: int) -> Iterator[Match]:
    """The matching that keeps the trips' order and moves them least.

    Leaving a trip unmatched costs as much as moving it by half of `reach`. Trips with fewer than
    two stations in common never match.
    """
    times = [time(trip) for trip in new]
    best = [_Chain()]  # best[n] uses the first n new trips
    for trip in old:
        first = bisect_right(times, time(trip) - reach)
        end = bisect_left(times, time(trip) + reach)
        best += [best[-1]] * (end + 1 - len(best))
        without = best[first]
        stations = {call.station for call in trip.calls}
        for n in range(first, end):
            related = sum(call.station in stations for call in new[n].calls) > 1
            score = without.score + reach - abs(times[n] - time(trip))
            paired = _Chain(score, Match(trip, new[n]), without) if related else without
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
    first, last = _ends(trip)
    return {key: getattr(trip, key) for key in keys} | {"from": first, "to": last}
