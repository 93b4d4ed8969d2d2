"""Text files and tables as people save them. Nothing here knows of railways."""

from cbtso.tables.cells import Cell, Sheet, cell_name, cell_text, guarded, is_failure, unguarded
from cbtso.tables.headers import Row, SheetTable, TableColumn, find_table
from cbtso.tables.sheets import read_sheets
from cbtso.tables.text import read_text

__all__ = [
    "Cell",
    "Row",
    "Sheet",
    "SheetTable",
    "TableColumn",
    "cell_name",
    "cell_text",
    "find_table",
    "guarded",
    "is_failure",
    "read_sheets",
    "read_text",
    "unguarded",
]
