"""The tables about the lines: how often each can run, with how many vehicles, at which speed."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from math import ceil
from typing import NamedTuple

from cbtso.analysis.capacity.result import Cell, Column, Table
from cbtso.analysis.capacity.speeds import at_speed, speed_range
from cbtso.analysis.capacity.usage import (
    Traffic,
    both_ways,
    junction_usage,
    section_usages,
    traffics,
)
from cbtso.core.clock import HOUR
from cbtso.core.network import Line, Move, Network, ServiceBand
from cbtso.engineering.passengers import passengers_an_hour, rounded_up


class Place(NamedTuple):
    """A section or a junction, and how full it is."""

    share: float
    name: str
    moves: tuple[Move, ...]


_LINE = (
    Column("interval", "Interval", "s"),
    Column("round_trip", "Round trip", "s"),
    Column("vehicles", "Vehicles"),
    Column("cars", "Cars"),
    Column("min_interval", "Shortest", "s"),
    Column("possible_per_hour", "Trains/h", decimals=1),
    Column("passengers_per_hour", "Passengers/h"),
    Column("vehicles_at_min", "Vehicles then"),
)


def lines(network: Network) -> Table:
    columns = (Column("line", "Line"), Column("limit", "Limit"), *_LINE)
    note = "The busiest band, then the shortest interval that the fullest place on the line allows."
    return Table("lines", "Lines", columns, tuple(_rows(network)), note)


def speeds(network: Network) -> Table:
    """The lines again, with every section that has a length run at one mean speed."""
    columns = (
        Column("line", "Line"),
        Column("limit", "Limit"),
        Column("speed", "Speed", "km/h"),
        *_LINE[1:],
    )
    rows: list[tuple[Cell, ...]] = []
    for speed in speed_range(network):
        rows += [(*row[:2], speed, *row[3:]) for row in _rows(at_speed(network, speed))]
    order = list(network.lines)
    rows.sort(key=lambda row: order.index(str(row[0])))
    note = "The same at other mean speeds between stops, under the instance's own rules."
    return Table("speeds", "Speeds", columns, tuple(rows), note)


def busiest_band(line: Line) -> ServiceBand:
    return min(line.bands, key=lambda band: band.interval)


def passengers(line: Line, interval: float) -> float | None:
    """An hour in one direction, or None if the vehicle's capacity is not known."""
    capacity = line.vehicle and line.vehicle.capacity
    return passengers_an_hour(interval, capacity) if capacity else None


def limits(network: Network, places: Callable[[Traffic], Iterable[Place]]) -> dict[str, Place]:
    """The fullest place on each line while it runs at its shortest interval."""
    peaks = {id: busiest_band(line).interval for id, line in network.lines.items()}
    found: dict[str, Place] = {}
    for traffic in traffics(network):
        busy = {id for id, band in traffic.period.bands.items() if band.interval == peaks[id]}
        for place in places(traffic) if busy else ():
            for id in busy & {flow.line.id for move in place.moves for flow in traffic.on(move)}:
                if id not in found or place.share > found[id].share:
                    found[id] = place
    return found


def _rows(network: Network) -> Iterator[tuple[Cell, ...]]:
    fullest = limits(network, partial(_places, network))
    for line in network.lines.values():
        band, limit = busiest_band(line), fullest[line.id]
        shortest = max(1, rounded_up(limit.share * band.interval))
        round_trip = replace(line, itineraries=line.itineraries_in(band)).min_round_trip
        cycles = line.origin == line.terminus
        now, then = (ceil(round_trip / i) if cycles else None for i in (band.interval, shortest))
        cars = now * line.vehicle.units if now and line.vehicle else None
        planned = (float(band.interval), round_trip, now, cars)
        at_most = (shortest, HOUR / shortest, passengers(line, shortest), then)
        yield line.id, limit.name, *planned, *at_most


def _places(network: Network, traffic: Traffic) -> Iterator[Place]:
    for section, usage in section_usages(network, [traffic]).items():
        yield Place(float(usage.share), section.id, both_ways(section))
    for junction in network.junctions:
        if crossing := junction_usage(network, junction, [traffic]):
            yield Place(float(crossing.share), f"junction {junction.at}", junction.moves)
