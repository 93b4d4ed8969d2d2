"""What a line with `ends: both` may do off its timetabled trips: run empty, stand and turn.

These cover the whole network for each line, so they are built on first use, and lines with the
same settings share the work.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any, TypeVar

from cbtso.core.network import OUT, Leg, Line, Move, Station, Stop, Turn
from cbtso.instance import schema
from cbtso.instance.itineraries import ItineraryBuilder
from cbtso.instance.physical import vehicle_of
from cbtso.instance.routes import own_runs, ways_of
from cbtso.instance.settings import Setting, format_setting, own, setting, traced

K = TypeVar("K")
V = TypeVar("V")


class _Deferred(Mapping[K, V]):
    """A mapping that is built when it is first read."""

    def __init__(self, build: Callable[[], dict[K, V]]) -> None:
        self._build = build

    @cached_property
    def _built(self) -> dict[K, V]:
        return self._build()

    def __getitem__(self, key: K) -> V:
        return self._built[key]

    def __iter__(self) -> Iterator[K]:
        return iter(self._built)

    def __len__(self) -> int:
        return len(self._built)


class EmptyRuns:
    def __init__(self, builder: ItineraryBuilder, stations: Mapping[str, Station]) -> None:
        self.builder, self.instance, self.defaults = builder, builder.instance, builder.defaults
        self.depots = {id for id, station in stations.items() if station.depot}
        self.shared: dict[Hashable, dict[Any, Any]] = {}
        self.free_pools = {
            line.pool
            for line in self.instance.lines
            if line.pool and format_setting("ends", line, self.instance).value == "both"
        }

    def added(self, line: Line, typed: schema.LineKeys) -> Line:
        """The line with its turns and empty runs. In a mixed pool, every line needs the turns."""
        turns = _Deferred(partial(self._share, self._turns, typed, "turnaround", "buffer"))
        if line.paired:
            return replace(line, turns=turns) if line.pool in self.free_pools else line
        return replace(
            line,
            turns=turns,
            empty_legs=_Deferred(partial(self._legs, typed)),
            empty_stops=_Deferred(partial(self._stops, typed)),
        )

    def _share(
        self, build: Callable[[schema.LineKeys], dict[K, V]], line: schema.LineKeys, *keys: str
    ) -> dict[K, V]:
        """Build once for all lines that leave `keys`, which are all that matters, to `defaults`."""
        if any(getattr(line, key) is not None for key in keys):
            return build(line)
        if keys not in self.shared:
            self.shared[keys] = build(line)
        return self.shared[keys]

    def _turns(self, line: schema.LineKeys) -> dict[str, Turn]:
        turns = {}
        for id, station in self.builder.stations.items():
            (shortest, longest), path = setting("turnaround", station, line, self.defaults)
            buffer = setting("buffer", station, line, self.defaults).value
            if id not in self.depots:
                buffer = min(buffer, longest - shortest)
            shortest += buffer
            limits = traced(
                min_turn=Setting(shortest, path), max_turn=Setting(max(shortest, longest), path)
            )
            turns[id] = Turn(buffer=buffer, **limits)
        return turns

    def _stops(self, line: schema.LineKeys) -> dict[str, Stop]:
        stops = self._share(self._usual_stops, line, "dwell", "hold")
        path = own("dwells", line).path
        listed = {id: Setting(time, f"{path}.{id}") for id, time in line.dwells.items()}
        if not listed:
            return stops
        return stops | {id: self._stop(line, id, dwell) for id, dwell in listed.items()}

    def _usual_stops(self, line: schema.LineKeys) -> dict[str, Stop]:
        return {
            id: self._stop(line, id, setting("dwell", station, line, self.defaults))
            for id, station in self.builder.stations.items()
        }

    def _stop(self, line: schema.LineKeys, id: str, dwell: Setting) -> Stop:
        hold = setting("hold", self.builder.stations[id], line, self.defaults)
        longest = Setting(dwell.value + hold.value, hold.path)
        limits = traced(min_dwell=Setting(0, dwell.path), max_dwell=longest)
        return Stop(station=id, skipped=True, **limits)

    def _legs(self, line: schema.LineKeys) -> dict[Move, Leg]:
        """The line's own runs on its route, and a run from stop to stop wherever else it can go."""
        legs = dict(self._share(self._lone_legs, line, "speed", "stretch", "supplement", "vehicle"))
        ways, vehicle = ways_of(line), vehicle_of(line, self.instance)
        for way in ways:  # a listed run also holds against the direction of a one-way street
            moves = list(pairwise(way.stations))
            for position, run in own_runs(line, (line,), way.direction).items():
                if leg := self.builder.lone_leg(line, vehicle, moves[position][::-1], run):
                    legs[leg.move] = leg
        on_route = [leg for way in ways for leg in self.builder.legs((line,), way)]
        legs |= {leg.move: leg for leg in sorted(on_route, key=lambda leg: -leg.min_run)}
        reached = _reached(legs, ways[OUT].stations[0])
        return {move: leg for move, leg in legs.items() if move[0] in reached}

    def _lone_legs(self, line: schema.LineKeys) -> dict[Move, Leg]:
        vehicle = vehicle_of(line, self.instance)
        moves = (m for s in self.instance.sections for m in ((s.from_, s.to), (s.to, s.from_)))
        legs = (self.builder.lone_leg(line, vehicle, move) for move in moves)
        return {leg.move: leg for leg in legs if leg}


def _reached(moves: Mapping[Move, Leg], start: str) -> set[str]:
    onward = defaultdict(list)
    for left, next_station in moves:
        onward[left].append(next_station)
    reached, waiting = {start}, [start]
    while waiting:
        found = [station for station in onward[waiting.pop()] if station not in reached]
        reached.update(found)
        waiting += found
    return reached
