"""The tables about the lines: how often each can run, with how many vehicles, at which speed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil
from typing import NamedTuple, cast

from cbtso.analysis.capacity.result import Cell, Column, Table
from cbtso.analysis.capacity.usage import (
    Traffic,
    junction_usage,
    section_usages,
    traffics,
    usages_of,
)
from cbtso.core.clock import HOUR
from cbtso.core.frequencies import circuits
from cbtso.core.network import Itinerary, Leg, Line, Move, Network, Section, ServiceBand
from cbtso.core.periods import service_periods
from cbtso.engineering.lines import busiest_itineraries, leg_headway
from cbtso.engineering.passengers import passengers_an_hour, rounded_up


class PlaceUsage(NamedTuple):
    """A section or a junction, and how full it is."""

    share: float
    name: str
    lines: frozenset[str]  # those that pass it

    @classmethod
    def of(
        cls, share: float | Fraction, name: str, traffic: Traffic, moves: Iterable[Move]
    ) -> "PlaceUsage":
        passing = frozenset(flow.line.id for move in moves for flow in traffic.on(move))
        return cls(float(share), name, passing)


class Rotation(NamedTuple):
    """The vehicles' work in a line's busiest band."""

    round_trip: int  # with its turns; the longest if some trips turn short
    work: Fraction | None  # vehicle-seconds in each interval; None if vehicles do not come back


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


def lines(network: Network, proven: Mapping[str, int] | None = None) -> Table:
    """`proven` has the vehicles of the lines that need more than their round trip takes."""
    columns = (Column("line", "Line"), Column("limit", "Limit"), *_LINE)
    note = (
        "The busiest band, then the shortest interval that the fullest place on the line allows. "
        "Waiting for other trains may take more vehicles than these."
    )
    return Table("lines", "Lines", columns, tuple(_rows(network, proven or {})), note)


def speeds(network: Network) -> Table:
    """The table of lines, with every section that has a length run at one mean speed."""
    columns = (
        Column("line", "Line"),
        Column("limit", "Limit"),
        Column("speed", "Speed", "km/h"),
        *_LINE[1:],
    )
    rows: list[tuple[Cell, ...]] = []
    for speed in speed_range(network):
        rows += [(*row[:2], speed, *row[3:]) for row in _rows(at_speed(network, speed), {})]
    order = list(network.lines)
    rows.sort(key=lambda row: order.index(str(row[0])))
    note = "The same at other mean speeds between stops, by formula: no train waits for another."
    return Table("speeds", "Speeds", columns, tuple(rows), note)


def busiest_band(line: Line) -> ServiceBand:
    return min(line.bands, key=lambda band: band.interval)


def rotation(line: Line) -> Rotation:
    """Of the times at which the line runs at its shortest interval, take the hardest."""
    interval = busiest_band(line).interval
    found = []
    for period in service_periods([line]):
        if period.bands[line.id].interval == interval:
            parts = [each.line for each in circuits(line, period.start)]
            work = sum(x.min_round_trip * interval / x.bands[0].interval for x in parts)
            # In a pool, another line may bring back the vehicles of a one-way line.
            cycles = all(x.origin == x.terminus for x in ([line] if line.pool else parts))
            longest = max(x.min_round_trip for x in parts)
            found.append(Rotation(longest, Fraction(work) if cycles else None))
    return found[0] if line.paired else max(found, key=lambda each: each.work or 0)


def busiest_vehicles(network: Network) -> int:
    """The vehicles that the busiest bands take with no waiting; in a pool, those of one line."""
    pools: dict[str, int] = {}
    for line in network.lines.values():
        band, pool = busiest_band(line), network.partners(line)[0].id
        need = min(band.departures, ceil((rotation(line).work or 0) / band.interval))
        pools[pool] = max(need, pools.get(pool, 1))
    return sum(pools.values())


def passengers(line: Line, interval: float) -> float | None:
    """Passengers an hour in one direction, or None if the vehicle's capacity is not known."""
    capacity = line.vehicle and line.vehicle.capacity
    return passengers_an_hour(interval, capacity) if capacity else None


