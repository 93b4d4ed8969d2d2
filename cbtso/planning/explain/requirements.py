"""The limits that an instance sets, and the things that each of them limits."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from cbtso.core.network import OUT, Itinerary, Line, Network, Pin, ServiceBand, Sourced, Turn
from cbtso.core.streams import streams_of
from cbtso.solver import Trial


class Requirement(NamedTuple):
    """One kind of limit, and the paths in the instance that set it. Most have a single path."""

    kind: str  # a key of `kinds.KINDS`
    paths: tuple[str, ...]


class ConflictScope(NamedTuple):
    """The part of a network that a conflict concerns."""

    network: Network
    trial: Trial
    bands: list[tuple[Line, ServiceBand]]  # those whose service is part of the conflict
    lines: list[Line]  # those that it asks for trains of
    requirements: tuple[Requirement, ...]


def limits(network: Network, trial: Trial) -> Iterator[tuple[str, str]]:
    """The kind and instance path of every limit on the trial's trips, with repeats."""
    lines = [network.lines[id] for id in trial.lines]
    for line in lines:
        for band in line.bands:
            if band.start <= trial.last and trial.first < band.end:
                yield "band", band.path
        yield from _line_limits(line)
        if line.paired and not trial.as_pattern:
            yield "leeway", line.sources["leeway"]
        for station in map(network.stations.__getitem__, turns_of(line)):
            if not station.depot:
                yield "depot", station.sources["depot"]
    for station in network.stations.values():
        if station.stabling is not None:
            yield "stabling", station.sources["stabling"]
    moves = dict.fromkeys(
        leg.move for x in lines for itinerary in x.itineraries for leg in itinerary.legs
    )
    for section in map(network.section, moves):
        yield "headway", section.sources["headway"]
        if section.block:
            yield from ((kind, section.sources[kind]) for kind in ("block", "clearance"))
        if section.single:
            yield "single", section.sources["tracks"]
            for end in section.ends:
                sources = network.stations[end].sources
                yield from ((kind, sources[kind]) for kind in ("expedition", "reception"))
        for station in map(network.stations.__getitem__, section.ends):
            yield "reoccupation", station.sources["reoccupation"]
            if station.tracks is not None:
                yield "tracks", station.sources["tracks"]
    yield from (("transfer", t.path) for t in network.transfers if t.feeder.line in trial.lines)
    yield from (("closure", each.path) for each in network.closures)
    yield from (("speed_limit", each.path) for each in network.speed_limits)
    yield from (("extra", each.path) for each in network.extras if each.line in trial.lines)
    yield from (("junction", j.path) for j in network.junctions if j.moves[0] in moves)


def _line_limits(line: Line) -> Iterator[tuple[str, str]]:
    stated = {
        "fleet": line.fleet is not None,
        "first": bool(line.first),
        "last": bool(line.last),
        "resolution": line.resolution > 1,
        **dict.fromkeys(("min_turn", "max_turn"), line.paired and not line.one_way),
    }
    yield from ((kind, line.sources[kind]) for kind in stated if stated[kind])
    if line.paired:
        yield "min_turn", line.sources["depot_turn"]
    # No proof rests on a single trip's longest turn: an empty trip could take the vehicle away.
    yield from (("min_turn", turn.sources["min_turn"]) for turn in turns_of(line).values())
    returns = (line.empty_legs.get((end, start)) for start, end in line.moves)
    yield from (("min_run", leg.sources["min_run"]) for leg in returns if leg)
    yield from (("pin", pin.path) for pin in line.pins)
    for itinerary in ways_of(line):
        for each in (itinerary, *itinerary.legs, *itinerary.stops):
            yield from each.sources.items()


def pin_at(network: Network, path: str) -> tuple[Line, Pin]:
    return next((x, pin) for x in network.lines.values() for pin in x.pins if pin.path == path)


def turns_of(line: Line) -> dict[str, Turn]:
    """The limits at each end of a route or stretch, for a line with `ends: both`."""
    ways = () if line.paired else (stream.itinerary(None) for stream in streams_of(line))
    return {id: line.turns[id] for way in ways for id in (way.stations[0], way.stations[-1])}


def ways_of(line: Line) -> list[Itinerary]:
    """The line's itineraries, and those of any band that has times of its own."""
    own = (way for band in line.bands for way in band.itineraries or ())
    return [*line.itineraries, *own]


def holders(network: Network, requirement: Requirement, lines: Sequence[Line]) -> list[Any]:
    """The stations, sections, lines, legs, stops or itineraries that a requirement limits."""
    kind, paths = requirement
    if kind in ("depot", "stabling"):
        return [each for each in network.stations.values() if each.sources[kind] in paths]
    if kind == "min_turn":
        return [line for line in lines if shortest_turns(line, paths)]
    field = "tracks" if kind == "single" else kind
    moves = dict.fromkeys(move for line in lines for move in line.moves)
    everything: list[Sourced] = [
        *(line for line in lines if line.paired or kind not in ("max_turn", "leeway")),
        *dict.fromkeys(map(network.section, moves)),
        *dict.fromkeys(network.stations[id] for move in moves for id in move),
    ]
    found = [each for each in everything if each.sources.get(field) in paths]
    for line in lines:
        places: dict[tuple[str, int], Sourced] = {}  # each run and stop once, whatever its bands
        for way in ways_of(line):
            for position, each in enumerate((way, *way.legs, *way.stops)):
                if each.sources.get(field) in paths:
                    places.setdefault((way.name, position), each)
        found += places.values()
    return found


def shortest_turns(line: Line, paths: Sequence[str]) -> list[tuple[str, int]]:
    """The stations at which these paths set the line's shortest turn, each with that time."""
    if not line.paired:
        turns = turns_of(line).items()
        return [(id, turn.min_turn) for id, turn in turns if turn.sources["min_turn"] in paths]
    ends = {"depot_turn": line.origin}
    if not line.one_way:
        ends["min_turn"] = line.itineraries[OUT].stations[-1]
    return [(id, getattr(line, key)) for key, id in ends.items() if line.sources[key] in paths]
