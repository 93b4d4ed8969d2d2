"""The text of an imported instance, with a comment on each value that the feed does not give."""

import json
import math
import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from cbtso.core.clock import HOUR, clock, duration
from cbtso.core.network import Move
from cbtso.io.gtfs.bands import FeedBand
from cbtso.io.gtfs.lines import FeedLine, least_runs
from cbtso.io.gtfs.stops import FeedStation, metres
from cbtso.io.gtfs.track import HEADWAY, Needs

_WIDTH = 100
_MARGIN = 10  # per cent
_LONGEST_TURN = 900


@dataclass
class InstanceDraft:
    places: Mapping[str, FeedStation]
    services: Sequence[FeedLine]
    needs: Needs
    turn: int

    def __post_init__(self) -> None:
        stops = Counter(time for each in self.services for time in each.dwells.values())
        self.dwell = max(stops, key=stops.__getitem__, default=0)
        self.runs: dict[Move, int] = {}  # of the line that stops most, then runs most
        for each in sorted(self.services, key=lambda s: (len(s.out[0].skip), -len(s.out))):
            for journeys in filter(None, (each.out, each.back)):
                moves = pairwise(journeys[0].stations)
                for move, run in zip(moves, least_runs(journeys), strict=True):
                    self.runs.setdefault(move, run)

    def text(self, heading: Mapping[str, str], agency: Mapping[str, str]) -> str:
        lines = [
            "# Imported from a GTFS feed. Runs and stops are the shortest that it publishes.",
            "# A feed says nothing of track or signals: check each value marked 'assumed'.",
            "format: 1",
            *(f"{key}: {_text(value)}" for key, value in heading.items()),
            *(["agency:"] if agency else []),
            *(f"  {key}: {_text(value)}" for key, value in agency.items()),
            *self._defaults(),
            *self._stations(),
            *self._sections(),
            "\nlines:",
            *(row for service in self.services for row in self._line(service)),
        ]
        return "\n".join(lines) + "\n"

    def _defaults(self) -> Iterator[str]:
        yield "\ndefaults:"
        note = "" if self.dwell else "  # assumed: the feed counts its stops in the runs"
        yield f"  dwell: {duration(self.dwell)}{note}"
        yield "  hold: 1min  # assumed"
        yield "  stretch: 20%  # assumed"
        yield f"  journey_margin: {_MARGIN}%  # assumed"
        yield f"  headway: {duration(HEADWAY)}  # assumed"
        yield "  tolerance: 0s  # assumed"
        yield f"  turnaround: [{duration(self.turn)}, {duration(_LONGEST_TURN)}]  # assumed"

    def _stations(self) -> Iterator[str]:
        yield "\nstations:  # assumed: one through track each way, and room to wait at lines' ends"
        origins = {each.stations[0] for each in self.services}
        far_ends = {each.stations[-1] for each in self.services} - origins
        passed = {id for each in self.services for id in each.stations[1:-1]}
        for id in dict.fromkeys(id for move in self.runs for id in move):
            place, notes = self.places[id], []
            keys = [f"id: {_text(id)}", f"name: {_text(place.name)}"]
            if place.position:
                keys.append("lat: {:.6f}, lon: {:.6f}".format(*place.position))
            if id in self.needs.tracks:
                keys.append(f"tracks: {self.needs.tracks[id]}, hold: 6min")
                notes.append("published trains overtake or stand together about here")
            if id in far_ends and (id in passed or id in self.needs.tracks):
                keys.append("depot: true")
                notes.append("trains that end here clear the through tracks")
            yield _item(keys, "; ".join(notes))

    def _sections(self) -> Iterator[str]:
        yield "\nsections:  # assumed: double track, and lengths as the crow flies"
        listed = set()
        for (a, b), run in self.runs.items():
            if (ends := frozenset((a, b))) in listed:
                continue
            listed.add(ends)
            keys, note = [f"from: {_text(a)}", f"to: {_text(b)}"], ""
            if length := round(metres(self.places[a].position, self.places[b].position) or 0):
                keys.append(f"length: {length}m")
            keys.append(f"run: {duration(run)}")
            if self.runs.get((b, a), run) != run:
                keys.append(f"run_back: {duration(self.runs[b, a])}")
            if ends in self.needs.headways:
                keys.append(f"headway: {duration(self.needs.headways[ends])}")
                note = "as close as published trains follow"
            yield _item(keys, note)

    def _line(self, service: FeedLine) -> Iterator[str]:
        first, stations = service.out[0], service.stations
        yield f"  - id: {_text(service.id)}"
        yield f"    name: {_text(first.route.name)}"
        if first.route.mode:
            yield f"    mode: {first.route.mode}"
        yield _listing("route", map(_text, stations))
        if first.skip:
            yield "    # assumed: it passes these stations, at an even speed between its stops"
            yield _listing(
                "skip", (_text(id) for id in dict.fromkeys(stations) if id in first.skip)
            )
        yield from self._times(service)
        bands = service.bands
        if service.back:
            longest = max(_LONGEST_TURN, self.turn + math.ceil(max(b.interval for b in bands)))
            limits = f"[{duration(self.turn)}, {duration(longest)}]"
            yield f"    turnaround: {limits}  # assumed, as is the end where trains start"
        else:
            yield "    one_way: true"
        if service.pool:
            yield f"    pool: {service.pool}  # assumed"
        yield "    service:"
        yield from map(_band, bands)

    def _times(self, service: FeedLine) -> Iterator[str]:
        journeys, dwells = service.out + service.back, service.dwells
        ways = [way for way in (service.out, service.back) if way]
        runs = [least_runs(way) for way in ways]
        if any(journey.interpolated for journey in journeys):
            yield "    # assumed: an even speed past the stops that have no time in the feed"
        if runs != [[self.runs[move] for move in pairwise(way[0].stations)] for way in ways]:
            for key, times in zip(("runs", "runs_back"), runs, strict=False):
                yield _listing(key, map(duration, times))
        own = [f"{_text(id)}: {duration(t)}" for id, t in dwells.items() if t != self.dwell]
        if own:
            yield _listing("dwells", own, "{}")
        standing = sum(dwells.get(id, 0) for id in service.stations[1:-1])
        slowest = max(
            (journey.arrival - journey.departure) / (sum(times) + standing)
            for way, times in zip(ways, runs, strict=True)
            for journey in way
        )
        if (margin := math.ceil(100 * slowest) - 100) > _MARGIN:
            yield f"    journey_margin: {margin}%  # assumed: that of the slowest published trip"


