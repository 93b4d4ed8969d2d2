"""Service bands that hold exactly as many departures as a list of times."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from cbtso.core.clock import HOUR

SHORTEST_RUN = 3
REGULAR_SHARE = 0.8  # of the departures; with fewer in even runs, all are counted by the hour


class FeedBand(NamedTuple):
    start: int
    end: int
    trips: int
    even: bool  # whether the published trips keep this interval

    @property
    def interval(self) -> Fraction:
        return Fraction(self.end - self.start, self.trips)


def bands_of(departures: Sequence[int], *, keep_starts: bool = False) -> list[FeedBand]:
    """Group sorted, distinct departures into service bands.

    Evenly spaced departures form a band with their interval, and the others are grouped by the
    hour.
    """
    runs = list(_even_runs(departures))
    if not keep_starts:
        runs = [run for run in runs if run.end - run.start >= HOUR]
        if sum(run.trips for run in runs) < REGULAR_SHARE * len(departures):
            runs = []
    spans: list[FeedBand] = []
    done = 0
    for run in runs:
        first = bisect_left(departures, run.start)
        spans += _by_the_hour(departures[done:first], spans[-1].end if spans else 0, run.start)
        # Edges on the clock's grid are shared between lines, and few edges solve faster.
        early = run.start % run.interval if HOUR % run.interval == 0 and not keep_starts else 0
        shift = int(min(early, run.start - (spans[-1].end if spans else 0)))
        spans.append(run._replace(start=run.start - shift, end=run.end - shift))
        done = first + run.trips
    spans += _by_the_hour(departures[done:], spans[-1].end if spans else 0, departures[-1] + HOUR)
    return _joined(spans)


def _even_runs(times: Sequence[int]) -> Iterator[FeedBand]:
    first = 0
    while first + 1 < len(times):
        gap, last = times[first + 1] - times[first], first + 1
        while last + 1 < len(times) and abs(times[last + 1] - times[last] - gap) <= 1:
            last += 1
        end = times[last] + round((times[last] - times[first]) / (last - first))
        if last + 1 < len(times) and times[last + 1] < end:  # it opens a denser service
            end, last = times[last], last - 1
        if last - first + 1 >= SHORTEST_RUN and gap <= 2 * HOUR:
            yield FeedBand(times[first], end, last - first + 1, even=True)
            first = last
        first += 1


def _by_the_hour(times: Sequence[int], earliest: int, latest: int) -> Iterator[FeedBand]:
    for hour, group in groupby(times, lambda time: time // HOUR):
        start, end = max(hour * HOUR, earliest), min((hour + 1) * HOUR, latest)
        yield FeedBand(start, end, len(list(group)), even=False)


def _joined(spans: list[FeedBand]) -> list[FeedBand]:
    joined: list[FeedBand] = []
    for span in spans:
        if joined and (joined[-1].end, joined[-1].interval) == (span.start, span.interval):
            last = joined.pop()
            joined.append(
                FeedBand(last.start, span.end, last.trips + span.trips, last.even and span.even)
            )
        else:
            joined.append(span)
    return joined
