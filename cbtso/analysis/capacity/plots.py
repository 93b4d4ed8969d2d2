"""The charts of a capacity study, each only where the instance has the data."""

from collections.abc import Iterator
from itertools import accumulate, groupby

from cbtso.analysis.capacity.mixed import Corridor, Path, corridors
from cbtso.analysis.capacity.mixed_plots import overtaking_places, stairways, two_speeds
from cbtso.analysis.capacity.plot import KMH, Plot, Series
from cbtso.analysis.capacity.result import Capacity, Table
from cbtso.core.network import OUT, Itinerary, Line, Network
from cbtso.engineering.lines import busiest_itineraries, itinerary_profiles
from cbtso.engineering.passengers import loads


def plots(network: Network, capacity: Capacity) -> list[Plot]:
    """Those of one topic stand together."""
    lines, shared = network.lines.values(), corridors(network)
    return [
        *(plot for line in lines for plot in _speed_profiles(network, line)),
        *(plot for line in lines for plot in _load_profile(line)),
        *_headway_by_speed(capacity.table("speeds")),
        *_systems_by_speed(capacity.table("signalling_by_speed")),
        *(plot for corridor in shared for plot in two_speeds(network, corridor)),
        *(stairways(network, corridor) for corridor in (*shared, *_unmixed(network, shared))),
        *(plot for corridor in shared for plot in overtaking_places(network, corridor)),
    ]


def _speed_profiles(network: Network, line: Line) -> Iterator[Plot]:
    if not line.vehicle:
        return
    for itinerary in line.itineraries:
        lengths = [network.section(leg.move).length or 0 for leg in itinerary.legs]
        if all(lengths) and _runs_from_physics(itinerary):
            profiles = itinerary_profiles(line.vehicle, itinerary, network.section)
            points = tuple(
                ((start + point.position) / 1000, point.speed / KMH)
                for start, profile in zip(accumulate([0, *lengths]), profiles, strict=False)
                for point in profile.curve(steps=6)
            )
            title, x = (
                f"Speed profile, {line.id} {itinerary.name}",
                f"km from {itinerary.stations[0]}",
            )
            yield Plot("Speed profiles", title, x, "km/h", (Series("Fastest run", points),))


def _runs_from_physics(itinerary: Itinerary) -> bool:
    return any(leg.sources["min_run"].endswith(".supplement") for leg in itinerary.legs)


def _load_profile(line: Line) -> Iterator[Plot]:
    """Both directions over the sections in their outward order."""
    if not all(itinerary.demand for itinerary in line.itineraries):
        return
    sections = ["-".join(leg.move) for leg in line.itineraries[OUT].legs]
    series = []
    for itinerary, step in zip(line.itineraries, (1, -1), strict=False):
        points = tuple(zip(sections, loads(itinerary.demand)[::step], strict=True))
        series.append(Series(itinerary.name, points))
    title = f"Load profile, {line.id}"
    yield Plot("Load profiles", title, "Section", "Passengers an hour", tuple(series), bars=True)


def _headway_by_speed(speeds: Table) -> Iterator[Plot]:
    series = tuple(
        Series(line, tuple((row["speed"], row["min_interval"] / 60) for row in rows))
        for line, rows in groupby(speeds.records(), key=lambda row: row["line"])
    )
    if series:
        title, x = "Shortest interval by speed", "Mean speed between stops (km/h)"
        yield Plot("Headway by speed", title, x, "Minutes", series)


def _systems_by_speed(table: Table) -> Iterator[Plot]:
    systems = [column for column in table.columns if column.unit == "s"]
    for line, group in groupby(table.records(), key=lambda row: row["line"]):
        rows = list(group)
        series = tuple(
            Series(system.title, points)
            for system in systems
            if (points := tuple((x["speed"], x[system.key] / 60) for x in rows if x[system.key]))
        )
        if series:
            title = f"Shortest interval by signalling, {line}"
            yield Plot("Headway by speed", title, "Speed between stops (km/h)", "Minutes", series)


def _unmixed(network: Network, shared: list[Corridor]) -> Iterator[Corridor]:
    """The other lines that have blocks, each with its own trains alone."""
    mixed = {path.line for corridor in shared for path in corridor.paths}
    for line in network.lines.values():
        itinerary = busiest_itineraries(line)[OUT]
        sections = tuple(network.section(leg.move) for leg in itinerary.legs)
        if line.id not in mixed and any(section.block for section in sections):
            yield Corridor((Path(line.id, itinerary, 0, len(sections)),), sections)
