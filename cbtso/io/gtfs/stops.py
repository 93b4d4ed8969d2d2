"""Stations: a feed's stops with their platforms merged."""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from cbtso.io.gtfs.feed import Feed, FeedRow

SAME_STATION_METRES = 400
_EARTH_RADIUS = 6_371_000
_PLATFORM = re.compile(
    r"[\s,(-]+((north|south|east|west|in|out)bound(\s+platform)?"
    r"|(platform|track)\s+(\d{1,3}[a-z]?|[a-z]))\)?$",
    re.IGNORECASE,
)

Position = tuple[float, float]


@dataclass(frozen=True)
class FeedStation:
    id: str
    name: str
    position: Position | None


def read_places(feed: Feed, used: Collection[str]) -> dict[str, FeedStation]:
    """The station of each used stop: its parent, or a stop of the same name close by.

    A name stays whole, unless stops differ only in an ending such as "Platform 2".
    """
    rows = {row["stop_id"]: row for row in feed.rows("stops.txt", "stop_id")}
    places: dict[str, FeedStation] = {}
    namesakes: dict[str, list[tuple[str, FeedStation]]] = defaultdict(list)
    taken: set[str] = set()
    named = {id: rows.get(row["parent_station"], row) for id, row in rows.items() if id in used}
    names = {row["stop_name"] for row in named.values()}
    stems = Counter(_PLATFORM.sub("", name).casefold() for name in names)
    for stop, row in named.items():
        parent = "" if row is rows[stop] else row["stop_id"]
        stem = _PLATFORM.sub("", row["stop_name"])
        name = (stem if stems[stem.casefold()] > 1 else row["stop_name"]) or row["stop_id"]
        position = _position(row) or _position(rows[stop])
        for other_parent, place in namesakes[name.casefold()]:
            close = (metres(position, place.position) or 0) <= SAME_STATION_METRES
            if parent == other_parent if parent and other_parent else close:
                break
        else:
            id = row["stop_id"]
            readable = id[:1].isalpha() and len(id) <= 16 and all(map(_in_word, id))
            place = FeedStation(new_id(id if readable else name, taken), name, position)
        namesakes[name.casefold()].append((parent, place))
        places[stop] = place
    return places


def new_id(text: str, taken: set[str]) -> str:
    """An id that `--set` can spell, which is added to those taken."""
    words = "".join(letter if _in_word(letter) else " " for letter in text).split()
    id = stem = "_".join(words) or "X"
    number = 1
    while id in taken:
        number += 1
        id = f"{stem}_{number}"
    taken.add(id)
    return id


def _in_word(letter: str) -> bool:
    """Many scripts write vowels and accents as marks, which are not alphanumeric."""
    return letter.isalnum() or letter == "_" or unicodedata.category(letter).startswith("M")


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
