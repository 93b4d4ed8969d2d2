"""Read a timetable back from its CSV, its JSON or its workbook's event list."""

import csv
import io
import json
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

from cbtso.errors import InputError, Problem
from cbtso.formats.plain import JSON_FORMAT, unguard
from cbtso.formats.records import LATEST, Faults, Place, Record, assemble
from cbtso.network import Network
from cbtso.timetable import COLUMNS, Timetable

EVENT_SHEET = "Events"
OFF_PATTERN = "off pattern"

_OPTIONAL = ("vehicle", "kind")
_OUR_FILE = "Give a timetable that `cbtso solve` wrote."
_TRIP_KEYS: dict[str, type] = {"id": str, "line": str, "direction": str, "calls": list}
_OPTIONAL_TRIP_KEYS = {"vehicle": str, "kind": str, "off_pattern": bool}
_CALL_KEYS = {"station": str, "arrival": int, "departure": int}
_JSON_TYPES = {str: "text", list: "a list", bool: "true or false", int: "whole seconds"}
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-F])_")  # how a workbook holds a control character

Row = Sequence[object]


def read_timetable(path: str | Path, network: Network) -> Timetable:
    """Raises InputError with every fault found. Broken rules are left to the audit."""
    file = str(path)
    reader = _READERS.get(Path(path).suffix.lower())
    if reader is None:
        raise InputError(Problem("is not a .csv, .xlsx or .json file", _OUR_FILE, file))
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        cause = f"cannot be read: {error.strerror}"
        raise InputError(Problem(cause, "Check the file's name and folder.", file)) from error
    faults = Faults(file)
    return assemble(reader(content, faults), network, faults)


def _decode(content: bytes, file: str) -> str:
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(Problem("is not UTF-8 text", "Save it as UTF-8.", file, line)) from error


def _columns(header: Row, place: Place, faults: Faults) -> dict[str, int]:
    """The position of each column. The workbook calls a trip a train."""
    names = [_text(cell).strip().lower() for cell in header]
    if "trip" not in names:
        names = ["trip" if name == "train" else name for name in names]
    fix = f"The first row must name the columns: {','.join(COLUMNS)}"
    if missing := [name for name in COLUMNS if name not in names and name not in _OPTIONAL]:
        faults.add(place, f"no column named {', '.join(missing)}", fix)
    if repeated := [name for name in COLUMNS if names.count(name) > 1]:
        faults.add(place, f"more than one column named {', '.join(repeated)}", "Keep one of each.")
    faults.raise_any()
    return {name: position for position, name in enumerate(names)}


def _text(cell: object) -> str:
    return "" if cell is None else str(cell)


def _record(
    place: Place, row: Row, columns: dict[str, int], unescape: Callable[[str], str]
) -> Record:
    cells = {name: row[position] for name, position in columns.items() if position < len(row)}
    return Record(
        place,
        trip=unescape(_text(cells.get("trip"))),
        line=unescape(_text(cells.get("line"))),
        direction=unescape(_text(cells.get("direction"))),
        vehicle=unescape(_text(cells.get("vehicle"))),
        station=unescape(_text(cells.get("station"))),
        arrival=cells.get("arrival"),
        departure=cells.get("departure"),
        kind=_text(cells.get("kind")) or "service",
        off_pattern=cells.get("pattern") == OFF_PATTERN,
    )


def _csv_records(content: bytes, faults: Faults) -> Iterator[Record]:
    rows = csv.reader(io.StringIO(_decode(content, faults.file), newline=""), strict=True)
    try:
        header = next(rows, [])
        columns = _columns(header, Place(1), faults)
        for row in filter(any, rows):
            place = Place(rows.line_num)
            if len(row) == len(header):
                yield _record(place, row, columns, unguard)
            else:
                cause = f"the row has {len(row)} fields and the header {len(header)}"
                faults.add(place, cause, "Fill every column, and quote text that holds a comma.")
    except csv.Error as error:
        faults.add(Place(rows.line_num), f"is not valid CSV: {error}", "Check the quotation marks.")


def _workbook_records(content: bytes, faults: Faults) -> Iterator[Record]:
    header, *rows = _event_rows(content, faults.file) or [()]
    sheet = f"sheet {EVENT_SHEET}"
    columns = _columns(header, Place(1, sheet), faults)
    numbered = [(n, row) for n, row in enumerate(rows, 2) if any(cell is not None for cell in row)]
    if "event" in columns:  # the list may have been sorted since; its numbers keep the order
        events = {n: row[columns["event"]] for n, row in numbered if columns["event"] < len(row)}
        if all(isinstance(events.get(n), int | float) for n, _ in numbered):
            numbered.sort(key=lambda pair: events[pair[0]])
    for number, row in numbered:
        yield _record(Place(number, sheet), row, columns, _restore_controls)


