"""Read stations, sections and demand from a CSV file or a workbook into the tree of the YAML.

A cell that a spreadsheet may have changed, such as an id turned into a date, is refused.
"""

import re
from collections.abc import Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Location
from cbtso.instance import schema
from cbtso.instance.files import Folder
from cbtso.instance.hints import suggestion
from cbtso.instance.misread import garbled
from cbtso.instance.tree import Node
from cbtso.instance.values import BadValue
from cbtso.instance.yaml_path import IDENTIFYING_KEYS, YamlPath
from cbtso.tables import (
    Cell,
    Row,
    SheetTable,
    cell_name,
    cell_text,
    find_table,
    is_failure,
    read_sheets,
)

LISTINGS: dict[str, type[schema.Keys]] = {
    "stations": schema.StationKeys,
    "sections": schema.SectionKeys,
    "demand": schema.DemandKeys,
}

_NEEDED = {**IDENTIFYING_KEYS, "demand": ("line", "direction", "station")}
_SYNONYMS = {"latitude": "lat", "longitude": "lon"}
_REMARKS = ("#", "note", "comment", "remark")

AS_TEXT = "Format the column as Text, and type the value again."

Spelt = str | dict[str, str] | list[str] | list[dict[str, str]]

_IDS = ("id", "from", "to", "line", "direction", "station")
_DEGREES = ("lat", "lon")
_COUNTS = ("tracks", "stabling", "boarding", "alighting")
_UNITLESS = (*_DEGREES, *_COUNTS, "depot", "block", "remove", "signalling")
_SHARES = ("stretch", "supplement")
_ZONE = re.compile(
    r"(?P<length>.+?) at (?P<speed>.+?)(?: after (?P<after>.+)| before (?P<before>.+))?"
)
_BARE_NUMBER = re.compile(r"[-+]?[\d.,]+")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_GROUPED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"


def with_tables(tree: Node, folder: Folder) -> Node:
    """The tree with each table's name replaced by its rows."""
    entries, problems = dict(tree.entries), list[Problem]()
    for collection in LISTINGS:
        if (name := tree.text(collection)) is None:
            continue
        key = (folder.path, name, collection)
        try:
            if key not in folder.tables:
                file = folder.find(YamlPath(tree)[collection])
                stat = file.stat()
                version = (stat.st_ino, stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size)
                folder.tables[key] = _items(file, collection, version)
            entries[collection] = Node(folder.tables[key], entries[collection].location)
        except InputError as error:
            problems.extend(error.problems)
    if problems:
        raise InputError(dict.fromkeys(problems))
    return Node(entries, tree.location)


@lru_cache(maxsize=16)  # a what-if study reloads one instance many times
def _items(file: Path, collection: str, _version: tuple[int, ...]) -> list[Node]:
    keys = [field.alias or name for name, field in LISTINGS[collection].model_fields.items()]
    table = _table(file, collection, keys)
    problems = [*_unknown_columns(table, keys), *_stray_cells(table)]
    items = [_item(table, row, problems) for row in table.rows]
    if problems:
        raise InputError(problems)
    return [item for item in items if item.entries]


def _table(file: Path, collection: str, keys: list[str]) -> SheetTable:
    """The sheet named after the collection, or else the only one that has its columns."""
    sheets, needed = read_sheets(file), _NEEDED[collection]
    named = [sheet for sheet in sheets if sheet.name.strip().lower() == collection]
    headings = {key: key for key in keys} | {k: v for k, v in _SYNONYMS.items() if v in keys}
    tables = [find_table(sheet, headings) for sheet in named or sheets]
    fitting = [table for table in tables if all(key in table.columns for key in needed)]
    if not fitting:
        cause = f"found no header row with {' and '.join(map(repr, needed))}"
        fix = f"Head the columns with the keys of {collection}: {', '.join(keys)}."
        raise InputError(Problem(cause, fix, str(file)))
    if len(fitting) > 1:
        names = " and ".join(f"'{table.sheet.name}'" for table in fitting)
        cause = f"the sheets {names} could each be the {collection}"
        raise InputError(Problem(cause, f"Name the right one '{collection}'.", str(file)))
    return fitting[0]


def _unknown_columns(table: SheetTable, keys: list[str]) -> Iterator[Problem]:
    for column in table.others:
        if is_failure(column.heading):
            error = _no_result(table.header, column.position, column.heading)
            yield Problem(error.cause, error.fix, table.sheet.file, table.header)
        elif not column.heading.lower().startswith(_REMARKS):
            fix = suggestion(column.heading, keys, f"The columns are {', '.join(keys)}.")
            fix += " A heading that starts with # is ignored."
            yield Problem(f"unknown column '{column.heading}'", fix, table.sheet.file, table.header)


def _stray_cells(table: SheetTable) -> Iterator[Problem]:
    headed = {column.position for column in (*table.columns.values(), *table.others)}
    fix = "Give the column a heading."
    if table.sheet.delimiter == ",":
        fix += " If a comma belongs to a name or a number, put that in quotes."
    for row in table.rows:
        texts = (cell_text(cell) for n, cell in enumerate(row.cells) if n not in headed)
        if stray := next(filter(None, texts), None):
            yield Problem(f"'{stray}' is under no heading", fix, table.sheet.file, row.number)


def _item(table: SheetTable, row: Row, problems: list[Problem]) -> Node:
    place, entries = Location(table.sheet.file, row.number), {}
    for key, column in table.columns.items():
        if not table.text(row, key):
            continue
        try:
            value = spelt(table, row, key)
        except BadValue as error:
            problems.append(Problem(error.cause, error.fix, *place, column.heading))
        else:
            entries[key] = _node(value, place)
    return Node(entries, place)


