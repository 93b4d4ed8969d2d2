"""The network that is left when some requirements are waived. It is never stricter than before."""

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import Any, TypeVar

from cbtso.core.clock import DAY
from cbtso.core.network import Itinerary, Line, Network, Section, ServiceBand, Sourced, Station
from cbtso.core.streams import DirectedBand, directed_bands
from cbtso.planning.explain.requirements import Requirement

PLENTY_OF_TRACKS = 1000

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
        self.counts_depots = any(not line.paired for line in network.lines.values()) or any(
            station.stabling is not None for station in network.stations.values()
        )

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
            # A depot spares the model from counting the vehicles that wait on those tracks.
            depot = station.depot or not self.counts_depots
            station = replace(station, tracks=PLENTY_OF_TRACKS, depot=depot)
        return self._without(
            station, reoccupation=0, reception=0, expedition=0, depot=True, stabling=None
        )

    def _section(self, section: Section) -> Section:
        if ("single", section.sources["tracks"]) in self.waived:
            section = replace(section, tracks=2)
        return self._without(section, headway=0, block=False, clearance=0)

    def _line(self, line: Line) -> Line:
        if ("min_turn", line.sources["depot_turn"]) in self.waived:
            line = replace(line, depot_turn=0)
        pins = tuple(pin for pin in line.pins if ("pin", pin.path) not in self.waived)
        timed = (
            replace(b, itineraries=b.itineraries and tuple(map(self._itinerary, b.itineraries)))
            for b in line.bands
        )
        line = replace(
            line,
            itineraries=tuple(map(self._itinerary, line.itineraries)),
            bands=tuple(timed),
            pins=pins,
        )
        longest = line.max_turn + self.wait
        relaxed = self._without(
            line, min_turn=0, max_turn=longest, first={}, last={}, fleet=None, resolution=1
        )
        if line.paired:
            return self._without(relaxed, leeway=self.wait)
        # Its gaps were rounded to the resolution, and may stay as uneven as that made them.
        bands = (replace(x.band, tolerance=_rounding(x)) for x in _each_band_once(line))
        relaxed = replace(
            relaxed,
            bands=line.bands if relaxed.resolution == line.resolution else tuple(bands),
            turns={id: self._without(turn, min_turn=0) for id, turn in line.turns.items()},
            empty_legs={move: self._without(x, min_run=1) for move, x in line.empty_legs.items()},
        )
        return replace(relaxed, bands=tuple(self._band(relaxed, each) for each in relaxed.bands))

    def _band(self, line: Line, band: ServiceBand) -> ServiceBand:
        """Let a waived band's trips leave at any gap and hour, if a rule could use more trips."""
        serves = any(
            line.id == (each.onward if each.serve == "arrivals" else each.feeder).line
            for each in self.original.transfers
            if ("transfer", each.path) not in self.waived
        )
        timed = line.pins or line.first or line.last
        if ("band", band.path) not in self.waived or not (timed or serves):
            return band
        band = replace(band, tolerance=ceil(band.interval))
        if not timed:
            return band
        alike = [
            x
            for x in line.bands
            if x.between == band.between and x.direction in (None, band.direction)
        ]
        start = max((min(x.end, band.start) for x in alike if x.start < band.start), default=0)
        end = min((max(x.start, band.end) for x in alike if x.end > band.end), default=3 * DAY)
        return replace(band, start=start, end=end)

    def _itinerary(self, itinerary: Itinerary) -> Itinerary:
        legs = [self._without(x, min_run=1, max_run=x.max_run + self.wait) for x in itinerary.legs]
        stops = [
            self._without(x, min_dwell=0, max_dwell=x.max_dwell + self.wait)
            for x in itinerary.stops
        ]
        relaxed = replace(itinerary, legs=tuple(legs), stops=tuple(stops))
        relaxed = self._without(relaxed, max_journey=itinerary.max_journey + 3 * self.wait)
        if (relaxed.min_journey, relaxed.max_journey) == (
            itinerary.min_journey,
            itinerary.max_journey,
        ):
            return relaxed
        # A short trip's limit is a share of its minimum, and must not fall with it.
        shortest = min(leg.min_run for leg in legs)
        return replace(relaxed, journey_margin=Fraction(relaxed.max_journey, shortest))


def _each_band_once(line: Line) -> list[DirectedBand]:
    return list({each.band.path: each for each in directed_bands(line)}.values())


def _rounding(each: DirectedBand) -> int:
    """The tolerance that allows the band's shortest and longest gap with no resolution."""
    interval = each.band.interval
    return max(each.longest_gap - ceil(interval), floor(interval) - each.shortest_gap)
