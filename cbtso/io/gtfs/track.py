"""The track under the trips: a feed lists stops, so the stations passed must be inferred."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush
from itertools import pairwise

from cbtso.core.network import Move
from cbtso.core.timetable import Call
from cbtso.io.gtfs.journeys import Journey
from cbtso.io.gtfs.smoothing import spread
from cbtso.io.gtfs.stops import FeedStation, metres

HEADWAY = 120
LEAST_HEADWAY = 60  # trains published closer than this are not on one track
# How much longer than a non-stop hop the way through other stations may be, and still be its track.
DETOUR_BY_DISTANCE = 1.6
DETOUR_BY_TIME = 2.5

Graph = dict[str, dict[str, float]]
Run = tuple[int, int, str]  # entry, exit and line


@dataclass
class Needs:
    """What the published trips need beyond plain double track at the usual headway. All assumed.

    `headways` are by section, and never under `LEAST_HEADWAY`. `tracks` are by station. Each
    section in `four_tracks` needs `tracks: 4`, and each line in `pairs` needs that `pair`; other
    lines use pair 1. Trains that two pairs cannot part are left to break the rules.
    """

    headways: dict[frozenset[str], int] = field(default_factory=dict)
    tracks: dict[str, int] = field(default_factory=dict)
    four_tracks: set[frozenset[str]] = field(default_factory=set)
    pairs: dict[str, int] = field(default_factory=dict)


def on_shared_track(
    journeys: Sequence[Journey], places: Mapping[str, FeedStation]
) -> list[Journey]:
    """The same trips, with an estimated time at each station that they pass."""
    routed = []
    for mode in dict.fromkeys(journey.route.mode for journey in journeys):
        alike = [journey for journey in journeys if journey.route.mode == mode]
        track = _Track(alike, places)
        routed += [track.follow(journey) for journey in alike]
    return sorted(routed, key=lambda journey: journey.departure)


class _Track:
    def __init__(self, journeys: Sequence[Journey], places: Mapping[str, FeedStation]) -> None:
        patterns = dict.fromkeys(journey.stations for journey in journeys)
        located = all(places[id].position for pattern in patterns for id in pattern)
        self.costs: Graph = defaultdict(dict)
        for journey in journeys:
            for (a, _, left), (b, came, _) in pairwise(journey.calls):
                length = metres(places[a].position, places[b].position) if located else came - left
                cost = max(length or 0, 1)
                self.costs[a][b] = self.costs[b][a] = min(cost, self.costs[a].get(b, cost))
        served: dict[frozenset[str], set[str]] = defaultdict(set)
        for pattern in patterns:
            for hop in pairwise(pattern):
                served[frozenset(hop)].update(pattern)
        self.ways: dict[Move, list[str]] = {}
        graph = {id: dict(neighbours) for id, neighbours in self.costs.items()}
        detour = DETOUR_BY_DISTANCE if located else DETOUR_BY_TIME
        hops = [(cost, a, b) for a in graph for b, cost in graph[a].items() if a < b]
        for cost, a, b in sorted(hops, reverse=True):
            # A train does not pass a station that it also calls at: that keeps rings closed.
            if way := _way_round(graph, a, b, cost * detour, served[frozenset((a, b))]):
                self.ways[a, b], self.ways[b, a] = way, way[::-1]
                del graph[a][b], graph[b][a]

    def follow(self, journey: Journey) -> Journey:
        calls = [journey.calls[0]]
        for before, after in pairwise(journey.calls):
            moves = list(self._moves((before.station, after.station)))
            times = spread(before.departure, after.arrival, [self.costs[a][b] for a, b in moves])
            calls += [Call(b, time, time) for (_, b), time in zip(moves, times, strict=False)]
            calls.append(after)
        passed = frozenset(call.station for call in calls).difference(journey.stations)
        return replace(journey, calls=tuple(calls), skip=passed | journey.skip)

    def _moves(self, hop: Move) -> Iterator[Move]:
        if hop not in self.ways:
            yield hop
        for part in pairwise(self.ways.get(hop, ())):
            yield from self._moves(part)


def _way_round(graph: Graph, start: str, end: str, most: float, avoid: set[str]) -> list[str]:
    """Return the shortest path through other stations, or nothing if it costs more than `most`."""
    queue = [(cost, [start, id]) for id, cost in graph[start].items() if id not in avoid]
    queue.sort()
    seen = avoid - {end}
    while queue and queue[0][0] <= most:
        cost, way = heappop(queue)
        if way[-1] == end:
            return way
        if way[-1] not in seen:
            seen.add(way[-1])
            for id, step in graph[way[-1]].items():
                heappush(queue, (cost + step, [*way, id]))
    return []


def needs_of(
    journeys: Sequence[Journey], line_of: Callable[[Journey], str] = lambda each: each.route.id
) -> Needs:
    """The track that these trips need. `line_of` gives a trip's key in `Needs.pairs`."""
    runs: dict[Move, list[Run]] = defaultdict(list)
    stays: dict[tuple[str, str, str], list[tuple[int, int]]] = defaultdict(list)
    for journey in journeys:
        calls, line = journey.calls, line_of(journey)
        for a, b in pairwise(calls):
            runs[a.station, b.station].append((a.departure, b.arrival, line))
        for a, (here, came, left), b in zip(calls, calls[1:], calls[2:], strict=False):
            stays[here, "from", a.station].append((came, left))
            stays[here, "to", b.station].append((came, left))
    clashes = {move: Counter(_clashes(times)) for move, times in runs.items()}
    needs = Needs(pairs=dict.fromkeys(_second_pair(sum(clashes.values(), Counter())), 2))
    for move, lines in clashes.items():
        if any((one in needs.pairs) != (other in needs.pairs) for one, other in lines):
            needs.four_tracks.add(frozenset(move))
            needs.tracks |= dict.fromkeys(move, 4)
    for move, times in runs.items():
        section = frozenset(move)
        by_pair = defaultdict(list)
        for entry, exit, line in sorted(times):
            by_pair[section in needs.four_tracks and line in needs.pairs].append((entry, exit))
        for following in by_pair.values():
            entries, exits = zip(*following, strict=True)
            if list(exits) != sorted(exits):  # an overtaking, which needs a loop at one end
                needs.tracks |= dict.fromkeys(move, 4)
            gaps = [b - a for events in (entries, sorted(exits)) for a, b in pairwise(events)]
            if gaps and min(gaps) < needs.headways.get(section, HEADWAY):
                needs.headways[section] = max(min(gaps), LEAST_HEADWAY)
    for (here, _, _), visits in stays.items():
        present: list[int] = []
        for came, left in sorted(visits):
            present = [left, *(time for time in present if time >= came)]
            if len(present) > 1:
                needs.tracks[here] = max(needs.tracks.get(here, 0), 2 * len(present))
    return needs


def _clashes(runs: Sequence[Run]) -> Iterator[tuple[str, str]]:
    """The lines of each two trains that pass or run side by side, if they are two lines."""
    ahead: list[Run] = []
    for entry, exit, line in sorted(runs):
        ahead = [run for run in ahead if run[1] + LEAST_HEADWAY > entry]
        for entered, left, other in ahead:
            if other != line and min(entry - entered, exit - left) < LEAST_HEADWAY:
                yield other, line
        ahead.append((entry, exit, line))


def _second_pair(clashes: Mapping[tuple[str, str], int]) -> list[str]:
    """The lines to move to a second pair of tracks, until no single move parts more trains."""
    rivals: dict[str, Counter[str]] = defaultdict(Counter)
    for (one, other), count in clashes.items():
        rivals[one][other] += count
        rivals[other][one] += count
    second: set[str] = set()

    def gain(line: str) -> int:
        side = line in second
        return sum(n if (other in second) == side else -n for other, n in rivals[line].items())

    while rivals and gain(best := max(sorted(rivals, reverse=True), key=gain)) > 0:
        second ^= {best}
    return sorted(second)