def _restore_controls(text: str) -> str:
    return _ESCAPED_CONTROL.sub(lambda match: chr(int(match[1], 16)), text)


def _event_rows(content: bytes, file: str) -> list[tuple[Any, ...]]:
    import openpyxl  # slow to load, and the other formats never need it

    try:
        with warnings.catch_warnings(action="ignore"):  # about features that it does not keep
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            if EVENT_SHEET in book:
                return list(book[EVENT_SHEET].iter_rows(values_only=True))
    except Exception as error:  # a damaged file fails in zipfile, the XML parser or openpyxl
        fix = "Save it again as an Excel workbook (.xlsx), without a password."
        raise InputError(Problem("is not a readable workbook", fix, file)) from error
    raise InputError(Problem(f"has no sheet named {EVENT_SHEET}", _OUR_FILE, file))


def _json_records(content: bytes, faults: Faults) -> Iterator[Record]:
    seen = set()
    for position, trip in enumerate(_json_trips(content, faults.file)):
        place = Place(path=f"trips[{position}]")
        if not _has_keys(trip, _TRIP_KEYS, _OPTIONAL_TRIP_KEYS, place, faults):
            continue
        if trip["id"] in seen:
            faults.add(place, f"two trips have the id {trip['id']!r}", "Give each its own.")
            continue
        seen.add(trip["id"])
        if not trip["calls"]:
            faults.add(place, f"trip {trip['id']} has no calls", "List them, or remove the trip.")
        yield from _json_calls(trip, place, faults)


def _json_calls(trip: dict[str, Any], trip_place: Place, faults: Faults) -> Iterator[Record]:
    for position, call in enumerate(trip["calls"]):
        place = Place(path=f"{trip_place.path}.calls[{position}]")
        if not _has_keys(call, _CALL_KEYS, {}, place, faults):
            continue
        if not all(0 <= call[key] < LATEST for key in ("arrival", "departure")):
            faults.add(place, "a time is outside the service day", "Count seconds from midnight.")
            continue
        yield Record(
            place,
            trip=trip["id"],
            line=trip["line"],
            direction=trip["direction"],
            vehicle=trip.get("vehicle") or "",
            station=call["station"],
            arrival=timedelta(seconds=call["arrival"]),
            departure=timedelta(seconds=call["departure"]),
            kind=trip.get("kind") or "service",
            off_pattern=bool(trip.get("off_pattern")),
        )


def _json_trips(content: bytes, file: str) -> list[Any]:
    try:
        document = json.loads(_decode(content, file))
    except json.JSONDecodeError as error:
        cause = f"is not valid JSON: {error.msg}"
        raise InputError(Problem(cause, _OUR_FILE, file, error.lineno)) from error
    except (RecursionError, ValueError) as error:
        cause = "is nested too deeply or holds too long a number"
        raise InputError(Problem(cause, _OUR_FILE, file)) from error
    if not isinstance(document, dict) or not isinstance(trips := document.get("trips"), list):
        fix = "Give timetable.json from the output folder, not what --json prints."
        raise InputError(Problem("has no list of trips", fix, file))
    if document.get("format") != JSON_FORMAT:
        cause = f"is {document.get('format')!r}, and this version reads format {JSON_FORMAT}"
        raise InputError(Problem(cause, _OUR_FILE, file, path="format"))
    return trips


def _has_keys(
    item: object, required: dict[str, type], optional: dict[str, type], place: Place, faults: Faults
) -> bool:
    fix = f"It needs the keys {', '.join(required)}."
    if not isinstance(item, dict):
        faults.add(place, "is not an object", fix)
        return False
    expected = required | {key: kind for key, kind in optional.items() if item.get(key) is not None}
    wrong = [key for key, kind in expected.items() if type(item.get(key)) is not kind]
    for key in wrong:
        if key in item:
            faults.add(place, f"{key} is {item[key]!r}", f"Give {_JSON_TYPES[expected[key]]}.")
        else:
            faults.add(place, f"{key} is missing", fix)
    return not wrong


_READERS = {".csv": _csv_records, ".xlsx": _workbook_records, ".json": _json_records}
