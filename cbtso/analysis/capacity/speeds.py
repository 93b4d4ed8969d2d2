"""A network as it would be if its trains held one speed between stops."""

from dataclasses import replace
from typing import cast

from cbtso.core.network import Itinerary, Leg, Line, Network, Section
from cbtso.engineering.lines import busiest_itineraries, leg_headway
from cbtso.engineering.passengers import rounded_up

_KMH = 3.6
_RANGES = ((20, 30, 45, 55, 70), (60, 80, 100, 130, 160), (120, 160, 200, 250, 300))


def speed_range(network: Network) -> tuple[int, ...]:
    """In km/h: the lowest range that reaches the fastest run. Empty if no length is known."""
    legs = (leg for line in network.lines.values() for c in line.itineraries for leg in c.legs)
    fastest = max((network.section(leg.move).length or 0) * _KMH / leg.min_run for leg in legs)
    if not fastest:
        return ()
    return next((speeds for speeds in _RANGES if rounded_up(fastest) <= speeds[-1]), _RANGES[-1])


def at_speed(network: Network, kmh: int, *, exact: bool = False) -> Network:
    """A section without a length keeps its run. `exact` runs suit formulas, but not the model."""
    speed = kmh / _KMH

    def leg_at(leg: Leg, line: Line) -> Leg:
        if not (length := network.section(leg.move).length):
            return leg
        run = cast(int, length / speed) if exact else max(1, rounded_up(length / speed))
        tail = rounded_up(line.vehicle.length / speed) if leg.tail and line.vehicle else leg.tail
        return replace(leg, min_run=run, tail=tail)

    def itineraries_at(itineraries: tuple[Itinerary, ...], line: Line) -> tuple[Itinerary, ...]:
        return tuple(
            replace(c, legs=tuple(leg_at(leg, line) for leg in c.legs)) for c in itineraries
        )

    def line_at(line: Line) -> Line:
        bands = (
            replace(b, itineraries=b.itineraries and itineraries_at(b.itineraries, line))
            for b in line.bands
        )
        vehicle = line.vehicle and replace(line.vehicle, top_speed=speed)
        itineraries = itineraries_at(line.itineraries, line)
        return replace(line, itineraries=itineraries, bands=tuple(bands), vehicle=vehicle)

    changed = replace(network, lines={id: line_at(line) for id, line in network.lines.items()})
    before, after = _signalled_headways(network), _signalled_headways(changed)
    # A headway that the signalling gave follows the speed. One that the planner set stays.
    sections = (
        replace(each, headway=after[each]) if before.get(each) == each.headway else each
        for each in network.sections
    )
    return replace(changed, sections=tuple(sections))


def _signalled_headways(network: Network) -> dict[Section, int]:
    found: dict[Section, int] = {}
    for line in network.lines.values():
        for itinerary in busiest_itineraries(line):
            for position, leg in enumerate(itinerary.legs):
                section = network.section(leg.move)
                if line.vehicle and (system := section.signalling):
                    needed = leg_headway(system, line.vehicle, itinerary, position, network.section)
                    found[section] = max(found.get(section, 0), rounded_up(needed))
    return found
