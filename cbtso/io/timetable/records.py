"""Turn the rows of any timetable file into trips, collecting every fault on the way."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, cast, get_args

from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Network
from cbtso.core.timetable import Call, Kind, Trip
from cbtso.io.selection import has_tracks, suggest
from cbtso.io.timetable.names import Names
from cbtso.io.timetable.times import seconds, unwrap
from cbtso.tables import is_failure

KINDS = get_args(Kind)
MOST_PROBLEMS = 50
BLANK = (None, "")

_TRACK = re.compile(r"0*([1-9][0-9]{0,3})(\.0+)?")


class RowLocation(NamedTuple):
    """Where a row stands in its file."""

    line: int | None = None
    path: str | None = None


class Record(NamedTuple):
    """One call as a file states it. A time is text or what a spreadsheet's cell holds."""

    place: RowLocation
    trip: str
    line: str
    direction: str
    vehicle: str
    station: str
    arrival: object
    departure: object
    kind: str
    off_pattern: bool = False
    track: str = ""


@dataclass
class Faults:
    """The problems of one file. A cause that repeats is reported where it first occurs."""

    file: str
    _problems: dict[str, Problem] = field(default_factory=dict)

    def __contains__(self, cause: str) -> bool:
        return cause in self._problems

    def add(self, place: RowLocation, cause: str, fix: str) -> None:
        self._problems.setdefault(cause, Problem(cause, fix, self.file, *place))
        if len(self._problems) >= MOST_PROBLEMS:
            last = Problem(f"stopped after {MOST_PROBLEMS} problems", file=self.file)
            raise InputError([*self._problems.values(), last])

    def raise_any(self) -> None:
        if self._problems:
            raise InputError(self._problems.values())


class Assembler:
    """Builds trips from records. It leaves it to the audit whether they keep the rules."""

    def __init__(self, network: Network | None, faults: Faults, *, wraps: bool = True) -> None:
        """`wraps` says that the file's clock may start again at midnight."""
        self.network, self.faults, self.wraps = network, faults, wraps
        lines, stations = (network.lines, network.stations) if network else ({}, {})
        self._tracked = network is None or has_tracks(network)
        self._kinds = Names((kind, kind) for kind in KINDS)
        self._lines = Names((id, line.name) for id, line in lines.items())
        self._stations = Names((id, station.name) for id, station in stations.items())
        self._directions = {
            id: Names((itinerary.name, itinerary.name) for itinerary in line.itineraries)
            for id, line in lines.items()
        }

    def trips(self, records: Iterable[Record]) -> dict[str, Trip]:
        """Return the trips by id, each with its calls in the order given.

        Raises InputError for any fault.
        """
        by_trip: dict[str, list[Record]] = {}
        for record in records:
            if record.trip:
                by_trip.setdefault(record.trip, []).append(record)
            else:
                self.faults.add(
                    record.place, "the trip is missing", "Give every row its trip's id."
                )
        trips = {id: self._trip(rows) for id, rows in by_trip.items()}
        self.faults.raise_any()
        return trips

    def _trip(self, rows: list[Record]) -> Trip:
        first = rows[0]
        line_id = self._shared(rows, "line", self._lines)
        line = self.network.lines.get(line_id) if self.network else None
        direction = self._shared(rows, "direction", self._directions.get(line_id))
        route = {station for move in line.moves for station in move} if line else ()
        stations = [
            row.station
            if row.station in self._stations.ids
            else self._identify(row.place, "station", row.station, self._stations, route)
            for row in rows
        ]
        times = self._times(rows)
        vehicle = self._shared(rows, "vehicle", None) or None
        for column, text in (("trip", first.trip), ("vehicle", vehicle or "")):
            if is_failure(text):  # any other text is a good name for these two
                cause = f"the {column}'s formula has no result: {text}"
                self.faults.add(first.place, cause, "Mend or calculate it, and save again.")
        kind = cast(Kind, self._shared(rows, "kind", self._kinds))
        if self.wraps and line and direction in self._directions[line_id].ids:
            times = unwrap(times, line, line.direction(direction), empty=kind == "empty")
        return Trip(
            id=first.trip,
            line=line_id,
            direction=direction,
            vehicle=vehicle,
            calls=tuple(map(Call, stations, times[::2], times[1::2])),
            kind=kind,
            off_pattern=first.off_pattern,
            tracks=self._tracks(rows),
        )

    def _tracks(self, rows: list[Record]) -> tuple[int | None, ...]:
        if not (self._tracked and any(row.track for row in rows)):
            return ()
        tracks = tuple(self._track(row) for row in rows)
        return tracks if any(tracks) else ()

    def _track(self, row: Record) -> int | None:
        if match := _TRACK.fullmatch(row.track):
            return int(match[1])
        if row.track and self.network:  # without a network, the column may mean anything
            fix = "Number a station's tracks from 1, or leave the track blank."
            self.faults.add(row.place, f"the track {row.track!r} is not a track number", fix)
        return None

    def _shared(self, rows: list[Record], column: str, names: Names | None) -> str:
        """The value that all rows of a trip must have in common."""
        spellings = {getattr(row, column): row.place for row in reversed(rows)}
        (expected, _), *others = (
            (self._identify(spellings[typed], column, typed, names) if names else typed, typed)
            for typed in dict.fromkeys(getattr(row, column) for row in rows)
        )
        for value, typed in others:
            if value != expected:
                cause = f"trip {rows[0].trip} changes {column} from {expected!r} to {value!r}"
                self.faults.add(spellings[typed], cause, f"Give all its rows the same {column}.")
        return str(expected)

    def _identify(
        self, place: RowLocation, what: str, typed: str, names: Names, likely: Iterable[str] = ()
    ) -> str:
        if typed and not names.ids:  # there is no network to say which exist
            return typed
        ids = names.matches(typed)
        if len(ids) > 1:
            ids = [id for id in ids if id in likely] or ids
        if len(ids) == 1:
            return ids[0]
        cause = f"unknown {what} {typed!r}" if typed else f"the {what} is missing"
        if ids:
            self.faults.add(
                place, f"the {what} {typed!r} may be {' or '.join(ids)}", "Give its id."
            )
        elif cause not in self.faults:  # finding the nearest name is slow
            fix = suggest(typed, [*names.ids, *names.ids.values()])
            if id := names.read_as_number(typed):
                fix = (
                    f"A spreadsheet may have changed {id!r}: format the column as text, retype it."
                )
            self.faults.add(place, cause, fix)
        return typed

    def _times(self, rows: list[Record]) -> list[int]:
        """Each call's arrival, then its departure."""
        values = [value for row in rows for value in (row.arrival, row.departure)]
        if values[0] in BLANK:
            values[0] = values[1]
        if values[-1] in BLANK:
            values[-1] = values[-2]
        times = list(map(seconds, values))
        for position, time in enumerate(times):
            if time is None:
                column = "departure" if position % 2 else "arrival"
                self._refuse_time(rows[position // 2], column)
        return [time or 0 for time in times]

    def _refuse_time(self, row: Record, column: str) -> None:
        value = getattr(row, column)
        if value in BLANK:
            cause = f"trip {row.trip} has no {column} at {row.station}"
            fix = "Give both times. Only a trip's first arrival and last departure may be blank."
        else:
            cause = f"the {column} {str(value)!r} is not a time"
            fix = "Write 7:05, 07:05:30, 7:05 AM or 25:10, or format the cell as a time."
        self.faults.add(row.place, cause, fix)
