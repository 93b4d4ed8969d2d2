from datetime import datetime
from pathlib import Path

import click

from cbtso import api
from cbtso.api.arguments import InvalidTimetable
from cbtso.cli import options
from cbtso.cli.answers import Exit, answer, counted, warn
from cbtso.cli.collector import collector_paused
from cbtso.cli.summary import audit_summary
from cbtso.core.errors import InputError

_DATE = click.DateTime(["%Y-%m-%d"])


def _check_days(_context: click.Context, _option: click.Parameter, text: str) -> str:
    from cbtso.api.gtfs_export import weekdays

    try:
        weekdays(text)
    except InputError as error:
        raise click.BadParameter(str(error)) from error
    return text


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
    callback=_check_days,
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
    days: str,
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
    from cbtso.api.gtfs_export import calendar_text, export_gtfs

    if out.suffix.lower() != ".zip":
        raise click.BadParameter("a feed's name ends in .zip, as in feed.zip", param_hint="--out")
    network = api.load(instance, overrides | ({"timezone": timezone} if timezone else {}))
    try:
        feed = export_gtfs(
            network,
            timetable,
            start=start,
            end=end,
            days=days,
            agency_name=agency_name,
            agency_url=agency_url,
        )
    except InvalidTimetable as error:
        text = audit_summary(timetable, error.audit, safety_only=False)
        answer(as_json, error.audit.to_json(), [*text, error.problems[0].fix])
        return Exit.RULES_BROKEN
    feed.write(out)
    for note in feed.notes:
        warn(f"Warning: {note}")
    counts = (counted(count, name[:-1]) for name, count in feed.counts.items())
    left_out = feed.left_out
    summary = [
        f"{network.name}: {', '.join(counts)}",
        f"Runs {calendar_text(feed.calendar)}",
        *([f"Left out {counted(left_out, 'empty or cancelled trip')}"] if left_out else []),
        f"Wrote {out}",
    ]
    answer(as_json, feed.to_json() | {"files": [str(out)]}, summary)
    return Exit.OK
