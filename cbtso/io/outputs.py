"""Write a solved day to its output folder."""

import datetime
import os
from collections.abc import Sequence
from pathlib import Path

from cbtso.core.network import Network
from cbtso.core.results import Result
from cbtso.io.atomic import check_writable, write_files
from cbtso.io.report import render
from cbtso.io.selection import ExportSelection, check_selection
from cbtso.io.timetable.plain import to_csv, to_json

__all__ = ["check_outputs", "check_selection", "existing_outputs", "write_outputs"]

FILES = ("timetable.csv", "timetable.xlsx", "timetable.json", "report.html")
CSV, WORKBOOK, JSON, REPORT = FILES


def write_outputs(
    network: Network,
    result: Result,
    folder: Path,
    *,
    date: datetime.date | None = None,
    lines: Sequence[str] = (),
    directions: Sequence[str] = (),
) -> list[Path]:
    """Write the CSV, workbook, JSON and report: all of them, or none and raise InputError."""
    from cbtso.io.workbook import to_workbook  # audits never need its library

    check_selection(network, lines, directions)
    selection = ExportSelection(network, result, date, tuple(lines), tuple(directions))
    report = render(network, result, date=date, lines=lines, directions=directions)
    contents = {
        folder / CSV: to_csv(selection.trips, network.format),
        folder / WORKBOOK: to_workbook(selection),
        folder / JSON: to_json(selection),
        folder / REPORT: report.encode(),
    }
    write_files(contents)
    return list(contents)


def check_outputs(folder: Path) -> None:
    """Raise InputError now if `write_outputs` is bound to fail, so that no solve is wasted."""
    check_writable(folder / name for name in FILES)


def existing_outputs(folder: Path) -> list[Path]:
    """The files that an earlier run left in `folder`."""
    # Unlike Path.is_file, this never raises for a folder that may not be read.
    return [folder / name for name in FILES if os.path.isfile(folder / name)]  # noqa: PTH113
