"""Whether the parts of an instance fit together.

These checks read the tree, not the schema's models, so that a bad value elsewhere hides nothing.
They pass over what is malformed, which the schema reports.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from cbtso.core.clock import DAY, clock
from cbtso.core.errors import Problem
from cbtso.instance import values
from cbtso.instance.hints import suggestion
from cbtso.instance.listings import AS_TEXT, respelt
from cbtso.instance.schema import DIRECTIONS
from cbtso.instance.values import following
from cbtso.instance.yaml_path import IDENTIFYING_KEYS, YamlPath, identity

Problems = Iterator[Problem]


def cross_check(root: YamlPath) -> Problems:
    checks = _Checks(root)
    for collection in IDENTIFYING_KEYS:
        yield from _listed_once(root[collection])
    for section in root["sections"]:
        yield from checks.section(section)
    for line in root["lines"]:
        yield from checks.route(line)
        yield from checks.run_times(line)
        yield from checks.stops(line)
        yield from _directions(line)
        yield from _bands(line)
        yield from _pins(line)
    yield from checks.tracks()
    for transfer in root["transfers"]:
        yield from checks.transfer(transfer)
    for junction in root["junctions"]:
        yield from checks.junction(junction)
    for goal, times in Counter(root["objective"].texts).items():
        if times > 1:
            yield root["objective"].problem(f"'{goal}' is listed twice", "Keep one.")


class _Checks:
    def __init__(self, root: YamlPath) -> None:
        self.root = root
        self.stations = {each["id"].text: each for each in root["stations"] if each["id"].text}
        self.lines = {each["id"].text: each for each in root["lines"] if each["id"].text}
        self.sections = {frozenset(identity("sections", s.node)): s for s in root["sections"]}

    def station(self, place: YamlPath) -> Problems:
        if self.stations and place.text and place.text not in self.stations:
            named = {each["name"].text: id for id, each in self.stations.items()}
            fix = suggestion(place.text, self.stations, "Add it to `stations`, or correct the id.")
            if place.text in named:
                fix = f"Use its id, '{named[place.text]}'."
            yield place.problem(f"unknown station '{place.text}'", self.changed_id(place) or fix)

    def changed_id(self, place: YamlPath) -> str | None:
        """Return an explanation if a spreadsheet seems to have changed this id or its match."""
        for id, station in self.stations.items():
            for typed, changed in ((place.text, station["id"]), (id, place)):
                file, row = changed.node.location
                if file.lower().endswith((".csv", ".xlsx")) and respelt(typed, changed.text):
                    change = f"turned '{typed}' into '{changed.text}' ({file}:{row})"
                    return f"A spreadsheet has probably {change}. {AS_TEXT}"
        return None

    def joined(self, place: YamlPath, a: str, b: str) -> Problems:
        if not self.sections or a not in self.stations or b not in self.stations:
            return
        if a == b:
            yield place.problem(f"'{a}' follows itself", "Name two different stations.")
        elif frozenset((a, b)) not in self.sections:
            fix = f"Add {{from: {a}, to: {b}, length: ...}} to `sections`, or correct the stations."
            yield place.problem(f"no section joins '{a}' and '{b}'", fix)

    def section(self, section: YamlPath) -> Problems:
        yield from self.station(section["from"])
        yield from self.station(section["to"])
        if section["to"].text and section["to"].text == section["from"].text:
            yield section.problem("the section ends where it starts", "Name two stations.")

    def route(self, line: YamlPath) -> Problems:
        for call in line["route"]:
            yield from self.station(call)
        for before, call in pairwise(line["route"]):
            yield from self.joined(call, before.text, call.text)

    def run_times(self, line: YamlPath) -> Problems:
        moves = list(pairwise(line["route"].texts))
        for runs in (line["runs"], line["runs_back"]):
            if moves and isinstance(runs.node.value, list) and len(runs.texts) != len(moves):
                cause = f"{len(runs.texts)} runs for a route of {len(moves)} sections"
                yield runs.problem(cause, "Give one duration for each section, in travel order.")
        if line["runs"]:
            return
        owners = (line, self.root["defaults"])
        timed = any(owner[key] for owner in owners for key in ("speed", "vehicle"))
        for move in moves:
            section = self.sections.get(frozenset(move))
            if section is None or section["run"]:
                continue
            if not section["length"]:
                cause = f"nothing gives the running time of {section.path.partition('.')[2]}"
                yield section["length"].problem(cause, "Give the section a `length` or a `run`.")
            elif not (section["speed"] or timed):
                fix = "Set `speed` in `defaults`, on the line or on the section, or give a `run`."
                yield self.root["defaults"]["speed"].problem("a length needs a speed", fix)

    def stops(self, line: YamlPath) -> Problems:
        route = line["route"].texts
        if not route:
            return
        named = [(each.text, each) for each in line["skip"] if each.text]
        for station, place in named:
            if station in route and station not in route[1:-1]:
                cause = f"'{station}' is an end of the route, so it cannot be skipped"
                yield place.problem(cause, "Take it out of `skip`, or shorten the route.")
        named += [(station, line["dwells"][station]) for station in line["dwells"].node.entries]
        for station, place in named:
            if place and station not in route:
                yield place.problem(f"'{station}' is not on the route", suggestion(station, route))

    def tracks(self) -> Problems:
        """Report stations that must state their number of tracks, as a guess would be unsafe."""
        single = Counter(
            end
            for ends, section in self.sections.items()
            if section["tracks"].read(values.count) == 1
            for end in ends
        )
        routes = [route for line in self.lines.values() if (route := line["route"].texts)]
        origins, far_ends = {route[0] for route in routes}, {route[-1] for route in routes}
        passed = {station for route in routes for station in route[1:-1]}
        for id, station in self.stations.items():
            if station["tracks"]:
                continue
            depot = station["depot"].read(values.flag) if station["depot"] else id in origins
            if single[id] > 1:
                cause = f"'{id}' lies between single-track sections, so it needs `tracks`"
                fix = "Add tracks: 2 if trains can cross there, or tracks: 1 if they cannot."
                yield station["tracks"].problem(cause, fix)
            elif id in far_ends and id in passed and not depot:
                cause = f"trains turn at '{id}' while others run through, so it needs `tracks`"
                fix = "Add the number of trains that it can hold at once, such as tracks: 3."
                yield station["tracks"].problem(cause, fix)

    def transfer(self, transfer: YamlPath) -> Problems:
        yield from self.station(transfer["at"])
        for side in ("from", "to"):
            yield from self.service(transfer[side], transfer["at"].text, arriving=side == "from")
        start = transfer["start"].read(values.clock_time)
        if start is not None and start == transfer["end"].read(values.clock_time):
            fix = "Leave out `start` and `end` for the whole day."
            yield transfer["end"].problem("the transfer ends when it starts", fix)

    def service(self, place: YamlPath, at: str, arriving: bool) -> Problems:
        """One side of a transfer: a line and direction that carries passengers at the station."""
        if len(place.texts) != 2 or not all(place.texts) or not self.lines:
            return
        id, direction = place.texts
        if id not in self.lines:
            yield place.problem(f"unknown line '{id}'", suggestion(id, self.lines))
            return
        line = self.lines[id]
        names = (line["directions"].texts or DIRECTIONS)[: 1 if _one_way(line) else 2]
        if direction not in names:
            cause = f"line '{id}' has no direction '{direction}'"
            yield place.problem(cause, suggestion(direction, names))
            return
        route = line["route"].texts[:: 1 if direction == names[0] else -1]
        if not route or at not in self.stations:
            return
        calls = [station for station in route[1:-1] if station not in line["skip"].texts]
        calls.append(route[-1] if arriving else route[0])
        if at not in calls:
            verb = "set down" if arriving else "pick up"
            cause = f"{id} {direction} does not {verb} passengers at '{at}'"
            yield place.problem(cause, "Check the station, the direction and the line's `skip`.")

    def junction(self, junction: YamlPath) -> Problems:
        yield from self.station(junction["at"])
        at = junction["at"].text
        for move in junction["moves"]:
            if len(move.texts) != 2:
                continue
            for end in move:
                yield from self.station(end)
            yield from self.joined(move, *move.texts)
            if at in self.stations and at not in move.texts:
                cause = f"the move {'-'.join(move.texts)} neither starts nor ends at '{at}'"
                yield move.problem(cause, "Write [station left, station reached].")


def _one_way(line: YamlPath) -> bool:
    return bool(line["one_way"].read(values.flag))


def _listed_once(collection: YamlPath) -> Problems:
    seen: dict[frozenset[str], YamlPath] = {}
    for item in collection:
        name = identity(collection.path, item.node)
        first = seen.setdefault(frozenset(name), item)
        if name and first is not item:
            line = first.node.location.line
            cause = f"'{'-'.join(name)}' is listed twice" + (
                f", also on line {line}" if line else ""
            )
            both_ways = " A section serves both directions." if len(name) == 2 else ""
            yield item.problem(cause, f"Keep one of the two.{both_ways}")
        if item["remove"].read(values.flag):
            fix = f"`remove` goes with `extends`. With --set, write {item.path}=null."
            yield item["remove"].problem("there is no extended file to remove this from", fix)


def _directions(line: YamlPath) -> Problems:
    names = line["directions"].texts
    if not _one_way(line):
        if names and len(set(names)) < 2:
            fix = "Write [name of the way out, name of the way back]."
            yield line["directions"].problem("the two directions need different names", fix)
        return
    returns = [band["empty"] for band in line["service"] if band["empty"].text == "back"]
    for place in filter(None, (line["runs_back"], *returns)):
        yield place.problem("a one-way line has no way back", "Remove this, or `one_way`.")


def _pins(line: YamlPath) -> Problems:
    names = (line["directions"].texts or DIRECTIONS)[: 1 if _one_way(line) else 2]
    for pin in line["pins"]:
        if bool(pin["departs"]) == bool(pin["past_hour"]):
            fix = "Write {departs: 07:30} or {past_hour: 15min}."
            yield pin.problem("a pin needs one of `departs` and `past_hour`", fix)
        elif pin["departs"] and (pin["start"] or pin["end"]):
            yield pin.problem("`start` and `end` go with `past_hour` only", "Remove them.")
        direction, at = pin["direction"].text or names[0], pin["at"].text
        leaves = line["route"].texts[:: 1 if direction == names[0] else -1][:-1]
        if direction not in names:
            cause = f"the line has no direction '{direction}'"
            yield pin["direction"].problem(cause, suggestion(direction, names))
        elif at and at not in leaves:
            yield pin["at"].problem(
                f"{direction} trains do not leave '{at}'", suggestion(at, leaves)
            )


def _bands(line: YamlPath) -> Problems:
    for band in line["service"]:
        if band["every"] and band["per_hour"]:
            yield band.problem("the band has both `every` and `per_hour`", "Keep one of the two.")
        elif band.node.entries and not (band["every"] or band["per_hour"]):
            fix = "Add `every` or `per_hour`, such as every: 10min or per_hour: 6."
            yield band["every"].problem("the band has no interval", fix)
    yield from _band_times(line["service"])


def _band_times(service: YamlPath) -> Problems:
    """Report bands that are empty or overlap.

    An overlap reads as a time after midnight, so it shows as a band that runs into the next day's
    service.
    """
    spans: list[tuple[int, int]] = []
    for band in service:
        typed_start, typed_end = (band[key].read(values.clock_time) for key in ("start", "end"))
        if typed_start is None or typed_end is None:
            continue
        start = following(typed_start, spans[-1][1] if spans else 0)
        end = following(typed_end, start)
        if start == end or typed_start == typed_end:
            fix = "Give a later `end`. A whole day runs from 00:00 to 24:00."
            yield band["end"].problem("the band ends when it starts", fix)
        elif spans and (start, end) != (typed_start, typed_end) and end > spans[0][0] + DAY:
            cause = (
                f"the band {band['start'].text}–{band['end'].text} overlaps the bands before it, "
                f"which run from {clock(spans[0][0])} to {clock(spans[-1][1])}"
            )
            yield band.problem(cause, "List bands in order, each starting once the last has ended.")
        else:
            spans.append((start, end))
