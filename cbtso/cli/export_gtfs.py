from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

import click

from cbtso import api
from cbtso.cli import options
from cbtso.cli.answers import Exit, answer, counted, warn
from cbtso.cli.collector import collector_paused
from cbtso.cli.summary import audit_summary
from cbtso.core.network import Network

if TYPE_CHECKING:
    from cbtso.io.gtfs.export import Calendar

_DATE = click.DateTime(["%Y-%m-%d"])
_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_USUAL_SPAN = 364  # days after the first


def _parse_days(_context: click.Context, _option: click.Parameter, text: str) -> frozenset[int]:
    days: set[int] = set()
    for part in text.lower().split(","):
        ends = [end.strip() for end in part.split("-", 1)]
        if not set(ends) <= set(_DAYS):
            raise click.BadParameter(f"{part!r} is not a day or a range, as in mon-fri or sat,sun")
        first, last = _DAYS.index(ends[0]), _DAYS.index(ends[-1])
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)


@click.command("export-gtfs")
@options.instance
@click.argument("timetable", type=options.FILE)
@click.option("--out", metavar="FEED.zip", type=options.FILE, required=True, help="Where to write.")
@click.option("--start", metavar="YYYY-MM-DD", type=_DATE, help="The first day.  [default: today]")
@click.option(
    "--end", metavar="YYYY-MM-DD", type=_DATE, help="The last day.  [default: 365 days in all]"
)
@click.option(
    "--days",
    metavar="DAYS",
    default="mon-sun",
    show_default=True,
    callback=_parse_days,
    help="The days of the week, as in mon-fri or sat,sun.",
)
@click.option("--agency-name", metavar="NAME", help="In place of the instance's agency.name.")
@click.option("--agency-url", metavar="URL", help="In place of the instance's agency.url.")
@click.option("--timezone", metavar="ZONE", help="In place of the instance's timezone.")
@options.overrides
@options.as_json
@collector_paused()
def command(
    instance: Path,
    timetable: Path,
    out: Path,
    start: datetime | None,
    end: datetime | None,
    days: frozenset[int],
    agency_name: str | None,
    agency_url: str | None,
    timezone: str | None,
    overrides: dict[str, str],
    as_json: bool,
) -> Exit:
    """Write a timetable as a GTFS feed.

    The TIMETABLE (.csv, .xlsx or .json) must pass the audit. Empty runs, cancelled trips and
    skipped stops are left out.
    """
    from cbtso.io.atomic import write_files
    from cbtso.io.gtfs.export import feed_tables, zipped
    from cbtso.io.timetable.reading import read_timetable

    if out.suffix.lower() != ".zip":
        raise click.BadParameter("a feed's name ends in .zip, as in feed.zip", param_hint="--out")
    network = api.load(instance, overrides | ({"timezone": timezone} if timezone else {}))
    network = _with_agency(network, agency_name, agency_url)
    calendar = _calendar(network, start, end, days)
    day = read_timetable(timetable, network)
    audit = api.check(network, day)
    if audit.violations:
        text = audit_summary(timetable, audit, safety_only=False)
        answer(as_json, audit.to_json(), [*text, "Only a valid timetable can be exported."])
        return Exit.RULES_BROKEN
    tables = feed_tables(network, day, calendar)
    write_files({out: zipped(tables)})
    if not end and (network.closures or network.speed_limits or network.extras):
        warn("Warning: the day's works and extra trains repeat all year. Limit that with --end.")
    counts = {name: len(tables[name]) for name in ("routes", "stops", "trips", "transfers")}
    counts["blocks"] = len({trip["block_id"] for trip in tables["trips"]})
    left_out = len(day.trips) - counts["trips"]
    dates = {"start": str(calendar.start), "end": str(calendar.end)}
    summary = [
        f"{network.name}: {', '.join(counted(n, name[:-1]) for name, n in counts.items())}",
        f"Runs from {calendar.start} to {calendar.end}, {_spelt(days)}",
        *([f"Left out {counted(left_out, 'empty or cancelled trip')}"] if left_out else []),
        f"Wrote {out}",
    ]
    data = {"status": "ok", **counts, "left_out": left_out, **dates, "files": [str(out)]}
    answer(as_json, data, summary)
    return Exit.OK


def _with_agency(network: Network, name: str | None, url: str | None) -> Network:
    agency = network.agency
    return replace(network, agency=replace(agency, name=name or agency.name, url=url or agency.url))


def _calendar(
    network: Network, start: datetime | None, end: datetime | None, days: frozenset[int]
) -> "Calendar":
    from cbtso.io.gtfs.export import Calendar

    first = (start or datetime.now(ZoneInfo(network.timezone or "UTC"))).date()
    usual = date.fromordinal(min(first.toordinal() + _USUAL_SPAN, date.max.toordinal()))
    calendar = Calendar(first, end.date() if end else usual, days)
    if not calendar.ever_runs:
        dates = f"from {first} to {calendar.end}, {_spelt(days)}"
        raise click.UsageError(f"No train would run {dates}. Check --start, --end and --days.")
    return calendar


def _spelt(days: frozenset[int]) -> str:
    if len(days) == len(_DAYS):
        return "every day"
    return f"on {', '.join(_DAYS[day].title() for day in sorted(days))}"
