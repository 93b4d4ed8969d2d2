"""Times that a train could keep, from times that a feed has rounded. A trip's ends never move."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from statistics import fmean

from cbtso.core.timetable import Call

Calls = tuple[Call, ...]

_MINUTE = 60
# Two trips' times from the start can differ by this much through rounding alone.
_ROUNDING = 2 * _MINUTE


def spread(start: int, end: int, weights: Sequence[float]) -> list[int]:
    """Interpolate the times between stretches of the given lengths, assuming an even speed."""
    total = sum(weights)
    return [start + round((end - start) * done / total) for done in accumulate(weights[:-1])]


def without_equal_times(calls: Calls, lengths: Sequence[float]) -> Calls:
    """Give each run of no time a share, by distance, of the slower run beside it."""
    runs = _runs(calls)
    if all(runs):
        return calls
    if not any(runs):  # the feed counts all the time as stops
        times = spread(calls[0].departure, calls[-1].arrival, lengths)
        between = (Call(c.station, time, time) for c, time in zip(calls[1:], times, strict=False))
        return calls[0], *between, calls[-1]
    for first in range(len(runs)):
        if runs[first]:
            continue
        end = next((at for at in range(first, len(runs)) if runs[at]), len(runs))
        beside = (at for at in (first - 1, end) if 0 <= at < len(runs))
        giver = max(beside, key=lambda at: runs[at] / lengths[at])
        part = slice(min(first, giver), max(end, giver + 1))
        runs[part] = _shares(runs[giver], lengths[part])
    return _with_runs(calls, runs)


def in_whole_minutes(calls: Calls) -> bool:
    return not any(call.arrival % _MINUTE or call.departure % _MINUTE for call in calls)


def without_rounding(trips: Sequence[Calls], lengths: Sequence[float]) -> list[Calls]:
    """Give one set of runs to trips with the same stops, dwells and end-to-end time.

    Where they agree on the time to a station, it stays. Elsewhere it is shared out by distance,
    within the published range and half a minute of the mean. Trips that differ by more than
    rounding explains are left as they are.
    """
    reached = list(zip(*(accumulate(_runs(calls), initial=0) for calls in trips), strict=True))
    if any(max(times) - min(times) > _ROUNDING for times in reached):
        return list(trips)
    agreed = [at for at, times in enumerate(reached) if min(times) == max(times)]
    smooth = [times[0] for times in reached]
    for first, last in pairwise(agreed):
        even = spread(smooth[first], smooth[last], lengths[first:last])
        for at, time in enumerate(even, first + 1):
            mean = round(fmean(reached[at]))
            earliest = max(min(reached[at]), mean - _MINUTE // 2)
            latest = min(max(reached[at]), mean + _MINUTE // 2)
            smooth[at] = min(max(time, earliest), latest)
    runs = [b - a for a, b in pairwise(smooth)]
    return [_with_runs(calls, runs) for calls in trips] if min(runs) > 0 else list(trips)


def _runs(calls: Calls) -> list[int]:
    return [b.arrival - a.departure for a, b in pairwise(calls)]


def _shares(time: int, lengths: Sequence[float]) -> list[int]:
    return [b - a for a, b in pairwise([0, *spread(0, time, lengths), time])]


def _with_runs(calls: Calls, runs: Sequence[int]) -> Calls:
    timed = [calls[0]]
    for (station, came, left), run in zip(calls[1:], runs, strict=True):
        arrival = timed[-1].departure + run
        timed.append(Call(station, arrival, arrival + left - came))
    return tuple(timed)
