"""`cbtso.export_gtfs`: a timetable as a GTFS feed."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from cbtso.api.arguments import File, InvalidTimetable, as_date, as_network, as_timetable
from cbtso.audit import audit
from cbtso.audit.warnings import overnight_warnings
from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Network
from cbtso.core.timetable import Timetable
from cbtso.io.atomic import write_files
from cbtso.io.gtfs.export import Calendar, Tables, feed_tables, zipped

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_USUAL_SPAN = 364  # days after the first


@dataclass(frozen=True)
class GtfsExport:
    """A feed that is ready to write."""

    tables: Tables = field(repr=False)
    calendar: Calendar
    left_out: int  # empty and cancelled trips
    notes: tuple[str, ...] = ()

    @property
    def counts(self) -> dict[str, int]:
        """The number of routes, stops, trips, transfers and blocks in the feed."""
        rows = {name: len(self.tables[name]) for name in ("routes", "stops", "trips", "transfers")}
        return rows | {"blocks": len({trip["block_id"] for trip in self.tables["trips"]})}

    def to_json(self) -> dict[str, Any]:
        dates = {"start": str(self.calendar.start), "end": str(self.calendar.end)}
        return {"status": "ok", **self.counts, "left_out": self.left_out, **dates}

    def write(self, path: File) -> list[Path]:
        """Write the feed to `path`, which must end in `.zip`, and return the paths written."""
        file = Path(path)
        if file.suffix.lower() != ".zip":
            raise InputError(Problem("is no name for a feed", "End it in .zip.", str(file)))
        write_files({file: zipped(self.tables)})
        return [file]


def export_gtfs(
    network: Network | File,
    timetable: Timetable | File,
    *,
    start: date | str | None = None,
    end: date | str | None = None,
    days: str = "mon-sun",
    agency_name: str | None = None,
    agency_url: str | None = None,
    timezone: str | None = None,
) -> GtfsExport:
    """Build a feed that runs on `days` from `start` to `end`. Writes nothing.

    By default it runs for 365 days from today. The last three arguments replace the instance's
    own values. Raises `InputError` if the timetable breaks a rule or the feed lacks a detail.
    """
    network = as_network(network)
    if timezone:
        network = network.changed({"timezone": timezone})
    own = network.agency
    agency = replace(own, name=agency_name or own.name, url=agency_url or own.url)
    network = replace(network, agency=agency)
    calendar = _calendar(network, as_date(start, "start"), as_date(end, "end"), weekdays(days))
    timetable = as_timetable(timetable, network)
    checked = audit(network, timetable)
    if checked.violations:
        raise InvalidTimetable(checked, "Only a valid timetable can be exported.")
    tables = feed_tables(network, timetable, calendar)
    notes = list(overnight_warnings(network, timetable))
    if not end and (network.closures or network.speed_limits or network.extras):
        notes.append("the day's works and extra trains repeat all year. Limit that with --end.")
    return GtfsExport(tables, calendar, len(timetable.trips) - len(tables["trips"]), tuple(notes))


def weekdays(text: str) -> frozenset[int]:
    """Read days such as `mon-fri` or `sat,sun` as numbers, with Monday as 0."""
    days: set[int] = set()
    for part in text.lower().split(","):
        ends = [end.strip() for end in part.split("-", 1)]
        if not set(ends) <= set(_DAYS):
            raise InputError(Problem(f"{part!r} is not a day or a range, as in mon-fri or sat,sun"))
        first, last = _DAYS.index(ends[0]), _DAYS.index(ends[-1])
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)


def calendar_text(calendar: Calendar) -> str:
    """Describe a calendar, as in "from 2030-01-07 to 2030-06-30, on Sat, Sun"."""
    names = ", ".join(_DAYS[day].title() for day in sorted(calendar.weekdays))
    days = "every day" if len(calendar.weekdays) == len(_DAYS) else f"on {names}"
    return f"from {calendar.start} to {calendar.end}, {days}"


def _calendar(
    network: Network, start: date | None, end: date | None, days: frozenset[int]
) -> Calendar:
    first = start or datetime.now(ZoneInfo(network.timezone or "UTC")).date()
    usual = date.fromordinal(min(first.toordinal() + _USUAL_SPAN, date.max.toordinal()))
    calendar = Calendar(first, end or usual, days)
    if not calendar.ever_runs:
        cause = f"No train would run {calendar_text(calendar)}. Check --start, --end and --days."
        raise InputError(Problem(cause))
    return calendar
