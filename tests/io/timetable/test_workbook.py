import datetime
import io
from dataclasses import replace

import openpyxl
import pytest

from cbtso.core.errors import InputError
from cbtso.io.selection import ExportSelection
from cbtso.io.workbook import to_workbook
from cbtso.io.workbook.book import Book
from tests.io.timetable.days import fastest_day


def at(hours, minutes, seconds=0):
    return datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)


def opened(network, **options):
    content = to_workbook(ExportSelection(network, fastest_day(network), **options))
    return openpyxl.load_workbook(io.BytesIO(content))


def rows(sheet):
    """Without the empty cells."""
    return [tuple(value for value in row if value is not None) for row in sheet.values]


@pytest.fixture(scope="module")
def book(folder):
    return openpyxl.load_workbook(folder / "timetable.xlsx")


def test_every_table_is_frozen_and_repeats_its_titles(book):
    assert book.sheetnames == [
        *("Summary", "R Up", "R Down", "L East", "L West"),
        *("Patterns", "Departures", "Duties", "Connections", "Events", "Checksums"),
    ]
    for sheet in book.worksheets[1:]:
        assert sheet.freeze_panes and sheet.print_title_rows, sheet.title
    assert book["R Up"].print_title_cols == "$A:$C"
    assert book["Events"].auto_filter.ref == "A1:K27"


def test_grid_names_its_trips_and_marks_them_in_words(book):
    assert rows(book["R Down"])[1:] == [
        ("Line", "R"),
        ("Direction", "Down"),
        ("Train", "R-002", "R-004", "R-006"),
        ("Vehicle", "R-V01", "R-V02", "R-V01"),
        ("Kind", "service", "service", "empty"),
        ("Pattern", "off pattern"),
        ("Cedar", "C", "dep", at(23, 15, 30), at(23, 45, 30), at(24, 15, 30)),
        ("Birch", "B", "arr", at(23, 20, 30), at(23, 50, 30), at(24, 20, 30)),
        ("B", "dep", at(23, 21), at(23, 51), at(24, 21)),
        ("Alder", "A", "arr", at(23, 26), at(23, 56), at(24, 26)),
    ]
    assert book["R Down"]["F7"].value == "off pattern"
    assert book["R Down"]["F11"].number_format == "[hh]:mm:ss"


def test_summary_says_what_was_solved(edited):
    network = edited({"lines.R.fleet": "9"})
    summary = rows(opened(network, date=datetime.date(2027, 3, 1))["Summary"])
    assert ("Service day", datetime.datetime(2027, 3, 1)) in summary
    assert ("Content hash (SHA-256)", network.provenance.digest) in summary
    assert ("Changed with --set", "lines.R.fleet=9") in summary
    assert ("Status", "feasible") in summary
    assert ("Travel time", at(1, 19), 4740) in summary
    assert ("Vehicles", 3) in summary
    assert ("Birch (1min to 5min)", "R Up", "L East", 1, 1, *[at(0, 3)] * 3) in summary


def test_patterns_give_each_bands_trains(book):
    assert rows(book["Patterns"])[3:9] == [
        ("23:00–24:00  Red, Up",),
        ("Repeats every 30min; proven optimal",),
        ("Station", "Id", "Arrival", "Departure"),
        ("Alder", "A", at(23, 0)),
        ("Birch", "B", at(23, 5), at(23, 5, 30)),
        ("Cedar", "C", at(23, 10, 30)),
    ]


def test_departures_leave_out_empty_runs_and_trips_that_end(book):
    assert [row for row in rows(book["Departures"]) if row[1] == "C"] == [
        ("Cedar", "C", "R", "Down", 23, at(23, 15, 30), at(23, 45, 30))
    ]


def test_a_passed_station_has_no_departures(edited):
    book = opened(edited({"lines.R.skip": "[B]", "transfers": "[]"}))
    assert {row[2] for row in rows(book["Departures"]) if row[1] == "B"} == {"L"}
    assert book["R Up"]["A9"].value == "Birch (pass)"
    assert "Connections" not in book


def test_connections_show_waits_and_misses(book):
    assert rows(book["Connections"])[1:] == [
        ("Birch", "R Up", "R-001", at(23, 5), "L East", "L-001", at(23, 8), at(0, 3), "made"),
        ("Birch", "R Up", "R-003", at(23, 35), "L East", "missed"),
    ]


def test_a_selection_keeps_the_layovers_of_the_whole_duty(network):
    book = opened(network, directions=("Down",))
    assert book.sheetnames[:-1] == [
        "Summary",
        "R Down",
        "Patterns",
        "Departures",
        "Duties",
        "Events",
    ]
    assert rows(book["Duties"])[1] == (
        *("R-V01", "R-002", "R", "Down", "Cedar", at(23, 15, 30), "Alder", at(23, 26)),
        *(at(0, 34), "service"),
    )


@pytest.mark.parametrize("name", ["=1+1", "{=A1}", "<r>&</r>", "https://example.org", "1e3"])
def test_names_stay_text(network, name):
    stations = {**network.stations, "A": replace(network.stations["A"], name=name)}
    book = opened(replace(network, name=name, stations=stations))
    for cell in (book["Summary"]["A1"], book["R Up"]["A8"], book["Events"]["G2"]):
        assert (cell.value, cell.data_type, cell.hyperlink) == (name, "s", None)


def test_sheet_names_are_made_legal_and_distinct():
    book = Book("R&D \x07" * 99, "")
    wanted = ["a/b:[c]?", "x" * 40, "X" * 40, "'it's'", "history", "\x01", "🚆" * 20]
    for name in wanted:
        book.add_sheet(name)
    assert openpyxl.load_workbook(io.BytesIO(book.close())).sheetnames == [
        *("a-b--c--", "x" * 31, "X" * 27 + " (2)", "it's", "history (2)", "Sheet", "🚆" * 15)
    ]


def test_a_sheet_too_large_for_excel_is_refused_not_cut():
    with pytest.raises(InputError, match="more rows or columns than Excel has"):
        Book("", "").add_sheet("Wide").put(0, 16384, 1)
