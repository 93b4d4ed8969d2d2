"""Turn the rows of any timetable file into trips, collecting every fault on the way."""

import datetime
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, cast, get_args

from cbtso.clock import DAY, HOUR
from cbtso.errors import InputError, Problem
from cbtso.formats.edition import suggest
from cbtso.network import Network
from cbtso.timetable import Call, Kind, Timetable, Trip

KINDS = get_args(Kind)
LATEST = 100 * DAY  # far past any service day, yet it tells a date from a time
MOST_PROBLEMS = 50

_TIME = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?")


class Place(NamedTuple):
    """Where a row stands in its file."""

    line: int | None = None
    path: str | None = None


class Record(NamedTuple):
    """One call as a file states it. A time is text, a timedelta or a time of day."""

    place: Place
    trip: str
    line: str
    direction: str
    vehicle: str
    station: str
    arrival: object
    departure: object
    kind: str
    off_pattern: bool = False


@dataclass
class Faults:
    """The problems of one file. A cause that repeats is reported where it first occurs."""

    file: str
    _problems: dict[str, Problem] = field(default_factory=dict)

    def add(self, place: Place, cause: str, fix: str) -> None:
        self._problems.setdefault(cause, Problem(cause, fix, self.file, *place))
        if len(self._problems) >= MOST_PROBLEMS:
            last = Problem(f"stopped after {MOST_PROBLEMS} problems", file=self.file)
            raise InputError([*self._problems.values(), last])

    def add_unknown(self, place: Place, what: str, name: str, known: Iterable[str]) -> None:
        cause = f"unknown {what} {name!r}" if name else f"the {what} is missing"
        if cause not in self._problems:  # finding the nearest name is slow
            self.add(place, cause, suggest(name, known))

    def raise_any(self) -> None:
        if self._problems:
            raise InputError(self._problems.values())


def assemble(records: Iterable[Record], network: Network, faults: Faults) -> Timetable:
    """Gather calls by trip, in the order given. Whether they keep the rules is for the audit."""
    by_trip: dict[str, list[Record]] = {}
    for record in records:
        if record.trip:
            by_trip.setdefault(record.trip, []).append(record)
        else:
            faults.add(record.place, "the trip is missing", "Give every row its trip's id.")
    trips = tuple(_trip(rows, network, faults) for rows in by_trip.values())
    faults.raise_any()
    if not trips:
        raise InputError(Problem("holds no trips", "Give a file from `cbtso solve`.", faults.file))
    return Timetable(trips)


def _trip(rows: list[Record], network: Network, faults: Faults) -> Trip:
    first = rows[0]
    _check_names(first, network, faults)
    for name in ("line", "direction", "vehicle", "kind"):
        expected = getattr(first, name)
        if odd := next((row for row in rows if getattr(row, name) != expected), None):
            cause = f"trip {first.trip} changes {name} from {expected!r} to {getattr(odd, name)!r}"
            faults.add(odd.place, cause, f"Give all rows of a trip the same {name}.")
    return Trip(
        id=first.trip,
        line=first.line,
        direction=first.direction,
        vehicle=first.vehicle or None,
        calls=tuple(_call(row, network.stations, faults) for row in rows),
        kind=cast(Kind, first.kind),
        off_pattern=first.off_pattern,
    )


def _check_names(row: Record, network: Network, faults: Faults) -> None:
    if row.kind not in KINDS:
        faults.add_unknown(row.place, "kind", row.kind, KINDS)
    if row.line not in network.lines:
        faults.add_unknown(row.place, "line", row.line, network.lines)
        return
    directions = [course.name for course in network.lines[row.line].courses]
    if row.direction not in directions:
        faults.add_unknown(row.place, f"{row.line} direction", row.direction, directions)


def _call(row: Record, stations: Mapping[str, object], faults: Faults) -> Call:
    if row.station not in stations:
        faults.add_unknown(row.place, "station", row.station, stations)
    return Call(row.station, _time(row, "arrival", faults), _time(row, "departure", faults))


def _time(row: Record, column: str, faults: Faults) -> int:
    value = getattr(row, column)
    seconds = _seconds(value)
    if seconds is not None and 0 <= seconds < LATEST:
        return seconds
    if value in (None, ""):
        cause = f"trip {row.trip} has no {column} at {row.station}"
        faults.add(row.place, cause, "Give both times; at a trip's two ends they are equal.")
    else:
        fix = "Write HH:MM:SS, as in 07:05:00, or 25:10:00 after midnight."
        faults.add(row.place, f"the {column} {str(value)!r} is not a time", fix)
    return 0


def _seconds(value: object) -> int | None:
    if isinstance(value, str) and (match := _TIME.fullmatch(value)):
        return int(match[1]) * HOUR + int(match[2]) * 60 + int(match[3] or 0)
    if isinstance(value, datetime.timedelta):
        return round(value.total_seconds())
    if isinstance(value, datetime.time):
        return value.hour * HOUR + value.minute * 60 + round(value.second + value.microsecond / 1e6)
    return None
