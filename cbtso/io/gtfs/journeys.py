"""The trips that a feed runs on one date, with a time at every stop."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import accumulate, pairwise
from typing import NamedTuple

from cbtso.core import limits
from cbtso.core.clock import hms
from cbtso.core.errors import InputError, Problem
from cbtso.core.timetable import Call
from cbtso.io.gtfs.dates import FeedCalendar
from cbtso.io.gtfs.feed import Feed, FeedRow
from cbtso.io.gtfs.modes import MODE_OF_TYPE
from cbtso.io.gtfs.stops import FeedStation, metres, read_places


class Route(NamedTuple):
    id: str
    label: str
    name: str
    mode: str | None
    agency: str


@dataclass(frozen=True)
class Journey:
    """One trip as a feed publishes it."""

    id: str
    route: Route
    block: str
    calls: tuple[Call, ...]
    by_frequency: bool = False
    interpolated: bool = False
    skip: frozenset[str] = frozenset()

    @property
    def stations(self) -> tuple[str, ...]:
        return tuple(call.station for call in self.calls)

    @property
    def departure(self) -> int:
        return self.calls[0].departure

    @property
    def arrival(self) -> int:
        return self.calls[-1].arrival


class Omission(NamedTuple):
    """A trip of the feed that the import leaves out, and why."""

    trip: str
    reason: str


@dataclass(frozen=True)
class ServiceDay:
    date: date
    places: dict[str, FeedStation]
    journeys: list[Journey]
    omitted: list[Omission]
    other_routes: list[str]


class _Unusable(Exception):
    """Why one trip cannot be represented."""


def read_day(feed: Feed, wanted: date | None, route_ids: Collection[str]) -> ServiceDay:
    routes, others = _routes(feed, route_ids)
    columns = "route_id", "service_id", "trip_id"
    rows = [row for row in feed.rows("trips.txt", *columns) if row["route_id"] in routes]
    calendar = FeedCalendar(feed, Counter(row["service_id"] for row in rows))
    day = calendar.choose(wanted)
    services = calendar.services(day)
    trips = {row["trip_id"]: row for row in rows if row["service_id"] in services}
    stops = _by_trip(feed, feed.rows("stop_times.txt", "trip_id", "stop_sequence"), trips)
    repeats = _by_trip(feed, feed.rows("frequencies.txt", "trip_id", optional=True), trips)
    places = read_places(feed, {row["stop_id"] for each in stops.values() for row in each})
    journeys, omitted, size = [], [], 0
    for id, trip in trips.items():
        try:
            calls, interpolated = _calls(stops[id], places)
            route, block = routes[trip["route_id"]], trip["block_id"]
            model = Journey(id, route, block, calls, interpolated=interpolated)
            for journey in _repeated(model, repeats[id]):
                journeys.append(journey)
                size += len(calls)
                if len(journeys) > limits.TRIPS_A_DAY or size > limits.CALLS_A_DAY:
                    raise _too_large(feed)
        except _Unusable as reason:
            omitted.append(Omission(id, str(reason)))
        except InputError as error:
            if not error.problems[0].line:
                raise
            omitted.append(Omission(id, str(error).splitlines()[0]))
    if not journeys:
        fix = "Mend it in the feed."
        raise InputError(Problem(f"trip {id}: {why}", fix, str(feed.path)) for id, why in omitted)
    journeys.sort(key=lambda journey: journey.departure)
    return ServiceDay(day, {each.id: each for each in places.values()}, journeys, omitted, others)


def spread(start: int, end: int, weights: Sequence[float]) -> list[int]:
    """Interpolate the times between stretches of the given lengths, assuming an even speed."""
    total = sum(weights)
    return [start + round((end - start) * done / total) for done in accumulate(weights[:-1])]


def _routes(feed: Feed, wanted: Collection[str]) -> tuple[dict[str, Route], list[str]]:
    routes = {}
    for row in feed.rows("routes.txt", "route_id", "route_type"):
        id, mode = row["route_id"], MODE_OF_TYPE.get(row["route_type"])
        label = row["route_short_name"] or id
        routes[id] = Route(id, label, row["route_long_name"] or label, mode, row["agency_id"])
    listed = ", ".join(sorted(routes, key=lambda id: not routes[id].mode)[:30])
    if unknown := [id for id in wanted if id not in routes]:
        raise feed.error(f"there is no route {', '.join(unknown)}", f"Its ids include {listed}.")
    chosen = {id: each for id, each in routes.items() if (id in wanted if wanted else each.mode)}
    if not chosen:
        fix = f"To import others as if they ran on rails, name them with --routes: {listed}."
        raise feed.error("the feed has no rail, metro or tram route", fix)
    return chosen, [id for id in routes if id not in chosen]


def _by_trip(
    feed: Feed, rows: Iterator[FeedRow], trips: Collection[str]
) -> dict[str, list[FeedRow]]:
    grouped = defaultdict(list)
    for count, row in enumerate(row for row in rows if row["trip_id"] in trips):
        if count >= limits.CALLS_A_DAY:
            raise _too_large(feed)
        grouped[row["trip_id"]].append(row)
    return grouped


def _too_large(feed: Feed) -> InputError:
    cause = f"the day has over {limits.TRIPS_A_DAY:,} trips or {limits.CALLS_A_DAY:,} calls"
    return feed.error(cause, "Choose some of its routes with --routes.")


def _calls(rows: list[FeedRow], places: Mapping[str, FeedStation]) -> tuple[tuple[Call, ...], bool]:
    """A trip's calls, and whether any time had to be interpolated."""
    rows = sorted(rows, key=lambda row: row.read("stop_sequence", int, "1"))
    if unknown := [row["stop_id"] for row in rows if row["stop_id"] not in places]:
        raise _Unusable(f"its stop {unknown[0]!r} is not in stops.txt")
    stations = [places[row["stop_id"]] for row in rows]
    if len(set(stations)) < 2:
        raise _Unusable("it calls at fewer than two stations")
    times = {position: pair for position, row in enumerate(rows) if (pair := _times(row))}
    if not {0, len(rows) - 1} <= times.keys():
        raise _Unusable("its first or last stop has no time")
    if any(a > b for a, b in pairwise(time for pair in times.values() for time in pair)):
        raise _Unusable("its times run backwards")
    interpolated = len(times) < len(rows)
    for first, last in pairwise(list(times)):
        if last - first > 1:
            hops = pairwise(stations[first : last + 1])
            lengths = [metres(a.position, b.position) or 0 for a, b in hops]
            weights = lengths if all(lengths) else [1] * len(lengths)
            between = spread(times[first][1], times[last][0], weights)
            times |= {at: (time, time) for at, time in enumerate(between, first + 1)}
    calls: list[Call] = []
    for position, station in enumerate(stations):
        arrival, departure = times[position]
        if calls and calls[-1].station == station.id:  # a move between two platforms
            arrival = calls.pop().arrival
        calls.append(Call(station.id, arrival, departure))
    calls[0] = calls[0]._replace(arrival=calls[0].departure)
    calls[-1] = calls[-1]._replace(departure=calls[-1].arrival)
    return tuple(calls), interpolated


def _times(row: FeedRow) -> tuple[int, int] | None:
    given = [_time(row, column) for column in ("arrival_time", "departure_time") if row[column]]
    return (given[0], given[-1]) if given else None


def _time(row: FeedRow, column: str) -> int:
    return row.read(column, _seconds, "25:10:00")


def _seconds(text: str) -> int:
    if not (found := re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?", text)):
        raise ValueError(text)
    return int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3] or 0)


def _repeated(model: Journey, rows: list[FeedRow]) -> Iterator[Journey]:
    if not rows:
        yield model
        return
    departures: set[int] = set()
    for row in rows:
        if (every := row.read("headway_secs", int, "600")) <= 0:
            raise _Unusable("its headway_secs is not above 0")
        departures.update(range(_time(row, "start_time"), _time(row, "end_time"), every))
    if not departures:
        raise _Unusable("its frequencies end before they start")
    for time in sorted(departures):
        shift = time - model.departure
        calls = tuple(Call(at, came + shift, left + shift) for at, came, left in model.calls)
        yield replace(model, id=f"{model.id}@{hms(time)}", calls=calls, by_frequency=True)
