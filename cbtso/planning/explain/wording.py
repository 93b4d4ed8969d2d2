"""The sentence that tells a planner what each requirement of a conflict asks for."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import Any

from cbtso.core.clock import HOUR, clock, duration
from cbtso.core.disturbances import Possession
from cbtso.core.network import Itinerary, Leg, Line, Move, Section, Service, Station
from cbtso.planning.explain.requirements import ConflictScope, Requirement


def listed(names: Iterable[str]) -> str:
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} and {last}" if others else last


def _minutes(seconds: float | Fraction) -> str:
    return f"{round(float(seconds) / 60, 1):g} min"


def _span(values: Iterable[int]) -> str:
    values = list(values)
    least, most = duration(min(values)), duration(max(values))
    return least if least == most else f"{least} to {most}"


class Wording:
    """One method for each kind of requirement, which returns its sentence.

    Each takes the requirement and the things that it limits, as found by `holders`.
    """

    def __init__(self, scope: ConflictScope) -> None:
        self.network = scope.network
        self.bands = scope.bands
        self.lines = scope.lines
        self.busiest = {x.id: b for x, b in sorted(self.bands, key=lambda e: -e[1].interval)}

    def band(self, requirement: Requirement, _: list[Any]) -> str:
        line, band = next(each for each in self.bands if each[1].path == requirement.paths[0])
        return (
            f"{line.name} must run every {_minutes(band.interval)} "
            f"from {clock(band.start)} to {clock(band.end)}."
        )

    def fleet(self, _: Requirement, lines: list[Line]) -> str:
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

    def headway(self, _: Requirement, sections: list[Section]) -> str:
        move = max(self._moves(sections), key=lambda m: self._trains(m) * self._gap(m))
        trains, headway = self._trains(move), self._gap(move)
        return (
            f"Trains must be {duration(headway)} apart {self._stretch(move)}, where "
            f"{float(trains):.3g} an hour take {_minutes(trains * headway)} of every 60."
        )

    def block(self, _: Requirement, sections: list[Section]) -> str:
        move = max(self._moves(sections), key=lambda move: self._taken(move, self._clear(move)))
        run = min(leg.min_run for _, leg in self._legs(move))
        return (
            f"One train at a time may be {self._stretch(move)}. Each needs {duration(run)} to run "
            f"and {duration(self._clear(move))} to clear, so {float(self._trains(move)):.3g} an "
            f"hour take {_minutes(self._taken(move, self._clear(move)))} of every 60."
        )

    def single(self, _: Requirement, sections: list[Section]) -> str:
        a, b = sections[0].ends
        taken = self._taken((a, b), 0) + self._taken((b, a), 0)
        return (
            f"Trains cannot cross on the single track between {self._name(a)} and "
            f"{self._name(b)}. The two directions are on it for {_minutes(taken)} of every 60."
        )

    def min_run(self, requirement: Requirement, legs: list[Leg]) -> str:
        total = duration(sum(leg.min_run for leg in legs))
        cause = "At this `speed`, running" if requirement.paths[0].endswith(".speed") else "Running"
        if len({frozenset(leg.move) for leg in legs}) == 1:
            times = _span(leg.min_run for leg in legs)
            return f"{cause} {self._stretch(legs[0].move)} takes at least {times}."
        names = listed(line.name for line in self.lines)
        return f"{cause} the {len(legs)} sections of a cycle of {names} takes at least {total}."

    def min_dwell(self, _: Requirement, stops: list[Any]) -> str:
        stations = list(dict.fromkeys(stop.station for stop in stops))
        where = (
            listed(map(self._name, stations)) if len(stations) < 4 else f"{len(stations)} stations"
        )
        total = duration(sum(stop.min_dwell for stop in stops))
        times = _span(stop.min_dwell for stop in stops)
        return f"Stops at {where} last at least {times}: {total} in all over a cycle."

    def min_turn(self, requirement: Requirement, lines: list[Line]) -> str:
        fields = ("min_turn", "depot_turn")
        turns = (getattr(x, f) for x in lines for f in fields if x.sources[f] in requirement.paths)
        return f"A train needs at least {_span(turns)} to turn."

    def pin(self, requirement: Requirement, _: list[Any]) -> str:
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

    def transfer(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.transfers if each.path in requirement.paths)
        feeder, onward = self._service(each.feeder), self._service(each.onward)
        wait = _span((each.min_wait, each.max_wait))
        where = self._name(each.at)
        if each.serve == "arrivals":
            return f"At {where}, each {feeder} train needs one of {onward} {wait} after it."
        return f"At {where}, each {onward} train needs one of {feeder} {wait} before it."

    def junction(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.junctions if each.path in requirement.paths)
        one, other = map(self._stretch, each.moves)
        text = f"At {self._name(each.at)}, trains {one} and {other} "
        text += f"must pass {duration(each.separation)} apart"
        if trains := max(map(self._trains, each.moves)):
            text += f"; that needs a gap of {duration(2 * each.separation)} between trains that "
            text += f"come every {_minutes(HOUR / trains)}"
        return f"{text}."

    def closure(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.closures if each.path in requirement.paths)
        taken = sum(self._taken(move, 0) for move in each.ways)
        return (
            f"Both directions share one track {self._extent(each)}. Its sections alone take them "
            f"{_minutes(taken)} of every 60, before stops and buffers."
        )

    def speed_limit(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.speed_limits if each.path in requirement.paths)
        times = _span(each.runs.values())
        return f"A speed limit {self._extent(each)} makes each section take {times}."

    def extra(self, requirement: Requirement, _: list[Any]) -> str:
        each = next(each for each in self.network.extras if each.path in requirement.paths)
        return (
            f"An extra {self.network.lines[each.line].name} train needs a path that leaves "
            f"between {clock(each.earliest)} and {clock(each.latest)}."
        )

    def first(self, _: Requirement, lines: list[Any]) -> str:
        earliest, latest = map(clock, lines[0].first[0])
        return f"The first {lines[0].name} train must leave between {earliest} and {latest}."

    def clearance(self, _: Requirement, sections: list[Section]) -> str:
        return f"A block is free only {duration(sections[0].clearance)} after a train leaves."

    def tracks(self, _: Requirement, stations: list[Any]) -> str:
        tracks = stations[0].tracks
        return f"{stations[0].name} has room for {tracks} train{'s' * (tracks > 1)}."

    def expedition(self, _: Requirement, stations: list[Station]) -> str:
        wait = duration(stations[0].expedition)
        return (
            f"A train enters single track no sooner than {wait} after an opposite one has left it."
        )

    def reception(self, _: Requirement, stations: list[Station]) -> str:
        gap = duration(stations[0].reception)
        return f"Beside single track, trains from different sides must arrive {gap} apart."

    def reoccupation(self, _: Requirement, stations: list[Station]) -> str:
        wait = stations[0].reoccupation
        after = f", until {duration(wait)} after the one before has left" if wait else ""
        return f"A train cannot enter a platform that is taken{after}."

    def leeway(self, _: Requirement, lines: list[Line]) -> str:
        most = "a third of the interval" if lines[0].leeway is None else duration(lines[0].leeway)
        return f"Near a change of service, a gap may differ from the interval by at most {most}."

    def max_journey(self, _: Requirement, itineraries: list[Itinerary]) -> str:
        margin = _span(each.max_journey - each.min_journey for each in itineraries)
        return f"A whole trip may take at most {margin} over its minimum."

    def max_turn(self, _: Requirement, lines: list[Line]) -> str:
        return f"A train may wait at most {duration(lines[0].max_turn)} at the far end."

    def max_dwell(self, _: Requirement, stops: list[Any]) -> str:
        margin = _span(stop.max_dwell - stop.min_dwell for stop in stops)
        return f"A stop may last at most {margin} over its minimum."

    def max_run(self, _: Requirement, legs: list[Leg]) -> str:
        margin = _span(leg.max_run - leg.min_run for leg in legs)
        return f"A run may take at most {margin} over its minimum."

    def _extent(self, possession: Possession) -> str:
        ends = f"{self._name(possession.stations[0])} and {self._name(possession.stations[-1])}"
        return f"between {ends} from {clock(possession.start)} to {clock(possession.end)}"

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
        """How many trains make the move in an hour."""
        return sum((HOUR / self.busiest[x.id].interval for x, _ in self._legs(move)), Fraction(0))

    def _taken(self, move: Move, clearance: int) -> Fraction:
        """For how many seconds of an hour those trains occupy the section."""
        times = (
            HOUR / self.busiest[x.id].interval * (leg.min_run + clearance)
            for x, leg in self._legs(move)
        )
        return sum(times, Fraction(0))
