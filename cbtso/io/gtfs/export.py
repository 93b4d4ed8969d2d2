"""A timetable as a GTFS feed: what passengers can ride, with blocks and planned connections."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count

from cbtso.core import measures
from cbtso.core.clock import hms
from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Line, Network, Station
from cbtso.core.timetable import Call, Timetable, Trip
from cbtso.io.gtfs.dates import WEEKDAYS
from cbtso.io.gtfs.export_checks import check_publishable
from cbtso.io.gtfs.modes import ROUTE_TYPES

_AGENCY_ID, _SERVICE_ID = "agency", "service"
_TIMED, _MINIMUM_TIME = 1, 2  # values of transfer_type
_SHORT_NAME = 12  # characters

Row = dict[str, object]
Tables = dict[str, list[Row]]


@dataclass(frozen=True)
class Calendar:
    """The days on which the timetable runs."""

    start: date
    end: date  # included
    weekdays: frozenset[int]  # Monday is 0

    @property
    def ever_runs(self) -> bool:
        first_week = range(min(7, (self.end - self.start).days + 1))
        return any((self.start + timedelta(day)).weekday() in self.weekdays for day in first_week)


@dataclass(frozen=True)
class _Ride:
    """A trip as passengers know it."""

    trip: Trip
    direction: int
    calls: tuple[Call, ...]


def feed_tables(network: Network, timetable: Timetable, calendar: Calendar) -> Tables:
    """The rows of each file, for an audited timetable. Raises InputError for missing data."""
    rides = list(_rides(network, timetable))
    if not rides:
        raise InputError(Problem("no trip carries passengers", "A feed needs at least one."))
    served = {call.station for ride in rides for call in ride.calls}
    stations = [station for station in network.stations.values() if station.id in served]
    check_publishable(network, stations)
    running = {ride.trip.line for ride in rides}
    blocks = _blocks(network, timetable)
    return {
        "agency": [_agency(network)],
        "stops": [_stop(station) for station in stations],
        "routes": [_route(line) for line in network.lines.values() if line.id in running],
        "trips": [_trip(network, ride, blocks[ride.trip.id]) for ride in rides],
        "stop_times": [row for ride in rides for row in _stop_times(ride)],
        "calendar": [_calendar(calendar)],
        "transfers": _transfers(network, timetable),
    }


def zipped(tables: Tables) -> bytes:
    """Return the tables as a zip file. The same tables always give the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, rows in tables.items():
            if rows:
                entry = zipfile.ZipInfo(f"{name}.txt")
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, _csv(rows), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows(map(_field, row.values()) for row in rows)
    return text.getvalue()


def _field(value: object) -> str:
    """Return a value as CSV text. GTFS forbids tabs and line breaks, even in quotes."""
    return "" if value is None else re.sub(r"[\t\r\n]+", " ", str(value)).strip()


def _rides(network: Network, timetable: Timetable) -> Iterator[_Ride]:
    for trip, itinerary in measures.itineraries(network, timetable):
        if trip.carries_passengers:
            calls = (call for position, call in enumerate(trip.calls) if itinerary.serves(position))
            yield _Ride(trip, network.lines[trip.line].direction(trip.direction), tuple(calls))


def _blocks(network: Network, timetable: Timetable) -> dict[str, str]:
    """Each running trip's block: its vehicle, or a number where the timetable names none."""
    named = {trip.vehicle for trip in timetable.trips}
    spare = (name for number in count(1) if (name := f"block-{number}") not in named)
    blocks: dict[str, str] = {}
    for duty in measures.workings(network, timetable):
        blocks |= dict.fromkeys((trip.id for trip in duty), duty[0].vehicle or next(spare))
    return blocks


def _agency(network: Network) -> Row:
    details = {f"agency_{key}": value for key, value in vars(network.agency).items() if value}
    return {"agency_id": _AGENCY_ID, "agency_timezone": network.timezone, **details}


def _stop(station: Station) -> Row:
    return {
        "stop_id": station.id,
        "stop_name": station.name,
        "stop_lat": f"{station.lat:.6f}",
        "stop_lon": f"{station.lon:.6f}",
    }


def _route(line: Line) -> Row:
    short = len(line.id) <= _SHORT_NAME
    return {
        "route_id": line.id,
        "agency_id": _AGENCY_ID,
        "route_short_name": line.id if short else None,
        "route_long_name": None if short and line.name == line.id else line.name,
        "route_type": ROUTE_TYPES[line.mode],
    }


def _trip(network: Network, ride: _Ride, block: str) -> Row:
    return {
        "route_id": ride.trip.line,
        "service_id": _SERVICE_ID,
        "trip_id": ride.trip.id,
        "trip_headsign": network.stations[ride.calls[-1].station].name,
        "direction_id": ride.direction,
        "block_id": block,
    }


def _stop_times(ride: _Ride) -> Iterator[Row]:
    for sequence, call in enumerate(ride.calls, 1):
        yield {
            "trip_id": ride.trip.id,
            "arrival_time": hms(call.arrival),
            "departure_time": hms(call.departure),
            "stop_id": call.station,
            "stop_sequence": sequence,
            "timepoint": 1,
        }


def _calendar(calendar: Calendar) -> Row:
    return {
        "service_id": _SERVICE_ID,
        **{name: int(day in calendar.weekdays) for day, name in enumerate(WEEKDAYS)},
        "start_date": calendar.start.isoformat().replace("-", ""),
        "end_date": calendar.end.isoformat().replace("-", ""),
    }


def _transfers(network: Network, timetable: Timetable) -> list[Row]:
    """Return a row for each pair of trips that connect.

    If two transfers join the same pair, the stricter one is written. A walk between two stops
    also has a row that holds for any trips.
    """
    connections = measures.connections(network, timetable)
    rows: dict[tuple[str, ...], Row] = {}
    walks: dict[tuple[str, str], int] = {}
    for each in sorted(connections, key=lambda c: (c.transfer.required, c.transfer.min_wait)):
        transfer, feeder, onward = each.transfer, each.feeder, each.onward
        if feeder and onward and feeder.id != onward.id:
            rows[transfer.at, transfer.onward_at, feeder.id, onward.id] = {
                "from_stop_id": transfer.at,
                "to_stop_id": transfer.onward_at,
                "from_route_id": feeder.line,
                "to_route_id": onward.line,
                "from_trip_id": feeder.id,
                "to_trip_id": onward.id,
                "transfer_type": _TIMED if transfer.required else _MINIMUM_TIME,
                "min_transfer_time": transfer.min_wait,
            }
            if transfer.at != transfer.onward_at:
                stops = transfer.at, transfer.onward_at
                walks[stops] = max(walks.get(stops, 0), transfer.min_wait)
    for (start, end), seconds in walks.items():
        rows[start, end] = dict.fromkeys(next(iter(rows.values()))) | {
            "from_stop_id": start,
            "to_stop_id": end,
            "transfer_type": _MINIMUM_TIME,
            "min_transfer_time": seconds,
        }
    return list(rows.values())
