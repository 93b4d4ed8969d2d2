"""Where each trip belongs: its line and direction, its band, and the times that it must keep."""

from collections.abc import Iterable, Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple

from cbtso.core.empty_runs import empty_itinerary
from cbtso.core.network import BACK, OUT, Itinerary, Line, Network, Service, ServiceBand
from cbtso.core.streams import DirectedBand, Stream, Stretch, streams_of
from cbtso.core.timetable import Call, Timetable, Trip


class RoundTrip(NamedTuple):
    """The k-th outbound trip of a line, its k-th return, and the band that it leaves in."""

    out: Trip | None
    back: Trip | None
    band: ServiceBand | None

    def trip(self, direction: int) -> Trip | None:
        return self.out if direction == OUT else self.back


class PlacedTrip(NamedTuple):
    """A passenger trip of a line with `ends: both`, its stretch, and the band that it leaves in."""

    trip: Trip
    stream: Stream
    band: DirectedBand | None

    def call(self, position: int) -> Call:
        """Its call at that position of the whole route."""
        return self.trip.calls[position - self.stream.stretch.first]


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
        for out, back in pairs(line, regular)
    ]


def placed_trips(line: Line, timetable: Timetable) -> list[PlacedTrip]:
    """The regular passenger trips, cancelled or not, that cover the route or a band's stretch."""
    streams = _streams_by_route(line)
    placed = []
    own = (trip for trip in timetable.trips if trip.line == line.id and trip.calls)
    for trip in in_order(trip for trip in own if trip.kind in ("service", "cancelled")):
        fits = [_place(trip, each) for each in streams.get((trip.direction, stations_of(trip)), ())]
        if fits:
            placed.append(next((each for each in fits if each.band), fits[0]))
    return placed


def itineraries(network: Network, timetable: Timetable) -> Iterator[tuple[Trip, Itinerary]]:
    """Each trip of a known service and its own itinerary, with the times of its band.

    A trip that is off its route gets the whole route, whose stations then differ from its own.
    """
    own: dict[int, Itinerary] = {}
    for line in network.lines.values():
        if not line.paired:
            own |= _unpaired_itineraries(line, timetable)
        elif any(band.itineraries for band in line.bands):
            for each in round_trips(line, timetable):
                for direction, itinerary in enumerate(line.itineraries_in(each.band)):
                    own[id(each.trip(direction))] = itinerary
    parts = turned_back(network, timetable)
    for trip in timetable.trips:
        if service := service_of(network, trip):
            whole = network.lines[service.line].itineraries[service.direction]
            found = own.get(id(trip), whole)
            if id(trip) in parts and found.stations == whole.stations:
                found = found.between(*parts[id(trip)])
            yield trip, found


def may_turn_back(network: Network, came: Trip, goes: Trip) -> bool:
    """Whether two trips carry passengers in the two directions of one line."""
    one, other = service_of(network, came), service_of(network, goes)
    carry = came.carries_passengers and goes.carries_passengers
    return bool(carry and one and other and one.line == other.line and one != other)


def turned_back(network: Network, timetable: Timetable) -> dict[int, tuple[int, int]]:
    """The first and last position on its route of each half of a turn-back, by the trip's identity.

    A named vehicle leaves its route at a depot or a station that gives `tracks`, and its next trip
    joins the way back there. A trip that covers a band's stretch is no such half.
    """
    ways = {
        (line.id, w.name): w.stations for line in network.lines.values() for w in line.itineraries
    }
    named = (t for t in timetable.trips if t.vehicle and t.runs and len(t.calls) > 1)
    last: dict[str | None, Trip] = {}
    parts = {}
    for goes in in_order(named):
        came, last[goes.vehicle] = last.get(goes.vehicle), goes
        home = ways.get((goes.line, goes.direction), ())
        if not (came and len(goes.calls) < len(home) and may_turn_back(network, came, goes)):
            continue
        out, there, back = ways[came.line, came.direction], stations_of(came), stations_of(goes)
        fits = there == out[:-1][: len(there)] and back == home[-len(back) :]
        if fits and there[-1] == back[0]:
            station, line = network.stations[back[0]], network.lines[goes.line]
            stretches = {} if line.paired else _streams_by_route(line)
            for trip, first in ((came, 0), (goes, len(home) - len(back))):
                planned = (trip.direction, stations_of(trip)) in stretches
                if (station.tracks or station.depot) and not planned:
                    parts[id(trip)] = first, first + len(trip.calls) - 1
    return parts


def stations_of(trip: Trip) -> tuple[str, ...]:
    return tuple(call.station for call in trip.calls)


def in_order(trips: Iterable[Trip]) -> list[Trip]:
    return sorted(trips, key=lambda trip: (trip.departure, trip.arrival))


def pairs(line: Line, trips: Iterable[Trip]) -> Iterator[tuple[Trip | None, Trip | None]]:
    own = in_order(trip for trip in trips if trip.line == line.id and trip.calls)
    ways = [
        [trip for trip in own if trip.direction == itinerary.name] for itinerary in line.itineraries
    ]
    return zip_longest(ways[OUT], [] if line.one_way else ways[BACK])


def _band_at(line: Line, time: int) -> ServiceBand | None:
    return next((band for band in line.bands if band.start <= time < band.end), None)


def _place(trip: Trip, stream: Stream) -> PlacedTrip:
    first = stream.stretch.first
    return PlacedTrip(trip, stream, stream.band_of(lambda at: trip.calls[at - first].departure))


def _streams_by_route(line: Line) -> dict[tuple[str, tuple[str, ...]], list[Stream]]:
    """The streams by direction name and stations. The whole route is there even with no band."""
    streams = {stream.stretch: stream for stream in streams_of(line)}
    for direction, itinerary in enumerate(line.itineraries):
        whole = Stretch(direction, 0, len(itinerary.legs))
        streams.setdefault(whole, Stream(line, whole, ()))
    found: dict[tuple[str, tuple[str, ...]], list[Stream]] = {}
    for stream in streams.values():
        itinerary = stream.itinerary(None)
        found.setdefault((itinerary.name, itinerary.stations), []).append(stream)
    return found


def _unpaired_itineraries(line: Line, timetable: Timetable) -> dict[int, Itinerary]:
    """The itineraries of the regular and empty trips, by each trip's identity."""
    found, known = {}, {}
    for trip, stream, band in placed_trips(line, timetable):
        if (stream, band) not in known:
            known[stream, band] = stream.itinerary(band.band if band else None)
        found[id(trip)] = known[stream, band]
    for trip in timetable.trips:
        # Re-planning may cancel an empty trip, which then no longer says that it was one.
        if trip.line == line.id and not trip.carries_passengers and id(trip) not in found:
            stations = stations_of(trip)
            if len(stations) > 1 and all(move in line.empty_legs for move in pairwise(stations)):
                found[id(trip)] = empty_itinerary(line, stations, trip.direction)
    return found
