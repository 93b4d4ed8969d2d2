"""The first sheet: what was solved, how good the answer is, and where to find the rest."""

import textwrap
from collections.abc import Sequence
from itertools import repeat
from statistics import fmean

from cbtso.core import measures
from cbtso.core.clock import duration
from cbtso.core.measures import Connection
from cbtso.core.network import Transfer
from cbtso.io.selection import ExportSelection
from cbtso.io.workbook.book import CellTime, ColumnFormat, SheetWriter, Value
from cbtso.io.workbook.lists import service_name, shown_transfers
from cbtso.io.workbook.rows import OFF_ROUTE

WIDTHS = (30, 17, 17, 12, 12, 12, 12, 12)
LAST_COLUMN = len(WIDTHS) - 1
LINE_HEIGHT = 13.5

STATUS_MEANINGS = {
    "optimal": "Every rule holds, and it is proven that no timetable has a better {objective}.",
    "feasible": "Every rule holds. It is not proven that no timetable has a better {objective}.",
}
KEY = {
    "off pattern": "Shaded. The train leaves its band's pattern, near a change of service.",
    "empty": "In italics. The train carries no passengers.",
    "(pass)": "The line does not stop for passengers at this station.",
    "25:10:00": "Times run on past midnight: this is 01:10 on the next morning.",
}
UNPAIRED_KEY = {
    OFF_ROUTE: "Only empty trains pass this station at this point of their trip.",
    "track": "The platform track of the train, at the station in the rows above.",
}


def write_summary(
    sheet: SheetWriter, selection: ExportSelection, connections: Sequence[Connection]
) -> None:
    sheet.set_widths(WIDTHS)
    sheet.append_text(selection.network.name, "title")
    _write_instance(sheet, selection)
    _write_status(sheet, selection)
    _write_totals(sheet, selection)
    _write_lines(sheet, selection)
    _write_transfers(sheet, selection, connections)
    _write_contents(sheet)
    _heading(sheet, "Key")
    for mark, meaning in (KEY | UNPAIRED_KEY if selection.has_unpaired_lines else KEY).items():
        _fact(sheet, mark, meaning)


def _write_instance(sheet: SheetWriter, selection: ExportSelection) -> None:
    provenance = selection.network.provenance
    if selection.date:
        _fact(sheet, "Service day", "")
        sheet.page.write_datetime(sheet.row - 1, 1, selection.date, sheet.book.format("date left"))
    _fact(sheet, "Instance file", provenance.file)
    _fact(sheet, "Content hash (SHA-256)", provenance.digest)
    for path, value in provenance.overrides.items():
        _fact(sheet, "Changed with --set", f"{path}={value}")
    if selection.lines or selection.directions:
        shown = ", ".join((*selection.lines, *selection.directions))
        _fact(sheet, "Shown here", f"Only {shown}. The result is that of the whole network.")


def _write_status(sheet: SheetWriter, selection: ExportSelection) -> None:
    result = selection.result
    _heading(sheet, "Result")
    _fact(sheet, "Status", result.status, "bold")
    objective = next(iter(selection.network.objective), "travel_time").replace("_", " ")
    objective = objective.replace("vehicles", "vehicle count")
    _fact(sheet, "Meaning", STATUS_MEANINGS[result.status].format(objective=objective))
    if result.patterns:
        proven = sum(pattern.status == "optimal" for pattern in result.patterns)
        _fact(sheet, "Patterns", f"{proven} of {len(result.patterns)} proven optimal")
    if result.interrupted:
        _fact(sheet, "Interrupted", "The search was stopped; this is the best that it had found.")
    for note in selection.notes:
        _fact(sheet, "Note", note)
    for warning in selection.result.warnings:
        _fact(sheet, "Warning", warning)


def _write_totals(sheet: SheetWriter, selection: ExportSelection) -> None:
    network, result, day = selection.network, selection.result, selection.timetable
    _fact(sheet, "Trips", sum(trip.runs for trip in day.trips), "count left")
    if empty := measures.empty_trips(day):
        _fact(sheet, "Of these, empty", empty, "count left")
    _fact(sheet, "Vehicles", measures.total_vehicles(network, day), "count left")
    if (distance := measures.train_km(network, day)) is not None:
        _fact(sheet, "Train-km", distance, "km left")
        _fact(sheet, "Of these, run empty", measures.empty_km(network, day), "km left")
    if result.passenger_time:
        _fact(sheet, "Passenger-hours aboard", round(result.passenger_time / 3600), "count left")
    weighted = any(line.weight != 1 for line in network.lines.values())
    totals = {
        "Travel time, weighted" if weighted else "Travel time": result.travel_time,
        "Lower bound": result.lower_bound,
        "Sum of minimum times": measures.minimum_travel_time(network),
    }
    if selection.has_unpaired_lines:
        split = measures.travel_split(network, day)
        totals["Sum of minimum times"] = split.minimum
        totals |= {"Added by extra trips": split.extra_trips, "Added by waiting": split.waiting}
    for label, seconds in totals.items():
        if seconds is not None:
            values: list[Value] = [label, CellTime(round(seconds)), seconds]
            sheet.append(values, ["note", "span left", "seconds left"])
    if result.travel_time is not None and result.lower_bound:
        over = result.travel_time - result.lower_bound
        values = ["Over the bound", CellTime(round(over)), over, over / result.lower_bound]
        sheet.append(values, ["note", "span left", "seconds left", "share left"])


