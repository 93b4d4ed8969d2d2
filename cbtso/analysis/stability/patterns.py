"""Find the trips that repeat in each service period, and unroll them into an event graph."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush

from cbtso.analysis.event_graph import EventGraph, event_graph
from cbtso.core import measures
from cbtso.core.network import Network
from cbtso.core.periods import ServicePeriod, service_periods
from cbtso.core.timetable import Call, Timetable, Trip

Round = tuple[Trip, ...]
"""An outbound trip and its return, if the line has one."""

_ATTEMPTS = 4


@dataclass(frozen=True)
class UnrolledPattern:
    """One cycle's trips, repeated until the cycle starting at `middle` has no start-up effects."""

    graph: EventGraph
    originals: dict[str, str]  # for each repeated trip, the id of the timetable's own
    middle: int
    share: float = 1  # of the period's round trips that keep the pattern to the second


def patterns(
    network: Network, timetable: Timetable
) -> Iterator[tuple[ServicePeriod, UnrolledPattern | None]]:
    known: dict[object, UnrolledPattern] = {}  # a pattern often returns later in the day
    for group in network.groups:
        for period in service_periods(network.lines[id] for id in group.lines):
            yield period, _pattern(network, timetable, period, known)


def _pattern(
    network: Network,
    timetable: Timetable,
    period: ServicePeriod,
    known: dict[object, UnrolledPattern],
) -> UnrolledPattern | None:
    """The most often repeated cycle of round trips that can safely follow itself."""
    cycle = period.cycle_time
    rounds = [
        tuple(trip for trip in (each.out, each.back) if trip)
        for id in period.bands
        for each in measures.round_trips(network.lines[id], timetable)
        if each.out and each.out.runs and period.start <= each.out.departure < period.end
    ]
    shapes = [_shape(each, cycle) for each in rounds]
    counts = Counter(shapes)
    due = {id: cycle / band.interval for id, band in period.bands.items()}
    windows: dict[frozenset[object], list[Round]] = {}
    for start in sorted({each[0].departure for each in rounds}):
        inside = [n for n, each in enumerate(rounds) if 0 <= each[0].departure - start < cycle]
        if dict(Counter(rounds[n][0].line for n in inside)) == due:
            windows.setdefault(frozenset(shapes[n] for n in inside), [rounds[n] for n in inside])
    kept = {window: sum(counts[shape] for shape in window) for window in windows}
    endless = _endless(network, period)
    service = endless.transfers, *((b.empty, b.interval, b.demand) for b in period.bands.values())
    for window in sorted(kept, key=lambda each: -kept[each])[:_ATTEMPTS]:
        if (service, window) not in known:
            known[service, window] = _repeated(endless, cycle, windows[window])
        pattern = replace(known[service, window], share=kept[window] / len(rounds))
        if all(pattern.graph.slack(arc) >= 0 for arc in pattern.graph.arcs):
            return pattern
    return None


def _shape(trips: Round, cycle: int) -> object:
    base = trips[0].departure // cycle * cycle
    times = tuple(t - base for trip in trips for call in trip.calls for t in call[1:])
    return trips[0].line, times


def _repeated(network: Network, cycle: int, rounds: list[Round]) -> UnrolledPattern:
    reach = max(
        r[-1].arrival - r[0].departure + network.lines[r[0].line].depot_turn for r in rounds
    )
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
    """Assign the fewest vehicles, first in and first out, so that their turns repeat too."""
    waiting: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    for each in sorted(rounds, key=lambda r: r[0].departure - network.lines[r[0].line].depot_turn):
        line = network.lines[each[0].line]
        pool = network.partners(line)[0].id
        queue = waiting[pool, line.origin]
        ready = queue and queue[0][0] + line.depot_turn <= each[0].departure
        vehicle = heappop(queue)[1] if ready else each[0].id
        heappush(waiting[pool, line.terminus], (each[-1].arrival, vehicle))
        yield from (replace(trip, vehicle=vehicle) for trip in each)


def _endless(network: Network, period: ServicePeriod) -> Network:
    """The network as it would be if the period's service never ended."""
    lines = dict(network.lines)
    for id, band in period.bands.items():
        lines[id] = replace(lines[id], bands=(replace(band, start=0, end=10**9),))
    transfers = tuple(
        replace(each, start=None, end=None)
        for each in network.transfers
        if (each.start or 0) < period.end and (each.end is None or period.start < each.end)
    )
    return replace(network, lines=lines, transfers=transfers, closures=(), speed_limits=())
