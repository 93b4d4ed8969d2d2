"""The text of an imported instance, with a comment on each value that the feed does not give."""

import json
import math
import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from cbtso.core.clock import clock, duration
from cbtso.core.network import BACK, OUT, Move
from cbtso.core.streams import Stretch
from cbtso.io.gtfs.journeys import ServiceDay
from cbtso.io.gtfs.lines import DIRECTIONS, FeedLine
from cbtso.io.gtfs.track import HEADWAY, Needs
from cbtso.io.gtfs.typical import TimedBand, TypicalTimes, typical_dwells

_FORMAT = "format: 2"
_WIDTH = 100
_MARGIN, _STRETCH, _MOST_STRETCH = 10, 20, 100  # per cent
_LONGEST_TURN = 900
_WINDOW = 120  # on each side of the first and the last train
_RESOLUTIONS = (60, 30, 15, 10, 5, 1)

Bands = dict[Stretch, list[TimedBand]]


@dataclass
class InstanceDraft:
    day: ServiceDay
    lines: Sequence[FeedLine]
    needs: Needs
    turns: Mapping[str, int]
    joined: Mapping[str, str]  # an arrival stop, and the terminus that stands for it

    def __post_init__(self) -> None:
        stops = Counter(time for line in self.lines for time in typical_dwells(line).values())
        self.dwell = max(stops, key=stops.__getitem__, default=0)
        self.times = {line.id: TypicalTimes(line, self.dwell) for line in self.lines}
        departures = [each.departure for line in self.lines for each in line.journeys()]
        self.resolution = next(step for step in _RESOLUTIONS if math.gcd(*departures) % step == 0)
        self.runs: dict[Move, int] = {}  # of the line that stops most, then runs most
        for line in sorted(self.lines, key=lambda n: (len(n.ways[OUT].skip), -len(n.journeys()))):
            for way, runs in zip(line.ways, self.times[line.id].runs, strict=True):
                for move, run in zip(pairwise(way.stations), runs, strict=True):
                    self.runs.setdefault(move, run)

    def text(self, heading: Mapping[str, str], agency: Mapping[str, str]) -> str:
        rows = [
            "# Imported from a GTFS feed. Runs and stops are those of a typical published trip.",
            "# A feed says nothing of track or signals: check each value marked 'assumed'.",
            _FORMAT,
            *(f"{key}: {_text(value)}" for key, value in heading.items()),
            *(["agency:"] if agency else []),
            *(f"  {key}: {_text(value)}" for key, value in agency.items()),
            *self._defaults(),
            *self._stations(),
            *self._sections(),
            "\nlines:",
            *(row for line in self.lines for row in self._line(line)),
        ]
        return "\n".join(rows) + "\n"

    def _defaults(self) -> Iterator[str]:
        yield "\ndefaults:"
        yield f"  resolution: {duration(self.resolution)}"
        note = "" if self.dwell else "  # assumed: the feed counts its stops in the runs"
        yield f"  dwell: {duration(self.dwell)}{note}"
        yield "  hold: 1min  # assumed"
        yield f"  stretch: {_STRETCH}%  # assumed"
        yield f"  journey_margin: {_MARGIN}%  # assumed"
        yield f"  headway: {duration(HEADWAY)}  # assumed"

    def _stations(self) -> Iterator[str]:
        yield "\nstations:  # assumed: one through track each way, a depot where trips begin or end"
        depots = {id for line in self.lines for id in line.ends}
        arrivals = {terminus: self.day.places[id].name for id, terminus in self.joined.items()}
        for id in dict.fromkeys(id for move in self.runs for id in move):
            place, notes = self.day.places[id], []
            keys = [f"id: {_text(id)}", f"name: {_text(place.name)}"]
            if place.position:
                keys.append("lat: {:.6f}, lon: {:.6f}".format(*place.position))
            if id in depots:
                keys.append("depot: true")
            if id in self.needs.tracks:
                keys.append(f"tracks: {self.needs.tracks[id]}, hold: 6min")
                notes.append("published trains overtake or stand together about here")
            if id in arrivals:
                notes.append(f"one terminus with {_text(arrivals[id])}, where trains arrive")
            yield _item(keys, "; ".join(notes))

    def _sections(self) -> Iterator[str]:
        yield "\nsections:  # assumed: double track, and straight where the feed gives no distance"
        listed = set()
        for (a, b), run in self.runs.items():
            if (ends := frozenset((a, b))) in listed:
                continue
            listed.add(ends)
            keys, notes = [f"from: {_text(a)}", f"to: {_text(b)}"], []
            if length := round(self.day.length((a, b)) or 0):
                keys.append(f"length: {length}m")
            keys.append(f"run: {duration(run)}")
            if self.runs.get((b, a), run) != run:
                keys.append(f"run_back: {duration(self.runs[b, a])}")
            if ends in self.needs.four_tracks:
                keys.append("tracks: 4")
                notes.append("published trains pass or run side by side")
            if ends in self.needs.headways:
                keys.append(f"headway: {duration(self.needs.headways[ends])}")
                notes.append("published trains follow closely")
            yield _item(keys, "; ".join(notes))

    def _line(self, line: FeedLine) -> Iterator[str]:
        yield f"  - id: {_text(line.id)}"
        yield f"    name: {_text(line.name)}"
        if line.id != line.route.label or sum(n.route == line.route for n in self.lines) > 1:
            yield f"    public_route: {_text(line.route.label)}"
        if line.route.mode:
            yield f"    mode: {line.route.mode}"
        yield from _route(line)
        if line.id in self.needs.pairs:
            yield f"    pair: {self.needs.pairs[line.id]}  # assumed"
        if line.pool:
            yield f"    pool: {line.pool}  # assumed"
        limits = f"[{duration(self.turns[line.id])}, {duration(_LONGEST_TURN)}]"
        yield f"    turnaround: {limits}  # assumed"
        order = sorted(line.trips, key=lambda s: (s.first - s.last, s.direction, s.first))
        bands = {each: list(self.times[line.id].bands(each, self.resolution)) for each in order}
        yield from self._times(line, bands)
        for key, position in (("first", 0), ("last", -1)):
            times = [line.journeys(way)[position].departure for way in range(len(line.ways))]
            windows = (f"[{clock(max(t - _WINDOW, 0))}, {clock(t + _WINDOW)}]" for t in times)
            yield _listing(key, map(": ".join, zip(DIRECTIONS, windows, strict=False)), "{}")
        yield from _service(line, bands)

    def _times(self, line: FeedLine, bands: Bands) -> Iterator[str]:
        times, journeys = self.times[line.id], line.journeys()
        if any(each.interpolated for each in journeys):
            yield "    # assumed: an even speed past the stops that have no time in the feed"
        if any(each.smoothed for each in journeys):
            yield "    # assumed: rounded or equal times are evened out by distance"
        if times.runs != [[self.runs[m] for m in pairwise(way.stations)] for way in line.ways]:
            for key, runs in zip(("runs", "runs_back"), times.runs, strict=False):
                yield _listing(key, map(duration, runs))
        if times.dwells:
            dwells = (f"{_text(id)}: {duration(time)}" for id, time in times.dwells.items())
            yield _listing("dwells", dwells, "{}")
        slowest = max(each.slowest for some in bands.values() for each in some)
        if (margin := math.ceil(100 * slowest) - 100) > _MARGIN:
            yield f"    journey_margin: {margin}%  # assumed: that of the slowest published trip"
        slowest = max(each.slowest_run for some in bands.values() for each in some)
        if (stretch := min(math.ceil(10 * slowest) * 10 - 100, _MOST_STRETCH)) > _STRETCH:
            yield f"    stretch: {stretch}%  # assumed: from the slowest published run"


