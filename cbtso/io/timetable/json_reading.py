"""The calls in a timetable.json."""

import json
import re
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from cbtso.core.errors import InputError, Problem
from cbtso.io.timetable.plain import JSON_FORMAT
from cbtso.io.timetable.records import Faults, Record, RowLocation
from cbtso.io.timetable.times import LATEST

_OUR_FILE = "Give a timetable that `cbtso solve` wrote."
_TRIP_KEYS: dict[str, type] = {"id": str, "line": str, "direction": str, "calls": list}
_OPTIONAL_TRIP_KEYS = {"vehicle": str, "kind": str, "off_pattern": bool}
_CALL_KEYS = {"station": str, "arrival": int, "departure": int}
_JSON_TYPES = {str: "text", list: "a list", bool: "true or false", int: "whole seconds"}
_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")


def json_records(text: str, faults: Faults) -> Iterator[Record]:
    seen = set()
    for position, trip in enumerate(_json_trips(text, faults.file)):
        place = RowLocation(path=f"trips[{position}]")
        if not _has_keys(trip, _TRIP_KEYS, _OPTIONAL_TRIP_KEYS, place, faults):
            continue
        if trip["id"] in seen:
            faults.add(place, f"two trips have the id {trip['id']!r}", "Give each its own.")
            continue
        seen.add(trip["id"])
        if not trip["calls"]:
            faults.add(place, f"trip {trip['id']} has no calls", "List them, or remove the trip.")
        yield from _json_calls(trip, place, faults)


def _json_calls(trip: dict[str, Any], trip_place: RowLocation, faults: Faults) -> Iterator[Record]:
    for position, call in enumerate(trip["calls"]):
        place = RowLocation(path=f"{trip_place.path}.calls[{position}]")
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
            track="" if call.get("track") is None else json.dumps(call["track"]),
        )


def _json_trips(text: str, file: str) -> list[Any]:
    try:
        document = json.loads(text)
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
    item: object,
    required: dict[str, type],
    optional: dict[str, type],
    place: RowLocation,
    faults: Faults,
) -> bool:
    fix = f"It needs the keys {', '.join(required)}."
    if not isinstance(item, dict):
        faults.add(place, "is not an object", fix)
        return False
    expected = required | {key: kind for key, kind in optional.items() if item.get(key) is not None}
    wrong = [key for key, kind in expected.items() if type(item.get(key)) is not kind]
    for key in expected:
        if expected[key] is str and key not in wrong and _HALF_A_CHARACTER.search(item[key]):
            faults.add(place, f"{key} is not valid Unicode", "Type it again.")
    for key in wrong:
        if key in item:
            faults.add(place, f"{key} is {item[key]!r}", f"Give {_JSON_TYPES[expected[key]]}.")
        else:
            faults.add(place, f"{key} is missing", fix)
    return not wrong
