"""A timetable as events and the least times between them, with trains in their planned order.

Any times that keep every arc also keep the safety rules, but closures and speed limits bind only
the trains that they catch as planned. Events are numbered by planned time and every arc leads to a
higher number, so one sweep settles a day.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import combinations, groupby, pairwise
from typing import Literal, NamedTuple, get_args

from cbtso.core import measures
from cbtso.core.disturbances import Closure
from cbtso.core.network import Itinerary, Leg, Move, Network, Section
from cbtso.core.timetable import Timetable, Trip

Kind = Literal[
    "run",
    "dwell",
    "turnaround",
    "headway",
    "block",
    "platform",
    "crossing",
    "reception",
    "junction",
    "closure",
    "transfer",
]
KINDS: frozenset[Kind] = frozenset(get_args(Kind))
OWN: frozenset[Kind] = frozenset({"run", "dwell"})  # within one trip
CONFLICTS: frozenset[Kind] = KINDS - OWN - {"turnaround", "transfer"}  # two trains, one track

_Track = tuple[Move, int]  # a move, and the pair of tracks on which it is made


class Event(NamedTuple):
    """An arrival or a departure. A trip's first call has no arrival, its last no departure."""

    time: int  # planned
    departs: bool
    trip: int  # in `EventGraph.trips`
    position: int  # in the trip's calls
    station: str


class Arc(NamedTuple):
    """Event `target` comes at least `minimum` seconds after event `source`."""

    source: int
    target: int
    minimum: int
    kind: Kind  # `crossing` includes expedition
    where: str  # a station's or a section's id


class Occupancy(NamedTuple):
    """The events at which a train enters and leaves a section, a stretch or a station."""

    enters: int
    leaves: int
    tail: int = 0


@dataclass(frozen=True)
class EventGraph:
    """A day's arrivals and departures, and the minimum times between them."""

    trips: tuple[Trip, ...]
    events: tuple[Event, ...]
    arcs: tuple[Arc, ...]  # by target

    def arrival(self, trip: int, position: int) -> int:
        return self._numbers[False, trip, position]

    def departure(self, trip: int, position: int) -> int:
        return self._numbers[True, trip, position]

    def end(self, trip: int) -> int:
        """The trip's last arrival."""
        return self.arrival(trip, len(self.trips[trip].calls) - 1)

    def slack(self, arc: Arc) -> int:
        """How much delay the arc absorbs."""
        return self.events[arc.target].time - self.events[arc.source].time - arc.minimum

    @cached_property
    def _numbers(self) -> dict[tuple[bool, int, int], int]:
        return {(e.departs, e.trip, e.position): n for n, e in enumerate(self.events)}


def event_graph(
    network: Network, timetable: Timetable, kinds: Collection[Kind] = KINDS
) -> EventGraph:
    """The graph of the trips that run on their route, with the arcs of these kinds.

    Arcs have their physical minimum: planned supplements and buffers are there to be used up.
    """
    builder = _ArcBuilder(network, timetable)
    arcs = [arc for arc in builder.arcs() if arc.kind in kinds and arc.source < arc.target]
    arcs = sorted(dict.fromkeys(arcs), key=lambda arc: arc.target)
    return EventGraph(builder.graph.trips, builder.graph.events, tuple(arcs))


def track_name(section: Section, name: str, pair: int) -> str:
    """Add the pair of tracks to a name, if the section has two."""
    return f"{name} (pair {pair})" if section.tracks == 4 else name


