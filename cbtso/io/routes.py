"""Lay routes beside each other, so that a sheet or graph can show them on one list of stations."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise

from cbtso.core.geometry import distances, is_measured
from cbtso.core.network import BACK, OUT, Line, Network


def start_within(part: Sequence[str], whole: Sequence[str]) -> int | None:
    """The first position in `whole` from which it has the stations of `part`, one after another."""
    starts = range(len(whole) - len(part) + 1)
    return next((n for n in starts if tuple(whole[n : n + len(part)]) == tuple(part)), None)


def shared_positions(one: Sequence[str], other: Sequence[str]) -> list[tuple[int, int]]:
    """The positions in each of the stations that both pass in the same order."""
    blocks = SequenceMatcher(None, one, other, autojunk=False).get_matching_blocks()
    return [(a + n, b + n) for a, b, size in blocks for n in range(size)]


@dataclass(frozen=True)
class Axis:
    """The distance axis of a line's train graph: the stations of its way out and its way back."""

    stations: tuple[str, ...]
    places: tuple[float, ...]  # of each station, as `geometry.distances` along the way out
    ways: tuple[tuple[int, ...], ...]  # by direction, the position of each of its stations
    measured: bool  # whether `places` are metres

    @cached_property
    def legs(self) -> list[tuple[int, int]]:
        """The two ends of each of the line's runs, the upper one first."""
        return sorted({(min(leg), max(leg)) for way in self.ways for leg in pairwise(way)})

    def arrow(self, position: int) -> str:
        """A mark for a station that trains pass in one direction only, if they run in two."""
        passing = [direction for direction, way in enumerate(self.ways) if position in way]
        return "" if len(passing) == len(self.ways) else " ↓" if passing == [OUT] else " ↑"


def axis_of(network: Network, line: Line) -> Axis:
    """A station that only the way back passes lies between its neighbours, in proportion."""
    out = line.itineraries[OUT].stations
    stations, places = list(out), distances(network, line)
    ways = [list(range(len(out)))]
    if not line.one_way:
        back, along = line.itineraries[BACK].stations, distances(network, line, BACK)
        # Both ways start from the far end here, where they always meet.
        rest = shared_positions(back[1:], out[-2::-1])
        known = {0: len(out) - 1} | {n + 1: len(out) - 2 - m for n, m in rest}
        anchors = {len(back) - 1: 0.0} | {n: places[position] for n, position in known.items()}
        for first, last in pairwise(sorted(anchors)):
            scale = (anchors[last] - anchors[first]) / (along[last] - along[first])
            for n in range(first + 1, last + 1):
                if n not in known:
                    known[n] = len(stations)
                    stations.append(back[n])
                    places.append(max(0.0, anchors[first] + scale * (along[n] - along[first])))
        ways.append([known[n] for n in range(len(back))])
    order = sorted(range(len(stations)), key=places.__getitem__)
    moved = {old: new for new, old in enumerate(order)}
    return Axis(
        tuple(stations[old] for old in order),
        tuple(places[old] for old in order),
        tuple(tuple(moved[old] for old in way) for way in ways),
        is_measured(network, line),
    )
