"""A network with more or less reserve in it than its instance asks for."""

from collections.abc import Callable
from dataclasses import replace

from cbtso.core.network import Itinerary, Leg, Line, Network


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


def with_itineraries(line: Line, change: Callable[[Itinerary], Itinerary]) -> Line:
    """The line with the same change to its itineraries in every band."""
    bands = tuple(
        replace(band, itineraries=tuple(map(change, band.itineraries)))
        if band.itineraries
        else band
        for band in line.bands
    )
    return replace(line, itineraries=tuple(map(change, line.itineraries)), bands=bands)


def _physical_line(line: Line) -> Line:
    return replace(
        with_itineraries(line, _physical_itinerary),
        min_turn=line.min_turn - line.turn_buffer,
        depot_turn=line.depot_turn - line.depot_buffer,
        turn_buffer=0,
        depot_buffer=0,
        turns={
            station: replace(turn, min_turn=turn.min_turn - turn.buffer, buffer=0)
            for station, turn in line.turns.items()
        },
        empty_legs={move: _physical_leg(leg) for move, leg in line.empty_legs.items()},
    )


def _physical_itinerary(itinerary: Itinerary) -> Itinerary:
    legs = map(_physical_leg, itinerary.legs)
    stops = (replace(s, min_dwell=s.min_dwell - s.reserve, reserve=0) for s in itinerary.stops)
    return replace(itinerary, legs=tuple(legs), stops=tuple(stops))


def _physical_leg(leg: Leg) -> Leg:
    return replace(leg, min_run=leg.min_run - leg.reserve, reserve=0)
