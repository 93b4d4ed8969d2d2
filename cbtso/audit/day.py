"""A timetable indexed for the checks: by move, by station, by vehicle and by band."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from cbtso.core import measures
from cbtso.core.measures import Duty, PlacedTrip, RoundTrip
from cbtso.core.network import Itinerary, Line, Move, Network, Section
from cbtso.core.stays import StationStay, station_stays
from cbtso.core.timetable import Timetable, Trip


class Passage(NamedTuple):
    """A train's time on a section."""

    enters: int
    leaves: int
    trip: str
    move: Move
    line: str


class Passing(NamedTuple):
    """A train passing one end of a section."""

    time: int
    trip: str
    move: Move


class Day:
    """The network and timetable under audit. A trip off its route still occupies track."""

    def __init__(self, network: Network, timetable: Timetable, safety_only: bool) -> None:
        self.network = network
        self.timetable = timetable
        self.safety_only = safety_only
        self.running = [trip for trip in timetable.trips if trip.runs]

    def itinerary(self, trip: Trip) -> Itinerary | None:
        """The trip's own itinerary, or its line's whole route if it fits none."""
        return self._itineraries.get(id(trip))

    def lines(self, *, paired: bool) -> list[Line]:
        """The lines of round trips, or those served from both ends."""
        return [line for line in self.network.lines.values() if line.paired == paired]

    def pair(self, section: Section, line: str) -> int:
        """The pair of tracks that a line uses on a section."""
        known = self.network.lines.get(line)
        return section.pair_of(known) if known else 1

    def name(self, station: str) -> str:
        known = self.network.stations.get(station)
        return known.name if known else station

    def stretch(self, move: Move) -> str:
        return f"from {self.name(move[0])} to {self.name(move[1])}"

    @cached_property
    def on_route(self) -> list[tuple[Trip, Itinerary]]:
        """The running trips whose calls can be compared with their line's times."""
        return [
            (trip, itinerary)
            for trip in self.running
            if (itinerary := self.itinerary(trip))
            and measures.stations_of(trip) == itinerary.stations
        ]

    @cached_property
    def passages(self) -> dict[Move, list[Passage]]:
        """The trains that make each move, in order of entry."""
        found: dict[Move, list[Passage]] = defaultdict(list)
        for trip in self.running:
            for left, reached in pairwise(trip.calls):
                move = (left.station, reached.station)
                found[move].append(
                    Passage(left.departure, reached.arrival, trip.id, move, trip.line)
                )
        for passages in found.values():
            passages.sort()
        return found

    @cached_property
    def moves(self) -> list[tuple[Section, Move]]:
        """Every section, once in each direction."""
        return [
            (section, move)
            for section in self.network.sections
            for move in (section.ends, reverse(section.ends))
        ]

    @cached_property
    def tracks(self) -> list[tuple[Section, Move, list[Passage]]]:
        """The trains that follow each other on one track: by move, and by pair of four tracks."""
        found = []
        for section, move in self.moves:
            pairs: dict[int, list[Passage]] = defaultdict(list)
            for passage in self.passages[move]:
                pairs[self.pair(section, passage.line)].append(passage)
            found += [(section, move, passages) for passages in pairs.values()]
        return found

    @cached_property
    def duties(self) -> list[Duty]:
        return measures.workings(self.network, self.timetable)

    @cached_property
    def stays(self) -> dict[str, list[StationStay]]:
        return station_stays(self.network, self.running, self.duties)

    @cached_property
    def round_trips(self) -> dict[str, list[RoundTrip]]:
        lines = self.lines(paired=True)
        return {line.id: measures.round_trips(line, self.timetable) for line in lines}

    @cached_property
    def placed(self) -> dict[str, list[PlacedTrip]]:
        """The regular passenger trips of each line with `ends: both`."""
        lines = self.lines(paired=False)
        return {line.id: measures.placed_trips(line, self.timetable) for line in lines}

    @cached_property
    def turned_back(self) -> dict[int, tuple[int, int]]:
        return measures.turned_back(self.network, self.timetable)

    @cached_property
    def _itineraries(self) -> dict[int, Itinerary]:
        return {id(trip): own for trip, own in measures.itineraries(self.network, self.timetable)}

    def events(self, move: Move, station: str) -> list[Passing]:
        """When the trains that make `move` leave or reach `station`, one of its ends."""
        return [
            Passing(passage.enters if station == move[0] else passage.leaves, passage.trip, move)
            for passage in self.passages[move]
        ]


def reverse(move: Move) -> Move:
    return move[1], move[0]


def last_to_leave(
    earlier: Sequence[Passage], later: Iterable[Passage]
) -> Iterator[tuple[Passage, Passage]]:
    """For each of `later`, the other train of `earlier` that entered before it and leaves last.

    Both are in order of entry. A route may use a section twice, and no train obstructs itself,
    so the sweep remembers the last two trains.
    """
    last: list[Passage] = []
    seen = 0
    for passage in later:
        while seen < len(earlier) and earlier[seen] < passage:
            ranked = sorted((*last, earlier[seen]), key=lambda each: -each.leaves)
            last = [ranked[0], *[each for each in ranked if each.trip != ranked[0].trip][:1]]
            seen += 1
        if ahead := next((each for each in last if each.trip != passage.trip), None):
            yield ahead, passage


def too_close(
    one: Iterable[Passing], other: Iterable[Passing], separation: int
) -> Iterator[tuple[Passing, Passing]]:
    """Each event that follows another train's event of the other kind within `separation`."""
    past: tuple[list[Passing], list[Passing]] = ([], [])
    merged = sorted((event, side) for side, events in enumerate((one, other)) for event in events)
    for event, side in merged:
        before = next((each for each in reversed(past[1 - side]) if each.trip != event.trip), None)
        if before and event.time - before.time < separation:
            yield before, event
        past[side].append(event)
