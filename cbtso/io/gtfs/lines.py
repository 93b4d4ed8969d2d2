"""Two-way lines from a feed's stopping patterns, with the shorter patterns as their short turns."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cbtso.core.clock import DAY, clock
from cbtso.core.streams import Stretch, stretch_along
from cbtso.io.gtfs.journeys import Journey, Omission, Route
from cbtso.io.gtfs.stops import FeedStation, metres, new_id

DIRECTIONS = ("Outbound", "Inbound")
SAME_TERMINUS_METRES = 500


class StoppingPattern(NamedTuple):
    stations: tuple[str, ...]
    skip: frozenset[str]

    def stretch_of(self, part: "StoppingPattern", direction: int) -> Stretch | None:
        """Where `part` lies on this pattern, if it does so with the same stops."""
        ends = part.stations[0], part.stations[-1]
        found = stretch_along(self.stations, None if part == self else ends, 0)
        if not found or self.stations[found.first : found.last + 1] != part.stations:
            return None
        alike = self.skip.intersection(part.stations) == part.skip
        return found._replace(direction=direction) if alike else None


@dataclass
class FeedLine:
    """A route or one of its branches: its way out and back, and the trips over each stretch."""

    route: Route
    ways: list[StoppingPattern]
    trips: dict[Stretch, list[Journey]] = field(default_factory=dict)
    id: str = ""
    name: str = ""
    pool: str | None = None

    def journeys(self, direction: int | None = None) -> list[Journey]:
        chosen = (v for k, v in self.trips.items() if direction in (None, k.direction))
        return sorted((each for some in chosen for each in some), key=lambda j: j.departure)

    @property
    def ends(self) -> set[str]:
        """The stations where its trips begin or end."""
        return {some[0].calls[end].station for some in self.trips.values() for end in (0, -1)}


def with_joined_termini(
    journeys: Sequence[Journey], places: Mapping[str, FeedStation]
) -> tuple[list[Journey], dict[str, str]]:
    """Make one terminus of a stop where trips only end and one close by where they only begin.

    Also return each such arrival stop with the terminus that took its place.
    """
    patterns = dict.fromkeys((each.route.id, each.stations) for each in journeys)
    left = {id for _, stations in patterns for id in stations[:-1]}
    reached = {id for _, stations in patterns for id in stations[1:]}
    joined: dict[str, str] = {}
    for route, stations in patterns:
        starts = {s[0] for r, s in patterns if r == route} - reached - set(stations)
        here = places[stations[-1]].position
        near = [(far, id) for id in starts if (far := metres(here, places[id].position))]
        if stations[-1] not in left and near and min(near)[0] <= SAME_TERMINUS_METRES:
            joined.setdefault(stations[-1], min(near)[1])
    return [
        replace(each, calls=(*each.calls[:-1], each.calls[-1]._replace(station=terminus)))
        if (terminus := joined.get(each.calls[-1].station))
        else each
        for each in journeys
    ], joined


def lines_of(
    journeys: Sequence[Journey], places: Mapping[str, FeedStation]
) -> tuple[list[FeedLine], list[Omission]]:
    """Group journeys, given in order of departure, into lines. Also return those left out."""
    routes: dict[Route, dict[StoppingPattern, list[Journey]]] = defaultdict(dict)
    starts: dict[Route, int] = {}
    omitted = []
    for journey in journeys:
        pattern = StoppingPattern(journey.stations, journey.skip)
        alike = routes[journey.route].get(pattern, [])
        if alike and alike[-1].departure == journey.departure:
            reason = f"it leaves with trip {alike[-1].id} at {clock(journey.departure)}, same stops"
            omitted.append(Omission(journey.id, reason))
        elif journey.departure - starts.setdefault(journey.route, journey.departure) > DAY:
            omitted.append(Omission(journey.id, "it leaves over a day after its line's first trip"))
        else:
            routes[journey.route].setdefault(pattern, []).append(journey)
    lines = [line for route, patterns in routes.items() for line in _branches(route, patterns)]
    lines.sort(key=lambda line: (line.route.label, -len(line.journeys())))
    _name(lines, places)
    _pool(lines)
    return lines, omitted


def _branches(
    route: Route, patterns: Mapping[StoppingPattern, list[Journey]]
) -> Iterator[FeedLine]:
    """The longest pattern makes a line and takes all that lie on it, until none is left."""
    left = sorted(patterns, key=lambda each: (-len(each.stations), -len(patterns[each])))
    while left:
        out = left[0]
        back = _way_back(out, [each for each in left if not out.stretch_of(each, 0)])
        line = FeedLine(route, [out, back] if back else [out])
        for pattern in list(left):
            fits = (way.stretch_of(pattern, direction) for direction, way in enumerate(line.ways))
            if stretch := next(filter(None, fits), None):
                line.trips[stretch] = patterns[pattern]
                left.remove(pattern)
        yield line


def _way_back(out: StoppingPattern, others: Sequence[StoppingPattern]) -> StoppingPattern | None:
    """The likeliest of: a pattern between the same ends, a part of the mirror, another return."""
    returns = [each for each in others if each.stations[0] == out.stations[-1]]
    if whole := [each for each in returns if each.stations[-1] == out.stations[0]]:
        return min(whole, key=lambda each: len(each.skip ^ out.skip))
    for each in others:
        mirror = StoppingPattern(out.stations[::-1], each.skip | out.skip - set(each.stations))
        if mirror.stretch_of(each, 1):
            return mirror
    return next((each for each in returns if set(each.stations[1:]) & set(out.stations)), None)


def _name(lines: Sequence[FeedLine], places: Mapping[str, FeedStation]) -> None:
    """A route's busiest line takes its name. The others add their ends."""
    taken: set[str] = set()
    names: Counter[str] = Counter()
    for line in lines:
        line.id, name = new_id(line.route.label, taken), line.route.name
        if names[name]:
            stations = line.ways[0].stations
            name += f" ({places[stations[0]].name} - {places[stations[-1]].name})"
        names[name] += 1
        line.name = name if names[name] == 1 else f"{name} {names[name]}"


def _pool(lines: Sequence[FeedLine]) -> None:
    """Lines of one mode share vehicles if they share a terminus or a block."""
    groups: list[tuple[set[object], list[FeedLine]]] = []
    for line in lines:
        shared: set[object] = {(line.route.mode, id) for id in line.ends}
        shared |= {each.block for each in line.journeys() if each.block}
        members = [line]
        for group in [group for group in groups if group[0] & shared]:
            groups.remove(group)
            shared, members = shared | group[0], group[1] + members
        groups.append((shared, members))
    taken = {line.id for line in lines}
    for _, members in groups:
        if len(members) > 1:
            pool = new_id(members[0].route.mode or "pool", taken)
            for line in members:
                line.pool = pool
