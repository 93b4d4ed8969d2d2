"""The service of two timetables side by side, for each line and direction."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class ServiceFigures:
    """What some trips offer and take. None stands for what cannot be measured."""

    trips: int  # with passengers
    first: int | None
    last: int | None
    longest_gap: int | None
    median_journey: int | None
    vehicles: int | None
    train_km: float | None  # of empty trips too


@dataclass(frozen=True)
class ComparedDirection:
    line: str
    direction: str
    gap_section: tuple[str, str] | None  # where `longest_gap` is measured
    journey_between: tuple[str, str] | None  # the ends of the trips in `median_journey`; None: all
    old: ServiceFigures
    new: ServiceFigures


@dataclass(frozen=True)
class Comparison:
    """`old` and `new` are the whole day's figures, which have no gap and no journey."""

    directions: tuple[ComparedDirection, ...]
    old: ServiceFigures
    new: ServiceFigures

    def to_json(self) -> dict[str, Any]:
        directions = [
            {
                key: list(value) if isinstance(value, tuple) else value
                for key, value in asdict(each).items()
            }
            for each in self.directions
        ]
        return {"directions": directions, "old": asdict(self.old), "new": asdict(self.new)}
