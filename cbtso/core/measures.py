"""What a timetable amounts to: travel time, round trips, vehicles and connections.

Cancelled trips do not run. Trips that the network cannot place are left out; the audit names them.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, zip_longest
from typing import NamedTuple

from cbtso.core.network import BACK, OUT, Itinerary, Line, Network, Service, ServiceBand, Transfer
from cbtso.core.timetable import Timetable, Trip

Duty = tuple[Trip, ...]
"""One vehicle's trips, in order."""


class RoundTrip(NamedTuple):
    """The k-th outbound trip of a line, its k-th return, and the band that it leaves in."""

    out: Trip | None
    back: Trip | None
    band: ServiceBand | None

    def trip(self, direction: int) -> Trip | None:
        return self.out if direction == OUT else self.back


@dataclass(frozen=True)
class Connection:
    """A call that a transfer must serve, and the train that serves it: None if it is missed."""

    transfer: Transfer
    feeder: Trip | None
    arrival: int | None
    onward: Trip | None
    departure: int | None
    missed_wait: int | None = None  # if missed: the wait for the nearest train that is caught

    @property
    def wait(self) -> int | None:
        if self.arrival is None or self.departure is None:
            return None
        return self.departure - self.arrival

    @property
    def made(self) -> bool:
        return self.wait is not None


def travel_time(network: Network, timetable: Timetable) -> float:
    """Last arrival minus first departure, summed over trips, times each line's weight."""
    seconds: dict[str, int] = defaultdict(int)
    for trip in timetable.trips:
        if trip.runs and service_of(network, trip):
            seconds[trip.line] += trip.arrival - trip.departure
    return _weighted((network.lines[id], total) for id, total in seconds.items())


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


def itineraries(network: Network, timetable: Timetable) -> Iterator[tuple[Trip, Itinerary]]:
    """Each trip of a known service, with the times of the band that its round trip leaves in."""
    bands = {
        id(trip): each.band
        for line in network.lines.values()
        if any(band.itineraries for band in line.bands)
        for each in round_trips(line, timetable)
        for trip in (each.out, each.back)
    }
    for trip in timetable.trips:
        if service := service_of(network, trip):
            line = network.lines[service.line]
            yield trip, line.itineraries_in(bands.get(id(trip)))[service.direction]


def minimum_travel_time(network: Network) -> float:
    """The travel time if every trip of every band took its minimum."""
    return _weighted(
        (line, band.departures * itinerary.min_journey)
        for line in network.lines.values()
        for band in line.bands
        for itinerary in line.itineraries_in(band)
    )


def vehicles(network: Network, timetable: Timetable) -> dict[str, int]:
    """How many vehicles work on each line. One from a pool counts on every line that it works."""
    counts = dict.fromkeys(network.lines, 0)
    for duty in workings(network, timetable):
        for line in {trip.line for trip in duty}:
            counts[line] += 1
    return counts


def duties(timetable: Timetable) -> dict[str, Duty]:
    """The trips of each named vehicle, the vehicles in the order that they start work."""
    worked: dict[str, list[Trip]] = defaultdict(list)
    for trip in _in_order(trip for trip in timetable.trips if trip.runs and trip.calls):
        if trip.vehicle:
            worked[trip.vehicle].append(trip)
    return {vehicle: tuple(trips) for vehicle, trips in worked.items()}


def workings(network: Network, timetable: Timetable) -> list[Duty]:
    """The named vehicles' duties, then those of the fewest vehicles that could work the rest."""
    trips = tuple(trip for trip in timetable.trips if trip.runs and service_of(network, trip))
    unnamed = [trip for trip in trips if not trip.vehicle]
    return [*duties(Timetable(trips)).values(), *_fewest_duties(network, unnamed)]


def service_of(network: Network, trip: Trip) -> Service | None:
    """A trip's line and direction, or None if the network lacks them or the trip has no calls."""
    line = network.lines.get(trip.line)
    if line and trip.calls:
        for direction, itinerary in enumerate(line.itineraries):
            if itinerary.name == trip.direction:
                return Service(line.id, direction)
    return None


def round_trips(line: Line, timetable: Timetable) -> list[RoundTrip]:
    """The line's regular service: extras are left out, and cancelled trips keep their place."""
    regular = (trip for trip in timetable.trips if trip.kind != "extra")
    return [
        RoundTrip(out, back, _band_at(line, out.departure) if out else None)
        for out, back in _pairs(line, regular)
    ]


def connections(network: Network, timetable: Timetable) -> list[Connection]:
    """One connection for each call that a transfer obliges, by transfer and then by time."""
    return [
        connection
        for transfer in network.transfers
        for connection in _connections(network, timetable, transfer)
    ]


def _weighted(times: Iterable[tuple[Line, int]]) -> float:
    total = sum((line.weight * seconds for line, seconds in times), Fraction(0))
    return int(total) if total.denominator == 1 else float(total)