def with_published(text: str, file: str) -> str:
    """The instance's text, naming the file of its published timetable."""
    row = f"published: {json.dumps(file, ensure_ascii=False)}"
    return text.replace(f"\n{_FORMAT}\n", f"\n{_FORMAT}\n{row}\n", 1)


def _route(line: FeedLine) -> Iterator[str]:
    out, back = line.ways[OUT], line.ways[-1]
    yield _listing("route", map(_text, out.stations))
    if len(line.ways) == 1:
        yield "    one_way: true"
    elif back.stations != out.stations[::-1]:
        yield _listing("route_back", map(_text, back.stations))
    if out.skip or back.skip:
        yield "    # assumed: it passes these stations, at an even speed between its stops"
    for key, way, given in (("skip", out, out.skip), ("skip_back", back, back.skip != out.skip)):
        if given:
            yield _listing(key, (_text(id) for id in dict.fromkeys(way.stations) if id in way.skip))


def _service(line: FeedLine, bands: Bands) -> Iterator[str]:
    """One list of bands for each stretch and direction, or for both where they are alike."""
    tolerances = Counter(each.band.tolerance for some in bands.values() for each in some)
    ((usual, _),) = tolerances.most_common(1)
    yield f"    tolerance: {duration(usual)}  # enough for the published gaps"
    yield "    service:"
    lists: dict[object, list[Stretch]] = {}
    for stretch, some in bands.items():
        timed = stretch.direction if any(each.runs for each in some) else None
        key = _between(line, stretch), timed, tuple(each.band for each in some)
        lists.setdefault(key, []).append(stretch)
    for stretch, *mirror in lists.values():
        for band, runs, *_ in bands[stretch]:
            keys = [f"start: {clock(band.start)}", f"end: {clock(band.end)}"]
            keys.append(f"every: {duration(band.every)}")
            if not mirror and len(line.ways) > 1:
                keys.append(f"direction: {DIRECTIONS[stretch.direction]}")
            if between := _between(line, stretch):
                keys.append(f"between: [{', '.join(map(_text, between))}]")
            if band.tolerance != usual:
                keys.append(f"tolerance: {duration(band.tolerance)}")
            note = "  # one train" if band.is_lone else ""
            if runs:
                name = "runs_back" if stretch.direction == BACK else "runs"
                listed = _listing(name, (f"{run}s" for run in runs), indent=9)
                yield f"      - {{{', '.join(keys)},\n{listed}}}{note}"
            else:
                yield "    " + _item(keys, "") + note


def _between(line: FeedLine, stretch: Stretch) -> tuple[str, ...]:
    """A short stretch's ends, in the order of the way out."""
    stations = line.ways[stretch.direction].stations
    if stretch.last - stretch.first == len(stations) - 1:
        return ()
    ends = stations[stretch.first], stations[stretch.last]
    return ends if stretch.direction == OUT else ends[::-1]


def _item(keys: Iterable[str], assumption: str) -> str:
    return f"  - {{{', '.join(keys)}}}" + (f"  # assumed: {assumption}" if assumption else "")


def _listing(key: str, values: Iterable[str], brackets: str = "[]", indent: int = 4) -> str:
    """Wrapped between values only. NUL stands in for the spaces within one."""
    body = ", ".join(value.replace(" ", "\0") for value in values)
    rows = textwrap.wrap(
        f"{' ' * indent}{key}: {brackets[0]}{body}{brackets[1]}",
        _WIDTH,
        subsequent_indent=" " * (indent + 2),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(rows).replace("\0", " ")


def _text(value: str) -> str:
    value = "".join(letter if letter.isprintable() else " " for letter in value).strip()
    plain = re.fullmatch(r"\w[\w ./()-]*", value) and value.lower() != "null"
    return value if plain else json.dumps(value, ensure_ascii=False)
