"""How busy the bands of a conflict make each track, for the figures in its sentences."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from cbtso.core.clock import HOUR
from cbtso.core.network import Leg, Line, Move, Section, ServiceBand
from cbtso.core.streams import stretch_of
from cbtso.planning.explain.requirements import ConflictScope


class Load(NamedTuple):
    """The trains that make one move on one track: each line's run, and how many an hour."""

    move: Move
    section: Section
    runs: list[tuple[Leg, Fraction]]

    @property
    def trains(self) -> Fraction:
        return sum((hourly for _, hourly in self.runs), Fraction(0))

    def taken(self, clearance: int = 0) -> Fraction:
        """For how many seconds of an hour those trains occupy the section."""
        return sum((hourly * (leg.min_run + clearance) for leg, hourly in self.runs), Fraction(0))


def loads_on(scope: ConflictScope, moves: Iterable[Move]) -> list[Load]:
    """The load of each move that has trains, and of four tracks that of each pair."""
    loads: dict[tuple[Move, int], Load] = {}
    wanted, counted = set(moves), set()
    # Bands that overlap count the same trains, so only a line's busiest is taken.
    for line, band in sorted(scope.bands, key=lambda each: each[1].interval):
        for place, leg in _legs(line, band):
            if leg.move in wanted and (line.id, place) not in counted:
                counted.add((line.id, place))
                section = scope.network.section(leg.move)
                key = leg.move, section.pair_of(line)
                load = loads.setdefault(key, Load(leg.move, section, []))
                load.runs.append((leg, HOUR / band.interval))
    return list(loads.values())


def both_ways(sections: Iterable[Section]) -> list[Move]:
    return [move for each in sections for move in (each.ends, (each.ends[1], each.ends[0]))]


def _legs(line: Line, band: ServiceBand) -> Iterator[tuple[tuple[int, int], Leg]]:
    for direction, way in enumerate(line.itineraries_in(band)):
        stretch = stretch_of(line, band.between, direction)
        if stretch and band.direction in (None, direction):
            yield from (((direction, n), way.legs[n]) for n in range(stretch.first, stretch.last))
