"""Lines from stopping patterns, and the published trips as a timetable of those lines."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import pairwise
from statistics import median

from cbtso.core.clock import DAY, HOUR, clock
from cbtso.core.timetable import Timetable, Trip
from cbtso.io.gtfs.bands import FeedBand, bands_of
from cbtso.io.gtfs.journeys import Journey, Omission
from cbtso.io.gtfs.stops import new_id

TURN = 300
DIRECTIONS = ("Outbound", "Inbound")


@dataclass
class FeedLine:
    """The trips of one route with one stopping pattern, and the matching trips of the way back."""

    out: list[Journey]
    back: list[Journey] = field(default_factory=list)
    id: str = ""
    pool: str | None = None

    @property
    def stations(self) -> tuple[str, ...]:
        return self.out[0].stations

    @property
    def bands(self) -> list[FeedBand]:
        departures = [journey.departure for journey in self.out]
        return bands_of(departures, keep_starts=self.out[0].by_frequency)

    @property
    def dwells(self) -> dict[str, int]:
        """The shortest published stop at each station on the way."""
        least: dict[str, int] = {}
        for journey in self.out + self.back:
            for id, came, left in journey.calls[1:-1]:
                if id not in journey.skip:
                    least[id] = min(left - came, least.get(id, left - came))
        return least


def least_runs(journeys: Sequence[Journey]) -> list[int]:
    runs = ([b.arrival - a.departure for a, b in pairwise(each.calls)] for each in journeys)
    return [max(min(times), 1) for times in zip(*runs, strict=True)]


def services_of(journeys: Sequence[Journey]) -> tuple[list[FeedLine], list[Omission]]:
    """Group journeys, given in order of departure, into lines. Also return those left out."""
    patterns: dict[object, list[Journey]] = defaultdict(list)
    omitted = []
    for journey in journeys:
        alike = patterns[journey.route, journey.stations, journey.skip]
        if alike and alike[-1].departure == journey.departure:
            reason = f"it leaves with trip {alike[-1].id} at {clock(journey.departure)}, same stops"
            omitted.append(Omission(journey.id, reason))
        elif alike and journey.departure // HOUR * HOUR - alike[0].departure >= DAY:
            omitted.append(Omission(journey.id, "it leaves over a day after its line's first trip"))
        else:
            alike.append(journey)
    services = []
    while patterns:
        out = patterns.pop(next(iter(patterns)))
        mirror = out[0].route, out[0].stations[::-1], out[0].skip
        two_way = _mirrors(out, patterns.get(mirror, []))
        services.append(FeedLine(out, patterns.pop(mirror) if two_way else []))
    services.sort(key=lambda each: (each.out[0].route.label, -len(each.out + each.back)))
    _name(services)
    _pool(services)
    return services, omitted


def _mirrors(out: Sequence[Journey], back: Sequence[Journey]) -> bool:
    """Whether the way back is the same service a little later, so that round trips describe it."""
    if len(out) != len(back) or len(out) < 2:
        return False
    lags = [b.departure - a.departure for a, b in zip(out, back, strict=True)]
    gap = median(b.departure - a.departure for a, b in pairwise(out))
    longest = out[0].arrival - out[0].departure + HOUR
    return max(lags) - min(lags) <= min(gap, HOUR / 2) and max(lags) <= longest


def _name(services: Sequence[FeedLine]) -> None:
    labels = Counter(each.out[0].route.label for each in services)
    numbers: Counter[str] = Counter()
    taken: set[str] = set()
    for service in services:
        label = service.out[0].route.label
        numbers[label] += 1
        service.id = new_id(f"{label} {numbers[label]}" if labels[label] > 1 else label, taken)


def _pool(services: Sequence[FeedLine]) -> None:
    """Put each one-way line in a vehicle pool with the lines of its mode that share its ends."""
    groups: list[tuple[set[object], list[FeedLine]]] = []
    for service in services:
        mode = service.out[0].route.mode
        ends: set[object] = {(mode, service.stations[0]), (mode, service.stations[-1])}
        members = [service]
        for group in [group for group in groups if group[0] & ends]:
            groups.remove(group)
            ends, members = ends | group[0], group[1] + members
        groups.append((ends, members))
    taken = {service.id for service in services}
    for _, members in groups:
        if len(members) > 1 and not all(each.back for each in members):
            pool = new_id("pool", taken)
            for service in members:
                service.pool = pool


def shortest_turn(journeys: Sequence[Journey]) -> int:
    """The usual turn, or a shorter one that the feed's blocks show."""
    latest: dict[str, Journey] = {}
    least = TURN
    for journey in journeys:
        if journey.block and not journey.by_frequency:
            came = latest.get(journey.block)
            if came and came.calls[-1].station == journey.calls[0].station:
                turn = journey.departure - came.arrival
                least = min(least, turn) if turn >= 0 else least
            latest[journey.block] = journey
    return least


def published(services: Sequence[FeedLine], turn: int) -> Timetable:
    """The feed's trips, worked by the fewest vehicles that can turn in time without empty runs."""
    work = [
        (journey, service, direction)
        for service in services
        for direction, journeys in zip(DIRECTIONS, (service.out, service.back), strict=True)
        for journey in journeys
    ]
    waiting: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    fleets: Counter[str] = Counter()
    trips = []
    for journey, service, direction in sorted(work, key=lambda each: each[0].departure):
        fleet = service.pool or service.id
        queue = waiting[fleet, journey.calls[0].station]
        if queue and queue[0][0] <= journey.departure:
            _, vehicle = heappop(queue)
        else:
            fleets[fleet] += 1
            vehicle = f"{fleet}-V{fleets[fleet]:02}"
        heappush(waiting[fleet, journey.calls[-1].station], (journey.arrival + turn, vehicle))
        trips.append(Trip(journey.id, service.id, direction, vehicle, journey.calls))
    return Timetable(tuple(trips))