class _ArcBuilder:
    def __init__(self, network: Network, timetable: Timetable) -> None:
        self.network, self.timetable = network, timetable
        running = [
            (trip, itinerary)
            for trip, itinerary in measures.itineraries(network, timetable)
            if trip.runs and tuple(call.station for call in trip.calls) == itinerary.stations
        ]
        trips = tuple(trip for trip, _ in running)
        self.itineraries: list[Itinerary] = [itinerary for _, itinerary in running]
        self.graph = EventGraph(trips, tuple(sorted(_events(trips))), ())
        self.numbers = {trip.id: number for number, trip in enumerate(trips)}
        self.duties = [
            [self.numbers[trip.id] for trip in duty if trip.id in self.numbers]
            for duty in measures.workings(network, timetable)
        ]
        self.passages: dict[Move, list[Occupancy]] = defaultdict(list)
        for trip, itinerary in enumerate(self.itineraries):
            for at, leg in enumerate(itinerary.legs):
                ends = self.graph.departure(trip, at), self.graph.arrival(trip, at + 1)
                self.passages[leg.move].append(Occupancy(*ends, leg.tail))
        for passages in self.passages.values():
            passages.sort()

    def arcs(self) -> Iterator[Arc]:
        for build in _RULES_OF:
            for arc in build(self):
                # No train obstructs itself.
                if arc.kind not in CONFLICTS or self._trip(arc.source) != self._trip(arc.target):
                    yield arc

    def _trip(self, event: int) -> int:
        return self.graph.events[event].trip

    def _pair(self, move: Move, trip: int) -> int:
        return self.network.section(move).pair_of(self.network.lines[self.graph.trips[trip].line])

    def journeys(self) -> Iterator[Arc]:
        arrival, departure = self.graph.arrival, self.graph.departure
        for trip, itinerary in enumerate(self.itineraries):
            for at, leg in enumerate(itinerary.legs):
                ends = departure(trip, at), arrival(trip, at + 1)
                least = leg.min_run - leg.reserve + self._loss(leg, Occupancy(*ends))
                yield Arc(*ends, least, "run", self.network.section(leg.move).id)
            for at, stop in enumerate(itinerary.stops, start=1):
                least = stop.min_dwell - stop.reserve
                yield Arc(arrival(trip, at), departure(trip, at), least, "dwell", stop.station)

    def _times(self, passage: Occupancy) -> tuple[int, int]:
        return self.graph.events[passage.enters].time, self.graph.events[passage.leaves].time

    def _loss(self, leg: Leg, run: Occupancy) -> int:
        limits = (x for x in self.network.speed_limits if x.catches(*self._times(run)))
        return max((limit.loss(leg.move, leg.min_run) for limit in limits), default=0)

    def turns(self) -> Iterator[Arc]:
        for duty in self.duties:
            for came, goes in pairwise(duty):
                trip = self.graph.trips[goes]
                turn = measures.turn_limits(self.network, self.graph.trips[came], trip)
                least = turn.min_turn - turn.buffer
                ends = self.graph.end(came), self.graph.departure(goes, 0)
                yield Arc(*ends, least, "turnaround", trip.calls[0].station)

    def transfers(self) -> Iterator[Arc]:
        """A train waits for a required connection, but not for an optional one."""
        if not self.network.transfers:
            return
        calls = {(e.departs, e.trip, e.time): n for n, e in enumerate(self.graph.events)}
        for each in measures.connections(self.network, self.timetable):
            if each.transfer.required and each.feeder and each.onward:
                source = calls.get((False, self.numbers.get(each.feeder.id, -1), each.arrival or 0))
                target = calls.get(
                    (True, self.numbers.get(each.onward.id, -1), each.departure or 0)
                )
                if source is not None and target is not None:
                    yield Arc(source, target, each.transfer.min_wait, "transfer", each.transfer.at)

    def following(self) -> Iterator[Arc]:
        for move, passages in self.passages.items():
            section = self.network.section(move)
            where, headway = section.id, section.headway - section.buffer
            last: dict[int, Occupancy] = {}  # by pair of tracks
            for behind in passages:
                pair = self._pair(move, self._trip(behind.enters))
                ahead, last[pair] = last.get(pair), behind
                if ahead is None:
                    continue
                yield Arc(ahead.enters, behind.enters, headway, "headway", where)
                yield Arc(ahead.leaves, behind.leaves, headway, "headway", where)
                if section.block:
                    least = section.clearance - section.buffer + ahead.tail
                    yield Arc(ahead.leaves, behind.enters, least, "block", where)

    def opposing(self) -> Iterator[Arc]:
        for section in self.network.sections:
            if section.single:
                there, back = self.passages[section.ends], self.passages[_reverse(section.ends)]
                for first, second in self._alternating(there, back):
                    yield self._expedition(first, second, "crossing", section.id)
        for closure in self.network.closures:
            yield from self._sharing(closure)

    def _sharing(self, closure: Closure) -> Iterator[Arc]:
        """Opposite trains take turns on the stretch if the closure catches either."""
        where = f"{closure.stations[0]}-{closure.stations[-1]}"
        # The last train to leave at each station, by its way and by whether it is caught.
        last: dict[tuple[int, bool, str], Occupancy] = {}
        for passage, way in sorted(self._traversals(closure)):
            caught = closure.catches(*self._times(passage))
            for (other_way, other_caught, _), before in last.items():
                if other_way != way and (caught or other_caught):
                    yield self._expedition(before, passage, "closure", where)
            key = way, caught, self.graph.events[passage.leaves].station
            last[key] = max(last.get(key, passage), passage, key=lambda each: each.leaves)

    def _traversals(self, closure: Closure) -> Iterator[tuple[Occupancy, int]]:
        for trip, itinerary in enumerate(self.itineraries):
            at = 0
            for way, legs in groupby(self._way(closure, x.move, trip) for x in itinerary.legs):
                start, at = at, at + len(list(legs))
                if way is not None:
                    yield (
                        Occupancy(self.graph.departure(trip, start), self.graph.arrival(trip, at)),
                        way,
                    )

    def _way(self, closure: Closure, move: Move, trip: int) -> int | None:
        """Which way the move runs over the closed stretch. None elsewhere, or on the other pair."""
        spared = self.network.section(move).tracks == 4 and self._pair(move, trip) != closure.pair
        return None if spared else closure.ways.get(move)

    def _expedition(self, first: Occupancy, second: Occupancy, kind: Kind, where: str) -> Arc:
        station = self.network.stations[self.graph.events[second.enters].station]
        return Arc(first.leaves, second.enters, station.expedition, kind, where)

    def meetings(self) -> Iterator[Arc]:
        for junction in self.network.junctions:
            least = junction.separation - junction.buffer
            yield from self._apart(junction.at, junction.moves, least, "junction")
        approaches: dict[str, list[Move]] = defaultdict(list)
        for move in self.passages:
            approaches[move[1]].append(move)
        for at, moves in approaches.items():
            for pair in combinations(moves, 2):
                if any(self.network.section(move).single for move in pair):
                    yield from self._apart(
                        at, pair, self.network.stations[at].reception, "reception"
                    )

    def _apart(self, at: str, moves: tuple[Move, Move], least: int, kind: Kind) -> Iterator[Arc]:
        one, other = (
            [Occupancy(*[p.enters if at == move[0] else p.leaves] * 2) for p in self.passages[move]]
            for move in moves
        )
        for first, second in self._alternating(one, other):
            yield Arc(first.enters, second.enters, least, kind, at)

    def _alternating(
        self, one: Iterable[Occupancy], other: Iterable[Occupancy]
    ) -> Iterator[tuple[Occupancy, Occupancy]]:
        """Pair each occupancy with the latest earlier one of the other set, by another train."""
        past: tuple[list[Occupancy], list[Occupancy]] = ([], [])
        for passage, side in sorted((p, n) for n, each in enumerate((one, other)) for p in each):
            trip = self._trip(passage.enters)
            others = (p for p in reversed(past[1 - side]) if self._trip(p.enters) != trip)
            if before := next(others, None):
                yield before, passage
            past[side].append(passage)

    def platforms(self) -> Iterator[Arc]:
        """Each train takes the track that has been free longest."""
        # Away from junctions, the trains from one neighbour are those that go to the other.
        groups = {
            (at, not way, *stays): (at, way, stays) for (at, way), stays in self._stays().items()
        }
        for at, way, stays in groups.values():
            station = self.network.stations[at]
            tracks = station.tracks_each_way if way else station.tracks
            taken: list[int] = []
            for stay in sorted(stays) if tracks else ():
                if len(taken) == tracks:
                    # The track is taken in the last second of reoccupation too.
                    yield Arc(heappop(taken), stay.enters, station.reoccupation + 1, "platform", at)
                heappush(taken, stay.leaves)

    def _stays(self) -> dict[tuple[str, _Track | None], list[Occupancy]]:
        """Group the stays by station and by the track in or out. Track None holds all of them."""
        graph = self.graph
        stays: dict[tuple[str, _Track | None], list[Occupancy]] = defaultdict(list)
        for trip, itinerary in enumerate(self.itineraries):
            for at, (came, goes) in enumerate(pairwise(itinerary.legs), start=1):
                stay = Occupancy(graph.arrival(trip, at), graph.departure(trip, at))
                tracks = ((leg.move, self._pair(leg.move, trip)) for leg in (came, goes))
                for way in (*tracks, None):
                    stays[came.move[1], way].append(stay)
        for duty in filter(None, self.duties):
            starts = [graph.departure(trip, 0) for trip in duty]
            ends = [graph.end(trip) for trip in duty]
            for enters, leaves in zip((starts[0], *ends), (*starts, ends[-1]), strict=True):
                station = self.network.stations[graph.events[enters].station]
                if not station.depot:
                    stays[station.id, None].append(Occupancy(enters, leaves))
        return stays


