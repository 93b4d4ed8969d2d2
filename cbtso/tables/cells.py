"""Sheets and their cells."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal

from cbtso.core.clock import hms

Cell = str | bool | int | float | time | timedelta | date
"""Empty is "". A CSV holds only text. A time from 24:00 on is a `timedelta` or a `datetime`."""

_FORMULA = re.compile(r"'*[=+\-@\t\r]")

_FAILED_FORMULA = re.compile(r"#(N/A|NAME\?|GETTING_DATA|[A-Z/0]+!)|Err:\d{3}|#{3,}")


@dataclass(frozen=True)
class Sheet:
    """`rows[0][0]` is A1. Empty rows are kept, and rows may differ in length."""

    name: str
    rows: Sequence[Sequence[Cell]]
    file: str = ""
    delimiter: str | None = None  # None in a workbook


def cell_text(cell: Cell) -> str:
    """A cell as text without outer spaces: 7.0 is `7`, and a time is `HH:MM:SS`."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell.strip())
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return f"{Decimal(f'{cell:.15g}'):f}"  # the digits that a spreadsheet keeps
    if isinstance(cell, time):
        cell = timedelta(0, cell.second, cell.microsecond, minutes=cell.minute, hours=cell.hour)
    if isinstance(cell, timedelta):
        seconds = round(cell.total_seconds())
        return f"-{hms(-seconds)}" if seconds < 0 else hms(seconds)
    return str(cell)


def cell_name(row: int, column: int) -> str:
    """A cell's name, such as `D2`. Its row and column count from 1."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


def is_failure(text: str) -> bool:
    """Whether this is what a spreadsheet shows in place of a value, such as `#REF!`."""
    return bool(_FAILED_FORMULA.fullmatch(text))


def guarded(text: str) -> str:
    """Text for a CSV, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """The reverse of `guarded`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
