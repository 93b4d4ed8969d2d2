"""What each band of a line with `ends: both` asks for, beside what the timetable gives."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from cbtso.core.measures import placed_trips
from cbtso.core.streams import directed_bands
from cbtso.io.selection import ExportSelection


class BandService(NamedTuple):
    """One band in one direction. Lines and stations are names, and times are seconds."""

    line: str
    direction: str
    stretch: str
    counted_at: str
    start: int
    end: int
    interval: int
    least_trips: int
    trips: int  # those that run
    gaps: list[int]  # between them


def band_services(selection: ExportSelection) -> Iterator[BandService]:
    for line, itinerary in selection.itineraries:
        if line.paired:
            continue
        direction = line.direction(itinerary.name)
        placed = [each for each in placed_trips(line, selection.timetable) if each.trip.runs]
        names = [selection.station_name(id) for id in itinerary.stations]
        for each in directed_bands(line):
            band, stretch = each.band, each.stretch
            if stretch.direction == direction:
                covering = (trip for trip in placed if trip.stream.stretch.covers(stretch))
                all_day = sorted(trip.call(each.at).departure for trip in covering)
                times = [time for time in all_day if band.start <= time < band.end]
                yield BandService(
                    line=line.name,
                    direction=itinerary.name,
                    stretch=f"{names[stretch.first]} to {names[stretch.last]}",
                    counted_at=names[each.at],
                    start=band.start,
                    end=band.end,
                    interval=round(band.interval),
                    least_trips=band.departures,
                    trips=len(times),
                    gaps=[later - earlier for earlier, later in pairwise(times)],
                )
