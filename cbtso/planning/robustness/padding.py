"""Where a budget of reserve may go, and the network that has it in its minimum times."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from math import floor
from typing import NamedTuple

from cbtso.core.measures import minimum_travel_time
from cbtso.core.network import Itinerary, Line, Network
from cbtso.core.reserves import with_itineraries

Place = tuple[str, ...]
"""A run (two station ids) or a stop (three, its own in the middle), whichever line makes it."""
Padding = Mapping[Place, int]


class Limit(NamedTuple):
    """The reserve at these places, each counted so many times, may sum to `seconds`."""

    counts: Mapping[Place, Fraction] | Mapping[Place, int]
    seconds: Fraction | int


def places(itinerary: Itinerary) -> list[Place]:
    """The itinerary's runs and stops, alternating in travel order."""
    ids = itinerary.stations
    return [ids[n // 2 : n // 2 + 2 + n % 2] for n in range(2 * len(itinerary.legs) - 1)]


class ReserveBudget:
    """Hands out reserve within the budget and the instance's own upper limits."""

    def __init__(self, network: Network, budget: Fraction, more: Iterable[Limit] = ()) -> None:
        self.cost: dict[Place, Fraction] = defaultdict(Fraction)  # travel time for one second
        for line in network.lines.values():
            for place in (place for itinerary in line.itineraries for place in places(itinerary)):
                self.cost[place] += line.weight * sum(band.departures for band in line.bands)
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
        return max(0, min(floor(self._left[n] / count) for n, count in self._uses[place]))

    def spend(self, place: Place, seconds: int) -> int:
        """Add as many of the seconds as fit, and say how many."""
        if seconds := min(seconds, self.room(place)):
            self.padding[place] += seconds
            for position, count in self._uses[place]:
                self._left[position] -= seconds * count
        return seconds


def even(network: Network, budget: Fraction) -> Padding:
    """The same share on top of every run, to the second, as far as each has room."""
    reserve = ReserveBudget(network, budget)
    runs: dict[Place, int] = {
        leg.move: leg.min_run
        for line in network.lines.values()
        for itinerary in line.itineraries
        for leg in itinerary.legs
    }
    while runs:
        place = min(runs, key=lambda place: (reserve.padding[place] + 0.5) / runs[place])
        if not reserve.spend(place, 1):
            del runs[place]
    return reserve.padding


def same_round_trips(network: Network, padding: Padding) -> Iterator[Limit]:
    """Limits that give no line more reserve than `padding` does, so its turns keep their slack."""
    for line in network.lines.values():
        way = [place for itinerary in line.itineraries for place in places(itinerary)]
        yield Limit(Counter(way), sum(padding.get(place, 0) for place in way))


def padded(network: Network, padding: Padding) -> Network:
    """Raise the minimum times but not the maximums, so its timetables are valid for `network`."""

    def pad(itinerary: Itinerary) -> Itinerary:
        added = [padding.get(place, 0) for place in places(itinerary)]
        legs = (
            replace(leg, min_run=leg.min_run + more, reserve=leg.reserve + more)
            for leg, more in zip(itinerary.legs, added[::2], strict=True)
        )
        stops = (
            replace(stop, min_dwell=stop.min_dwell + more, reserve=stop.reserve + more)
            for stop, more in zip(itinerary.stops, added[1::2], strict=True)
        )
        return replace(itinerary, legs=tuple(legs), stops=tuple(stops))

    lines = {id: with_itineraries(line, pad) for id, line in network.lines.items()}
    slower = replace(network, lines=lines)
    # Longer round trips must not widen what counts as near a change, where gaps may be uneven.
    vars(slower)["groups"] = network.groups
    return slower


def _limits(network: Network) -> Iterator[Limit]:
    frequency: dict[Place, Fraction] = defaultdict(Fraction)
    for line in network.lines.values():
        for place in (place for itinerary in line.itineraries for place in places(itinerary)):
            frequency[place] += 1 / min(band.interval for band in line.bands)
    for line in network.lines.values():
        yield from _fleet_limits(line)
        for itinerary in dict.fromkeys(c for band in line.bands for c in line.itineraries_in(band)):
            yield Limit(Counter(places(itinerary)), itinerary.max_journey - itinerary.min_journey)
            yield from _place_limits(network, itinerary, frequency)


def _place_limits(
    network: Network, itinerary: Itinerary, frequency: Mapping[Place, Fraction]
) -> Iterator[Limit]:
    """A train must also leave each block and platform before the next is due."""
    for leg, place in zip(itinerary.legs, places(itinerary)[::2], strict=True):
        yield Limit({place: 1}, leg.max_run - leg.min_run)
        if (section := network.section(leg.move)).block:
            taken = leg.min_run + leg.tail + section.clearance
            yield Limit({place: 1}, 1 / frequency[place] - taken)
    for stop, place in zip(itinerary.stops, places(itinerary)[1::2], strict=True):
        station = network.stations[stop.station]
        yield Limit({place: 1}, 0 if stop.skipped else stop.max_dwell - stop.min_dwell)
        taken = stop.min_dwell + station.reoccupation + 1
        yield Limit({place: 1}, station.tracks_each_way / frequency[place] - taken)


def _fleet_limits(line: Line) -> Iterator[Limit]:
    """In a band that outlasts a round trip, the fleet must get round in time."""
    if line.fleet is None or line.pool or line.terminus != line.origin:
        return
    counts = Counter(place for itinerary in line.itineraries for place in places(itinerary))
    turns = line.min_round_trip - sum(itinerary.min_journey for itinerary in line.itineraries)
    for band in line.bands:
        if band.departures > line.fleet:
            journeys = sum(itinerary.min_journey for itinerary in line.itineraries_in(band))
            yield Limit(counts, line.fleet * band.interval - journeys - turns)