# Each method that builds arcs, and the rules that those arcs keep.
_RULES_OF: dict[Callable[[_ArcBuilder], Iterator[Arc]], tuple[str, ...]] = {
    _ArcBuilder.journeys: ("run", "dwell"),
    _ArcBuilder.turns: ("turnaround",),
    _ArcBuilder.transfers: ("transfer",),
    _ArcBuilder.following: ("headway", "block"),
    _ArcBuilder.opposing: ("crossing", "expedition", "closure"),
    _ArcBuilder.platforms: ("platform",),
    _ArcBuilder.meetings: ("junction", "reception"),
}
COVERED = frozenset(rule for rules in _RULES_OF.values() for rule in rules)
NOT_COVERED = {
    "route": "A delay changes a trip's times, never its stations.",
    "journey": "It is an upper limit, which a late train may exceed.",
    "frequency": "It limits the planned gaps. No train waits to even out a late service.",
    "resolution": "It limits planned departures. A late train leaves as soon as it can.",
    "depot": "Each vehicle starts and ends where it is planned to. None waits for room in a depot.",
    "window": "It limits planned departures, which a late train may miss.",
    "fleet": "Each vehicle keeps its planned trips, so their number cannot change.",
}


def _events(trips: Iterable[Trip]) -> Iterator[Event]:
    for number, trip in enumerate(trips):
        for position, call in enumerate(trip.calls):
            if position:
                yield Event(call.arrival, False, number, position, call.station)
            if position < len(trip.calls) - 1:
                yield Event(call.departure, True, number, position, call.station)


def _reverse(move: Move) -> Move:
    return move[1], move[0]
