"""Where a budget of reserve may go, and the network that has it in its minimum times."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import floor
from typing import NamedTuple

from cbtso.core.measures import minimum_travel_time
from cbtso.core.network import Itinerary, Line, Network
from cbtso.core.reserves import with_itineraries
from cbtso.core.streams import directed_bands, streams_of
from cbtso.core.timetable import Timetable, Trip

Place = tuple[str, ...]
"""A run (two station ids) or a stop (three, its own in the middle), whichever line makes it."""
Padding = Mapping[Place, int]


class Limit(NamedTuple):
    """The reserve at these places, each counted so many times, may sum to `seconds`."""

    counts: Mapping[Place, Fraction] | Mapping[Place, int]
    seconds: Fraction | int


def places(stations: Sequence[str]) -> list[Place]:
    """The runs and stops of a trip through these stations, alternating in travel order."""
    return [tuple(stations[n // 2 : n // 2 + 2 + n % 2]) for n in range(2 * len(stations) - 3)]


def takes_reserve(network: Network, trip: Trip) -> bool:
    """Whether the trip runs to its line's times. An empty one of a both-ends line has its own."""
    return trip.runs and (trip.carries_passengers or network.lines[trip.line].paired)


def costs(network: Network, timetable: Timetable) -> dict[Place, Fraction]:
    """The travel time that one second of reserve adds to the timetable, at each place."""
    cost = {place: Fraction(0) for line in network.lines.values() for place in _places_of(line)}
    trips = (trip for trip in timetable.trips if takes_reserve(network, trip))
    ways = Counter((trip.line, tuple(call.station for call in trip.calls)) for trip in trips)
    for (line, stations), count in ways.items():
        for place in places(stations):
            cost[place] += network.lines[line].weight * count
    return cost


def reserve_in(network: Network, timetable: Timetable, padding: Padding) -> Fraction:
    """The travel time that the padding adds to the timetable's trips."""
    cost = costs(network, timetable)
    return sum((cost[place] * seconds for place, seconds in padding.items()), Fraction(0))


class ReserveBudget:
    """Hands out reserve to a draft's trips, within the budget and the instance's upper limits."""

    def __init__(
        self, network: Network, budget: Fraction, draft: Timetable, more: Iterable[Limit] = ()
    ) -> None:
        self.cost = costs(network, draft)
        self.total = budget * Fraction(minimum_travel_time(network))
        self.padding: Counter[Place] = Counter()
        limits = [Limit(self.cost, self.total), *_limits(network), *more]
        self._left = [Fraction(limit.seconds) for limit in limits]
        self._uses: dict[Place, list[tuple[int, Fraction | int]]] = defaultdict(list)
        for position, limit in enumerate(limits):
            for place, count in limit.counts.items():
                if count:
                    self._uses[place].append((position, count))

    def room(self, place: Place) -> int:
        rooms = (floor(self._left[n] / count) for n, count in self._uses[place])
        return max(0, min(rooms, default=0))

    def spend(self, place: Place, seconds: int) -> int:
        """Add as many of the seconds as fit, and say how many."""
        if seconds := min(seconds, self.room(place)):
            self.padding[place] += seconds
            for position, count in self._uses[place]:
                self._left[position] -= seconds * count
        return seconds


def even(network: Network, budget: Fraction, draft: Timetable) -> Padding:
    """The same share on top of every run, to the second, as far as each has room."""
    runs: dict[Place, int] = {
        leg.move: leg.min_run
        for line in network.lines.values()
        for itinerary in line.itineraries
        for leg in itinerary.legs
    }
    return _in_proportion(ReserveBudget(network, budget, draft), runs, {})


def trimmed(network: Network, budget: Fraction, draft: Timetable, padding: Padding) -> Padding:
    """As much of the padding as the budget allows on the draft's trips, in the same proportions."""
    return _in_proportion(ReserveBudget(network, budget, draft), padding, padding)


def _in_proportion(reserve: ReserveBudget, shares: Padding, most: Padding) -> Padding:
    """Spend second by second, each where the reserve is furthest behind its share."""
    wanting = {place: share for place, share in shares.items() if share}
    while wanting:
        place = min(wanting, key=lambda place: (reserve.padding[place] + 0.5) / wanting[place])
        if reserve.padding[place] == most.get(place) or not reserve.spend(place, 1):
            del wanting[place]
    return reserve.padding


def same_line_totals(network: Network, padding: Padding) -> Iterator[Limit]:
    """Limits that give no line more reserve than `padding` does, so its turns keep their slack."""
    for line in network.lines.values():
        way = _places_of(line)
        yield Limit(Counter(way), sum(padding.get(place, 0) for place in way))


