"""A feed as an instance: tables -> one date's trips -> track -> lines -> text."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from cbtso.core.network import Network
from cbtso.core.timetable import Timetable
from cbtso.instance import loads
from cbtso.instance.values import timezones
from cbtso.io.gtfs.drafting import InstanceDraft
from cbtso.io.gtfs.feed import Feed
from cbtso.io.gtfs.journeys import Omission, ServiceDay, read_day
from cbtso.io.gtfs.lines import lines_of, with_joined_termini
from cbtso.io.gtfs.track import needs_of, on_shared_track
from cbtso.io.gtfs.vehicles import published, shortest_turns


@dataclass(frozen=True)
class Imported:
    date: date
    text: str
    network: Network
    published: Timetable
    omitted: list[Omission]
    other_routes: list[str]


def import_feed(path: Path, wanted: date | None = None, routes: Collection[str] = ()) -> Imported:
    """Turn a feed into an instance, writing no file. Raises `InputError` if no trip is usable."""
    feed = Feed(path)
    day = read_day(feed, wanted, routes)
    journeys, joined = with_joined_termini(day.journeys, day.places)
    lines, omitted = lines_of(on_shared_track(journeys, day.places), day.places)
    line_of = {journey.id: line.id for line in lines for journey in line.journeys()}
    kept = [journey for line in lines for journey in line.journeys()]
    needs, turns = needs_of(kept, lambda each: line_of[each.id]), shortest_turns(lines)
    text = InstanceDraft(day, lines, needs, turns, joined).text(*_heading(feed, day))
    network = loads(text, name=f"the instance made from {path.name}")
    timetable = published(lines, turns)
    return Imported(day.date, text, network, timetable, day.omitted + omitted, day.other_routes)


def _heading(feed: Feed, day: ServiceDay) -> tuple[dict[str, str], dict[str, str]]:
    """The instance's name and time zone, and its agency: that of the first trip."""
    rows = list(feed.rows("agency.txt", optional=True))
    row = next((r for r in rows if r["agency_id"] == day.journeys[0].route.agency), None)
    row = row or next(iter(rows), None)
    heading = {"name": f"{(row and row['agency_name']) or feed.path.stem}, {day.date}"}
    if row and row["agency_timezone"] in timezones():
        heading["timezone"] = row["agency_timezone"]
    if row and row["agency_name"] and row["agency_url"].startswith(("http://", "https://")):
        return heading, {"name": row["agency_name"], "url": row["agency_url"]}
    return heading, {}
