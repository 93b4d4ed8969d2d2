"""The result of a sweep, with one row for each case."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from cbtso.core.results import Status
from cbtso.planning.sweep.grid import Axis

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Case:
    """One combination of values and its figures, in seconds, or None if it has no timetable."""

    status: Status | Literal["error", "skipped"]
    reason: str = ""
    values: Mapping[str, str] = field(default_factory=dict)  # by axis
    set: Mapping[str, str] = field(default_factory=dict)  # the overrides that repeat the case
    fits: bool | None = None  # whether a timetable within `max_vehicles` was found
    trips: int | None = None
    travel_time: float | None = None
    total_vehicles: int | None = None
    vehicles: Mapping[str, int] = field(default_factory=dict)  # by line
    mean_wait: int | None = None
    longest_wait: int | None = None
    missed_transfers: int | None = None
    empty_trips: int | None = None
    train_km: float | None = None  # also None if a section has no length
    empty_km: float | None = None


@dataclass(frozen=True)
class Sweep:
    name: str
    axes: tuple[Axis, ...]
    lines: tuple[str, ...]
    cases: tuple[Case, ...] = field(repr=False)  # the last axis moves fastest
    max_vehicles: int | None = None
    interrupted: bool = False

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Flat rows, with the columns of `sweep.csv`."""
        for case in self.cases:
            yield {
                **case.values,
                "status": case.status,
                **({} if self.max_vehicles is None else {"fits": case.fits}),
                "trips": case.trips,
                "travel_time": case.travel_time,
                "total_vehicles": case.total_vehicles,
                **{f"vehicles.{line}": case.vehicles.get(line) for line in self.lines},
                "mean_wait": case.mean_wait,
                "longest_wait": case.longest_wait,
                "missed_transfers": case.missed_transfers,
                "reason": case.reason,
                "empty_trips": case.empty_trips,
                "train_km": case.train_km,
                "empty_km": case.empty_km,
            }

    def __len__(self) -> int:
        return len(self.cases)

    def matrix(self) -> dict[str, list[Case]]:
        """Group the cases by their value on the first axis."""
        first = self.axes[0]
        return {
            value: [case for case in self.cases if case.values[first.name] == value]
            for value in first.values
        }

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd  # slow to load

        return pd.DataFrame(list(self))

    def to_json(self) -> dict[str, Any]:
        return {
            "status": "ok",
            "axes": {axis.name: list(axis.values) for axis in self.axes},
            "max_vehicles": self.max_vehicles,
            "cases": [asdict(case) for case in self.cases],
            "interrupted": self.interrupted,
        }
