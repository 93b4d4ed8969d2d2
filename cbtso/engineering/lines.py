"""The formulas applied to a line of a network."""

from collections.abc import Callable, Sequence

from cbtso.core.equipment import Signalling, Vehicle
from cbtso.core.network import Itinerary, Line, Move, Section
from cbtso.engineering import signalling
from cbtso.engineering.braking import net_braking
from cbtso.engineering.running import Profile, profiles

Sections = Callable[[Move], Section]
"""Such as `Network.section`."""


def halts(stations: Sequence[str], passed: Sequence[bool]) -> list[bool]:
    """Return whether the train stops at each station.

    `passed` covers the stations between the ends. A train that reverses must stop.
    """
    return [True, *(not p or stations[n] == stations[n + 2] for n, p in enumerate(passed)), True]


def itinerary_profiles(vehicle: Vehicle, itinerary: Itinerary, section: Sections) -> list[Profile]:
    """The fastest run over each leg. A section without a length has no points."""
    alignments = [section(leg.move).towards(leg.move) for leg in itinerary.legs]
    passed = [stop.skipped and not stop.min_dwell for stop in itinerary.stops]
    return profiles(vehicle, alignments, halts(itinerary.stations, passed))


def busiest_itineraries(line: Line) -> tuple[Itinerary, ...]:
    """The line's times at its shortest interval, which is when headways bind."""
    return line.itineraries_in(min(line.bands, key=lambda band: band.interval))


def leg_speed(vehicle: Vehicle, section: Section, run: int) -> float:
    """The mean speed of a run; without a length, the vehicle's top speed."""
    return section.length / run if section.length else vehicle.top_speed


def leg_braking(vehicle: Vehicle, section: Section, move: Move) -> float:
    return net_braking(vehicle.braking, _grade(section, move))


def leg_close_in(
    system: Signalling, vehicle: Vehicle, itinerary: Itinerary, position: int, section: Sections
) -> float:
    """Return the close-in time at the station that ends `itinerary.legs[position]`."""
    move, onward = itinerary.legs[position].move, itinerary.legs[position + 1 : position + 2]
    climb = _grade(section(onward[0].move), onward[0].move) if onward else 0.0
    alignment = section(move).towards(move)
    limit = alignment.limit if alignment else None
    return signalling.close_in(system, vehicle, _grade(section(move), move), -climb, limit)


def leg_headway(
    system: Signalling, vehicle: Vehicle, itinerary: Itinerary, position: int, section: Sections
) -> float:
    """The least time between two of these trains over `itinerary.legs[position]`."""
    leg = itinerary.legs[position]
    track = section(leg.move)
    stops = [signalling.STOP, *(stop.min_dwell for stop in itinerary.stops), signalling.STOP]
    before, after = stops[position : position + 2]
    if system == "one_train":
        speed = leg_speed(vehicle, track, leg.min_run)
        braking = leg_braking(vehicle, track, leg.move)
        return signalling.one_train_headway(
            leg.min_run, speed, vehicle.length, before + after, braking
        )
    close_in = leg_close_in(system, vehicle, itinerary, position, section)
    return signalling.station_headway(close_in, after, track.operating_margin)


def _grade(section: Section, move: Move) -> float:
    alignment = section.towards(move)
    return alignment.grade if alignment else 0.0
