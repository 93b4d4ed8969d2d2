"""The least service that a line's bands ask for at one time of day, where bands may overlap."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from cbtso.core.empty_runs import empty_itinerary, quickest_routes
from cbtso.core.network import BACK, Itinerary, Line, ServiceBand
from cbtso.core.streams import DirectedBand, Stretch, streams_of


class Frequency(NamedTuple):
    """How often trips must run over exactly one stretch, beyond the longer trips that cover it."""

    stretch: Stretch
    itinerary: Itinerary
    rate: Fraction  # trips a second
    densest: DirectedBand  # the band that asks for them


class Circuit(NamedTuple):
    """Trips over one stretch and back, as a line of round trips with one band."""

    line: Line
    ways: tuple[Frequency, ...]  # for each of its itineraries that carries passengers


def bands_at(line: Line, time: int) -> tuple[ServiceBand, ...]:
    return tuple(band for band in line.bands if band.start <= time < band.end)


def frequencies(line: Line, time: int) -> list[Frequency]:
    """The trips of each stretch that needs its own: by direction, and the longest first."""
    found: list[Frequency] = []
    for stream in streams_of(replace(line, bands=bands_at(line, time))):
        densest = min(stream.bands, key=lambda each: each.band.interval)
        covered = sum(each.rate for each in found if each.stretch.covers(stream.stretch))
        if (rate := 1 / Fraction(densest.band.interval) - covered) > 0:
            itinerary = stream.itinerary(stream.bands[-1].band)
            found.append(Frequency(stream.stretch, itinerary, rate, densest))
    return found


def circuits(line: Line, time: int) -> list[Circuit]:
    """The service as round trips that could go on without end, the longest stretch first.

    Vehicles must come back, so the busier direction sets the frequency of both.
    """
    own_times = {each.stretch: each.itinerary for each in frequencies(line, time)}
    both_ways = replace(line, bands=tuple(replace(band, direction=None) for band in line.bands))
    ways: dict[frozenset[str], list[Frequency]] = {}
    for each in frequencies(both_ways, time):
        whole = each.stretch[1:] == (0, len(line.itineraries[each.stretch.direction].legs))
        ends = frozenset(() if whole else each.densest.band.between or ())
        itinerary = own_times.get(each.stretch, each.itinerary)
        ways.setdefault(ends, []).append(each._replace(itinerary=itinerary))
    return [Circuit(_paired(line, each), tuple(each)) for each in ways.values()]


def _paired(line: Line, ways: list[Frequency]) -> Line:
    itineraries = tuple(way.itinerary for way in ways)
    interval = 1 / max(way.rate for way in ways)
    band = replace(ways[0].densest.band, interval=interval, itineraries=None, between=None, at=None)
    if line.paired:
        return replace(line, itineraries=itineraries, bands=(band,))
    if len(ways) == 1 and (way_home := tuple(_empty_return(line, itineraries[0]))):
        itineraries, band = itineraries + way_home, replace(band, empty=BACK)
    near, far = (line.turns[itineraries[0].stations[end]] for end in (0, -1))
    return replace(
        line,
        ends="first",
        itineraries=itineraries,
        bands=(band,),
        min_turn=far.min_turn,
        max_turn=far.max_turn,
        depot_turn=near.min_turn,
    )


def _empty_return(line: Line, out: Itinerary) -> Iterator[Itinerary]:
    """The quickest way back to the start, unless the trip is a loop or no track leads there."""
    if route := quickest_routes(line, out.stations[-1]).get(out.stations[0]):
        yield empty_itinerary(line, route, f"{out.name}, back empty")
