"""A platform track for each call at a station that gives `tracks`."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cbtso.core.measures import workings
from cbtso.core.network import Network
from cbtso.core.stays import StationStay, station_stays
from cbtso.core.timetable import Timetable


def assign_platforms(network: Network, timetable: Timetable, *, keep: bool = False) -> Timetable:
    """The timetable with new platform tracks, for trips that follow the network's sections.

    A turning vehicle keeps its track, and each direction keeps to its own side where it can. If the
    `platform` rule holds, every train finds a free track. A call that takes none is left blank.
    With `keep`, a train stays on the track that it has, unless that is taken when it arrives.
    """
    running = [trip for trip in timetable.trips if trip.runs]
    stays = station_stays(network, running, workings(network, timetable))
    order = {station: position for position, station in enumerate(network.stations)}
    chosen: dict[tuple[int, int], int] = {}
    for station in network.stations.values():
        if station.tracks:
            own = stays[station.id]
            usual = [_usual_track(network, order, station.id, station.tracks, x) for x in own]
            if keep:
                given = (trip.track_at(at) for trip, at in (stay.calls[0] for stay in own))
                usual = [track or side for track, side in zip(given, usual, strict=True)]
            for stay, track in _choose(own, usual, station.tracks, station.reoccupation):
                chosen |= {(id(trip), position): track for trip, position in stay.calls}
    trips = []
    for trip in timetable.trips:
        tracks = tuple(chosen.get((id(trip), position)) for position in range(len(trip.calls)))
        trips.append(replace(trip, tracks=tracks if any(tracks) else ()))
    return Timetable(tuple(trips))


def _usual_track(
    network: Network, order: dict[str, int], station: str, tracks: int, stay: StationStay
) -> int | None:
    """Track 1 for through trains one way and the last for the other. A second pair lies inside."""
    if stay.came_from is None or stay.goes_to is None:
        return None
    pair = network.section((stay.came_from, station)).pair_of(network.lines[stay.trip.line])
    inset = pair - 1 if tracks >= 4 else 0
    return 1 + inset if order[stay.came_from] <= order[stay.goes_to] else tracks - inset


def _choose(
    stays: Sequence[StationStay], usual: Sequence[int | None], tracks: int, reoccupation: int
) -> Iterator[tuple[StationStay, int]]:
    """Give each train a free track as it arrives. In that order, no choice strands a later one."""
    holders: dict[int, StationStay] = {}
    through, arrivals = set(usual), [stay.arrives for stay in stays]
    for index, stay in enumerate(stays):
        holders = {t: x for t, x in holders.items() if x.holds_until(reoccupation) >= stay.arrives}
        wanted = Counter(usual[index + 1 : bisect_right(arrivals, stay.holds_until(reoccupation))])
        # A trip that comes back within the reoccupation time is not in its own way.
        free = [track for track, holder in holders.items() if holder.trip is stay.trip]
        free = free or [track for track in range(1, tracks + 1) if track not in holders]
        if free:
            side = usual[index] or 0
            *_, track = min((t != side, wanted[t], t in through, abs(t - side), t) for t in free)
            holders[track] = stay
            yield stay, track
