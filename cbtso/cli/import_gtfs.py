from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from cbtso.cli import options
from cbtso.cli.answers import Exit, answer, counted
from cbtso.core.clock import duration
from cbtso.core.errors import InputError, Problem


@click.command("import-gtfs")
@click.argument("feed", type=options.FILE)
@click.option(
    "--out", metavar="INSTANCE", type=options.FILE, required=True, help="The .yaml file to create."
)
@click.option(
    "--date",
    metavar="YYYY-MM-DD",
    type=click.DateTime(["%Y-%m-%d"]),
    help="The day of service.  [default: the feed's usual weekday]",
)
@click.option(
    "--routes",
    metavar="ID,...",
    default="",
    help="The route_id of each route to import.  [default: rail, metro and tram]",
)
@click.option("--force", is_flag=True, help="Replace the files of an earlier import.")
@options.as_json
def command(
    feed: Path, out: Path, date: datetime | None, routes: str, force: bool, as_json: bool
) -> Exit:
    """Turn a day of a GTFS feed into an instance.

    FEED is a zip file or a folder. Its own trips go beside the instance, as <stem>.published.csv.
    """
    from cbtso.audit import audit
    from cbtso.core import measures
    from cbtso.io.atomic import write_files
    from cbtso.io.gtfs.importing import import_feed
    from cbtso.io.timetable.plain import to_csv

    beside = _published_path(out, force=force)
    chosen = [id.strip() for id in routes.split(",") if id.strip()]
    made = import_feed(feed, date.date() if date else None, chosen)
    network, timetable = made.network, made.published
    summary = {
        "status": "ok",
        "files": [str(out), str(beside)],
        "date": made.date.isoformat(),
        "stations": len(network.stations),
        "lines": len(network.lines),
        "trips": len(timetable.trips),
        "omitted": [each._asdict() for each in made.omitted],
        "other_routes": made.other_routes,
        "published": {
            "travel_time": measures.travel_time(network, timetable),
            "vehicles": len({trip.vehicle for trip in timetable.trips}),
            "safety_violations": len(audit(network, timetable, safety_only=True).violations),
        },
    }
    write_files({out: made.text.encode(), beside: to_csv(timetable.trips)})
    answer(as_json, summary, _report(summary))
    return Exit.OK


def _published_path(out: Path, *, force: bool) -> Path:
    if out.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(Problem("is no name for an instance", "End it in .yaml.", str(out)))
    beside = out.with_suffix(".published.csv")
    if not force and (taken := [path for path in (out, beside) if path.exists()]):
        fix = "Choose another name with --out, or replace it with --force."
        raise InputError(Problem("already exists", fix, str(path)) for path in taken)
    return beside


def _report(summary: Mapping[str, Any]) -> Iterator[str]:
    instance, beside = (f'"{file}"' if " " in file else file for file in summary["files"])
    published, others = summary["published"], summary["other_routes"]
    sizes = (counted(summary[f"{noun}s"], noun) for noun in ("trip", "line", "station"))
    yield f"Imported {summary['date']}: {', '.join(sizes)}."
    if others:
        more = ", ..." if len(others) > 10 else ""
        yield f"Left out {counted(len(others), 'other route')}: {', '.join(others[:10])}{more}"
    for each in summary["omitted"]:
        yield f"Could not represent trip {each['trip']}: {each['reason']}."
    vehicles = counted(published["vehicles"], "vehicle")
    yield f"As published: {duration(published['travel_time'])} of travel, at least {vehicles}."
    if clashes := published["safety_violations"]:
        yield f"The published times break the assumed safety rules {counted(clashes, 'time')}:"
        yield f"  cbtso check {instance} {beside} --safety-only"
    yield f"Wrote {instance}, {beside}"
    yield f"Check the values marked 'assumed', then run: cbtso solve {instance}"
