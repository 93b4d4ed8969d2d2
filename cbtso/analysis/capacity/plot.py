"""A chart, apart from what draws it."""

from typing import NamedTuple

KMH = 1 / 3.6  # in m/s

Point = tuple[float | str, float]


class Series(NamedTuple):
    name: str
    points: tuple[Point, ...]


class Plot(NamedTuple):
    topic: str  # names the sheet
    title: str
    x: str
    y: str
    series: tuple[Series, ...]
    bars: bool = False  # over named places; else lines over numbers
    x_from: float = 0

    @property
    def labelled(self) -> bool:
        """Whether there is room for each value above its bar."""
        return sum(len(series.points) for series in self.series) <= 25
