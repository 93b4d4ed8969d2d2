"""Find the trips that repeat in each service period, and unroll them into an event graph."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from math import lcm

from cbtso.analysis.event_graph import EventGraph, event_graph
from cbtso.core import measures
from cbtso.core.frequencies import bands_at, frequencies
from cbtso.core.network import Line, Network
from cbtso.core.periods import ServicePeriod, cycle_time, service_periods
from cbtso.core.timetable import Call, Timetable, Trip

Round = tuple[Trip, ...]
"""A round trip, or one trip of a line whose trips do not come in pairs."""

_ATTEMPTS = 4


@dataclass(frozen=True)
class UnrolledPattern:
    """One cycle's trips, repeated until the cycle starting at `middle` has no start-up effects."""

    graph: EventGraph
    originals: dict[str, str]  # for each repeated trip, the id of the timetable's own
    middle: int
    share: float = 1  # of the period's rounds that keep the pattern to the second


def patterns(
    network: Network, timetable: Timetable
) -> Iterator[tuple[ServicePeriod, UnrolledPattern | None]]:
    known: dict[object, UnrolledPattern] = {}  # a pattern often returns later in the day
    for group in network.groups:
        for period in service_periods(network.lines[id] for id in group.lines):
            yield period, _pattern(network, timetable, period, known)


def repeat_time(network: Network, period: ServicePeriod) -> int:
    """The time after which the period's service repeats, with departures on the resolution."""
    lines = [network.lines[id] for id in period.bands]
    asked = (each.densest.band for line in lines for each in frequencies(line, period.start))
    return lcm(cycle_time(band.interval for band in asked), *(line.resolution for line in lines))


def _pattern(
    network: Network,
    timetable: Timetable,
    period: ServicePeriod,
    known: dict[object, UnrolledPattern],
) -> UnrolledPattern | None:
    """The most often repeated cycle of trips that can safely follow itself."""
    cycle = repeat_time(network, period)
    lines = [network.lines[id] for id in period.bands]
    rounds = [
        each
        for line in lines
        for each in _rounds(line, timetable)
        if each[0].runs and period.start <= each[0].departure < period.end
    ]
    shapes = [_shape(each, cycle) for each in rounds]
    counts = Counter(shapes)
    due: Counter[tuple[str, str]] = Counter()
    for line in lines:
        for each in frequencies(line, period.start):
            if not (line.paired and each.stretch.direction):
                due[line.id, each.itinerary.name] += int(cycle * each.rate)
    windows: dict[frozenset[object], list[Round]] = {}
    for start in sorted({each[0].departure for each in rounds}):
        inside = [n for n, each in enumerate(rounds) if 0 <= each[0].departure - start < cycle]
        if _complete(network, [rounds[n] for n in inside], due):
            windows.setdefault(frozenset(shapes[n] for n in inside), [rounds[n] for n in inside])
    kept = {window: sum(counts[shape] for shape in window) for window in windows}
    endless = _endless(network, period)
    service = (
        endless.transfers,
        *((b, b.itineraries) for x in lines for b in endless.lines[x.id].bands),
    )
    for window in sorted(kept, key=lambda each: -kept[each] / len(each))[:_ATTEMPTS]:
        if (service, window) not in known:
            known[service, window] = _repeated(endless, cycle, windows[window])
        pattern = replace(known[service, window], share=kept[window] / len(rounds))
        if all(pattern.graph.slack(arc) >= 0 for arc in pattern.graph.arcs):
            return pattern
    return None


def _rounds(line: Line, timetable: Timetable) -> list[Round]:
    if line.paired:
        pairs = measures.round_trips(line, timetable)
        return [(x.out, x.back) if x.back else (x.out,) for x in pairs if x.out]
    own = (trip for trip in timetable.trips if trip.line == line.id and trip.calls)
    return [(trip,) for trip in own if trip.kind != "extra"]


