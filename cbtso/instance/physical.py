"""An instance's vehicles and track as the formulas take them."""

from collections.abc import Iterator
from fractions import Fraction

from cbtso.core.equipment import Alignment, SlowZone, Vehicle
from cbtso.core.errors import Problem
from cbtso.core.network import Provenance
from cbtso.instance import schema
from cbtso.instance.settings import setting


def problem(provenance: Provenance, path: str, cause: str, fix: str) -> Problem:
    return Problem(cause, fix, *provenance.locate(path), path)


def vehicle_of(line: schema.Line, instance: schema.Instance) -> Vehicle | None:
    id = setting("vehicle", line, instance.defaults).value
    return next((_train(each) for each in instance.vehicles if each.id == id), None)


def _train(car: schema.Vehicle) -> Vehicle:
    return Vehicle(
        id=car.id,
        length=float(car.length * car.units),
        acceleration=float(car.acceleration),
        braking=float(car.braking),
        top_speed=float(car.top_speed),
        doors=car.doors and car.doors * car.units,
        capacity=car.capacity and car.capacity * car.units,
        units=car.units,
    )


def alignment_of(section: schema.Section, defaults: schema.Defaults) -> Alignment | None:
    if section.length is None:
        return None
    limit = setting("limit", section, defaults).value
    zones = tuple(sorted(_zones(section.slow_zones, section.length)))
    return Alignment(float(section.length), limit and float(limit), float(section.grade), zones)


def _zones(zones: list[schema.SlowZone], length: Fraction) -> Iterator[SlowZone]:
    """Zones without a place are spread out with equal gaps."""
    loose = [zone.length for zone in zones if zone.after is None and zone.before is None]
    gap, reached = (length - sum(loose)) / (len(loose) + 1), Fraction(0)
    for zone in zones:
        if zone.after is not None:
            start = zone.after
        elif zone.before is not None:
            start = length - zone.before - zone.length
        else:
            start = reached + gap
            reached = start + zone.length
        yield SlowZone(float(start), float(start + zone.length), float(zone.speed))
