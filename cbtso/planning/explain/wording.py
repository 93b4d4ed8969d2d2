"""A conflict in railway words, with its arithmetic."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import Any

from cbtso.core.clock import HOUR, clock, duration
from cbtso.core.disturbances import Possession
from cbtso.core.network import Leg, Line, Move, Network, Section, Service
from cbtso.core.results import Clash
from cbtso.planning.explain.conflict import Conflict
from cbtso.planning.explain.requirements import RULES, Requirement, holders


def describe(network: Network, conflict: Conflict) -> tuple[Clash, ...]:
    """The requirements as clashes, the limits before the service that runs into them."""
    words = _Words(network, conflict)
    return tuple(
        Clash(
            RULES[requirement.kind],
            requirement.paths[0],
            *network.provenance.locate(requirement.paths[0]),
            words.of(requirement),
        )
        for requirement in sorted(
            conflict.requirements, key=lambda requirement: requirement.kind == "band"
        )
    )


def listed(names: Iterable[str]) -> str:
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} and {last}" if others else last


def _minutes(seconds: float | Fraction) -> str:
    return f"{round(float(seconds) / 60, 1):g} min"


def _span(values: Iterable[int]) -> str:
    values = list(values)
    least, most = duration(min(values)), duration(max(values))
    return least if least == most else f"{least} to {most}"


class _Words:
    def __init__(self, network: Network, conflict: Conflict) -> None:
        self.network = network
        self.bands = conflict.bands(network)
        self.lines = conflict.lines(network)
        self.busiest = {x.id: b for x, b in sorted(self.bands, key=lambda e: -e[1].interval)}

    def of(self, requirement: Requirement) -> str:
        found = holders(self.network, requirement, self.lines)
        if requirement.kind in _PLAIN:
            return (
                _PLAIN[requirement.kind](found) if found else f"`{requirement.paths[0]}` must hold."
            )
        wording: Callable[[Requirement, list[Any]], str] = getattr(self, f"_{requirement.kind}")
        is_listed = requirement.kind in (
            "band",
            "pin",
            "transfer",
            "junction",
            "closure",
            "speed_limit",
            "extra",
        )
        return (
            wording(requirement, found)
            if found or is_listed
            else f"`{requirement.paths[0]}` must hold."
        )

    def _band(self, requirement: Requirement, _: list[Any]) -> str:
        line, band = next(each for each in self.bands if each[1].path == requirement.paths[0])
        return (
            f"{line.name} must run every {_minutes(band.interval)} "
            f"from {clock(band.start)} to {clock(band.end)}."
        )

    def _fleet(self, _: Requirement, lines: list[Line]) -> str:
        line, fleet = lines[0], lines[0].fleet or 0
        band = self.busiest[line.id]
        cycle = replace(line, itineraries=line.itineraries_in(band)).min_round_trip
        hours = f"from {clock(band.start)} to {clock(band.end)}"
        if line.origin != line.terminus:
            return f"{line.name} may use only {fleet} cars for its {band.departures} trips {hours}."
        needed = min(ceil(cycle / band.interval), band.departures)
        pace = f"a {cycle / 60:.0f} min cycle at one every {_minutes(band.interval)}"
        if needed > fleet:
            return f"{line.name} needs {needed} cars {hours} ({pace}) but `fleet` is {fleet}."
        return (
            f"{line.name} has {fleet} cars, enough {hours} ({pace}) only if the other rules "
            f"add no more than {duration(float(fleet * band.interval - cycle))} to each cycle."
        )

    def _headway(self, _: Requirement, sections: list[Section]) -> str:
        move = max(self._moves(sections), key=lambda m: self._trains(m) * self._gap(m))
        trains, headway = self._trains(move), self._gap(move)
        return (
            f"Trains must be {duration(headway)} apart {self._stretch(move)}, where "
            f"{float(trains):.3g} an hour take {_minutes(trains * headway)} of every 60."
        )

    def _block(self, _: Requirement, sections: list[Section]) -> str:
        move = max(self._moves(sections), key=lambda move: self._taken(move, self._clear(move)))
        run = min(leg.min_run for _, leg in self._legs(move))
        return (
            f"One train at a time may be {self._stretch(move)}. Each needs {duration(run)} to run "
            f"and {duration(self._clear(move))} to clear, so {float(self._trains(move)):.3g} an "
            f"hour take {_minutes(self._taken(move, self._clear(move)))} of every 60."
        )

    def _single(self, _: Requirement, sections: list[Section]) -> str:
        a, b = sections[0].ends
        taken = self._taken((a, b), 0) + self._taken((b, a), 0)
        return (
            f"Trains cannot cross on the single track between {self._name(a)} and "
            f"{self._name(b)}. The two directions are on it for {_minutes(taken)} of every 60."
        )

    def _min_run(self, requirement: Requirement, legs: list[Leg]) -> str:
        total = duration(sum(leg.min_run for leg in legs))
        cause = "At this `speed`, running" if requirement.paths[0].endswith(".speed") else "Running"
        if len({frozenset(leg.move) for leg in legs}) == 1:
            times = _span(leg.min_run for leg in legs)
            return f"{cause} {self._stretch(legs[0].move)} takes at least {times}."
        names = listed(line.name for line in self.lines)
        return f"{cause} the {len(legs)} sections of a cycle of {names} takes at least {total}."

    def _min_dwell(self, _: Requirement, stops: list[Any]) -> str:
        stations = list(dict.fromkeys(stop.station for stop in stops))
        where = (
            listed(map(self._name, stations)) if len(stations) < 4 else f"{len(stations)} stations"
        )
        total = duration(sum(stop.min_dwell for stop in stops))
        times = _span(stop.min_dwell for stop in stops)
        return f"Stops at {where} last at least {times}: {total} in all over a cycle."

    def _min_turn(self, requirement: Requirement, lines: list[Line]) -> str:
        fields = ("min_turn", "depot_turn")
        turns = (getattr(x, f) for x in lines for f in fields if x.sources[f] in requirement.paths)
        return f"A train needs at least {_span(turns)} to turn."

    def _pin(self, requirement: Requirement, _: list[Any]) -> str:
        line, pin = next(
            (x, pin)
            for x in self.network.lines.values()
            for pin in x.pins
            if pin.path in requirement.paths
        )
        time = pin.times[0]
        when = f"{duration(time % HOUR)} past every hour" if pin.hourly else f"at {clock(time)}"
        station = line.itineraries[pin.direction].stations[pin.position]
        service = self._service(Service(line.id, pin.direction))
        return f"A train of {service} must leave {self._name(station)} {when}."

    def _transfer(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.transfers if each.path in requirement.paths)
        feeder, onward = self._service(each.feeder), self._service(each.onward)
        wait = _span((each.min_wait, each.max_wait))
        where = self._name(each.at)
        if each.serve == "arrivals":
            return f"At {where}, each {feeder} train needs one of {onward} {wait} after it."
        return f"At {where}, each {onward} train needs one of {feeder} {wait} before it."

    def _junction(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.junctions if each.path in requirement.paths)
        one, other = map(self._stretch, each.moves)
        text = f"At {self._name(each.at)}, trains {one} and {other} "
        text += f"must pass {duration(each.separation)} apart"
        if trains := max(map(self._trains, each.moves)):
            text += f"; that needs a gap of {duration(2 * each.separation)} between trains that "
            text += f"come every {_minutes(HOUR / trains)}"
        return f"{text}."

    def _closure(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.closures if each.path in requirement.paths)
        taken = sum(self._taken(move, 0) for move in each.ways)
        return (
            f"Both directions share one track {self._works(each)}. Its sections alone take them "
            f"{_minutes(taken)} of every 60, before stops and buffers."
        )

    def _speed_limit(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.speed_limits if each.path in requirement.paths)
        times = _span(each.runs.values())
        return f"A speed limit {self._works(each)} makes each section take {times}."

    def _extra(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.extras if each.path in requirement.paths)
        return (
            f"An extra {self.network.lines[each.line].name} train needs a path that leaves "
            f"between {clock(each.earliest)} and {clock(each.latest)}."
        )

    def _works(self, works: Possession) -> str:
        ends = f"{self._name(works.stations[0])} and {self._name(works.stations[-1])}"
        return f"between {ends} from {clock(works.start)} to {clock(works.end)}"

    def _name(self, station: str) -> str:
        return self.network.stations[station].name

    def _stretch(self, move: Move) -> str:
        return f"from {self._name(move[0])} to {self._name(move[1])}"

    def _service(self, service: Service) -> str:
        line = self.network.lines[service.line]
        return f"{line.name} {line.itineraries[service.direction].name}"

    def _moves(self, sections: list[Section]) -> list[Move]:
        both = (move for each in sections for move in (each.ends, (each.ends[1], each.ends[0])))
        return [move for move in both if self._legs(move)]

    def _legs(self, move: Move) -> list[tuple[Line, Leg]]:
        return [
            (x, leg)
            for x in self.lines
            for c in x.itineraries
            for leg in c.legs
            if leg.move == move
        ]

    def _gap(self, move: Move) -> int:
        return self.network.section(move).headway

    def _clear(self, move: Move) -> int:
        return self.network.section(move).clearance

    def _trains(self, move: Move) -> Fraction:
        """How many make the move in an hour."""
        return sum((HOUR / self.busiest[x.id].interval for x, _ in self._legs(move)), Fraction(0))

    def _taken(self, move: Move, clearance: int) -> Fraction:
        """For how many seconds of an hour they are on it."""
        times = (
            HOUR / self.busiest[x.id].interval * (leg.min_run + clearance)
            for x, leg in self._legs(move)
        )
        return sum(times, Fraction(0))


def _leeway(lines: list[Any]) -> str:
    most = "a third of the interval" if lines[0].leeway is None else duration(lines[0].leeway)
    return f"Near a change of service, a gap may differ from the interval by at most {most}."


def _reoccupation(stations: list[Any]) -> str:
    wait = stations[0].reoccupation
    after = f", until {duration(wait)} after the one before has left" if wait else ""
    return f"A train cannot enter a platform that is taken{after}."


_PLAIN: dict[str, Callable[[list[Any]], str]] = {
    "first": lambda x: (
        f"The first {x[0].name} train must leave between {clock(x[0].first[0])} "
        f"and {clock(x[0].first[1])}."
    ),
    "clearance": lambda x: f"A block is free only {duration(x[0].clearance)} after a train leaves.",
    "tracks": lambda x: f"{x[0].name} has room for {x[0].tracks} train{'s' * (x[0].tracks > 1)}.",
    "expedition": lambda x: (
        f"A train enters single track no sooner than "
        f"{duration(x[0].expedition)} after an opposite one has left it."
    ),
    "reception": lambda x: (
        f"Beside single track, trains from different sides must arrive "
        f"{duration(x[0].reception)} apart."
    ),
    "reoccupation": _reoccupation,
    "leeway": _leeway,
    "max_journey": lambda x: (
        "A whole trip may take at most "
        f"{_span(c.max_journey - c.min_journey for c in x)} over its minimum."
    ),
    "max_turn": lambda x: f"A train may wait at most {duration(x[0].max_turn)} at the far end.",
    "max_dwell": lambda x: (
        f"A stop may last at most {_span(s.max_dwell - s.min_dwell for s in x)} over its minimum."
    ),
    "max_run": lambda x: (
        f"A run may take at most {_span(g.max_run - g.min_run for g in x)} over its minimum."
    ),
}
