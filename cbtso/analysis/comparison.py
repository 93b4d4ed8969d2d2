"""Measure the service of two timetables alike, for each line and direction."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from cbtso.core import measures
from cbtso.core.comparison import ComparedDirection, Comparison, ServiceFigures
from cbtso.core.measures.trips import in_order
from cbtso.core.network import Move, Network
from cbtso.core.timetable import Timetable, Trip


def compare(old: Timetable, new: Timetable, network: Network | None = None) -> Comparison:
    """Without a network there are no train-km, and vehicles count only if each trip names one."""
    before, after = _Day(old, network), _Day(new, network)
    lines = network.lines.values() if network else ()
    known = [(line.id, way.name) for line in lines for way in line.itineraries]
    run = before.services.keys() | after.services.keys()
    directions = []
    for key in [*(key for key in known if key in run), *sorted(run.difference(known))]:
        was, now = before.services[key], after.services[key]
        section = _commonest(was, now, lambda trip: pairwise(measures.stations_of(trip)))
        ends = _commonest(was, now, lambda trip: [_ends(trip)])
        figures = before.figures(was, section, ends), after.figures(now, section, ends)
        directions.append(ComparedDirection(*key, section, ends, *figures))
    return Comparison(tuple(directions), before.total(), after.total())


def departures_by_section(trips: Iterable[Trip]) -> dict[Move, list[int]]:
    """When the passenger trains enter each section in each direction, in order."""
    times: dict[Move, list[int]] = defaultdict(list)
    for trip in _with_passengers(trips):
        for here, there in pairwise(trip.calls):
            times[here.station, there.station].append(here.departure)
    return {move: sorted(each) for move, each in times.items()}


def fewest_duties(network: Network, trips: Iterable[Trip]) -> list[measures.Duty]:
    """The duties of the fewest vehicles that can work the trips, whichever vehicles they name."""
    # Each trip stands alone: someone else's times need not come as our round trips.
    lines = {id: replace(line, ends="both") for id, line in network.lines.items()}
    unnamed = Timetable(tuple(replace(trip, vehicle=None) for trip in trips))
    return measures.workings(replace(network, lines=lines), unnamed)


class _Day:
    def __init__(self, timetable: Timetable, network: Network | None) -> None:
        self.network = network
        self.trips = [trip for trip in timetable.trips if trip.runs and trip.calls]
        self.services: dict[tuple[str, str], list[Trip]] = defaultdict(list)
        for trip in self.trips:
            self.services[trip.line, trip.direction].append(trip)
        self.vehicle_of: dict[str, str | int] = {t.id: t.vehicle for t in self.trips if t.vehicle}
        self.track: set[Move] = set()
        if network:
            self.track = {move for s in network.sections for move in (s.ends, s.ends[::-1])}
            unnamed = (trip for trip in self.trips if not trip.vehicle)
            for number, duty in enumerate(fewest_duties(network, unnamed)):
                self.vehicle_of |= {trip.id: number for trip in duty}

    def total(self) -> ServiceFigures:
        return self._figures(self.trips, None, None)

    def figures(
        self, trips: Sequence[Trip], section: Move | None, ends: Move | None
    ) -> ServiceFigures:
        sections = departures_by_section(trips)
        times = sections[section] if section else max(sections.values(), key=len, default=[])
        gap = max((later - earlier for earlier, later in pairwise(times)), default=None)
        alike = (trip for trip in _with_passengers(trips) if ends in (None, _ends(trip)))
        journeys = [trip.arrival - trip.departure for trip in alike]
        return self._figures(trips, gap, round(median(journeys)) if journeys else None)

    def _figures(
        self, trips: Sequence[Trip], gap: int | None, journey: int | None
    ) -> ServiceFigures:
        departures = [trip.departure for trip in _with_passengers(trips)]
        vehicles = {self.vehicle_of.get(trip.id) for trip in trips}
        return ServiceFigures(
            trips=len(departures),
            first=min(departures, default=None),
            last=max(departures, default=None),
            longest_gap=gap,
            median_journey=journey,
            vehicles=None if None in vehicles else len(vehicles),
            train_km=self._kilometres(trips),
        )

    def _kilometres(self, trips: Sequence[Trip]) -> float | None:
        moves = (move for trip in trips for move in pairwise(measures.stations_of(trip)))
        if self.network is None or not self.track.issuperset(moves):
            return None
        return measures.train_km(self.network, Timetable(tuple(trips)))


def _commonest(
    old: Sequence[Trip], new: Sequence[Trip], parts: Callable[[Trip], Iterable[Move]]
) -> Move | None:
    """What most passenger trips have on both sides, so that like is compared with like."""
    before, after = (
        Counter(part for trip in in_order(_with_passengers(side)) for part in parts(trip))
        for side in (old, new)
    )
    return max(before & after, key=lambda part: min(before[part], after[part]), default=None)


def _with_passengers(trips: Iterable[Trip]) -> list[Trip]:
    return [trip for trip in trips if trip.carries_passengers]


def _ends(trip: Trip) -> Move:
    return trip.calls[0].station, trip.calls[-1].station
