"""A CSV file or a workbook as sheets."""

import csv
import io
import re
from collections import Counter
from os import PathLike
from pathlib import Path

from cbtso.core import limits
from cbtso.core.errors import InputError, Problem
from cbtso.tables.cells import Sheet, unguarded
from cbtso.tables.text import decoded, read_bytes
from cbtso.tables.workbook import workbook_sheets

_DELIMITERS = "\t;|,"  # of equals the first wins, as a comma may be a decimal one
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_sheets(path: str | PathLike[str]) -> list[Sheet]:
    """Every sheet of a workbook, or the one of a CSV file. The content decides, not the name."""
    data, file = read_bytes(path), str(path)
    if data.startswith(b"PK\x03\x04"):
        return workbook_sheets(data, file)
    if data.startswith(_OLD_OFFICE):
        cause = "this workbook has a password, or is in the old .xls format"
        raise InputError(Problem(cause, "Save it as .xlsx without a password.", file))
    return [_csv_sheet(decoded(data, file), file)]


def _csv_sheet(text: str, file: str) -> Sheet:
    declared = re.match(r'"?sep=([^"\n])"?[,;\t ]*$', text, re.IGNORECASE | re.MULTILINE)
    delimiter = declared[1] if declared else _delimiter(text)
    if text.count(delimiter) + text.count("\n") > limits.CELLS:
        cause = f"the file has more than {limits.CELLS:,} cells"
        raise InputError(Problem(cause, "Check that it is the right file.", file))
    text = text[declared.end() :] if declared else text
    text = re.sub(f'" +(?={re.escape(delimiter)}|\n)', '"', text)  # padding after a closing quote
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True
    )
    rows: list[list[str]] = []
    try:
        for row in reader:
            rows.append(row)
            rows.extend([] for _ in range(reader.line_num - len(rows)))  # keep rows on their lines
    except csv.Error as error:
        fix = 'Close every quote, and write a quote inside quotes as "".'
        raise InputError(
            Problem(f"this is not valid CSV: {error}", fix, file, len(rows) + 1)
        ) from None
    if "'" in text:
        rows = [[unguarded(cell) for cell in row] for row in rows]
    return Sheet(Path(file).stem, rows, file, delimiter)


def _delimiter(text: str) -> str:
    """The mark that most lines hold equally often."""
    lines = re.sub(r'"[^"]*"', "", text[:20_000]).split("\n")

    def agreement(mark: str) -> int:
        counts = Counter(line.count(mark) for line in lines if mark in line)
        return counts.total() + max(counts.values(), default=0)

    best = max(_DELIMITERS, key=agreement)
    return best if agreement(best) else ","
