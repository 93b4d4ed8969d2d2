"""A few service bands that ask for the published number of trains and no longer a wait."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

MINUTE = 60
BREAK = 75 * MINUTE  # a longer gap is a break in the service
LONE = 4 * MINUTE  # the band of a trip that stands alone
EDGE = 2 * MINUTE  # the band that keeps the train beside a break near its published time
MOST_BANDS = 8  # between two breaks
# How much longer than published the longest gap may be where trips start. Slower runs add to it.
SLACK, MOST_SLACK = MINUTE, 90
BUNCHING = 2 * MINUTE  # the same, if that lets the band allow the shortest published gap too
_BAND_COST = 0.4  # in squared logarithms of gaps: two doubled gaps earn a band of their own
_AROUND = 12  # trains
_FEW = 3  # a band of fewer trains costs more
_JOURNEY_WEIGHT = 6  # a journey that is 5% longer counts like a gap that is 30% longer


class Passage(NamedTuple):
    """A published trip over a stretch."""

    time: int
    journey: int
    own: bool  # false if the trip runs further


class FeedBand(NamedTuple):
    start: int
    end: int
    every: int
    tolerance: int

    @property
    def is_lone(self) -> bool:
        return self.end - self.start == self.every in (LONE, EDGE)


def bands_of(passages: Sequence[Passage], resolution: int) -> list[FeedBand]:
    """Cover each of a stretch's own trips with a band. The passages are in order of time."""
    times = [each.time for each in passages]
    bands: list[FeedBand] = []
    for first, last in _spells(passages):
        early = LONE // 2 if first == last else 0
        start = max(times[first] // MINUTE * MINUTE - early, bands[-1].end if bands else 0)
        if first == last:
            bands.append(FeedBand(start, start + LONE, LONE, LONE))
            continue
        cuts = [first + cut for cut in _cuts(passages[first : last + 1])]
        for a, b in pairwise(cuts):
            if b < last:
                end, count = times[b], b - a
            else:  # the last train gets an interval of its own, unless a longer trip follows
                end, count = times[b] + (times[b] - times[a]) // (b - a), b - a + 1
                end = min([end, *times[b + 1 : b + 2]])
            whole = end // MINUTE * MINUTE
            end = whole if whole > times[a + count - 1] else max(end, start + count)
            longest = max(y - x for x, y in pairwise(times[a : b + 1]))
            # A short gap that its own band cannot allow is allowed by a neighbour.
            around = times[max(a - _AROUND, 0) : b + _AROUND + 1]
            near = [y - x for x, y in pairwise(around)]
            every = _interval(end - start, count)
            tolerance = _tolerance(every, min(near), longest, resolution)
            bands.append(FeedBand(start, end, every, tolerance))
            start = end
    return bands


def edges_of(passages: Sequence[Passage], bands: Sequence[FeedBand]) -> Iterator[FeedBand]:
    """Bands to lay over the first and last train between two breaks.

    A band alone lets all its trains run up to an interval later, which lengthens the gap before
    it and moves them against the trains of other stretches and lines.
    """
    for first, last in _spells(passages):
        for position in (first, last) if first < last else ():
            time = passages[position].time
            band = next(each for each in bands if each.start <= time < each.end)
            if band.every > LONE:
                start = max(min(time // MINUTE * MINUTE, band.end - EDGE), band.start)
                yield FeedBand(start, start + EDGE, EDGE, LONE)


def _spells(passages: Sequence[Passage]) -> Iterator[tuple[int, int]]:
    """The positions of the first and last own trip between each two breaks.

    The longer trip just before counts as own, so that a band limits the gap behind it.
    """
    own = [
        position
        for position, (each, after) in enumerate(pairwise([*passages, passages[-1]]))
        if each.own or (after.own and after.time - each.time <= BREAK)
    ]
    first = own[0]
    for before, after in pairwise(own):
        if passages[after].time - passages[before].time > BREAK:
            yield first, before
            first = after
    yield first, own[-1]


def _cuts(passages: Sequence[Passage]) -> list[int]:
    """Where the gaps or the journey times change, with both ends: a least-squares partition."""
    gaps = [math.log(max(b.time - a.time, MINUTE / 2)) for a, b in pairwise(passages)]
    journeys = [_JOURNEY_WEIGHT * math.log(max(each.journey, 1)) for each in passages[:-1]]
    rows = list(zip(gaps, journeys, strict=True))
    gap_sums, journey_sums = ([0, *accumulate(each)] for each in (gaps, journeys))
    squares = [0, *accumulate(gap**2 + journey**2 for gap, journey in rows)]
    places = [0, *(n for n in range(1, len(rows)) if rows[n] != rows[n - 1]), len(rows)]

    def scatter(a: int, b: int) -> float:
        sums = (gap_sums[b] - gap_sums[a]) ** 2 + (journey_sums[b] - journey_sums[a]) ** 2
        return squares[b] - squares[a] - sums / (b - a) + (_BAND_COST if b - a < _FEW else 0)

    cost = _BAND_COST
    while True:
        best = {0: (0.0, 0)}
        for b in places[1:]:
            best[b] = min((total + scatter(a, b) + cost, a) for a, (total, _) in best.items())
        cuts = [len(rows)]
        while cuts[-1]:
            cuts.append(best[cuts[-1]][1])
        if len(cuts) - 1 <= MOST_BANDS:
            return cuts[::-1]
        cost *= 1.5


def _interval(length: int, count: int) -> int:
    """The roundest interval that asks for `count` trains. Failing that, one that asks for fewer."""
    for step in (5 * MINUTE, MINUTE, 30, 10, 5, 1):
        every = round(length / count / step) * step
        close = abs(every * count - length) <= max(count * MINUTE / 2, 1)
        if every and close and abs(length / every - count) < 0.5:
            return every
    return math.ceil(length / count)


def _tolerance(every: int, shortest: int, longest: int, resolution: int) -> int:
    """Enough for the published gaps and a little more, while the longest wait hardly grows.

    Uneven gaps leave the trains room to move, and grow further along the line: they get no more.
    """
    slack = MOST_SLACK if longest - every <= LONE else resolution - 1
    most = (longest + slack) // resolution * resolution - every
    needed = every - shortest - (resolution - 1)  # the rule rounds the least gap down
    if needed <= min(longest + BUNCHING - every, LONE):
        most = max(most, needed)
    wanted = max(longest + SLACK - every, every - shortest)
    return max(0, min(math.ceil(wanted / 30) * 30, most))
