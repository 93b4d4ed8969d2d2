"""The fewest passenger trips that the bands of a line with `ends: both` force in one direction.

A band forces its count of trips between its start and end, and one in each longest gap of any part
of it. Spans of time that share no trip add up, so the bound is the best choice of such spans.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from cbtso.core.network import Line, Network, Span
from cbtso.core.streams import DirectedBand, Stretch, directed_bands

ALWAYS = 2**40
"""Later than any time of day."""


class _Quota(NamedTuple):
    """At least `trips` trips of the band leave from `start` to just before `end`."""

    end: int
    start: int
    trips: int
    band: DirectedBand


class Demand:
    """The bands of a line in one direction."""

    def __init__(self, network: Network, line: Line, direction: int) -> None:
        self.line, self.direction = line, direction
        self.stations = line.itineraries[direction].stations
        self.bands = [each for each in directed_bands(line) if each.stretch.direction == direction]
        self._times = {each: line.itineraries_in(each.band)[direction] for each in self.bands}
        self._ends = {end for each in self.bands for end in each.stretch[1:]}
        self._slowed = bool(network.speed_limits)
        self._zones = sorted(network.cancellation_zones(line.id, network.group(line.id).reach))
        self._known: dict[tuple[DirectedBand, ...], list[list[_Quota]]] = {}

    def fewest_trips(self) -> int:
        """The trips over the busiest section."""
        sections = range(len(self.stations) - 1)
        return max(_best(self._over(p, p + 1), lambda _: 1) for p in sections)

    def least_time(self) -> int:
        """The least time of each run and stop, times the trips that must make it."""
        # A trip takes its times from a band that need not be the one that counts it.
        givers = {
            each: [self._times[other] for other in self.bands if _may_time(other, each)]
            for each in self.bands
        }
        total = 0
        for p in range(len(self.stations) - 1):
            runs = {each: min(x.legs[p].min_run for x in own) for each, own in givers.items()}
            total += _best(self._over(p, p + 1), runs.__getitem__)
        for p in range(len(self.stations) - 2):
            stops = {each: min(x.stops[p].min_dwell for x in own) for each, own in givers.items()}
            total += _best(self._over(p, p + 2), stops.__getitem__)
        return total

    def leaving_before(self, first: int, time: int) -> int:
        """The fewest trips that start at that position before `time`."""
        own = [b for b in self.bands if {each.first for each in self._covering(b)} == {first}]
        choices = self._choices(own, lambda b: (-ALWAYS, time + self.shortest(first, b.at)))
        return _best(choices, lambda _: 1)

    def arriving_after(self, last: int, time: int) -> int:
        """The fewest trips that end at that position after `time`."""
        own = [b for b in self.bands if {each.last for each in self._covering(b)} == {last}]
        choices = self._choices(own, lambda b: (time + 1 - self.shortest(b.at, last), ALWAYS))
        return _best(choices, lambda _: 1)

    def shortest(self, first: int, last: int) -> int:
        """No trip takes less from leaving one position to leaving, or ending at, a later one."""
        passed = [p for p in range(first + 1, last + 1) if p not in self._ends]
        return min(
            sum(leg.min_run for leg in each.legs[first:last])
            + sum(each.stops[p - 1].min_dwell for p in passed if p < last)
            for each in self._times.values()
        )

    def _longest(self, first: int, last: int) -> int:
        return max(
            sum(leg.max_run for leg in each.legs[first:last])
            + sum(stop.max_dwell for stop in each.stops[first:last])
            for each in self._times.values()
        )

    def _covering(self, band: DirectedBand) -> list[Stretch]:
        return [each.stretch for each in self.bands if each.stretch.covers(band.stretch)]

    def _over(self, first: int, last: int) -> list[list[_Quota]]:
        part = Stretch(self.direction, first, last)
        bands = tuple(each for each in self.bands if each.stretch.covers(part))
        if bands not in self._known:
            self._known[bands] = self._choices(bands, lambda _: (-ALWAYS, ALWAYS))
        return self._known[bands]

    def _choices(
        self, bands: Sequence[DirectedBand], within: Callable[[DirectedBand], Span]
    ) -> list[list[_Quota]]:
        """The quotas, once by the clock of each position where a band counts."""
        pieces = [(each, *span) for each in bands for span in self._certain(each, *within(each))]
        return [self._quotas(pieces, at) for at in {each.at for each in bands}]

    def _certain(self, each: DirectedBand, start: int, end: int) -> Iterator[Span]:
        """The parts of the band from `start` to `end` in which no trip may be cancelled."""
        if self._zones and each.at:
            return  # a zone speaks of when a trip starts, which such a band does not fix
        start, end = max(start, each.band.start), min(end, each.band.end)
        for first, last in (*self._zones, (end, end)):
            if start < min(first, end):
                yield start, min(first, end)
            start = max(start, last + 1)

    def _quotas(self, pieces: Sequence[tuple[DirectedBand, int, int]], at: int) -> list[_Quota]:
        """The quotas as times at the position `at`, widened by how much a trip's times may vary."""
        shifted = []
        for each, start, end in pieces:
            if each.at == at or not self._slowed:
                ends = sorted((each.at, at))
                least, most = self.shortest(*ends), self._longest(*ends)
                early, late = (least, most) if each.at < at else (-most, -least)
                whole = (start, end) == (each.band.start, each.band.end)
                shifted.append((each, start + early, end + late, late - early, whole))
        edges = sorted({edge for _, start, end, _, _ in shifted for edge in (start, end)})
        quotas = []
        for each, start, end, spread, whole in shifted:
            if whole:
                quotas.append(_Quota(end, start, each.band.departures, each))
            gap = each.longest_gap + (self.line.leeway or 0)
            for a, b in combinations([edge for edge in edges if start <= edge <= end], 2):
                if b - a - spread >= gap:
                    quotas.append(_Quota(b, a, (b - a - spread) // gap, each))
        return sorted(quotas, key=lambda quota: quota.end)


def _may_time(giver: DirectedBand, counter: DirectedBand) -> bool:
    """Whether a trip that `counter` counts may take its times from `giver`."""
    if not giver.stretch.covers(counter.stretch):
        return False
    if giver.at != counter.at:
        return True
    end = giver.band.end + (giver.stretch != counter.stretch)  # a trip may leave at the very end
    return giver.band.start < counter.band.end and counter.band.start < end


def _best(choices: Iterable[list[_Quota]], cost: Callable[[DirectedBand], int]) -> int:
    """The highest cost of quotas that do not overlap. Each list is in order of end."""
    best = 0
    for quotas in choices:
        ends, totals = [-2 * ALWAYS], [0]
        for end, start, trips, band in quotas:
            total = totals[bisect_right(ends, start) - 1] + trips * cost(band)
            if total > totals[-1]:
                ends.append(end)
                totals.append(total)
        best = max(best, totals[-1])
    return best
