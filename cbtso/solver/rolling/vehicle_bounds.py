"""The fewest vehicles that the bands of a line with `ends: both` need, by arithmetic.

Each bound holds whichever empty trips run. CP-SAT is slow to find such counts by itself.
"""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import product
from math import ceil, lcm
from typing import NamedTuple

from cbtso.core.network import BACK, OUT, Line, Network, Span, connected
from cbtso.core.streams import DirectedBand, directed_bands, streams_of


class _Passage(NamedTuple):
    """A trip's ends, and its least time before and after the place where a band counts it."""

    origin: str
    before: int  # with the turn at the origin
    after: int
    terminus: str


class _Demand(NamedTuple):
    """The trips that one band asks for in some hours."""

    direction: int
    start: int
    end: int
    longest_gap: int
    departures: int  # from `start` to `end`
    passages: list[_Passage]  # one for each stream that the band counts

    @property
    def before(self) -> int:
        return min(each.before for each in self.passages)

    @property
    def after(self) -> int:
        return min(each.after for each in self.passages)


def fewest_vehicles(
    network: Network, line: Line, hours: Span, without: Collection[str] = ()
) -> int:
    """A lower bound on the line's vehicles in these hours, leaving out the bands in `without`."""
    bands = (each for each in directed_bands(line) if each.band.path not in without)
    demands = [x for each in bands if (x := _demand(network, each, hours))]
    ways = ([x for x in demands if x.direction == direction] for direction in (OUT, BACK))
    bounds = [_under_way(pair) for pair in product(*ways)]
    bounds += [_under_way([each]) for each in demands]
    if len(network.partners(line)) == 1:  # in a pool, another line may bring the vehicle back
        bounds += [_until_back(line, each) for each in demands]
    return max(bounds, default=0)


def lacks_vehicles(
    network: Network, lines: Sequence[Line], hours: Span, without: Collection[str] = ()
) -> bool:
    """Whether the bands need more vehicles than a `fleet` allows, or than the depots can hold."""
    limited = any(station.stabling is not None for station in network.stations.values())
    needs = [
        (line, fewest_vehicles(network, line, hours, without))
        for line in lines
        if not line.paired and (limited or line.fleet is not None)
    ]
    if any(line.fleet is not None and need > line.fleet for line, need in needs):
        return True
    for stations in _joined_stations(network) if limited else ():
        rooms = [network.stations[id].stabling for id in stations if network.stations[id].depot]
        pools: dict[str, int] = {}
        for line, need in (each for each in needs if each[0].origin in stations):
            pool = network.partners(line)[0].id
            pools[pool] = max(need, pools.get(pool, 0))
        if rooms and None not in rooms and sum(pools.values()) > sum(x or 0 for x in rooms):
            return True
    return False


def _joined_stations(network: Network) -> list[tuple[str, ...]]:
    tracks: dict[str, list[str]] = {id: [] for id in network.stations}
    for section in network.sections:
        for end in section.ends:
            tracks[end].append(section.id)
    return connected(tracks)


def _demand(network: Network, each: DirectedBand, hours: Span) -> _Demand | None:
    line, band = each.line, each.band
    start, end = max(band.start, hours[0]), min(band.end, hours[1])
    reach = network.group(line.id).reach
    # A zone is of departures from a trip's first station, which come before those at `at`.
    early = max(way.max_journey for b in line.bands for way in line.itineraries_in(b))
    zones = network.cancellation_zones(line.id, reach)
    if start >= end or any(first < end and start <= last + early for first, last in zones):
        return None
    gap = each.longest_gap + (line.leeway or 0)
    whole = (start, end) == (band.start, band.end)
    departures = max((end - start) // gap, band.departures * whole)
    return _Demand(each.stretch.direction, start, end, gap, departures, list(_passages(each)))


def _passages(each: DirectedBand) -> Iterator[_Passage]:
    for stream in (x for x in streams_of(each.line) if x.stretch.covers(each.stretch)):
        way, count = stream.itinerary(None), each.at - stream.stretch.first
        lead = sum(x.min_run for x in way.legs[:count]) + sum(
            x.min_dwell for x in way.stops[:count]
        )
        turn = each.line.turns[way.stations[0]].min_turn
        yield _Passage(way.stations[0], turn + lead, way.min_journey - lead, way.stations[-1])


def _under_way(demands: Sequence[_Demand]) -> int:
    """The mean number of vehicles that are running or turning, for bands of different directions.

    Any `length` seconds of a band hold `length // longest_gap` departures. So away from its edges,
    its trips keep vehicles busy for that many times the length of a trip and its turn.
    """
    first = min(each.start - each.before for each in demands)
    last = max(each.end + each.after for each in demands)
    means = [Fraction(sum((x.before + x.after) * x.departures for x in demands), last - first)]
    room = min(x.end - x.before for x in demands) - max(x.start + x.after for x in demands)
    gaps = [each.longest_gap for each in demands]
    for length in (room // gap * gap for gap in (*gaps, lcm(*gaps)) if gap <= room):
        busy = sum((x.before + x.after) * (length // x.longest_gap) for x in demands)
        means.append(Fraction(busy, length))
    return ceil(max(means))


def _until_back(line: Line, demand: _Demand) -> int:
    """How many of a band's trips leave before the first one's vehicle can work another."""
    cycles = []
    for came in demand.passages:
        times = _least_times(line, came.terminus)
        for goes in (each for each in demand.passages if each.origin in times):
            moves = came.terminus != goes.origin
            back = times[goes.origin] + line.turns[came.terminus].min_turn * moves
            cycles.append(came.after + back + goes.before)
    length, gap = demand.end - demand.start, demand.longest_gap
    cycle = max(1, min(cycles, default=length))
    return max(
        min(ceil(cycle / gap), length // gap), ceil(demand.departures / ceil(length / cycle))
    )


def _least_times(line: Line, start: str) -> dict[str, int]:
    """The least running time to each station. A band's trains may be faster than empty ones."""
    onward: dict[str, list[tuple[int, str]]] = {}
    for leg in (*line.empty_legs.values(), *(x for way in line.itineraries for x in way.legs)):
        onward.setdefault(leg.move[0], []).append((leg.min_run, leg.move[1]))
    times: dict[str, int] = {}
    queue = [(0, start)]
    while queue:
        time, station = heappop(queue)
        if station not in times:
            times[station] = time
            for run, reached in onward.get(station, ()):
                heappush(queue, (time + run, reached))
    return times
