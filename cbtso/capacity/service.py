"""The tables about the lines: how often each can run, with how many vehicles, at which speed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil

from cbtso.capacity.result import Cell, Column, Table
from cbtso.capacity.usage import Traffic, junction_usage, section_usages, traffics
from cbtso.clock import HOUR
from cbtso.network import Band, Course, Leg, Line, Network

SPEEDS = (20, 30, 45, 55, 70)  # km/h

_LINE = (
    Column("interval", "Interval", "s"),
    Column("round_trip", "Round trip", "s"),
    Column("vehicles", "Vehicles"),
    Column("min_interval", "Shortest", "s"),
    Column("possible_per_hour", "Trains/h", decimals=1),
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
    if any(section.length for section in network.sections):
        for speed in SPEEDS:
            rows += [(*row[:2], speed, *row[3:]) for row in _rows(_at_speed(network, speed))]
    order = list(network.lines)
    rows.sort(key=lambda row: order.index(str(row[0])))
    note = "The same at other mean speeds between stops, under the instance's own rules."
    return Table("speeds", "Speeds", columns, tuple(rows), note)


def busiest_band(line: Line) -> Band:
    return min(line.bands, key=lambda band: band.interval)


def _rows(network: Network) -> Iterator[tuple[Cell, ...]]:
    places = [(traffic, _fullness(network, traffic)) for traffic in traffics(network)]
    for line in network.lines.values():
        band = busiest_band(line)
        share, limit = max(
            (
                fullness[line.id]
                for traffic, fullness in places
                if line.id in traffic.bands and traffic.bands[line.id].interval == band.interval
            ),
            key=lambda each: each[0],
        )
        shortest = max(1, ceil(share * band.interval))
        round_trip = replace(line, courses=line.courses_in(band)).min_round_trip
        cycles = line.origin == line.terminus
        now, then = (ceil(round_trip / i) if cycles else None for i in (band.interval, shortest))
        yield line.id, limit, float(band.interval), round_trip, now, shortest, HOUR / shortest, then


def _fullness(network: Network, traffic: Traffic) -> Mapping[str, tuple[Fraction, str]]:
    """For each running line, how full its fullest section or junction is, and its name."""
    places = [
        (usage.share, section.id, (section.ends, section.ends[::-1]))
        for section, usage in section_usages(network, [traffic]).items()
    ]
    for junction in network.junctions:
        if usage := junction_usage(network, junction, [traffic]):
            places.append((usage.share, f"junction {junction.at}", junction.moves))
    fullest: dict[str, tuple[Fraction, str]] = {}
    for share, name, moves in sorted(places, key=lambda place: -place[0]):
        for flow in (flow for move in moves for flow in traffic.on(move)):
            fullest.setdefault(flow.line.id, (share, name))
    return fullest


def _at_speed(network: Network, kmh: int) -> Network:
    def leg_at(leg: Leg) -> Leg:
        length = network.section(leg.move).length
        return replace(leg, min_run=ceil(round(length * 3.6 / kmh, 6))) if length else leg

    def courses_at(courses: tuple[Course, ...]) -> tuple[Course, ...]:
        return tuple(replace(course, legs=tuple(map(leg_at, course.legs))) for course in courses)

    def line_at(line: Line) -> Line:
        bands = (replace(b, courses=b.courses and courses_at(b.courses)) for b in line.bands)
        return replace(line, courses=courses_at(line.courses), bands=tuple(bands))

    return replace(network, lines={id: line_at(line) for id, line in network.lines.items()})
