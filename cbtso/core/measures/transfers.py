"""The connections that the transfers ask for, and whether a timetable makes them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from cbtso.core.measures.trips import placed_trips, round_trips
from cbtso.core.network import Network, Service, ServiceBand, Transfer
from cbtso.core.streams import directed_bands, unbroken_runs
from cbtso.core.timetable import Timetable, Trip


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


def connections(network: Network, timetable: Timetable) -> list[Connection]:
    """One connection for each call that a transfer obliges, by transfer and then by time."""
    return [
        connection
        for transfer in network.transfers
        for connection in _connections(network, timetable, transfer)
    ]


def unserved_calls(network: Network, timetable: Timetable, transfer: Transfer) -> list[int]:
    """When calls have no connection but are excused, because the other line is not running."""
    feeder = _Side(network, timetable, transfer.feeder, transfer.at, arriving=True)
    onward = _Side(network, timetable, transfer.onward, transfer.onward_at, arriving=False)
    own, other, sign = (feeder, onward, 1) if transfer.serve == "arrivals" else (onward, feeder, -1)
    judged = _connections(network, timetable, transfer)
    obliged = {each.arrival if sign > 0 else each.departure for each in judged}
    return [
        time
        for time, _ in _obliged(transfer, own, [(time, time) for time in own.times])
        if time not in obliged
        and not any(
            transfer.min_wait <= sign * (each - time) <= transfer.max_wait for each in other.times
        )
    ]


class _Side:
    """The passenger arrivals of a transfer's feeder, or the departures of its onward line."""

    def __init__(
        self, network: Network, timetable: Timetable, service: Service, at: str, *, arriving: bool
    ) -> None:
        self._line = network.lines[service.line]
        self._direction = service.direction
        self._itinerary = self._line.itineraries[service.direction]
        self._timetable, self._at, self._arriving = timetable, at, arriving
        self._placed = [] if self._line.paired else placed_trips(self._line, timetable)
        self._starts = {id(each.trip): each.stream.stretch.first for each in self._placed}
        own = (trip for trip in timetable.trips if trip.line == service.line)
        self.calls = sorted(
            ((time, trip) for trip in own for time in self._times(trip)), key=lambda call: call[0]
        )
        self.times = [time for time, _ in self.calls]

    def spans(self) -> list[tuple[int, int]]:
        """The first and last time in each unbroken run of bands that carry passengers."""
        times: dict[ServiceBand | None, list[int]] = defaultdict(list)
        for trip, band in self._regular_trips():
            times[band] += self._times(trip)
        runs = [
            [time for band in run for time in times[band]]
            for run in unbroken_runs(self._serving_bands())
        ]
        return [(min(run), max(run)) for run in runs if run]

    def _regular_trips(self) -> list[tuple[Trip, ServiceBand | None]]:
        if not self._line.paired:
            return [(each.trip, each.band.band) for each in self._placed if each.band]
        rounds = round_trips(self._line, self._timetable)
        return [(trip, each.band) for each in rounds if (trip := each.trip(self._direction))]

    def _serving_bands(self) -> list[ServiceBand]:
        if self._line.paired:
            return [band for band in self._line.bands if band.empty != self._direction]
        stations, shift = self._itinerary.stations, self._arriving
        return [
            each.band
            for each in directed_bands(self._line)
            if each.stretch.direction == self._direction
            and self._at in stations[each.stretch.first + shift : each.stretch.last + shift]
        ]

    def _times(self, trip: Trip) -> list[int]:
        itinerary = self._itinerary
        if trip.direction != itinerary.name or not trip.carries_passengers:
            return []
        last = len(trip.calls) - 1
        start = self._starts.get(id(trip))
        if start is not None:
            itinerary = itinerary.between(start, start + last)
        return [
            call.arrival if self._arriving else call.departure
            for position, call in enumerate(trip.calls)
            if call.station == self._at
            and position != (0 if self._arriving else last)
            and (position > len(itinerary.legs) or itinerary.serves(position))
        ]


def _connections(
    network: Network, timetable: Timetable, transfer: Transfer
) -> Iterator[Connection]:
    feeder = _Side(network, timetable, transfer.feeder, transfer.at, arriving=True)
    onward = _Side(network, timetable, transfer.onward, transfer.onward_at, arriving=False)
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
