"""The tables about passengers: the load on each section, and the trains that each band needs."""

from collections.abc import Iterator
from typing import NamedTuple

from cbtso.analysis.capacity.result import Cell, Column, Table
from cbtso.core.clock import HOUR
from cbtso.core.network import Line, Network
from cbtso.core.streams import directed_bands
from cbtso.engineering.passengers import loads, trains_needed


class _Load(NamedTuple):
    way: int
    position: int  # of the leg
    section: str
    passengers: float  # an hour


_PLACE = (Column("line", "Line"), Column("direction", "Direction"), Column("section", "Section"))
_NEED = (Column("load", "Passengers/h"), Column("needed_per_hour", "Trains needed/h"))


def by_section(network: Network) -> Table:
    rows = tuple(
        _cells(line, load) for line in network.lines.values() for load in _loads(network, line)
    )
    note = "The counted passengers on each section, in travel order."
    return Table("loads", "Loads", (*_PLACE, *_NEED), rows, note)


def by_band(network: Network) -> Table:
    columns = (
        *_PLACE,
        *_NEED,
        Column("planned_per_hour", "Planned/h", decimals=1),
        Column("start", "From", "clock"),
        Column("end", "To", "clock"),
    )
    rows = tuple(row for line in network.lines.values() for row in _band_rows(network, line))
    note = "Each band's heaviest section, and the trains that carry its load at 90% full."
    return Table("trains_needed", "Trains needed", columns, rows, note)


def _band_rows(network: Network, line: Line) -> Iterator[tuple[Cell, ...]]:
    counted = list(_loads(network, line))
    directed = directed_bands(line)
    for band in line.bands:
        stretches = (x.stretch for x in directed if x.band is band)
        legs = {(way, n) for way, a, b in stretches if way != band.empty for n in range(a, b)}
        if carried := [load for load in counted if (load.way, load.position) in legs]:
            peak = max(carried, key=lambda load: load.passengers)
            scaled = peak._replace(passengers=peak.passengers * band.demand)
            yield *_cells(line, scaled), float(HOUR / band.interval), band.start, band.end


def _loads(network: Network, line: Line) -> Iterator[_Load]:
    for way, itinerary in enumerate(line.itineraries):
        if itinerary.demand:
            aboard = zip(itinerary.legs, loads(itinerary.demand), strict=True)
            for position, (leg, passengers) in enumerate(aboard):
                yield _Load(way, position, network.section(leg.move).id, passengers)


def _cells(line: Line, load: _Load) -> tuple[Cell, ...]:
    capacity = line.vehicle and line.vehicle.capacity
    needed = trains_needed(load.passengers, capacity) if capacity else None
    return line.id, line.itineraries[load.way].name, load.section, load.passengers, needed