def limits(
    network: Network, places: Callable[[Traffic], Iterable[PlaceUsage]]
) -> dict[str, PlaceUsage]:
    """The fullest place on each line while it runs at its shortest interval."""
    peaks = {id: busiest_band(line).interval for id, line in network.lines.items()}
    found: dict[str, PlaceUsage] = {}
    for traffic in traffics(network):
        busy = {id for id, band in traffic.period.bands.items() if band.interval == peaks[id]}
        for place in places(traffic) if busy else ():
            for id in busy & place.lines:
                if id not in found or place.share > found[id].share:
                    found[id] = place
    return found


def _rows(network: Network, proven: Mapping[str, int]) -> Iterator[tuple[Cell, ...]]:
    fullest = limits(network, partial(_places, network))
    for line in network.lines.values():
        band, limit = busiest_band(line), fullest[line.id]
        shortest = max(1, rounded_up(limit.share * band.interval))
        round_trip, work = rotation(line)
        now, then = (ceil(work / i) if work else None for i in (band.interval, shortest))
        now = proven.get(line.id, now)
        cars = now * line.vehicle.units if now and line.vehicle else None
        planned = (float(band.interval), round_trip, now, cars)
        at_most = (shortest, HOUR / shortest, passengers(line, shortest), then)
        yield line.id, limit.name, *planned, *at_most


def _places(network: Network, traffic: Traffic) -> Iterator[PlaceUsage]:
    for section in section_usages(network, [traffic]):
        for pair in traffic.by_pair(section):
            share = max(usage.share for usage in usages_of(network, section, pair))
            yield PlaceUsage.of(share, section.id, pair, pair.flows)
    for junction in network.junctions:
        if crossing := junction_usage(network, junction, [traffic]):
            yield PlaceUsage.of(crossing.share, f"junction {junction.at}", traffic, junction.moves)


_KMH = 3.6
_RANGES = ((20, 30, 45, 55, 70), (60, 80, 100, 130, 160), (120, 160, 200, 250, 300))


def speed_range(network: Network) -> tuple[int, ...]:
    """The speeds to compare, in km/h, reaching the fastest run. Empty if no length is known."""
    legs = (leg for line in network.lines.values() for c in line.itineraries for leg in c.legs)
    fastest = max((network.section(leg.move).length or 0) * _KMH / leg.min_run for leg in legs)
    if not fastest:
        return ()
    return next((speeds for speeds in _RANGES if rounded_up(fastest) <= speeds[-1]), _RANGES[-1])


def at_speed(network: Network, kmh: int, *, exact: bool = False) -> Network:
    """Copy the network with every section that has a length run at this speed.

    `exact` leaves the runs unrounded, which suits formulas but not the solver.
    """
    speed = kmh / _KMH

    def leg_at(leg: Leg, line: Line) -> Leg:
        if not (length := network.section(leg.move).length):
            return leg
        run = cast(int, length / speed) if exact else max(1, rounded_up(length / speed))
        tail = rounded_up(line.vehicle.length / speed) if leg.tail and line.vehicle else leg.tail
        return replace(leg, min_run=run, tail=tail)

    def itineraries_at(itineraries: tuple[Itinerary, ...], line: Line) -> tuple[Itinerary, ...]:
        return tuple(
            replace(c, legs=tuple(leg_at(leg, line) for leg in c.legs)) for c in itineraries
        )

    def line_at(line: Line) -> Line:
        bands = (
            replace(b, itineraries=b.itineraries and itineraries_at(b.itineraries, line))
            for b in line.bands
        )
        vehicle = line.vehicle and replace(line.vehicle, top_speed=speed)
        itineraries = itineraries_at(line.itineraries, line)
        return replace(line, itineraries=itineraries, bands=tuple(bands), vehicle=vehicle)

    changed = replace(network, lines={id: line_at(line) for id, line in network.lines.items()})
    before, after = _signalled_headways(network), _signalled_headways(changed)
    # A headway that the signalling gave follows the speed. One that the planner set stays.
    sections = (
        replace(each, headway=after[each]) if before.get(each) == each.headway else each
        for each in network.sections
    )
    return replace(changed, sections=tuple(sections))


def _signalled_headways(network: Network) -> dict[Section, int]:
    found: dict[Section, int] = {}
    for line in network.lines.values():
        for itinerary in busiest_itineraries(line):
            for position, leg in enumerate(itinerary.legs):
                section = network.section(leg.move)
                if line.vehicle and (system := section.signalling):
                    needed = leg_headway(system, line.vehicle, itinerary, position, network.section)
                    found[section] = max(found.get(section, 0), rounded_up(needed))
    return found
