"""A line's way out and way back: their names, stations, skipped stops and own runs."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from cbtso.core.network import BACK, OUT
from cbtso.core.streams import stretch_along
from cbtso.instance import schema, values
from cbtso.instance.settings import Setting, own
from cbtso.instance.yaml_path import YamlPath


class Way(NamedTuple):
    """One direction of a line."""

    direction: int
    name: str
    stations: list[str]  # in travel order
    skip: list[str]
    skip_key: str  # the line's key that gave `skip`


def ways_of(line: schema.LineKeys) -> list[Way]:
    ways = _ways(line.directions, line.route, line.route_back, line.skip, line.skip_back)
    return ways[:1] if line.one_way else ways


def written_ways(line: YamlPath) -> list[Way]:
    """The same from the tree, for a line that may have faults."""
    ways = _ways(
        line["directions"].texts,
        line["route"].texts,
        line["route_back"].texts,
        line["skip"].texts,
        line["skip_back"].texts if line["skip_back"] else None,
    )
    return ways[:1] if line["one_way"].read(values.flag) else ways


def _ways(
    names: list[str],
    route: list[str],
    route_back: list[str] | None,
    skip: list[str],
    skip_back: list[str] | None,
) -> list[Way]:
    names = [*names, *schema.DIRECTIONS[len(names) :]]
    skipped = (skip, "skip") if skip_back is None else (skip_back, "skip_back")
    return [
        Way(OUT, names[OUT], route, skip, "skip"),
        Way(BACK, names[BACK], route_back or route[::-1], *skipped),
    ]


def own_runs(
    line: schema.LineKeys, owners: Sequence[schema.LineKeys | schema.BandKeys], direction: int
) -> dict[int, Setting]:
    """The runs that a line or its band lists, by position in the direction. The first owner wins.

    Without `runs_back`, the way back takes `runs` on the sections that both ways use.
    """
    ways, runs = ways_of(line), dict[int, Setting]()
    for owner in reversed(owners):
        if direction == BACK and owner.runs_back:
            runs |= _listed(owner, "runs_back", ways[BACK])
        elif owner.runs:
            out = _listed(owner, "runs", ways[OUT])
            runs |= out if direction == OUT else _mirrored(out, *ways)
    return runs


def _listed(owner: schema.LineKeys | schema.BandKeys, key: str, way: Way) -> dict[int, Setting]:
    times, path = own(key, owner)
    first = 0
    if isinstance(owner, schema.BandKeys) and len(times) < len(way.stations) - 1:
        stretch = stretch_along(way.stations, owner.between, way.direction)
        first = stretch.first if stretch else 0
    return {first + n: Setting(time, f"{path}[{n}]") for n, time in enumerate(times)}


def _mirrored(runs: dict[int, Setting], out: Way, back: Way) -> dict[int, Setting]:
    if back.stations == out.stations[::-1]:  # by position, as a route may use a section twice
        return {len(out.stations) - 2 - n: run for n, run in runs.items()}
    by_section = {frozenset(out.stations[n : n + 2]): run for n, run in runs.items()}
    sections = map(frozenset, pairwise(back.stations))
    return {n: by_section[each] for n, each in enumerate(sections) if each in by_section}
