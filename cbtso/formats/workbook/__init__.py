"""The workbook that a planner prints and hands out."""

from cbtso.formats.edition import Edition
from cbtso.formats.workbook.book import Book
from cbtso.formats.workbook.grids import add_grids, add_patterns
from cbtso.formats.workbook.lists import add_connections, add_departures, add_duties, add_events
from cbtso.formats.workbook.summary import write_summary
from cbtso.measures import connections


def to_workbook(edition: Edition) -> bytes:
    day = f", {edition.date.isoformat()}" if edition.date else ""
    book = Book(f"{edition.network.name}{day}", edition.network.provenance.digest[:12])
    changes = list(connections(edition.network, edition.timetable))
    summary = book.add_sheet("Summary")
    add_grids(book, edition)
    add_patterns(book, edition)
    add_departures(book, edition)
    add_duties(book, edition)
    add_connections(book, edition, changes)
    add_events(book, edition)
    write_summary(summary, edition, changes)  # last, as it lists the other sheets
    return book.close()
