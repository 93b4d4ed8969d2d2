"""Headways, clearances and junction separations that follow from the signalling."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from cbtso.core.equipment import Vehicle
from cbtso.core.network import Itinerary, Junction, Line, Move, Section
from cbtso.engineering import lines as applied
from cbtso.engineering.passengers import rounded_up
from cbtso.engineering.signalling import block_clearance, junction_headway
from cbtso.instance import schema
from cbtso.instance.settings import derives, path_of

Passage = tuple[Vehicle, Itinerary, int]
"""A train on the leg at that position of its itinerary."""


class Headways:
    def __init__(self, lines: Iterable[Line], track: applied.Sections) -> None:
        self.track = track
        self.passages: dict[Move, list[Passage]] = defaultdict(list)
        for line in lines:
            for itinerary in applied.busiest_itineraries(line):
                for position, leg in enumerate(itinerary.legs):
                    if line.vehicle:
                        self.passages[leg.move].append((line.vehicle, itinerary, position))

    def section(self, typed: schema.Section, defaults: schema.Defaults) -> Section:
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

    def junction(self, typed: schema.Junction, path: str) -> Junction:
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