def _node(value: Spelt, place: Location) -> Node:
    if isinstance(value, str):
        return Node(value, place)
    if isinstance(value, dict):
        return Node({key: Node(text, place) for key, text in value.items()}, place)
    return Node([_node(each, place) for each in value], place)


def spelt(table: SheetTable, row: Row, key: str) -> Spelt:
    """Return a cell as an instance file would spell it. Raises `BadValue` if it is doubtful."""
    cell, text = table.cell(row, key), " ".join(table.text(row, key).split())
    if is_failure(text):
        raise _no_result(row.number, table.columns[key].position, text)
    if isinstance(cell, date):
        raise BadValue(f"the spreadsheet has turned this into the date {text}", AS_TEXT)
    if key in (*_IDS, "name", "local_name"):
        return _name(cell, text, is_id=key in _IDS)
    if isinstance(cell, time | timedelta):
        return _time(table, key, text)
    if key == "slow_zones":
        return [_zone(part.strip()) for part in text.split(";") if part.strip()]
    if key == "turnaround":
        parts = re.split(r"\s*(?:[;–-]|, | to |(?<=[a-z]),)\s*", text.strip("[]"))
        return [_amount(table, key, cell, part) for part in parts]
    return _amount(table, key, cell, text)


def _no_result(row: int, position: int, text: str) -> BadValue:
    cause = f"cell {cell_name(row, position + 1)}'s formula has no result: {text}"
    return BadValue(cause, "Mend or calculate it in the spreadsheet, and save again.")


def respelt(typed: str, other: str) -> bool:
    """Whether a spreadsheet would turn the id `typed` into `other`: 007 to 7, or MAR1 to 1-Mar."""
    try:
        return float(typed) == float(other.replace(",", "."))
    except ValueError:
        looks_like_date = re.fullmatch(rf"\d+[-/.]\d+|({_MONTHS})\D*\d+", typed, re.IGNORECASE)
        is_date = re.fullmatch(
            rf"\d+-({_MONTHS})|({_MONTHS})-\d+|\d+([-/.]\d+){{2}}", other.lower()
        )
        return bool(looks_like_date and is_date)


def _zone(text: str) -> dict[str, str]:
    if not (match := _ZONE.fullmatch(text.lower())):
        fix = "Write zones such as: 30m at 20km/h; 150m at 35km/h after 400m."
        raise BadValue(f"'{text}' is not a slow zone", fix)
    return {key: value for key, value in match.groupdict().items() if value}


def _name(cell: Cell, text: str, is_id: bool) -> str:
    if garbled(text):
        cause = f"'{text}' lost its letters when the file was saved in another encoding"
        raise BadValue(cause, "Save the original as xlsx or as CSV UTF-8.")
    if is_id and isinstance(cell, time | timedelta):
        raise BadValue(f"the spreadsheet has turned this id into the time {text}", AS_TEXT)
    if is_id and text.lower() in ("total", "sum", "grand total"):
        raise BadValue(f"'{text}' looks like a row of totals", "Delete the row, or use another id.")
    inexact = isinstance(cell, float) and not re.fullmatch(r"\d{1,15}", text)
    if is_id and (inexact or re.fullmatch(r"\d([.,]\d+)?E\+\d\d", text)):
        raise BadValue(f"the spreadsheet has turned this id into the number {text}", AS_TEXT)
    return text


def _time(table: SheetTable, key: str, text: str) -> str:
    """Read a time cell.

    Excel takes a typed 1:30 for an hour and a half, so that reading is trusted only if the column
    also shows seconds.
    """
    hours, minutes, _ = text.split(":")
    if (int(hours) or int(minutes) >= 10) and not any(
        re.search(r":\d\d:(?!00)", table.text(row, key)) for row in table.rows
    ):
        cause = f"the time cell {text} could be hours and minutes, or minutes and seconds"
        raise BadValue(cause, "Write it with units, such as 1min 30s or 45min.")
    return text


def _amount(table: SheetTable, key: str, cell: Cell, text: str) -> str:
    unit = "" if key in _UNITLESS else table.columns[key].unit
    if not isinstance(cell, str) and key in _SHARES and 0 < float(cell) <= 1:  # type: ignore[arg-type]
        cause = f"the cell holds {text}, which could be {text}% or {float(text):.0%}"
        raise BadValue(cause, "Format the column as Text, and write a share such as 20%.")
    text = _GROUPED.sub("", text.replace("−", "-"))
    if re.fullmatch(r"-?\d([.,]\d+)?[Ee][-+]\d\d", text):
        return f"{Decimal(text.replace(',', '.')):f} {unit}".strip()
    if unit and _BARE_NUMBER.fullmatch(text):
        text = f"{text} {unit}"
    if isinstance(cell, str) and (match := _THOUSANDS.match(text)):
        # As thousands, these would be off the globe or a section of 1000 km.
        is_decimal = key in _DEGREES or text.lower().endswith("km")
        if not is_decimal and (match[1] == "," or table.sheet.delimiter != ","):
            whole, decimal = match[0].replace(match[1], ""), match[0].replace(",", ".")
            cause = f"'{match[0]}' could be {whole} or {decimal}"
            raise BadValue(cause, f"Write {whole}, or {decimal}0.")
    return (
        re.sub(r"(?<=\d),(?=\d)", ".", text) if text.count(",") == 1 and "." not in text else text
    )
