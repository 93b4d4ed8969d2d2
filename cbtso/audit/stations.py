"""The rules that keep trains apart at stations: platform, reception and junction."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import combinations
from typing import NamedTuple

from cbtso.audit.day import Day, too_close
from cbtso.core.clock import duration
from cbtso.core.network import Move, Station
from cbtso.core.results import Violation


class StationStay(NamedTuple):
    """A train's time in a station. `came_from` and `goes_to` are None unless it runs through."""

    arrives: int
    departs: int
    trip: str
    came_from: str | None = None
    goes_to: str | None = None


def platform(day: Day) -> Iterator[Violation]:
    stays = _through_stays(day)
    for id, stay in _turning_stays(day):
        stays[id].append(stay)
    for station in day.network.stations.values():
        reported = set()
        for trains, tracks, sharing in _track_groups(day, station, sorted(stays[station.id])):
            for time, trips in _crowds(sharing, station.reoccupation, tracks):
                if (time, trips) not in reported:
                    reported.add((time, trips))
                    text = _crowd_text(station, trains, trips, tracks)
                    yield Violation("platform", trips, station.id, time, tracks, len(trips), text)


def reception(day: Day) -> Iterator[Violation]:
    approaches: dict[str, list[Move]] = defaultdict(list)
    for _, move in day.moves:
        approaches[move[1]].append(move)
    for id, moves in approaches.items():
        least = day.network.stations[id].reception
        for one, other in combinations(moves, 2):
            if not (day.network.section(one).single or day.network.section(other).single):
                continue
            for first, second in too_close(day.events(one, id), day.events(other, id), least):
                gap = second.time - first.time
                text = (
                    f"{second.trip} reaches {day.name(id)} from {day.name(second.move[0])} "
                    f"{duration(gap)} after {first.trip} from {day.name(first.move[0])}; "
                    f"with single track they must arrive {duration(least)} apart."
                )
                trips = (first.trip, second.trip)
                yield Violation("reception", trips, id, second.time, least, gap, text)


def junction(day: Day) -> Iterator[Violation]:
    for each in day.network.junctions:
        one, other = (day.events(move, each.at) for move in each.moves)
        for first, second in too_close(one, other, each.separation):
            gap = second.time - first.time
            text = (
                f"{second.trip}, {day.stretch(second.move)}, passes the junction at "
                f"{day.name(each.at)} {duration(gap)} after {first.trip}, "
                f"{day.stretch(first.move)}; they must be {duration(each.separation)} apart."
            )
            trips = (first.trip, second.trip)
            yield Violation("junction", trips, each.at, second.time, each.separation, gap, text)


def _through_stays(day: Day) -> dict[str, list[StationStay]]:
    stays: dict[str, list[StationStay]] = defaultdict(list)
    for trip in day.running:
        for before, call, after in zip(trip.calls, trip.calls[1:], trip.calls[2:], strict=False):
            stay = StationStay(call.arrival, call.departure, trip.id, before.station, after.station)
            stays[call.station].append(stay)
    return stays


def _turning_stays(day: Day) -> Iterator[tuple[str, StationStay]]:
    """Trains that turn, start or end where that takes one of a limited number of tracks."""
    limited = {id for id, each in day.network.stations.items() if each.tracks and not each.depot}
    if not limited:
        return
    for duty in day.duties:
        for came, goes in zip((None, *duty), (*duty, None), strict=True):
            ends = []
            if came:
                ends.append(
                    (came.calls[-1].station, StationStay(came.arrival, came.arrival, came.id))
                )
            if goes:
                ends.append(
                    (goes.calls[0].station, StationStay(goes.departure, goes.departure, goes.id))
                )
            if came and goes and ends[0][0] == ends[1][0]:
                ends = [(ends[0][0], StationStay(came.arrival, goes.departure, came.id))]
            yield from (end for end in ends if end[0] in limited)


def _track_groups(
    day: Day, station: Station, stays: list[StationStay]
) -> Iterator[tuple[str, int, list[StationStay]]]:
    """The sets of trains that share tracks: what they are called, their tracks and their stays."""
    if station.tracks is not None:
        yield "trains", station.tracks, stays
    ways: dict[tuple[str, str], list[StationStay]] = defaultdict(list)
    for stay in stays:
        if stay.came_from is not None and stay.goes_to is not None:
            ways["from", stay.came_from].append(stay)
            ways["to", stay.goes_to].append(stay)
    for (way, neighbour), sharing in ways.items():
        yield f"trains {way} {day.name(neighbour)}", station.tracks_each_way, sharing


def _crowds(
    stays: list[StationStay], reoccupation: int, tracks: int
) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Each arrival that finds no free track, with the trains that are then in the station."""
    present: list[tuple[int, str]] = []
    for stay in stays:
        while present and present[0][0] < stay.arrives:
            heappop(present)
        heappush(present, (max(stay.arrives, stay.departs) + reoccupation, stay.trip))
        if len(present) > tracks:
            others = dict.fromkeys(trip for _, trip in sorted(present) if trip != stay.trip)
            if len(others) >= tracks:
                yield stay.arrives, (*others, stay.trip)


def _crowd_text(station: Station, trains: str, trips: tuple[str, ...], tracks: int) -> str:
    text = (
        f"{station.name} holds {len(trips)} {trains} at once ({', '.join(trips)}) "
        f"but has room for {tracks}"
    )
    if station.reoccupation:
        text += f"; a track stays taken for {duration(station.reoccupation)} after a departure"
    return f"{text}."
