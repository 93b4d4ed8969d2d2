"""The limits that an instance sets, and the network that is left when some are waived."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from math import ceil
from typing import Any, NamedTuple, TypeVar

from cbtso.core.network import Itinerary, Line, Network, Section, ServiceBand, Sourced, Station
from cbtso.solver import Trial

PLENTY_OF_TRACKS = 1000


class Requirement(NamedTuple):
    """One kind of limit, and the paths in the instance that set it. Most have a single path."""

    kind: str  # a key of `kinds.KINDS`
    paths: tuple[str, ...]


class ConflictScope(NamedTuple):
    """The part of a network that a conflict concerns."""

    network: Network
    trial: Trial
    bands: list[tuple[Line, ServiceBand]]  # those whose service is part of the conflict

    @property
    def lines(self) -> list[Line]:
        return list({line.id: line for line, _ in self.bands}.values())


def limits(network: Network, trial: Trial) -> Iterator[tuple[str, str]]:
    """The kind and instance path of every limit on the trial's trips, with repeats."""
    lines = [network.lines[id] for id in trial.lines]
    for line in lines:
        for band in line.bands:
            if band.start <= trial.last and trial.first < band.end:
                yield "band", band.path
        yield from _line_limits(line)
        if not trial.as_pattern:
            yield "leeway", line.sources["leeway"]
    moves = dict.fromkeys(
        leg.move for x in lines for itinerary in x.itineraries for leg in itinerary.legs
    )
    for section in map(network.section, moves):
        yield "headway", section.sources["headway"]
        if section.block:
            yield from ((kind, section.sources[kind]) for kind in ("block", "clearance"))
        if section.single:
            yield "single", section.sources["tracks"]
            for end in section.ends:
                sources = network.stations[end].sources
                yield from ((kind, sources[kind]) for kind in ("expedition", "reception"))
        for station in map(network.stations.__getitem__, section.ends):
            yield "reoccupation", station.sources["reoccupation"]
            if station.tracks is not None:
                yield "tracks", station.sources["tracks"]
    yield from (("transfer", t.path) for t in network.transfers if t.feeder.line in trial.lines)
    yield from (("closure", each.path) for each in network.closures)
    yield from (("speed_limit", each.path) for each in network.speed_limits)
    yield from (("extra", each.path) for each in network.extras if each.line in trial.lines)
    yield from (("junction", j.path) for j in network.junctions if j.moves[0] in moves)


def _line_limits(line: Line) -> Iterator[tuple[str, str]]:
    kinds = [kind for kind in ("fleet", "first") if getattr(line, kind) is not None]
    kinds += [] if line.one_way else ["min_turn", "max_turn"]
    yield from ((kind, line.sources[kind]) for kind in kinds)
    yield "min_turn", line.sources["depot_turn"]
    yield from (("pin", pin.path) for pin in line.pins)
    for itinerary in (
        itinerary for band in (None, *line.bands) for itinerary in line.itineraries_in(band)
    ):
        for each in (itinerary, *itinerary.legs, *itinerary.stops):
            yield from each.sources.items()


Item = TypeVar("Item", bound=Sourced)


class Waiver:
    """Builds a copy of a network in which the waived requirements no longer bind."""

    def __init__(self, network: Network, waived: Collection[Requirement]) -> None:
        self.original = network
        self.waived = {
            (requirement.kind, path) for requirement in waived for path in requirement.paths
        }
        # Where trains repeat, waiting for longer than an interval gains nothing more.
        self.wait = ceil(max(b.interval for line in network.lines.values() for b in line.bands))

    @property
    def bands(self) -> set[str]:
        return {path for kind, path in self.waived if kind == "band"}

    @property
    def network(self) -> Network:
        network = self.original
        return replace(
            network,
            stations={id: self._station(each) for id, each in network.stations.items()},
            sections=tuple(map(self._section, network.sections)),
            closures=tuple(x for x in network.closures if ("closure", x.path) not in self.waived),
            speed_limits=tuple(
                x for x in network.speed_limits if ("speed_limit", x.path) not in self.waived
            ),
            extras=tuple(x for x in network.extras if ("extra", x.path) not in self.waived),
            lines={id: self._line(line) for id, line in network.lines.items()},
            transfers=tuple(
                t for t in network.transfers if ("transfer", t.path) not in self.waived
            ),
            junctions=tuple(
                j for j in network.junctions if ("junction", j.path) not in self.waived
            ),
        )

    def _without(self, item: Item, **values: Any) -> Item:
        """Copy the item, giving each waived field the harmless value that is passed for it."""
        changes = {k: v for k, v in values.items() if (k, item.sources[k]) in self.waived}
        return replace(item, **changes) if changes else item

    def _station(self, station: Station) -> Station:
        kind = "reoccupation" if station.tracks is None else "tracks"
        if (kind, station.sources[kind]) in self.waived:
            station = replace(station, tracks=PLENTY_OF_TRACKS, depot=True)
        return self._without(station, reoccupation=0, reception=0, expedition=0)

    def _section(self, section: Section) -> Section:
        if ("single", section.sources["tracks"]) in self.waived:
            section = replace(section, tracks=2)
        return self._without(section, headway=0, block=False, clearance=0)

    def _line(self, line: Line) -> Line:
        if ("min_turn", line.sources["depot_turn"]) in self.waived:
            line = replace(line, depot_turn=0)
        pins = tuple(pin for pin in line.pins if ("pin", pin.path) not in self.waived)
        bands = (
            replace(b, itineraries=b.itineraries and tuple(map(self._itinerary, b.itineraries)))
            for b in line.bands
        )
        line = replace(
            line,
            itineraries=tuple(map(self._itinerary, line.itineraries)),
            bands=tuple(bands),
            pins=pins,
        )
        longest = line.max_turn + self.wait
        return self._without(
            line,
            min_turn=0,
            max_turn=longest,
            leeway=self.wait,
            first=None,
            fleet=None,
        )

    def _itinerary(self, itinerary: Itinerary) -> Itinerary:
        legs = [self._without(x, min_run=1, max_run=x.max_run + self.wait) for x in itinerary.legs]
        stops = [
            self._without(x, min_dwell=0, max_dwell=x.max_dwell + self.wait)
            for x in itinerary.stops
        ]
        itinerary = replace(itinerary, legs=tuple(legs), stops=tuple(stops))
        return self._without(itinerary, max_journey=itinerary.max_journey + 3 * self.wait)


def holders(network: Network, requirement: Requirement, lines: Sequence[Line]) -> list[Any]:
    """The stations, sections, lines, legs, stops or itineraries that a requirement limits."""
    field = "tracks" if requirement.kind == "single" else requirement.kind
    itineraries = [itinerary for line in lines for itinerary in line.itineraries]
    moves = dict.fromkeys(leg.move for itinerary in itineraries for leg in itinerary.legs)
    everything: list[Sourced] = [
        *lines,
        *(
            each
            for itinerary in itineraries
            for each in (itinerary, *itinerary.legs, *itinerary.stops)
        ),
        *dict.fromkeys(map(network.section, moves)),
        *dict.fromkeys(network.stations[id] for move in moves for id in move),
    ]
    fields = ("min_turn", "depot_turn") if field == "min_turn" else (field,)
    return [
        each for each in everything if any(each.sources.get(f) in requirement.paths for f in fields)
    ]
