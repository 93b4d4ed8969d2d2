"""A timetable's totals of time and distance."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from cbtso.core.measures.least import minimum_travel_time, weighted
from cbtso.core.measures.rostering import total_vehicles, vehicles
from cbtso.core.measures.trips import itineraries, service_of, stations_of
from cbtso.core.network import Network
from cbtso.core.results import Result
from cbtso.core.timetable import Timetable, Trip


class TravelSplit(NamedTuple):
    """The parts of a timetable's travel time, in seconds times each line's weight."""

    minimum: float  # what the service asked for must take
    extra_trips: float  # the least time of the further trips, with passengers or empty
    waiting: float  # longer stops and slower runs than each trip needs


def travel_time(network: Network, timetable: Timetable) -> float:
    """Last arrival minus first departure, summed over trips, times each line's weight."""
    seconds: dict[str, int] = defaultdict(int)
    for trip in timetable.trips:
        if trip.runs and service_of(network, trip):
            seconds[trip.line] += trip.arrival - trip.departure
    return weighted((network.lines[id], total) for id, total in seconds.items())


def travel_split(network: Network, timetable: Timetable) -> TravelSplit:
    """Split the travel time into the minimum, extra trips and waiting, which add up to it."""
    least: dict[str, int] = defaultdict(int)
    for trip, itinerary in itineraries(network, timetable):
        if trip.runs:
            least[trip.line] += min(itinerary.min_journey, trip.arrival - trip.departure)
    unhindered = weighted((network.lines[id], total) for id, total in least.items())
    minimum = min(minimum_travel_time(network), unhindered)  # cancellations can lower it
    return TravelSplit(minimum, unhindered - minimum, travel_time(network, timetable) - unhindered)


def passenger_time(network: Network, timetable: Timetable) -> int:
    """The seconds that passengers spend aboard, by the loads that the instance's demand gives."""
    return sum(
        sum(
            leg.passengers * (b.arrival - a.departure)
            for leg, (a, b) in zip(itinerary.legs, pairwise(trip.calls), strict=False)
        )
        + sum(
            stop.passengers * (c.departure - c.arrival)
            for stop, c in zip(itinerary.stops, trip.calls[1:], strict=False)
        )
        for trip, itinerary in itineraries(network, timetable)
        if trip.carries_passengers
    )


def with_totals(network: Network, result: Result) -> Result:
    """The result with the figures that its timetable amounts to."""
    if (timetable := result.timetable) is None:
        return result
    return replace(
        result,
        travel_time=travel_time(network, timetable),
        passenger_time=passenger_time(network, timetable) or None,
        vehicles=vehicles(network, timetable),
        empty_trips=empty_trips(timetable),
        total_vehicles=total_vehicles(network, timetable),
        train_km=train_km(network, timetable),
        empty_km=empty_km(network, timetable),
    )


def empty_trips(timetable: Timetable) -> int:
    return sum(trip.kind == "empty" for trip in timetable.trips)


def train_km(network: Network, timetable: Timetable) -> float | None:
    """The distance of all trips, empty ones too. None if a section in use has no length."""
    return _kilometres(network, (trip for trip in timetable.trips if trip.runs))


def empty_km(network: Network, timetable: Timetable) -> float | None:
    """The part of `train_km` that is run empty."""
    if train_km(network, timetable) is None:
        return None
    return _kilometres(network, (trip for trip in timetable.trips if trip.kind == "empty"))


def _kilometres(network: Network, trips: Iterable[Trip]) -> float | None:
    lengths = {move: s.length for s in network.sections for move in (s.ends, s.ends[::-1])}
    metres = 0.0
    for trip in trips:
        for move in pairwise(stations_of(trip)):
            if (length := lengths.get(move, 0)) is None:
                return None
            metres += length
    return round(metres / 1000, 3)
