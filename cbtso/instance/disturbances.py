"""Resolve an instance's closures, temporary speed limits and extra trains against its network."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import ceil
from typing import Any

from cbtso.core.clock import clock
from cbtso.core.disturbances import Closure, Extra, SpeedLimit
from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Network
from cbtso.instance import schema
from cbtso.instance.hints import suggestion
from cbtso.instance.physical import problem
from cbtso.instance.values import BadValue, in_service


def with_disturbances(network: Network, instance: schema.InstanceKeys) -> Network:
    problems: list[Problem] = []

    def resolved(key: str, resolve: Any) -> Iterator[Any]:
        for position, each in enumerate(getattr(instance, key)):
            try:
                yield resolve(network, each, f"{key}[{position}]")
            except BadValue as error:
                place = f"{key}[{position}]"
                problems.append(problem(network.provenance, place, error.cause, error.fix))

    disturbed = replace(
        network,
        closures=tuple(resolved("closures", _closure)),
        speed_limits=tuple(resolved("speed_limits", _speed_limit)),
        extras=tuple(resolved("extras", _extra)),
    )
    if problems:
        raise InputError(problems)
    return disturbed


def _closure(network: Network, closure: schema.ClosureKeys, path: str) -> Closure:
    resolved = Closure(**_extent(network, closure, path), pair=closure.pair or 1)
    sections = [network.section(move) for move in pairwise(resolved.stations)]
    if closure.pair and all(section.tracks != 4 for section in sections):
        fix = "Remove `pair`, or give the sections tracks: 4."
        raise BadValue("`pair` needs a section with four tracks on the stretch", fix)
    for section in sections:
        if section.single:
            fix = "A closure shuts one of two tracks. To shut the line, end the service instead."
            raise BadValue(f"section {section.id} has only one track", fix)
    return resolved


def _speed_limit(network: Network, limit: schema.SpeedLimitKeys, path: str) -> SpeedLimit:
    extent = _extent(network, limit, path)
    runs = {}
    for a, b in pairwise(extent["stations"]):
        section = network.section((a, b))
        if section.length is None:
            raise BadValue(f"section {section.id} has no length", "Give it a `length`.")
        runs[a, b] = runs[b, a] = ceil(round(section.length / float(limit.speed), 6))
    return SpeedLimit(**extent, runs=runs)


def _extra(network: Network, extra: schema.ExtraKeys, path: str) -> Extra:
    if extra.line not in network.lines:
        raise BadValue(f"unknown line '{extra.line}'", suggestion(extra.line, network.lines))
    earliest, latest = in_service(extra.departs, _service(network))
    if latest - earliest > 12 * 3600 and extra.departs[1] < extra.departs[0]:
        cause = f"{clock(extra.departs[1])} is before {clock(extra.departs[0])}"
        raise BadValue(cause, "Write `departs: [earliest, latest]`.")
    return Extra(line=extra.line, earliest=earliest, latest=latest, path=path)


def _extent(network: Network, possession: schema.PossessionKeys, path: str) -> dict[str, Any]:
    start, end = in_service((possession.start, possession.end), _service(network))
    if start == end:
        raise BadValue("it ends when it starts", "Give a later `end`.")
    stations = _stretch(network, *possession.between)
    return {
        "stations": stations,
        "start": start,
        "end": end,
        "cancel": possession.cancel,
        "path": path,
    }


def _service(network: Network) -> tuple[int, int]:
    lines = network.lines.values()
    last = max(line.hours[1] + line.min_round_trip for line in lines)
    return min(line.hours[0] for line in lines), last


def _stretch(network: Network, start: str, end: str) -> tuple[str, ...]:
    """The stations from one to the other: the shortest way along a route, else over any track."""
    for id in (start, end):
        if id not in network.stations:
            raise BadValue(f"unknown station '{id}'", suggestion(id, network.stations))
    if start == end:
        raise BadValue("`between` names one station twice", "Name the two ends of the stretch.")
    routes = [each.stations for line in network.lines.values() for each in line.itineraries]
    ways = [_way([*pairwise(route)], start, end) for route in routes]
    way = min(filter(None, ways), key=len, default=None)
    way = way or _way([section.ends for section in network.sections], start, end)
    if way is None:
        raise BadValue(f"no track joins '{start}' and '{end}'", "Name two stations of one line.")
    return way


def _way(sections: list[tuple[str, str]], start: str, end: str) -> tuple[str, ...] | None:
    neighbours: dict[str, list[str]] = {}
    for a, b in sections:
        neighbours.setdefault(a, []).append(b)
        neighbours.setdefault(b, []).append(a)
    ways: dict[str, tuple[str, ...]] = {start: (start,)}
    queue = deque([start])
    while queue:
        here = queue.popleft()
        for there in neighbours.get(here, []):
            if there not in ways:
                ways[there] = (*ways[here], there)
                queue.append(there)
    return ways.get(end)
