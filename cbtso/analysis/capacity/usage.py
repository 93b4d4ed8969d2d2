"""How full the planned service makes each section and junction, and the tables that show it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from cbtso.analysis.capacity.result import Cell, Column, Table
from cbtso.core.clock import DAY, HOUR
from cbtso.core.frequencies import Frequency, frequencies
from cbtso.core.network import OUT, Itinerary, Junction, Leg, Line, Move, Network, Section
from cbtso.core.periods import ServicePeriod, service_periods


class TrainFlow(NamedTuple):
    """One line's trains on one section."""

    rate: Fraction  # trains a second
    line: Line
    itinerary: Itinerary
    position: int  # in the itinerary's legs

    @property
    def leg(self) -> Leg:
        return self.itinerary.legs[self.position]


class Traffic(NamedTuple):
    """The trains that make each move during one service period."""

    period: ServicePeriod
    flows: Mapping[Move, Sequence[TrainFlow]]

    def on(self, move: Move) -> Sequence[TrainFlow]:
        return self.flows.get(move, ())

    def by_pair(self, section: Section) -> list["Traffic"]:
        """The section's traffic alone, apart for each pair of tracks that has any."""
        pairs: dict[int, dict[Move, list[TrainFlow]]] = defaultdict(lambda: defaultdict(list))
        for move in both_ways(section):
            for flow in self.on(move):
                pairs[section.pair_of(flow.line)][move].append(flow)
        return [Traffic(self.period, flows) for flows in pairs.values()]


class Usage(NamedTuple):
    share: Fraction  # of the time
    rate: Fraction  # trains a second in the busier direction
    rule: str  # the one that takes most time
    start: int

    @property
    def headway(self) -> float:
        """The least mean time between trains in that direction."""
        return float(self.share / self.rate)

    @property
    def planned(self) -> float:
        return float(self.rate * HOUR)

    @property
    def possible(self) -> float | None:
        return HOUR / self.headway if self.share else None


def traffics(network: Network) -> list[Traffic]:
    """The traffic of each different service of the day, from when it first runs."""
    found: dict[object, Traffic] = {}
    for period in service_periods(network.lines.values()):
        lines = [network.lines[id] for id in period.bands]
        # A period in which no band starts has only a part of the traffic before it, unless
        # the end of one band uncovers another.
        if any(period.bands[x.id].start == period.start or not x.paired for x in lines):
            service = [(line, each) for line in lines for each in frequencies(line, period.start)]
            key = tuple((line.id, each.rate, each.itinerary) for line, each in service)
            if key not in found:
                found[key] = Traffic(period, _flows(service))
    return list(found.values())


def _flows(service: Sequence[tuple[Line, Frequency]]) -> dict[Move, list[TrainFlow]]:
    flows = defaultdict(list)
    for line, each in service:
        for position, leg in enumerate(each.itinerary.legs):
            flows[leg.move].append(TrainFlow(each.rate, line, each.itinerary, position))
    return dict(flows)


def section_usages(network: Network, day: Sequence[Traffic]) -> dict[Section, Usage]:
    """The peak usage of each used section, fullest first. In a tie the slowest is first."""
    fullest = {}
    for section in network.sections:
        pairs = (pair for traffic in day for pair in traffic.by_pair(section))
        if usages := [usage for pair in pairs for usage in usages_of(network, section, pair)]:
            fullest[section] = max(usages, key=lambda usage: (usage.share, usage.rate))
    order = sorted(fullest, key=lambda s: (-fullest[s].share, -slowest_run(s, day)))
    return {section: fullest[section] for section in order}


def both_ways(section: Section) -> tuple[Move, Move]:
    return section.ends, (section.ends[1], section.ends[0])


def slowest_run(section: Section, day: Sequence[Traffic]) -> int:
    return max(f.leg.min_run for each in day for move in both_ways(section) for f in each.on(move))


def junction_usage(network: Network, junction: Junction, day: Sequence[Traffic]) -> Usage | None:
    """The junction at its fullest, or None if its two moves never run together."""
    usages = []
    for traffic in day:
        fewer, more = sorted(map(traffic.on, junction.moves), key=rate)
        if fewer:
            share = rate(fewer) * 2 * junction.separation
            usages.append(Usage(share, rate(more), "junction", traffic.period.start))
    return max(usages, key=lambda usage: usage.share, default=None)


def rate(flows: Sequence[TrainFlow]) -> Fraction:
    return sum((flow.rate for flow in flows), Fraction(0))


def usages_of(network: Network, section: Section, traffic: Traffic) -> Iterator[Usage]:
    """How full each rule makes the section, if this traffic uses one pair of its tracks."""
    fewer, more = sorted(map(traffic.on, both_ways(section)), key=rate)
    for flows in filter(None, (more, fewer)):
        for rule, share in _one_way(network, section, flows):
            yield Usage(share, rate(flows), rule, traffic.period.start)
    if crossing := crossing_usage(network, section, traffic):
        yield crossing


def crossing_usage(network: Network, section: Section, traffic: Traffic) -> Usage | None:
    """None unless the section is a single track with trains both ways."""
    fewer, more = sorted(map(traffic.on, both_ways(section)), key=rate)
    if not (section.single and fewer):
        return None
    pair = sum(_mean(way, lambda flow: _between_loops(network, flow)) for way in (fewer, more))
    share = rate(fewer) * pair + (rate(more) - rate(fewer)) * _following(section, more)
    return Usage(share, rate(more), "crossing", traffic.period.start)


