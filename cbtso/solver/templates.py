"""Templates of trips and round trips: which events have variables, and the limits between them.

An event is a departure or an arrival, numbered from 0 along the slot. A folded station has no
variables; its times are interpolated from those of the kept stations on either side.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from math import ceil
from typing import NamedTuple

from cbtso.core.disturbances import SpeedLimit
from cbtso.core.network import Itinerary, Line, Move, Pin
from cbtso.solver.slots import Slot, Times


class Step(NamedTuple):
    """A kept event, and the limits on the time to it from the kept event before."""

    event: int
    least: int
    most: int


class Link(NamedTuple):
    """The stretch of an itinerary from one kept station to the next."""

    direction: int
    first_leg: int
    last_leg: int
    first_move: Move
    last_move: Move
    enter: int  # the numbers of its first and last event
    leave: int
    starts_trip: bool
    ends_trip: bool
    tail: int  # the time for the rear of the train to clear the last section
    spacing: int  # a gap at both ends that keeps the rules inside, where the headway does not


@dataclass(frozen=True, eq=False)
class TripTemplate:
    """A slot's events, and those of them that the model keeps."""

    least: tuple[int, ...]  # the shortest time from the start to each event
    most: tuple[int, ...]
    steps: tuple[Step, ...]
    links: tuple[Link, ...]
    trips: tuple[tuple[int, int], ...]  # each direction's first and last event
    journeys: tuple[int, ...]  # the longest that each direction may take
    aboard: tuple[int, ...]  # passengers, from each event to the next

    def unfold(self, kept: Mapping[int, int]) -> Times:
        """All times from the kept ones, sharing extra time out in proportion to the room for it."""
        least, most = self.least, self.most
        times = [kept[0]]
        for start, end in pairwise((0, *(step.event for step in self.steps))):
            extra = kept[end] - kept[start] - (least[end] - least[start])
            room = most[end] - most[start] - (least[end] - least[start])
            for event in range(start + 1, end + 1):
                shortest = least[event] - least[start]
                share = extra * (most[event] - most[start] - shortest) // room if room else 0
                times.append(kept[start] + shortest + share)
        return tuple(times)

    def fits(self, times: Times) -> bool:
        """Whether the times at folded stations are exactly those that `unfold` would give."""
        return self.unfold(dict(enumerate(times))) == times

    def allows(self, times: Times) -> bool:
        """Whether these times keep each run, stop and turn within its limits."""
        steps = zip(pairwise(times), pairwise(self.least), pairwise(self.most), strict=True)
        return all(d - c <= b - a <= f - e for (a, b), (c, d), (e, f) in steps)

    def pinned_event(self, pin: Pin) -> int:
        """The number of the round trip's event that the pin fixes."""
        return self.trips[pin.direction][0] + 2 * pin.position - pin.arrives

    def misfit(self, times: Times) -> int:
        """How far the times at folded stations lie from those that `unfold` would give."""
        unfolded = self.unfold(dict(enumerate(times)))
        return max(abs(a - b) for a, b in zip(times, unfolded, strict=True))

    def excess(self, times: Times) -> int:
        """The round trip's travel time above the minimum."""
        return sum(times[b] - times[a] - self.least[b] + self.least[a] for a, b in self.trips)


@lru_cache(maxsize=4096)
def closing_in(ahead: TripTemplate, link: Link, behind: TripTemplate, enter: int) -> int:
    """How much closer two trains whose paces differ can come inside a link than at its ends.

    Inside, the gap is a weighted mean of the gaps at the two ends, less an error. The weight may
    be either train's share of its spare time, so the smaller of the two errors is taken.
    """
    count = link.leave - link.enter + 1
    least_a, shares_a, room_a = _pace(ahead, link.enter, count)
    least_b, shares_b, room_b = _pace(behind, enter, count)
    lags = [b - a for a, b in zip(least_a, least_b, strict=True)]
    if not any(lags) and shares_a == shares_b:
        return 0
    errors = (
        min(a * lags[-1] + max(0, a - b) * room_b, b * lags[-1] + max(0, a - b) * room_a) - lag
        for a, b, lag in zip(shares_a, shares_b, lags, strict=True)
    )
    return 1 + ceil(max(errors))


def _pace(template: TripTemplate, enter: int, count: int) -> tuple[list[int], list[float], int]:
    """A link's least times, each event's share of the spare time, and the most spare time."""
    least = [time - template.least[enter] for time in template.least[enter : enter + count]]
    most = [time - template.most[enter] for time in template.most[enter : enter + count]]
    room = most[-1] - least[-1]
    shares = [(b - a) / room if room else 0 for a, b in zip(least, most, strict=True)]
    allowed = (
        journey - template.least[last] + template.least[first]
        for (first, last), journey in zip(template.trips, template.journeys, strict=True)
    )
    return least, shares, min(room, max(allowed))


class Contraction:
    """A choice of stations to fold away, and the templates that follow from it."""

    def __init__(self, folded: Mapping[str, int], limits: Sequence[SpeedLimit] = ()) -> None:
        self._limits = limits
        self.folded = folded  # each with the gap that keeps its rules, if the headway does not
        self._templates: dict[tuple[str, int], TripTemplate] = {}

    def template(self, slot: Slot) -> TripTemplate:
        key = (slot.line.id, id(slot.itineraries))
        if key not in self._templates:
            self._templates[key] = self._template(slot.line, slot.itineraries)
        return self._templates[key]

    def _template(self, line: Line, itineraries: Sequence[Itinerary]) -> TripTemplate:
        ranges: list[tuple[int, int]] = []
        links: list[Link] = []
        aboard: list[int] = []
        trips = []
        journeys = [itinerary.max_journey for itinerary in itineraries]
        for direction, itinerary in enumerate(itineraries):
            if direction:
                ranges.append((line.min_turn, line.max_turn))
                aboard.append(0)
            start = len(ranges)
            for position, leg in enumerate(itinerary.legs):
                if position:
                    stop = itinerary.stops[position - 1]
                    ranges.append((stop.min_dwell, stop.max_dwell))
                    aboard.append(stop.passengers)
                loss = max((x.loss(leg.move, leg.min_run) for x in self._limits), default=0)
                journeys[direction] += loss
                ranges.append((leg.min_run, leg.max_run + loss))
                aboard.append(leg.passengers)
            trips.append((start, len(ranges)))
            links += self._links(itinerary, direction, start)
        least = (0, *accumulate(shortest for shortest, _ in ranges))
        most = (0, *accumulate(longest for _, longest in ranges))
        events = [event for link in links for event in (link.enter, link.leave)]
        steps = (Step(b, least[b] - least[a], most[b] - most[a]) for a, b in pairwise(events))
        return TripTemplate(
            least, most, tuple(steps), tuple(links), tuple(trips), tuple(journeys), tuple(aboard)
        )

    def _links(self, itinerary: Itinerary, direction: int, start: int) -> list[Link]:
        kept = [i for i, station in enumerate(itinerary.stations) if station not in self.folded]
        return [
            Link(
                direction,
                first_leg=a,
                last_leg=b - 1,
                first_move=itinerary.legs[a].move,
                last_move=itinerary.legs[b - 1].move,
                enter=start + 2 * a,
                leave=start + 2 * b - 1,
                starts_trip=a == 0,
                ends_trip=b == len(itinerary.legs),
                spacing=max((self.folded[id] for id in itinerary.stations[a + 1 : b]), default=0),
                tail=itinerary.legs[b - 1].tail,
            )
            for a, b in pairwise(kept)
        ]