def padded(network: Network, padding: Padding) -> Network:
    """Raise the minimum times but not the maximums, so its timetables are valid for `network`."""

    def pad(line: Line, itinerary: Itinerary) -> Itinerary:
        added = [padding.get(place, 0) for place in places(itinerary.stations)]
        legs = (
            replace(leg, min_run=leg.min_run + more, reserve=leg.reserve + more)
            for leg, more in zip(itinerary.legs, added[::2], strict=True)
        )
        stops = (
            replace(stop, min_dwell=stop.min_dwell + more, reserve=stop.reserve + more)
            for stop, more in zip(itinerary.stops, added[1::2], strict=True)
        )
        longer = replace(itinerary, legs=tuple(legs), stops=tuple(stops))
        # A short trip's limit is a share on top of its minimum, so the share must shrink.
        margins = (
            Fraction(itinerary.between(a, b).max_journey, longer.between(a, b).min_journey) - 1
            for direction, a, b in (stream.stretch for stream in streams_of(line))
            if direction == line.direction(itinerary.name) and b - a < len(itinerary.legs)
        )
        return replace(longer, journey_margin=min(margins, default=itinerary.journey_margin))

    lines = {id: with_itineraries(line, partial(pad, line)) for id, line in network.lines.items()}
    slower = replace(network, lines=lines)
    # Longer round trips must not widen what counts as near a change, where gaps may be uneven.
    vars(slower)["groups"] = network.groups
    return slower


def _places_of(line: Line) -> list[Place]:
    return [place for itinerary in line.itineraries for place in places(itinerary.stations)]


def _limits(network: Network) -> Iterator[Limit]:
    frequency: dict[tuple[Place, int], Fraction] = defaultdict(Fraction)
    for line in network.lines.values():
        for place, interval in _shortest_intervals(line):
            frequency[_on_its_pair(network, line, place)] += 1 / interval
    for line in network.lines.values():
        yield from _fleet_limits(line)
        intervals = {
            place: 1 / frequency[_on_its_pair(network, line, place)]
            for place, _ in _shortest_intervals(line)
        }
        timed = (s.itinerary(each.band) for s in streams_of(line) for each in s.bands)
        for itinerary in dict.fromkeys(timed):
            counts = Counter(places(itinerary.stations))
            yield Limit(counts, itinerary.max_journey - itinerary.min_journey)
            yield from _place_limits(network, itinerary, intervals)


def _on_its_pair(network: Network, line: Line, place: Place) -> tuple[Place, int]:
    return place, network.section((place[0], place[1])).pair_of(line)


def _shortest_intervals(line: Line) -> Iterator[tuple[Place, Fraction]]:
    """Each run and stop that the line's bands ask for, with the shortest interval there."""
    shortest: dict[tuple[int, int], Fraction] = {}
    for each in directed_bands(line):
        direction, first, last = each.stretch
        for key in ((direction, n) for n in range(2 * first, 2 * last - 1)):
            shortest[key] = min(each.band.interval, shortest.get(key, each.band.interval))
    ways = [places(itinerary.stations) for itinerary in line.itineraries]
    return ((ways[direction][n], interval) for (direction, n), interval in shortest.items())


def _place_limits(
    network: Network, itinerary: Itinerary, intervals: Mapping[Place, Fraction]
) -> Iterator[Limit]:
    """A train must also leave each block and platform before the next is due."""
    way = places(itinerary.stations)
    for leg, place in zip(itinerary.legs, way[::2], strict=True):
        yield Limit({place: 1}, leg.max_run - leg.min_run)
        if (section := network.section(leg.move)).block:
            taken = leg.min_run + leg.tail + section.clearance
            yield Limit({place: 1}, intervals[place] - taken)
    for stop, place in zip(itinerary.stops, way[1::2], strict=True):
        station = network.stations[stop.station]
        yield Limit({place: 1}, 0 if stop.skipped else stop.max_dwell - stop.min_dwell)
        taken = stop.min_dwell + station.reoccupation + 1
        yield Limit({place: 1}, station.tracks_each_way * intervals[place] - taken)


def _fleet_limits(line: Line) -> Iterator[Limit]:
    """In a band of the whole route, both ways, that outlasts a cycle, the fleet must get round."""
    if line.fleet is None or line.pool or line.terminus != line.origin:
        return
    turns = line.min_round_trip - sum(itinerary.min_journey for itinerary in line.itineraries)
    for band in line.bands:
        if band.departures > line.fleet and band.direction is None and band.between is None:
            journeys = sum(itinerary.min_journey for itinerary in line.itineraries_in(band))
            yield Limit(Counter(_places_of(line)), line.fleet * band.interval - journeys - turns)
