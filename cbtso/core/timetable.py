"""A finished timetable: plain data that knows no solver."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

Kind = Literal["service", "empty", "extra", "cancelled"]

COLUMNS = ("trip", "line", "direction", "vehicle", "station", "arrival", "departure", "kind")


class Call(NamedTuple):
    """A train at a station, in seconds from midnight. At a trip's ends both times are equal."""

    station: str
    arrival: int
    departure: int


@dataclass(frozen=True)
class Trip:
    """One train from its first station to its last, in one direction."""

    id: str
    line: str
    direction: str
    vehicle: str | None
    calls: tuple[Call, ...] = field(repr=False)
    kind: Kind = "service"
    off_pattern: bool = False
    # For each call, its platform track from 1 up or None. Empty if none is assigned.
    tracks: tuple[int | None, ...] = field(default=(), repr=False)

    @property
    def departure(self) -> int:
        return self.calls[0].departure

    @property
    def arrival(self) -> int:
        return self.calls[-1].arrival

    def track_at(self, position: int) -> int | None:
        return self.tracks[position] if self.tracks else None

    @property
    def runs(self) -> bool:
        return self.kind != "cancelled"

    @property
    def carries_passengers(self) -> bool:
        return self.kind in ("service", "extra")


@dataclass(frozen=True)
class Timetable:
    trips: tuple[Trip, ...]

    def __repr__(self) -> str:
        return f"<Timetable of {len(self.trips)} trips>"

    def to_frame(self) -> "pd.DataFrame":
        """One row a call, with the columns of `timetable.csv` and times as timedeltas.

        The column `track` is there only if a trip has platform tracks.
        """
        import pandas as pd  # slow to load, and audits never need it

        rows = [
            (trip.id, trip.line, trip.direction, trip.vehicle, *call, trip.kind)
            for trip in self.trips
            for call in trip.calls
        ]
        frame = pd.DataFrame(rows, columns=list(COLUMNS))
        for column in ("arrival", "departure"):
            frame[column] = pd.to_timedelta(frame[column], unit="s")
        if any(trip.tracks for trip in self.trips):
            tracks = [trip.track_at(n) for trip in self.trips for n in range(len(trip.calls))]
            frame["track"] = pd.array(tracks, dtype="Int64")
        return frame