def _write_lines(sheet: SheetWriter, selection: ExportSelection) -> None:
    _heading(sheet, "Lines")
    titles = ("Line's vehicles", "Trips", "First leaves", "Last leaves", "Fastest", "Slowest")
    _header(sheet, ("Line", "Direction"), titles)
    for line, itinerary in selection.itineraries:
        own = selection.trips_on(line, itinerary)
        trips = [trip for trip in own if (trip.runs if line.paired else trip.carries_passengers)]
        values: list[Value] = [line.name, itinerary.name]
        values += [selection.result.vehicles.get(line.id), len(trips)]
        if trips:
            values += map(CellTime, (trips[0].departure, trips[-1].departure))
        whole = (trip for trip in trips if measures.stations_of(trip) == itinerary.stations)
        if journeys := [trip.arrival - trip.departure for trip in whole]:
            values += map(CellTime, (min(journeys), max(journeys)))
        styles = ("text wrap", "text wrap", "count", "count", "time", "time", "span", "span")
        sheet.append(values, (f"{style} ruled" for style in styles))
    if selection.has_unpaired_lines:
        note = "Empty trips to and from work are left out. Fastest and slowest: the whole route."
        sheet.append_text(note, "note")


def _write_transfers(
    sheet: SheetWriter, selection: ExportSelection, connections: Sequence[Connection]
) -> None:
    if not (transfers := shown_transfers(selection)):
        return
    _heading(sheet, "Transfer waits")
    _header(sheet, ("At", "From", "To"), ("Made", "Missed", "Shortest", "Mean", "Longest"))
    for transfer in transfers:
        own = [each for each in connections if each.transfer is transfer]
        waits = [each.wait for each in own if each.wait is not None]
        spread = (min(waits), round(fmean(waits)), max(waits)) if waits else ()
        values = [*_transfer_names(selection, transfer), len(waits), len(own) - len(waits)]
        styles = (*repeat("text wrap", 3), "count", "count", *repeat("span", 3))
        sheet.append([*values, *map(CellTime, spread)], (f"{style} ruled" for style in styles))


def _transfer_names(selection: ExportSelection, transfer: Transfer) -> list[Value]:
    allowed = f"{duration(transfer.min_wait)} to {duration(transfer.max_wait)}"
    ends = (service_name(selection.network, end) for end in (transfer.feeder, transfer.onward))
    return [f"{selection.transfer_place(transfer)} ({allowed})", *ends]


def _write_contents(sheet: SheetWriter) -> None:
    _heading(sheet, "Sheets")
    for other in sheet.book.sheets[1:]:
        _fact(sheet, "", other.about)
        target = "internal:'{}'!A1".format(other.name.replace("'", "''"))
        sheet.page.write_url(sheet.row - 1, 0, target, sheet.book.format("link"), other.name)


def _heading(sheet: SheetWriter, text: str) -> None:
    sheet.row += 1
    sheet.append_text(text, "heading")


def _header(sheet: SheetWriter, texts: Sequence[str], figures: Sequence[str]) -> None:
    columns = [ColumnFormat(title, 0) for title in texts]
    sheet.append_header(columns + [ColumnFormat(title, 0, "count") for title in figures])


def _fact(sheet: SheetWriter, label: str, value: Value, style: str = "") -> None:
    """A label, and its value across the rest of the page."""
    sheet.page.merge_range(sheet.row, 1, sheet.row, LAST_COLUMN, "", sheet.book.format(""))
    lines = len(textwrap.wrap(str(value), sum(WIDTHS[1:])))
    if lines > 1:  # a merged cell does not grow by itself
        sheet.page.set_row(sheet.row, lines * LINE_HEIGHT)
        style += " wrap"
    sheet.append([label, value], ["note wrap" if lines > 1 else "note", style])
