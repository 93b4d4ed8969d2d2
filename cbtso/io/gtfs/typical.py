"""The runs and stops of a line's typical trip, and the bands whose trips differ from it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from statistics import fmean, median_low
from typing import NamedTuple

from cbtso.core.streams import Stretch
from cbtso.io.gtfs.bands import FeedBand, Passage, bands_of, edges_of
from cbtso.io.gtfs.journeys import Journey
from cbtso.io.gtfs.lines import FeedLine

OWN_RUNS = 0.025  # a band whose median journey differs from the line's by more has its own runs
_CLOSE = 0.01  # medians of sections that add up this close to the median journey stay as they are


class TimedBand(NamedTuple):
    band: FeedBand
    runs: tuple[int, ...]  # over its stretch; empty if the line's hold
    slowest: float  # the longest published journey, as a multiple of the typical one
    slowest_run: float  # the same for a run over one section


def typical_dwells(line: FeedLine) -> dict[str, int]:
    """The median stop at each station where the line stops whenever it comes by."""
    stops = defaultdict(list)
    for journey in line.journeys():
        for id, came, left in journey.calls[1:-1]:
            stops[id].append(left - came)
    passed = {id for way in line.ways for id in way.skip}
    return {id: median_low(times) for id, times in stops.items() if id not in passed}


class TypicalTimes:
    """`dwell` is the instance's default stop."""

    def __init__(self, line: FeedLine, dwell: int) -> None:
        self.line = line
        self.dwells = {id: time for id, time in typical_dwells(line).items() if time != dwell}
        self._stops = [
            [0 if id in way.skip else self.dwells.get(id, dwell) for id in way.stations]
            for way in line.ways
        ]
        self.runs: list[list[int]] = []
        for direction in range(len(line.ways)):
            self.runs.append(self._line_runs(direction))

    def bands(self, stretch: Stretch, resolution: int) -> Iterator[TimedBand]:
        passages = []
        for other, journeys in self.line.trips.items():
            for each in journeys if other.covers(stretch) else ():
                left = each.calls[stretch.first - other.first].departure
                came = each.calls[stretch.last - other.first].arrival
                passages.append(Passage(left, came - left, other == stretch))
        standing = self._standing(stretch)
        usual = self.runs[stretch.direction][stretch.first : stretch.last]
        passages.sort()
        bands = bands_of(passages, resolution)
        trips, typical = self.line.trips[stretch], sum(usual) + standing
        # `first` and `last` already hold the day's two ends.
        day = self.line.journeys(stretch.direction)
        ends = [each.departure for each in (day[0], day[-1]) if each in trips]
        edges = [b for b in edges_of(passages, bands) if not any(_holds(b, t) for t in ends)]
        taken = {
            b: [j.arrival - j.departure for j in trips if _holds(b, j.departure)] for b in bands
        }
        different = _with_own_runs(taken, typical)
        for band in sorted([*bands, *edges]):
            # An edge has the times of the band under it.
            under = next(each for each in bands if _holds(each, band.start))
            own = [each for each in trips if _holds(under, each.departure)]
            times, differs = taken[under] or [typical], under in different
            runs = self._fitted(_median_trip(own), own, stretch) if differs else usual
            ratios = (a / b for each in own for a, b in zip(_runs(each), runs, strict=True))
            slowest = max(times) / (sum(runs) + standing)
            yield TimedBand(band, tuple(runs) if differs else (), slowest, max(ratios, default=1))

    def _line_runs(self, direction: int) -> list[int]:
        found: list[list[int]] = [[] for _ in self.line.ways[direction].stations[1:]]
        stretches = [each for each in self.line.trips if each.direction == direction]
        for stretch in stretches:
            for journey in self.line.trips[stretch]:
                for position, run in enumerate(_runs(journey), stretch.first):
                    found[position].append(run)
        # Only a mirrored way back has sections that no trip uses.
        runs = [
            max(median_low(times), 1) if times else self.runs[0][-1 - position]
            for position, times in enumerate(found)
        ]
        main = max(stretches, key=lambda s: len(self.line.trips[s]) * (s.last - s.first))
        part = slice(main.first, main.last)
        runs[part] = self._fitted(runs[part], self.line.trips[main], main)
        return runs

    def _standing(self, stretch: Stretch) -> int:
        return sum(self._stops[stretch.direction][stretch.first + 1 : stretch.last])

    def _fitted(self, runs: list[int], journeys: Sequence[Journey], stretch: Stretch) -> list[int]:
        """Runs that add up to the median journey: these, or the median trip's, maybe scaled."""
        journey = median_low(each.arrival - each.departure for each in journeys)
        moving = journey - self._standing(stretch)
        typical = _median_trip(journeys)
        for each in (runs, typical):
            if abs(moving - sum(each)) <= _CLOSE * journey:
                return each
        marks = [round(done * moving / sum(typical)) for done in accumulate(typical, initial=0)]
        return [max(b - a, 1) for a, b in pairwise(marks)]


def _holds(band: FeedBand, time: int) -> bool:
    return band.start <= time < band.end


def _with_own_runs(journeys: Mapping[FeedBand, list[int]], typical: int) -> set[FeedBand]:
    """The bands whose median journey is not the typical one.

    If the day's median is typical but falls between a fast and a slow band, so that no trip would
    take it, the bands that come nearest keep the line's runs.
    """

    def differs(times: list[int]) -> bool:
        return bool(times) and abs(median_low(times) / typical - 1) > OWN_RUNS

    own = [band for band, times in journeys.items() if differs(times)]
    own.sort(key=lambda band: -abs(fmean(journeys[band]) - typical))
    if not differs([time for times in journeys.values() for time in times]):
        while differs(
            [median_low(ts) if b in own else typical for b, ts in journeys.items() for _ in ts]
        ):
            own.pop()
    return set(own)


def _runs(journey: Journey) -> list[int]:
    return [b.arrival - a.departure for a, b in pairwise(journey.calls)]


def _median_trip(journeys: Sequence[Journey]) -> list[int]:
    """The commonest runs among the trips that take the median time."""
    time = median_low(each.arrival - each.departure for each in journeys)
    alike = Counter(tuple(_runs(j)) for j in journeys if j.arrival - j.departure == time)
    return [max(run, 1) for run in alike.most_common(1)[0][0]]
