"""Buffer times: what a plan leaves between trains, and in turns, beyond what safety needs."""

from dataclasses import replace

from cbtso.core.network import Junction, Line, Network, Section
from cbtso.instance import schema
from cbtso.instance.settings import setting


def buffered(network: Network, instance: schema.Instance) -> Network:
    """The network with each `buffer` added to its separations and shortest turns."""
    stations = {station.id: station for station in instance.stations}

    def buffer(*owners: schema.Keys) -> int:
        return int(setting("buffer", *owners, instance.defaults).value)

    def at_ends(line: schema.Line) -> list[int]:
        return [buffer(stations[id], line) for id in (line.route[0], line.route[-1])]

    sections = zip(network.sections, instance.sections, strict=True)
    return replace(
        network,
        sections=tuple(_section(section, buffer(typed)) for section, typed in sections),
        junctions=tuple(_junction(each, buffer(stations[each.at])) for each in network.junctions),
        lines={line.id: _line(network.lines[line.id], *at_ends(line)) for line in instance.lines},
    )


def _section(section: Section, buffer: int) -> Section:
    clearance = section.clearance + buffer * section.block
    return replace(section, headway=section.headway + buffer, clearance=clearance, buffer=buffer)


def _junction(junction: Junction, buffer: int) -> Junction:
    return replace(junction, separation=junction.separation + buffer, buffer=buffer)


def _line(line: Line, at_depot: int, at_far_end: int) -> Line:
    at_far_end = min(at_far_end, line.max_turn - line.min_turn)
    return replace(
        line,
        min_turn=line.min_turn + at_far_end,
        depot_turn=line.depot_turn + at_depot,
        turn_buffer=at_far_end,
        depot_buffer=at_depot,
    )
