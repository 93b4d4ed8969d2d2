"""A table's cell as an instance file would spell it, unless a spreadsheet made it doubtful."""

import re
from datetime import date, time, timedelta
from decimal import Decimal

from cbtso.instance.values import BadValue
from cbtso.tables import Cell, Row, Table

AS_TEXT = "Format the column as Text, and type the value again."

Spelt = str | dict[str, str] | list[str] | list[dict[str, str]]

_IDS = ("id", "from", "to", "line", "direction", "station")
_DEGREES = ("lat", "lon")
_UNITLESS = (*_DEGREES, "tracks", "depot", "block", "remove", "signalling", "boarding", "alighting")
_SHARES = ("stretch", "supplement")
_ZONE = re.compile(
    r"(?P<length>.+?) at (?P<speed>.+?)(?: after (?P<after>.+)| before (?P<before>.+))?"
)
_FAILED_FORMULA = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)")
_BARE_NUMBER = re.compile(r"[-+]?[\d.,]+")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_GROUPED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"


def spelt(table: Table, row: Row, key: str) -> Spelt:
    cell, text = table.cell(row, key), " ".join(table.text(row, key).split())
    if _FAILED_FORMULA.fullmatch(text):
        fix = "Mend or calculate it in the spreadsheet, and save again."
        raise BadValue(f"the cell's formula has no result: {text}", fix)
    if isinstance(cell, date):
        raise BadValue(f"the spreadsheet has turned this into the date {text}", AS_TEXT)
    if key in (*_IDS, "name"):
        return _name(cell, text, is_id=key in _IDS)
    if isinstance(cell, time | timedelta):
        return _time(table, key, text)
    if key == "slow_zones":
        return [_zone(part.strip()) for part in text.split(";") if part.strip()]
    if key == "turnaround":
        parts = re.split(r"\s*(?:[;–-]|, | to |(?<=[a-z]),)\s*", text.strip("[]"))
        return [_amount(table, key, cell, part) for part in parts]
    return _amount(table, key, cell, text)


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
    if re.search(r"\?\?|\ufffd", text):
        cause = f"'{text}' lost its letters when the file was saved"
        raise BadValue(cause, "Save the original as xlsx or as CSV UTF-8.")
    if is_id and isinstance(cell, time | timedelta):
        raise BadValue(f"the spreadsheet has turned this id into the time {text}", AS_TEXT)
    if is_id and text.lower() in ("total", "sum", "grand total"):
        raise BadValue(f"'{text}' looks like a row of totals", "Delete the row, or use another id.")
    inexact = isinstance(cell, float) and not re.fullmatch(r"\d{1,15}", text)
    if is_id and (inexact or re.fullmatch(r"\d([.,]\d+)?E\+\d\d", text)):
        raise BadValue(f"the spreadsheet has turned this id into the number {text}", AS_TEXT)
    return text


def _time(table: Table, key: str, text: str) -> str:
    """Excel takes a typed 1:30 for an hour and a half. Seconds in the column show it was meant."""
    hours, minutes, _ = text.split(":")
    if (int(hours) or int(minutes) >= 10) and not any(
        re.search(r":\d\d:(?!00)", table.text(row, key)) for row in table.rows
    ):
        cause = f"the time cell {text} could be hours and minutes, or minutes and seconds"
        raise BadValue(cause, "Write it with units, such as 1min 30s or 45min.")
    return text


def _amount(table: Table, key: str, cell: Cell, text: str) -> str:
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
