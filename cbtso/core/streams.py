"""The trips that the bands of a line with `ends: both` ask for, by direction and stretch."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor
from typing import NamedTuple

from cbtso.core.network import OUT, Itinerary, Line, ServiceBand


class Stretch(NamedTuple):
    """A part of a line's route in one direction, as positions among the itinerary's stations."""

    direction: int
    first: int
    last: int

    def covers(self, other: "Stretch") -> bool:
        within = self.first <= other.first and other.last <= self.last
        return self.direction == other.direction and within


@dataclass(frozen=True, eq=False)
class DirectedBand:
    """A band in one of its directions. It counts the trips that cover its stretch."""

    line: Line
    band: ServiceBand
    stretch: Stretch
    at: int  # the position where departures are counted

    @cached_property
    def longest_gap(self) -> int:
        """The interval plus the tolerance, rounded up to the line's resolution."""
        step = self.line.resolution
        return ceil((self.band.interval + self.line.tolerance_in(self.band)) / step) * step

    @cached_property
    def shortest_gap(self) -> int:
        """The interval less the tolerance, rounded down to the line's resolution."""
        step = self.line.resolution
        return max(0, floor((self.band.interval - self.line.tolerance_in(self.band)) / step) * step)


@dataclass(frozen=True, eq=False)
class Stream:
    """A line's passenger trips over one stretch, and the bands in which they may leave."""

    line: Line
    stretch: Stretch
    bands: tuple[DirectedBand, ...]  # as listed

    def band_of(self, departure_at: Callable[[int], int]) -> DirectedBand | None:
        """The band that gives a trip its times, from when it leaves each position of the route.

        That is the last listed band in which it leaves, or else one at whose end it leaves.
        """
        times = [(each, departure_at(each.at)) for each in reversed(self.bands)]
        inside = (each for each, time in times if each.band.start <= time < each.band.end)
        at_end = (each for each, time in times if time == each.band.end)
        return next(inside, None) or next(at_end, None)

    def itinerary(self, band: ServiceBand | None) -> Itinerary:
        """The runs and stops of a trip in the band. With no band, the least of any band."""
        whole = self.line.itineraries_in(band)[self.stretch.direction]
        return whole.between(self.stretch.first, self.stretch.last)


def stretch_of(line: Line, between: tuple[str, str] | None, direction: int) -> Stretch | None:
    """Find the stretch between two stations, or return None if that direction misses one."""
    return stretch_along(line.itineraries[direction].stations, between, direction)


def stretch_along(
    stations: Sequence[str], between: tuple[str, str] | None, direction: int
) -> Stretch | None:
    """The same, from the stations of that direction in travel order."""
    if between is None:
        return Stretch(direction, 0, len(stations) - 1)
    written = between if direction == OUT else between[::-1]
    for start, end in (written, written[::-1]):
        if start in stations and end in stations[(first := stations.index(start)) + 1 :]:
            return Stretch(direction, first, stations.index(end, first + 1))
    return None


def directed_bands(line: Line) -> list[DirectedBand]:
    """Each band in each of its directions, in the order listed."""
    found = []
    for band in line.bands:
        for direction, itinerary in enumerate(line.itineraries):
            stretch = stretch_of(line, band.between, direction)
            if stretch and band.direction in (None, direction):
                at = stretch.first
                if band.at in itinerary.stations[stretch.first : stretch.last + 1]:
                    at = itinerary.stations.index(band.at, stretch.first)
                found.append(DirectedBand(line, band, stretch, at))
    return found


def streams_of(line: Line) -> list[Stream]:
    """The line's streams: by direction, and in each the longest stretch first."""
    bands: dict[Stretch, list[DirectedBand]] = {}
    for each in directed_bands(line):
        bands.setdefault(each.stretch, []).append(each)
    order = sorted(bands, key=lambda each: (each.direction, each.first - each.last, each.first))
    return [Stream(line, stretch, tuple(bands[stretch])) for stretch in order]


def unbroken_runs(bands: Iterable[ServiceBand]) -> list[list[ServiceBand]]:
    """Gather the bands that meet or overlap, in order of time."""
    runs: list[list[ServiceBand]] = []
    end = -1
    for band in sorted(bands, key=lambda band: band.start):
        if band.start > end:
            runs.append([])
        runs[-1].append(band)
        end = max(end, band.end)
    return runs