def _band(span: FeedBand) -> str:
    rate, whole = HOUR / span.interval, math.floor(span.interval)
    if span.interval != whole and rate.denominator == 1:
        end, pace = span.end, f"per_hour: {rate}"
    else:  # an interval in whole seconds must not change the count
        exact = 2 * (span.end - span.start - whole * span.trips) < whole
        end = span.end if exact else span.start + whole * span.trips
        pace = f"every: {duration(whole)}"
    keys = [f"start: {clock(span.start)}", f"end: {clock(end)}", pace]
    return "    " + _item(keys, "" if span.even else f"{span.trips} published in these hours")


def _item(keys: Iterable[str], assumption: str) -> str:
    return f"  - {{{', '.join(keys)}}}" + (f"  # assumed: {assumption}" if assumption else "")


def _listing(key: str, values: Iterable[str], brackets: str = "[]") -> str:
    """Wrapped between values only. NUL stands in for the spaces within one."""
    body = ", ".join(value.replace(" ", "\0") for value in values)
    rows = textwrap.wrap(
        f"    {key}: {brackets[0]}{body}{brackets[1]}",
        _WIDTH,
        subsequent_indent=" " * 6,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(rows).replace("\0", " ")


def _text(value: str) -> str:
    value = "".join(letter if letter.isprintable() else " " for letter in value).strip()
    plain = re.fullmatch(r"\w[\w ./()-]*", value) and value.lower() != "null"
    return value if plain else json.dumps(value, ensure_ascii=False)