def _one_way(
    network: Network, section: Section, flows: Sequence[TrainFlow]
) -> Iterator[tuple[str, Fraction]]:
    apart = _following(section, flows)
    yield "block" if apart > section.headway else "headway", rate(flows) * apart
    for end, id in enumerate(flows[0].leg.move):
        station, taken = network.stations[id], Fraction(0)
        for flow in flows:
            if 0 <= (stop := flow.position + end - 1) < len(flow.itinerary.stops):
                # Both instants count, so the next train arrives a second later.
                taken += flow.rate * (
                    flow.itinerary.stops[stop].min_dwell + station.reoccupation + 1
                )
        yield "platform", taken / station.tracks_each_way


def _following(section: Section, flows: Sequence[TrainFlow]) -> Fraction:
    return _mean(flows, lambda flow: section.following_time(flow.leg.min_run, flow.leg.tail))


def _between_loops(network: Network, flow: TrainFlow) -> int:
    """How long a train blocks opposite trains, from one crossing loop to the next."""
    legs, stops, line = flow.itinerary.legs, flow.itinerary.stops, flow.line

    def no_loop(stop: int) -> bool:
        single = all(network.section(leg.move).single for leg in legs[stop : stop + 2])
        return single and network.stations[stops[stop].station].tracks == 1

    first = last = flow.position
    while first > 0 and no_loop(first - 1):
        first -= 1
    while last < len(stops) and no_loop(last):
        last += 1
    end = network.stations[legs[last].move[1]]
    wait = end.expedition
    if last == len(stops) and end.tracks == 1 and not end.depot:
        if not line.paired:
            wait = max(wait, line.turns[end.id].min_turn)
        elif not line.one_way:
            outward = flow.itinerary.name == line.itineraries[OUT].name
            wait = max(wait, line.min_turn if outward else line.depot_turn)
    running = sum(leg.min_run for leg in legs[first : last + 1])
    return running + sum(stop.min_dwell for stop in stops[first:last]) + wait


def _mean(flows: Sequence[TrainFlow], seconds: Callable[[TrainFlow], int]) -> Fraction:
    return sum(flow.rate * seconds(flow) for flow in flows) / rate(flows)


EFFICIENCY = 0.7

_USAGE = (
    Column("min_headway", "Headway", "s"),
    Column("planned_per_hour", "Trains/h", decimals=1),
    Column("possible_per_hour", "At most", decimals=1),
    Column("usage", "Full", "%"),
    Column("start", "From", "clock"),
)


def sections(usages: Mapping[Section, Usage], day: Sequence[Traffic]) -> Table:
    columns = (Column("section", "Section"), Column("rule", "Rule"), Column("run", "Run", "s"))
    rows = tuple(
        (section.id, usage.rule, slowest_run(section, day), *_cells(usage))
        for section, usage in usages.items()
    )
    note = "The minimum headway in one direction, and the service that fills each section most."
    return Table("sections", "Sections", (*columns, *_USAGE), rows, note)


def junctions(network: Network, day: Sequence[Traffic]) -> Table:
    columns = (
        Column("at", "Junction"),
        Column("moves", "Moves"),
        Column("separation", "Apart", "s"),
    )
    rows = tuple(
        (each.at, ", ".join(map(">".join, each.moves)), each.separation, *_cells(usage))
        for each in network.junctions
        if (usage := junction_usage(network, each, day))
    )
    note = "The two moves take turns. The headway is the mean between trains of the busier one."
    return Table("junctions", "Junctions", (*columns, *_USAGE), rows, note)


def _cells(usage: Usage) -> tuple[Cell, ...]:
    return usage.headway, usage.planned, usage.possible, float(usage.share), usage.start


def scott_figure(run: float, block_time: float, efficiency: float = EFFICIENCY) -> float:
    """Trains a day on one track."""
    return DAY / (run + block_time) * efficiency


def scott(network: Network) -> Table:
    columns = (
        Column("line", "Line"),
        Column("section", "Section"),
        Column("run", "Slowest run", "s"),
        Column("block_time", "Block time", "s"),
        Column("trains_per_day", "Trains a day"),
    )
    rows = tuple(_scott_row(network, line) for line in network.lines.values())
    note = (
        f"For comparison: one train to a section for 24 hours at {EFFICIENCY:.0%} efficiency. "
        "On single track both directions share the figure."
    )
    return Table("scott", "Scott's figure", columns, rows, note)


def _scott_row(network: Network, line: Line) -> tuple[Cell, ...]:
    """The line's section with the lowest figure, counting the runs of every line on it."""
    used = {network.section(move) for move in line.moves}
    blocks = []
    legs = ((x, leg) for x in network.lines.values() for c in x.itineraries for leg in c.legs)
    for other, leg in legs:
        section = network.section(leg.move)
        if section in used and section.pair_of(other) == section.pair_of(line):
            crossing = network.stations[leg.move[1]].expedition if section.single else 0
            freeing = max(section.clearance + leg.tail, crossing)
            figure = scott_figure(leg.min_run, freeing)
            blocks.append((figure / (2 if section.single else 1), section.id, leg.min_run, freeing))
    _, id, run, freeing = min(blocks)
    return line.id, id, run, freeing, scott_figure(run, freeing)
