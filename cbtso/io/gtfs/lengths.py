"""Distances along the track, from a feed's `shape_dist_traveled` or else its coordinates."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from statistics import median

from cbtso.core.network import Move
from cbtso.io.gtfs.feed import FeedRow
from cbtso.io.gtfs.stops import FeedStation, metres

_UNITS = (0.3048, 1.0, 1000.0, 1609.344)  # a foot, a metre, a kilometre and a mile
# Track length over the straight line. It is below 1 only through inexact coordinates.
_LEAST_DETOUR, _MOST_DETOUR = 0.9, 4


def weights(rows: Sequence[FeedRow], places: Mapping[str, FeedStation]) -> list[float]:
    """The relative lengths, all above 0, of the runs between these rows of stop_times.txt."""
    pairs = list(pairwise(rows))
    given = [_travelled(a, b) for a, b in pairs]
    if all(given):
        return given
    straight = [_straight(places[a["stop_id"]], places[b["stop_id"]]) for a, b in pairs]
    return straight if all(straight) else [1] * len(pairs)


def track_lengths(
    routes: Iterable[Iterable[Sequence[FeedRow]]], places: Mapping[str, FeedStation]
) -> dict[Move, float]:
    """Metres between consecutive stops, given each route's trips as their rows in order.

    GTFS names no unit, so each route's is the smallest that makes its track as long as the
    straight line. A route without coordinates, or that no unit fits, gives no lengths.
    """
    found: dict[Move, list[float]] = defaultdict(list)
    for trips in routes:
        hops = [
            (places[a["stop_id"]], places[b["stop_id"]], length)
            for rows in trips
            for a, b in pairwise(rows)
            if (length := _travelled(a, b))
        ]
        ratios = [length / line for a, b, length in hops if (line := _straight(a, b))]
        ratio = median(ratios) if ratios else 0
        if unit := next((u for u in _UNITS if _LEAST_DETOUR <= ratio * u <= _MOST_DETOUR), None):
            for a, b, length in hops:
                if a != b:
                    found[a.id, b.id].append(length * unit)
    lengths = {move: median(each) for move, each in found.items()}
    return {(b, a): length for (a, b), length in lengths.items()} | lengths


def _straight(one: FeedStation, other: FeedStation) -> float:
    return metres(one.position, other.position) or 0


def _travelled(one: FeedRow, other: FeedRow) -> float:
    """The distance in the feed's own unit, or 0 if it gives none that can be true."""
    try:
        length = float(other["shape_dist_traveled"]) - float(one["shape_dist_traveled"])
    except ValueError:
        return 0
    return length if 0 < length < math.inf else 0
