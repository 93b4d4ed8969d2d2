"""A network with more or less reserve in it than its instance asks for."""

from collections.abc import Callable
from dataclasses import replace

from cbtso.core.network import Course, Line, Network


def physical(network: Network) -> Network:
    """The network without supplements and buffers: what trains can do and safety needs."""
    return replace(
        network,
        sections=tuple(
            replace(
                each,
                headway=each.headway - each.buffer,
                clearance=each.clearance - each.buffer * each.block,
                buffer=0,
            )
            for each in network.sections
        ),
        junctions=tuple(
            replace(each, separation=each.separation - each.buffer, buffer=0)
            for each in network.junctions
        ),
        lines={id: _physical_line(line) for id, line in network.lines.items()},
    )


def with_courses(line: Line, change: Callable[[Course], Course]) -> Line:
    """The line with the same change to its courses in every band."""
    bands = tuple(
        replace(band, courses=tuple(map(change, band.courses))) if band.courses else band
        for band in line.bands
    )
    return replace(line, courses=tuple(map(change, line.courses)), bands=bands)


def _physical_line(line: Line) -> Line:
    return replace(
        with_courses(line, _physical_course),
        min_turn=line.min_turn - line.turn_buffer,
        depot_turn=line.depot_turn - line.depot_buffer,
        turn_buffer=0,
        depot_buffer=0,
    )


def _physical_course(course: Course) -> Course:
    legs = (replace(leg, min_run=leg.min_run - leg.reserve, reserve=0) for leg in course.legs)
    stops = (replace(s, min_dwell=s.min_dwell - s.reserve, reserve=0) for s in course.stops)
    return replace(course, legs=tuple(legs), stops=tuple(stops))
