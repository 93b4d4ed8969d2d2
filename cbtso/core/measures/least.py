"""The least service that an instance forces: a lower bound for every valid timetable."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

from cbtso.core.measures.demand import ALWAYS, Demand
from cbtso.core.network import Line, Move, Network


class LeastService(NamedTuple):
    """What no timetable can do without. Times are seconds, times each line's weight."""

    trips: int  # with passengers, or on a line of round trips also empty
    time: float  # of those trips
    empty_time: float  # of the empty trips to and from the ends that are no depot


def minimum_travel_time(network: Network) -> float:
    """The travel time of the trips that the bands force, if each took its minimum."""
    least = least_service(network)
    return least.time + least.empty_time


def least_service(network: Network) -> LeastService:
    """Count the trips that must run, and their least time.

    Round trips count even if works may cancel them. With `ends: both`, such trips do not.
    """
    trips, times = 0, []
    demands: dict[str, list[Demand]] = {}
    for line in network.lines.values():
        if line.paired:
            for band in line.bands:
                for itinerary in line.itineraries_in(band):
                    trips += band.departures
                    times.append((line, band.departures * itinerary.min_journey))
        else:
            demands[line.id] = [Demand(network, line, way) for way in range(len(line.itineraries))]
            trips += sum(each.fewest_trips() for each in demands[line.id])
            times += [(line, each.least_time()) for each in demands[line.id]]
    empty = []
    for line in network.lines.values():
        pool = network.partners(line)
        ids = {each.id for each in pool}
        if line is pool[0] and ids <= demands.keys() - {each.line for each in network.extras}:
            seconds = _empty_time(network, pool, [way for id in ids for way in demands[id]])
            empty.append((min(pool, key=lambda each: each.weight), seconds))
    return LeastService(trips, weighted(times), weighted(empty))


def weighted(times: Iterable[tuple[Line, int]]) -> float:
    total = sum((line.weight * seconds for line, seconds in times), Fraction(0))
    return int(total) if total.denominator == 1 else float(total)


def _empty_time(network: Network, pool: Sequence[Line], demands: Sequence[Demand]) -> int:
    """The empty running that the start and end of a pool's day force.

    Away from a depot, a train that leaves before any passenger trip can have arrived needs a
    vehicle that came empty. One that arrives after the last can have left goes away empty.
    """
    first_arrival: dict[str, int] = {}
    last_arrival: dict[str, int] = {}  # from which a vehicle can still leave with passengers
    for way in demands:
        for each in way.bands:
            _, first, last = each.stretch
            start, end = way.stations[first], way.stations[last]
            arrives = each.band.start + way.shortest(each.at, last)
            needed = each.band.end - way.shortest(first, each.at) - way.line.turns[start].min_turn
            first_arrival[end] = min(arrives, first_arrival.get(end, ALWAYS))
            last_arrival[start] = max(needed, last_arrival.get(start, -ALWAYS))
    runs: dict[Move, int] = {}
    for line in pool:
        for move, leg in line.empty_legs.items():
            runs[move] = min(leg.min_run, runs.get(move, ALWAYS))
    backwards = {(b, a): run for (a, b), run in runs.items()}
    total = 0
    for way in demands:
        for first in {each.stretch.first for each in way.bands}:
            start = way.stations[first]
            ready = first_arrival.get(start, ALWAYS) + way.line.turns[start].min_turn
            count = way.leaving_before(first, ready)
            total += count * _positioning(network, backwards, start, first_arrival.keys())
        for last in {each.stretch.last for each in way.bands}:
            end = way.stations[last]
            count = way.arriving_after(last, last_arrival.get(end, -ALWAYS))
            total += count * _positioning(network, runs, end, last_arrival.keys())
    return total


def _positioning(network: Network, runs: dict[Move, int], start: str, ends: Iterable[str]) -> int:
    """The least empty running from `start` to a depot, or half of that to another of `ends`.

    The other half of such a run may be counted at that end.
    """
    times: dict[str, int] = {}
    queue = [(0, start)]
    while queue:
        time, station = heappop(queue)
        if station in times:
            continue
        times[station] = time
        for (left, reached), run in runs.items():
            if left == station:
                heappush(queue, (time + run, reached))
    depots = [time for station, time in times.items() if network.stations[station].depot]
    halves = [
        times[end] // 2
        for end in ends
        if end != start and end in times and not network.stations[end].depot
    ]
    return min(depots + halves, default=0)
