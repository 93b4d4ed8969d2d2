"""The tables about the track: sections, junctions and Scott's figure."""

from collections.abc import Mapping, Sequence

from cbtso.analysis.capacity.result import Cell, Column, Table
from cbtso.analysis.capacity.usage import Traffic, Usage, both_ways, junction_usage, slowest_run
from cbtso.core.clock import DAY
from cbtso.core.network import Line, Network, Section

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
    """The section of the line that lets fewest trains through, whichever line's is the slowest."""
    used = {network.section(leg.move) for leg in line.itineraries[0].legs}
    moves = {move for section in used for move in both_ways(section)}
    blocks = []
    for leg in (x for each in network.lines.values() for c in each.itineraries for x in c.legs):
        if leg.move in moves:
            section = network.section(leg.move)
            crossing = network.stations[leg.move[1]].expedition if section.single else 0
            freeing = max(section.clearance + leg.tail, crossing)
            figure = scott_figure(leg.min_run, freeing)
            blocks.append((figure / (2 if section.single else 1), section.id, leg.min_run, freeing))
    _, id, run, freeing = min(blocks)
    return line.id, id, run, freeing, scott_figure(run, freeing)
