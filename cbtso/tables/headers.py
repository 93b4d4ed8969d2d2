"""Finding a table in a sheet by its header."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cbtso.core.errors import InputError, Problem
from cbtso.tables.cells import Cell, Sheet, cell_text

HEADER_WITHIN = 50  # rows that hold something

_WITH_UNIT = re.compile(
    r"(.+?)\s*[(\[]\s*(?:in )?(.*?)\s*[)\]]"
    r"|(.+?)(?: in |[ _,/]+)(km/h|m/s|mph|km|m|s|sec|seconds|min|minutes|h|%|metres|meters)"
)


class TableColumn(NamedTuple):
    position: int  # from 0, in the sheet
    heading: str  # as typed
    unit: str = ""  # in lower case: `km` from `Length (KM)`


class Row(NamedTuple):
    number: int  # from 1, as the spreadsheet or the editor shows it
    cells: Sequence[Cell]  # the sheet's whole row, at least as long as the header


@dataclass(frozen=True)
class SheetTable:
    sheet: Sheet
    header: int  # the header's row number
    columns: Mapping[str, TableColumn]  # the known columns that are present, by their known name
    others: Sequence[TableColumn]  # every other column that has a heading
    rows: Sequence[Row]  # below the header, without the empty ones and repeats of the header

    def cell(self, row: Row, name: str) -> Cell:
        """Empty if the table has no such column."""
        return row.cells[self.columns[name].position] if name in self.columns else ""

    def text(self, row: Row, name: str) -> str:
        return cell_text(self.cell(row, name))


def find_table(sheet: Sheet, known_columns: Iterable[str] | Mapping[str, str]) -> SheetTable:
    """The table under the first row that names the most known columns.

    A mapping takes each accepted heading to its column's name. With no such row the table has no
    columns and no rows. A column given twice raises `InputError`.
    """
    names = known_columns if isinstance(known_columns, Mapping) else {n: n for n in known_columns}
    known = {_folded(heading): name for heading, name in names.items()}
    filled = [Row(n, cells) for n, cells in enumerate(sheet.rows, 1) if _holds_something(cells)]

    def matches(row: Row) -> int:
        return len({name for name, _ in _headings(row, known) if name})

    header = max(filled[:HEADER_WITHIN], key=matches, default=None)
    if header is None or not matches(header):
        return SheetTable(sheet, 0, {}, (), ())
    columns: dict[str, TableColumn] = {}
    others = []
    for name, column in _headings(header, known):
        if name is None:
            others.append(column)
        elif columns.setdefault(name, column) is not column:
            cause = f"the columns '{columns[name].heading}' and '{column.heading}' both give {name}"
            raise InputError(Problem(cause, "Keep one of the two.", sheet.file, header.number))
    width = len(header.cells)
    rows = [
        row if len(row.cells) >= width else Row(row.number, [*row.cells, *[""] * width][:width])
        for row in filled
        if row.number > header.number and row.cells != header.cells
    ]
    return SheetTable(sheet, header.number, columns, others, rows)


def _holds_something(cells: Sequence[Cell]) -> bool:
    return any(not isinstance(cell, str) or cell.strip() for cell in cells)


def _headings(row: Row, known: Mapping[str, str]) -> Iterable[tuple[str | None, TableColumn]]:
    for position, cell in enumerate(row.cells):
        if not (heading := " ".join(cell_text(cell).split())):
            continue
        name, unit = known.get(_folded(heading)), ""
        if name is None and (match := _WITH_UNIT.fullmatch(_plain(heading[:100]))):
            name, unit = known.get(_folded(match[1] or match[3])), match[2] or match[4] or ""
        yield name, TableColumn(position, heading, unit)


def _folded(heading: str) -> str:
    return re.sub(r"[\s_\-.:*\u200b\ufeff]", "", _plain(heading))


def _plain(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading).casefold()