def _complete(network: Network, rounds: list[Round], due: Counter[tuple[str, str]]) -> bool:
    """Whether one cycle gives the service that is due, and only depots gain or lose vehicles."""
    firsts = (each[0] for each in rounds)
    counted = (x for x in firsts if network.lines[x.line].paired or x.carries_passengers)
    given = Counter((trip.line, trip.direction) for trip in counted)
    enough = all(
        given[key] == count if network.lines[key[0]].paired else given[key] >= count
        for key, count in due.items()
    )
    return enough and all(network.stations[at].depot for _, at in _unbalanced(network, rounds))


def _unbalanced(network: Network, rounds: list[Round]) -> set[tuple[str, str]]:
    """Each pool and station where single trips leave more vehicles than they take, or fewer."""
    gain: Counter[tuple[str, str]] = Counter()
    for trip, *_ in rounds:
        if not (line := network.lines[trip.line]).paired:
            pool = network.partners(line)[0].id
            gain[pool, trip.calls[0].station] -= 1
            gain[pool, trip.calls[-1].station] += 1
    return {place for place, vehicles in gain.items() if vehicles}


def _turn_before(network: Network, trips: Round) -> int:
    line = network.lines[trips[0].line]
    return line.depot_turn if line.paired else line.turns[trips[0].calls[0].station].min_turn


def _shape(trips: Round, cycle: int) -> object:
    base = trips[0].departure // cycle * cycle
    times = tuple(t - base for trip in trips for call in trip.calls for t in call[1:])
    return trips[0].line, tuple(call.station for call in trips[0].calls), times


def _repeated(network: Network, cycle: int, rounds: list[Round]) -> UnrolledPattern:
    reach = max(r[-1].arrival - r[0].departure + _turn_before(network, r) for r in rounds)
    warm_up = reach // cycle + 3
    originals: dict[str, str] = {}
    copies = []
    for turn in range(warm_up + 3):
        for each in rounds:
            copies.append(tuple(_shifted(trip, turn, cycle) for trip in each))
            originals |= {copy.id: trip.id for copy, trip in zip(copies[-1], each, strict=True)}
    timetable = Timetable(tuple(_with_vehicles(network, copies)))
    graph = event_graph(network, timetable)
    return UnrolledPattern(graph, originals, min(r[0].departure for r in rounds) + warm_up * cycle)


def _shifted(trip: Trip, turn: int, cycle: int) -> Trip:
    by = turn * cycle
    calls = tuple(Call(at, arrival + by, departure + by) for at, arrival, departure in trip.calls)
    return replace(trip, id=f"{trip.id}+{turn}", calls=calls)


def _with_vehicles(network: Network, rounds: list[Round]) -> Iterator[Trip]:
    """Assign the fewest vehicles, first in and first out, so that their turns repeat too.

    At a depot that fills or empties no turn repeats, so each departure takes a fresh vehicle.
    """
    unbalanced = _unbalanced(network, rounds)
    waiting: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    for each in sorted(rounds, key=lambda r: r[0].departure - _turn_before(network, r)):
        pool = network.partners(network.lines[each[0].line])[0].id
        start = pool, each[0].calls[0].station
        queue = [] if start in unbalanced else waiting[start]
        ready = queue and queue[0][0] + _turn_before(network, each) <= each[0].departure
        vehicle = heappop(queue)[1] if ready else each[0].id
        heappush(waiting[pool, each[-1].calls[-1].station], (each[-1].arrival, vehicle))
        yield from (replace(trip, vehicle=vehicle) for trip in each)


def _endless(network: Network, period: ServicePeriod) -> Network:
    """The network as it would be if the period's service never ended."""
    lines = dict(network.lines)
    for id in period.bands:
        bands = (replace(band, start=0, end=10**9) for band in bands_at(lines[id], period.start))
        lines[id] = replace(lines[id], bands=tuple(bands))
    transfers = tuple(
        replace(each, start=None, end=None)
        for each in network.transfers
        if (each.start or 0) < period.end and (each.end is None or period.start < each.end)
    )
    return replace(network, lines=lines, transfers=transfers, closures=(), speed_limits=())
