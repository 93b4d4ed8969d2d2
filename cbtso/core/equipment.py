"""Vehicles, track and passenger counts, in metres and seconds."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Signalling = Literal["one_train", "three_aspect", "cab", "moving_block"]
DwellMethod = Literal["door_flow", "regression"]


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A whole train: its length, doors and capacity cover all of its coupled `units`."""

    id: str
    length: float
    acceleration: float
    braking: float
    top_speed: float
    doors: int | None = None  # on one side
    capacity: int | None = None
    units: int = 1


class SlowZone(NamedTuple):
    start: float
    end: float
    speed: float


@dataclass(frozen=True)
class Alignment:
    """A section as a train meets it in one direction."""

    length: float
    limit: float | None = None
    grade: float = 0.0  # a fraction, negative downhill
    slow_zones: tuple[SlowZone, ...] = ()

    def reversed(self) -> "Alignment":
        zones = (
            SlowZone(self.length - zone.end, self.length - zone.start, zone.speed)
            for zone in self.slow_zones[::-1]
        )
        return Alignment(self.length, self.limit, -self.grade, tuple(zones))

    def top_speed(self, vehicle: Vehicle) -> float:
        return min(vehicle.top_speed, self.limit or vehicle.top_speed)


class Flow(NamedTuple):
    """Passengers an hour at one call."""

    boarding: float = 0
    alighting: float = 0
