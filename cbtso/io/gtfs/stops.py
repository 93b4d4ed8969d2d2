"""Stations: a feed's stops with their platforms merged."""

import math
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from cbtso.io.gtfs.feed import Feed, FeedRow

SAME_STATION_METRES = 400
_EARTH_RADIUS = 6_371_000
_PLATFORM = re.compile(
    r"[\s,(-]+((north|south|east|west|in|out)bound(\s+platform)?|(platform|track)\s+\w{1,3})\)?$",
    re.IGNORECASE,
)

Position = tuple[float, float]


@dataclass(frozen=True)
class FeedStation:
    id: str
    name: str
    position: Position | None


def read_places(feed: Feed, used: Collection[str]) -> dict[str, FeedStation]:
    """The station of each used stop: its parent, or a stop of the same name close by."""
    rows = {row["stop_id"]: row for row in feed.rows("stops.txt", "stop_id")}
    places: dict[str, FeedStation] = {}
    namesakes: dict[str, list[tuple[str, FeedStation]]] = defaultdict(list)
    taken: set[str] = set()
    for stop in (id for id in rows if id in used):
        row = rows.get(rows[stop]["parent_station"], rows[stop])
        parent = "" if row is rows[stop] else row["stop_id"]
        name = _PLATFORM.sub("", row["stop_name"]) or row["stop_id"]
        position = _position(row) or _position(rows[stop])
        for other_parent, place in namesakes[name.casefold()]:
            close = (metres(position, place.position) or 0) <= SAME_STATION_METRES
            if parent == other_parent if parent and other_parent else close:
                break
        else:
            readable = re.fullmatch(r"[A-Za-z]\w{0,15}", row["stop_id"])
            place = FeedStation(new_id(row["stop_id"] if readable else name, taken), name, position)
        namesakes[name.casefold()].append((parent, place))
        places[stop] = place
    return places


def new_id(text: str, taken: set[str]) -> str:
    """An id that `--set` can spell, which is added to those taken."""
    id = stem = "_".join(re.findall(r"\w+", text)) or "X"
    number = 1
    while id in taken:
        number += 1
        id = f"{stem}_{number}"
    taken.add(id)
    return id


def metres(one: Position | None, other: Position | None) -> float | None:
    """The great-circle distance."""
    if not (one and other):
        return None
    lat, lon, other_lat, other_lon = map(math.radians, (*one, *other))
    across = math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
    haversine = math.sin((lat - other_lat) / 2) ** 2 + across
    return 2 * _EARTH_RADIUS * math.asin(min(1, math.sqrt(haversine)))


def _position(row: FeedRow) -> Position | None:
    if not (row["stop_lat"] and row["stop_lon"]):
        return None
    lat, lon = row.read("stop_lat", float, "9.0113"), row.read("stop_lon", float, "38.7612")
    return (lat, lon) if (lat or lon) and abs(lat) <= 90 and abs(lon) <= 180 else None
