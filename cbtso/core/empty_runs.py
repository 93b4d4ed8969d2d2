"""Empty trips of a line with `ends: both`, which may take any sections."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import pairwise

from cbtso.core.network import Itinerary, Line


def empty_itinerary(line: Line, stations: Sequence[str], name: str) -> Itinerary:
    """The runs and stops of an empty trip through these stations. It has no journey limit."""
    legs = tuple(line.empty_legs[move] for move in pairwise(stations))
    stops = tuple(line.empty_stops[station] for station in stations[1:-1])
    longest = sum(leg.max_run for leg in legs) + sum(stop.max_dwell for stop in stops)
    return Itinerary(name=name, legs=legs, stops=stops, max_journey=longest)


def quickest_routes(line: Line, start: str) -> dict[str, tuple[str, ...]]:
    """The stations of the quickest empty trip from `start` to each other one, nearest first."""
    onward = defaultdict(list)
    for (left, reached), leg in line.empty_legs.items():
        onward[left].append((reached, leg.min_run))
    routes: dict[str, tuple[str, ...]] = {}
    queue: list[tuple[int, tuple[str, ...]]] = [(0, (start,))]
    while queue:
        time, route = heappop(queue)
        if route[-1] not in routes:
            routes[route[-1]] = route
            for station, run in onward[route[-1]]:
                heappush(queue, (time + run, (*route, station)))
    del routes[start]
    return routes
