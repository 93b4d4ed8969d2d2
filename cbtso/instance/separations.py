"""Headways, clearances and junction separations: what signalling needs, and the buffer on top."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from cbtso.core.equipment import Vehicle
from cbtso.core.network import Itinerary, Junction, Line, Move, Network, Section
from cbtso.engineering import lines as applied
from cbtso.engineering.passengers import rounded_up
from cbtso.engineering.signalling import block_clearance, junction_headway
from cbtso.instance import schema
from cbtso.instance.itineraries import has_times
from cbtso.instance.settings import derives, path_of, setting

Passage = tuple[Vehicle, Itinerary, int]
"""A train on the leg at that position of its itinerary."""


class Headways:
    """Calculates separations from the signalling and the trains that use each section."""

    def __init__(
        self, lines: Iterable[tuple[Line, schema.LineKeys]], track: applied.Sections
    ) -> None:
        self.track = track
        self.passages: dict[Move, list[Passage]] = defaultdict(list)
        for line, typed in lines:
            itineraries = list(applied.busiest_itineraries(line))
            if line.vehicle and any(map(has_times, typed.service)):  # any band may be the slowest
                itineraries = [each for band in line.bands for each in line.itineraries_in(band)]
            for itinerary in itineraries:
                for position, leg in enumerate(itinerary.legs):
                    if line.vehicle:
                        self.passages[leg.move].append((line.vehicle, itinerary, position))

    def section(self, typed: schema.SectionKeys, defaults: schema.Defaults) -> Section:
        section = self.track((typed.from_, typed.to))
        passages = [*self.passages[typed.from_, typed.to], *self.passages[typed.to, typed.from_]]
        if not (passages and (system := section.signalling)):
            return section
        times = {"headway": [applied.leg_headway(system, *each, self.track) for each in passages]}
        if system == "one_train":
            times["clearance"] = list(_clearances(section, passages))
        for key, needed in times.items():
            if derives(key, "signalling", typed, defaults):
                sources = {**section.sources, key: f"{path_of(typed)}.{key}"}
                changes = {key: rounded_up(max(needed)), "sources": sources}
                section = replace(section, **changes)  # type: ignore[arg-type]
        return section

    def junction(self, typed: schema.JunctionKeys, path: str) -> Junction:
        separation = typed.separation
        if separation is None:
            separation = rounded_up(max(t for move in typed.moves for t in self._crossings(move)))
        return Junction(at=typed.at, moves=typed.moves, separation=separation, path=path)

    def _crossings(self, move: Move) -> Iterator[float]:
        section = self.track(move)
        system = section.signalling
        if system is None or system == "one_train":
            system = "three_aspect"
        for vehicle, itinerary, position in self.passages[move]:
            close_in = applied.leg_close_in(system, vehicle, itinerary, position, self.track)
            yield junction_headway(close_in, vehicle, section.operating_margin)


def _clearances(section: Section, passages: Iterable[Passage]) -> Iterator[float]:
    for vehicle, itinerary, position in passages:
        leg = itinerary.legs[position]
        speed = applied.leg_speed(vehicle, section, leg.min_run)
        yield block_clearance(speed, applied.leg_braking(vehicle, section, leg.move))


def buffered(network: Network, instance: schema.InstanceKeys) -> Network:
    """The network with each `buffer` added to its separations and shortest turns."""
    stations = {station.id: station for station in instance.stations}

    def buffer(*owners: schema.Keys) -> int:
        return int(setting("buffer", *owners, instance.defaults).value)

    def at_ends(line: schema.LineKeys) -> list[int]:
        return [buffer(stations[id], line) for id in (line.route[0], line.route[-1])]

    sections = zip(network.sections, instance.sections, strict=True)
    return replace(
        network,
        sections=tuple(_buffered_section(section, buffer(typed)) for section, typed in sections),
        junctions=tuple(
            _buffered_junction(each, buffer(stations[each.at])) for each in network.junctions
        ),
        lines={
            line.id: _buffered_line(network.lines[line.id], *at_ends(line))
            for line in instance.lines
        },
    )


def _buffered_section(section: Section, buffer: int) -> Section:
    clearance = section.clearance + buffer * section.block
    return replace(section, headway=section.headway + buffer, clearance=clearance, buffer=buffer)


def _buffered_junction(junction: Junction, buffer: int) -> Junction:
    return replace(junction, separation=junction.separation + buffer, buffer=buffer)


def _buffered_line(line: Line, at_depot: int, at_far_end: int) -> Line:
    at_far_end = min(at_far_end, line.max_turn - line.min_turn)
    return replace(
        line,
        min_turn=line.min_turn + at_far_end,
        depot_turn=line.depot_turn + at_depot,
        turn_buffer=at_far_end,
        depot_buffer=at_depot,
    )
