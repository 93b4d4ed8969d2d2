"""When trains take a track in a station."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cbtso.core.measures import Duty
from cbtso.core.network import Network
from cbtso.core.timetable import Trip


class StationStay(NamedTuple):
    """A train's time in a station. `came_from` and `goes_to` are None unless it runs through."""

    arrives: int
    departs: int
    calls: tuple[tuple[Trip, int], ...]  # a trip and the call's position; two if a vehicle turns
    came_from: str | None = None
    goes_to: str | None = None

    @property
    def trip(self) -> Trip:
        return self.calls[0][0]

    def holds_until(self, reoccupation: int) -> int:
        """The last second for which it takes its track."""
        return max(self.arrives, self.departs) + reoccupation


def station_stays(
    network: Network, trips: Iterable[Trip], duties: Iterable[Duty]
) -> dict[str, list[StationStay]]:
    """Each station's stays in order of arrival.

    A vehicle that turns, starts or ends takes a track only where the station gives `tracks` and is
    no depot.
    """
    stays: dict[str, list[StationStay]] = defaultdict(list)
    for trip in trips:
        calls = trip.calls
        for position, call in enumerate(calls[1:-1], 1):
            neighbours = calls[position - 1].station, calls[position + 1].station
            stay = StationStay(call.arrival, call.departure, ((trip, position),), *neighbours)
            stays[call.station].append(stay)
    limited = {id for id, each in network.stations.items() if each.tracks and not each.depot}
    for duty in duties:
        for station, stay in _turns(duty):
            if station in limited:
                stays[station].append(stay)
    for own in stays.values():
        own.sort(key=lambda stay: (stay.arrives, stay.departs, stay.trip.id))
    return stays


def _turns(duty: Duty) -> Iterator[tuple[str, StationStay]]:
    for came, goes in zip((None, *duty), (*duty, None), strict=True):
        if came and goes and came.calls[-1].station == goes.calls[0].station:
            calls = (came, len(came.calls) - 1), (goes, 0)
            yield goes.calls[0].station, StationStay(came.arrival, goes.departure, calls)
            continue
        if came:
            last = ((came, len(came.calls) - 1),)
            yield came.calls[-1].station, StationStay(came.arrival, came.arrival, last)
        if goes:
            yield goes.calls[0].station, StationStay(goes.departure, goes.departure, ((goes, 0),))
