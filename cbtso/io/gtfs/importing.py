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
from cbtso.io.gtfs.lines import published, services_of, shortest_turn
from cbtso.io.gtfs.track import needs_of, on_shared_track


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
    journeys = on_shared_track(day.journeys, day.places)
    services, omitted = services_of(journeys)
    kept = [journey for each in services for journey in each.out + each.back]
    turn = shortest_turn(journeys)
    text = InstanceDraft(day.places, services, needs_of(kept), turn).text(*_heading(feed, day))
    network = loads(text, name=f"the instance made from {path.name}")
    timetable = published(services, turn)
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
