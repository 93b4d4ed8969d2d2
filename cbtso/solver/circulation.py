"""The vehicles that lines share, where they turn, and the empty trips that the search may add."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import pairwise, permutations

from cbtso.core.empty_runs import empty_itinerary, quickest_routes
from cbtso.core.network import Itinerary, Line, Network, Span
from cbtso.core.streams import streams_of
from cbtso.solver.slots import Slot, TripType


class Circulation:
    """The lines of one pool, or one line, whose vehicles are counted in and out of depots."""

    def __init__(self, network: Network, lines: Sequence[Line]) -> None:
        self.network, self.lines = network, lines
        self.ids = {line.id for line in lines}
        self.balanced = not all(line.paired for line in lines)  # the `depot` rule applies
        self._paced = False
        self._routes: dict[tuple[str, str], dict[str, tuple[str, ...]]] = {}
        self._types: dict[tuple[str, str, str], TripType] = {}
        self.turning: dict[str, list[Line]] = {}  # at each end of a route or stretch
        for line in lines:
            for station in _ends(line):
                self.turning.setdefault(station, []).append(line)
        # For each station that cannot hold any number of vehicles, its depots, nearest first.
        self.sources = {
            station: self._depots_for(singles[0], station)
            for station, users in self.turning.items()
            if (singles := [line for line in users if not line.paired])
            and not self._is_unlimited(station)
        }
        own = (station for station in self.turning if network.stations[station].depot)
        self.depots = list(dict.fromkeys((*own, *(d for x in self.sources.values() for d in x))))

    @cached_property
    def fleet(self) -> int | None:
        fleets = [line.fleet for line in self.lines]
        return None if None in fleets else sum(fleet or 0 for fleet in fleets)

    def includes(self, kind: TripType) -> bool:
        """Whether its vehicles can work such a trip. A pool may use depots that one line cannot."""
        stations = kind.itinerary.stations
        known = (x in self.turning or x in self.depots for x in (stations[0], stations[-1]))
        return kind.line.id in self.ids and all(known)

    @cached_property
    def paced(self) -> "Circulation":
        """The same, with empty trips that stop as passenger trips do, and so fit their paths."""
        other = copy(self)
        other._paced, other._types = True, {}
        return other

    def home(self, station: str) -> str:
        """The station itself if it is a depot, or else the depot that serves it."""
        return station if station in self.depots else self.sources[station][0]

    def turn(self, station: str) -> Span:
        """The shortest and longest turn that suit every line which turns at the station."""
        turns = [line.turns[station] for line in self.turning[station] if not line.paired]
        return max(turn.min_turn for turn in turns), min(turn.max_turn for turn in turns)

    def shortest_turn(self, slot: Slot) -> int:
        """The time for which the slot needs its vehicle before it leaves."""
        if slot.origin not in self.depots:
            return self.turn(slot.origin)[0]
        return slot.line.depot_turn if slot.line.paired else slot.line.turns[slot.origin].min_turn

    def empty(self, line: Line, start: str, end: str) -> TripType | None:
        """The line's quickest empty trip between two stations, if there is one."""
        key = (line.id, start, end)
        if key not in self._types:
            if not (route := self._routes_from(line, start).get(end)):
                return None
            moves = set(pairwise(route))
            shared = [len(moves & {leg.move for leg in way.legs}) for way in line.itineraries]
            direction = shared.index(max(shared))
            itinerary = empty_itinerary(line, route, line.itineraries[direction].name)
            if self._paced:
                itinerary = _at_the_pace_of(line.itineraries[direction], itinerary)
            self._types[key] = TripType(line, line.bands[0], direction, itinerary)
        return self._types[key]

    def ferry(self, start: str, end: str) -> TripType | None:
        """An empty trip between two depots, by a line that uses them if there is one."""
        users = (*self.turning.get(start, ()), *self.turning.get(end, ()), *self.lines)
        line = next((line for line in users if not line.paired), None)
        return self.empty(line, start, end) if line else None

    @cached_property
    def empties(self) -> list[TripType]:
        """Every type of empty trip that a model may hold."""
        found = [
            self.empty(line, *ends)
            for station, depots in self.sources.items()
            for line in self.turning[station]
            if not line.paired
            for depot in depots
            for ends in ((depot, station), (station, depot))
        ]
        found += [self.ferry(*ends) for ends in permutations(self.depots, 2)]
        return list(dict.fromkeys(each for each in found if each))

    def _is_unlimited(self, station: str) -> bool:
        each = self.network.stations[station]
        return each.depot and each.stabling is None

    def _routes_from(self, line: Line, start: str) -> dict[str, tuple[str, ...]]:
        if (line.id, start) not in self._routes:
            self._routes[line.id, start] = quickest_routes(line, start)
        return self._routes[line.id, start]

    def _depots_for(self, line: Line, station: str) -> list[str]:
        """The nearest depots, up to the first that has room for any number.

        Depots on the routes of other lines come last: using one would tie the two lines together.
        """
        own = {end for each in self.lines for move in each.moves for end in move}
        used = {end for each in self.network.lines.values() for move in each.moves for end in move}
        depots = [id for id in self._routes_from(line, station) if self.network.stations[id].depot]
        found = []
        for depot in sorted(depots, key=lambda id: id in used and id not in own):
            found.append(depot)
            if self._is_unlimited(depot):
                break
        return found


def _at_the_pace_of(passenger: Itinerary, empty: Itinerary) -> Itinerary:
    usual = {stop.station: stop for stop in passenger.stops}
    stops = tuple(
        replace(
            stop,
            min_dwell=min(stop.max_dwell, usual.get(stop.station, stop).min_dwell),
            max_dwell=min(stop.max_dwell, usual.get(stop.station, stop).max_dwell),
        )
        for stop in empty.stops
    )
    paced = replace(empty, stops=stops)
    spare = passenger.max_journey - passenger.min_journey
    return replace(paced, max_journey=min(empty.max_journey, paced.min_journey + spare))


def _ends(line: Line) -> Iterator[str]:
    ends = [line.origin, line.terminus]
    if not line.paired:
        itineraries = (stream.itinerary(None) for stream in streams_of(line))
        ends += [each.stations[end] for each in itineraries for end in (0, -1)]
    yield from dict.fromkeys(ends)


def circulations_of(
    network: Network, lines: Sequence[Line], *, pooled: bool = True
) -> list[Circulation]:
    """Gather the lines whose vehicles are counted at depots. `fleet` counts the others.

    A line of round trips is among them only if it meets a `stabling` limit, or shares its
    vehicles with a line that is served from both ends.
    """
    pools: dict[object, list[Line]] = {}
    for line in lines:
        ends = [network.stations[id] for id in (line.origin, line.terminus)]
        strays = line.paired and line.origin != line.terminus
        mixed = not strays and not all(each.paired for each in network.partners(line))
        limited = any(end.stabling is not None for end in ends)
        if not line.paired or (all(end.depot for end in ends) and (mixed or limited)):
            key = (line.pool, strays) if pooled and line.pool else line.id
            pools.setdefault(key, []).append(line)
    return [Circulation(network, each) for each in pools.values()]
