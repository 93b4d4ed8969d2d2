"""The day cut into service periods, within which no line's interval changes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import lcm

from cbtso.core.network import Line, ServiceBand


@dataclass(frozen=True, eq=False)
class ServicePeriod:
    """A stretch of the day, from `start` to just before `end`, and the bands that run in it."""

    start: int
    end: int
    bands: Mapping[str, ServiceBand]  # by line; of overlapping bands, the most frequent

    @property
    def cycle_time(self) -> int:
        """The time after which the service repeats."""
        return cycle_time(band.interval for band in self.bands.values())


def service_periods(lines: Iterable[Line]) -> list[ServicePeriod]:
    """Cut the day at every start and end of a band. Breaks in service are left out."""
    bands = [(line.id, band) for line in lines for band in _densest_last(line)]
    edges = sorted({time for _, band in bands for time in (band.start, band.end)})
    periods = (
        ServicePeriod(start, end, {id: b for id, b in bands if b.start <= start < b.end})
        for start, end in pairwise(edges)
    )
    return [period for period in periods if period.bands]


def _densest_last(line: Line) -> list[ServiceBand]:
    return sorted(line.bands, key=lambda band: -band.interval)


def cycle_time(intervals: Iterable[Fraction]) -> int:
    """The shortest whole number of seconds that every interval divides."""
    return lcm(*(interval.numerator for interval in intervals))
