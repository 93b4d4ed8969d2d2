"""A timetable indexed for the checks: by move, by vehicle and by round trip."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from cbtso.core.measures import Duty, RoundTrip, itineraries, round_trips, service_of, workings
from cbtso.core.network import Itinerary, Move, Network, Section
from cbtso.core.timetable import Timetable, Trip


class Passage(NamedTuple):
    """A train's time on a section."""

    enters: int
    leaves: int
    trip: str
    move: Move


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
        service = service_of(self.network, trip)
        return self.network.lines[service.line].itineraries[service.direction] if service else None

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
            for trip, itinerary in itineraries(self.network, self.timetable)
            if trip.runs and tuple(call.station for call in trip.calls) == itinerary.stations
        ]

    @cached_property
    def passages(self) -> dict[Move, list[Passage]]:
        """The trains that make each move, in order of entry."""
        found: dict[Move, list[Passage]] = defaultdict(list)
        for trip in self.running:
            for left, reached in pairwise(trip.calls):
                move = (left.station, reached.station)
                found[move].append(Passage(left.departure, reached.arrival, trip.id, move))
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
    def duties(self) -> list[Duty]:
        return workings(self.network, self.timetable)

    @cached_property
    def round_trips(self) -> dict[str, list[RoundTrip]]:
        return {id: round_trips(line, self.timetable) for id, line in self.network.lines.items()}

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