def _in_order(trips: Iterable[Trip]) -> list[Trip]:
    return sorted(trips, key=lambda trip: (trip.departure, trip.arrival))


def _band_at(line: Line, time: int) -> ServiceBand | None:
    return next((band for band in line.bands if band.start <= time < band.end), None)


def _pairs(line: Line, trips: Iterable[Trip]) -> Iterator[tuple[Trip | None, Trip | None]]:
    own = _in_order(trip for trip in trips if trip.line == line.id and trip.calls)
    ways = [
        [trip for trip in own if trip.direction == itinerary.name] for itinerary in line.itineraries
    ]
    return zip_longest(ways[OUT], [] if line.one_way else ways[BACK])


def _fewest_duties(network: Network, trips: list[Trip]) -> list[Duty]:
    """Give each round trip a waiting vehicle if there is one.

    Taken in the order in which they need their vehicle, any choice keeps the total least.
    """
    jobs = [
        (job[0].departure - line.depot_turn, line, job)
        for line in network.lines.values()
        for pair in _pairs(line, trips)
        if (job := [trip for trip in pair if trip])
    ]
    pools: dict[str, list[list[Trip]]] = defaultdict(list)
    for needed, line, job in sorted(jobs, key=lambda entry: entry[0]):
        pool = pools[network.partners(line)[0].id]
        waiting = [
            duty
            for duty in pool
            if duty[-1].arrival <= needed and duty[-1].calls[-1].station == job[0].calls[0].station
        ]
        if waiting:
            max(waiting, key=lambda duty: (duty[-1].line == line.id, duty[-1].arrival)).extend(job)
        else:
            pool.append(job)
    return [tuple(duty) for pool in pools.values() for duty in pool]


class _Side:
    """The passenger arrivals of a transfer's feeder, or the departures of its onward line."""

    def __init__(
        self, network: Network, timetable: Timetable, service: Service, at: str, *, arriving: bool
    ) -> None:
        self._line = network.lines[service.line]
        self._direction = service.direction
        self._timetable, self._at, self._arriving = timetable, at, arriving
        own = (trip for trip in timetable.trips if trip.line == service.line)
        self.calls = sorted(
            ((time, trip) for trip in own for time in self._times(trip)), key=lambda call: call[0]
        )
        self.times = [time for time, _ in self.calls]

    def spans(self) -> list[tuple[int, int]]:
        """The first and last time in each unbroken run of bands that carry passengers."""
        times: dict[ServiceBand | None, list[int]] = defaultdict(list)
        for each in round_trips(self._line, self._timetable):
            if trip := each.trip(self._direction):
                times[each.band] += self._times(trip)
        runs: list[list[int]] = []
        end = None
        for band in self._line.bands:
            if band.empty != self._direction:
                if band.start != end:
                    runs.append([])
                runs[-1] += times[band]
                end = band.end
        return [(min(run), max(run)) for run in runs if run]

    def _times(self, trip: Trip) -> list[int]:
        itinerary = self._line.itineraries[self._direction]
        if trip.direction != itinerary.name or not trip.carries_passengers:
            return []
        no_call = 0 if self._arriving else len(trip.calls) - 1
        return [
            call.arrival if self._arriving else call.departure
            for position, call in enumerate(trip.calls)
            if call.station == self._at
            and position != no_call
            and (position > len(itinerary.legs) or itinerary.serves(position))
        ]


def _connections(
    network: Network, timetable: Timetable, transfer: Transfer
) -> Iterator[Connection]:
    feeder = _Side(network, timetable, transfer.feeder, transfer.at, arriving=True)
    onward = _Side(network, timetable, transfer.onward, transfer.at, arriving=False)
    least, most = transfer.min_wait, transfer.max_wait
    if transfer.serve == "arrivals":
        spans = [(first - most, last - least) for first, last in onward.spans()]
        for time, trip in _obliged(transfer, feeder, spans):
            departure, partner = onward.calls[bisect_left(onward.times, time + least)]
            if departure - time <= most:
                yield Connection(transfer, trip, time, partner, departure)
            else:
                yield Connection(transfer, trip, time, None, None, departure - time)
    else:
        spans = [(first + least, last + most) for first, last in feeder.spans()]
        for time, trip in _obliged(transfer, onward, spans):
            arrival, partner = feeder.calls[bisect_right(feeder.times, time - least) - 1]
            if time - arrival <= most:
                yield Connection(transfer, partner, arrival, trip, time)
            else:
                yield Connection(transfer, None, None, trip, time, time - arrival)


def _obliged(
    transfer: Transfer, side: _Side, spans: list[tuple[int, int]]
) -> list[tuple[int, Trip]]:
    return [
        (time, trip)
        for time, trip in side.calls
        if any(first <= time <= last for first, last in spans)
        and (transfer.start is None or transfer.start <= time)
        and (transfer.end is None or time < transfer.end)
    ]
