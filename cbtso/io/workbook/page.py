"""An XlsxWriter worksheet with a short path for plain text and numbers.

A day has hundreds of thousands of cells, and XlsxWriter's time goes into per-cell generality.
This reaches into the library, so a test compares its files with the stock worksheet's.
"""

from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import CellNumberTuple, CellStringTuple, Worksheet


class Page(Worksheet):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self._texts: dict[tuple[str, Any], Any] = {}  # a few texts fill most cells

    def write_plain(self, row: int, column: int, value: str | float, look: Any) -> int:
        """Like `write_string` or `write_number`: -1 if the cell lies beyond the sheet."""
        if self._check_dimensions(row, column):
            return -1
        if not isinstance(value, str):
            self.table[row][column] = CellNumberTuple(value, look)
        elif cell := self._texts.get((value, look)):
            self.table[row][column] = cell
            self.str_table.count += 1
        else:
            self.write_string(row, column, value, look)
            self._texts[value, look] = self.table[row][column]
        return 0

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        if type(cell) is CellStringTuple and cell.format:
            content = f' t="s"><v>{cell.string}'  # its place among the shared strings
        elif type(cell) is CellNumberTuple and cell.format:
            content = f"><v>{cell.number:.16G}"
        else:
            super()._write_cell(row, column, cell)
            return
        place, style = xl_rowcol_to_cell_fast(row, column), cell.format._get_xf_index()
        self.fh.write(f'<c r="{place}" s="{style}"{content}</v></c>')

    def _calculate_spans(self) -> None:
        """A row's `spans` is an optional hint, which costs a pass over every cell."""
