"""Made-up days to export. Every trip takes its minimum times; no solver is involved."""

from cbtso.core import measures
from cbtso.core.results import Pattern, Result
from cbtso.core.timetable import Call, Timetable, Trip


def fastest_calls(itinerary, departure):
    calls = [Call(itinerary.stations[0], departure, departure)]
    for leg, dwell in zip(
        itinerary.legs, [*(s.min_dwell for s in itinerary.stops), 0], strict=True
    ):
        arrival = calls[-1].departure + leg.min_run
        calls.append(Call(leg.move[1], arrival, arrival + dwell))
    return tuple(calls)


def line_trips(line):
    """For each band, its trips. The first round trip of every later band is off pattern."""
    free_at, number = {}, 0
    for band in line.bands:
        trips = []
        for k in range(band.departures):
            time = band.start + int(k * band.interval)
            idle = (vehicle for vehicle, free in free_at.items() if free <= time)
            vehicle = next(idle, f"{line.id}-V{len(free_at) + 1:02}")
            free_at[vehicle] = time + line.min_round_trip
            off_pattern = k == 0 and band != line.bands[0]
            for direction, itinerary in enumerate(line.itineraries):
                number += 1
                kind = "empty" if band.empty == direction else "service"
                calls = fastest_calls(itinerary, time)
                id = f"{line.id}-{number:03}"
                trips.append(Trip(id, line.id, itinerary.name, vehicle, calls, kind, off_pattern))
                time = calls[-1].arrival + line.min_turn
        yield band, trips


def fastest_day(network):
    trips, patterns = [], []
    for line in network.lines.values():
        for band, own in line_trips(line):
            trips += own
            first = tuple(own[: len(line.itineraries)])
            period = int(band.interval)
            patterns.append(Pattern((line.id,), band.start, band.end, period, "optimal", first))
    timetable = Timetable(tuple(trips))
    result = Result(
        status="feasible",
        timetable=timetable,
        lower_bound=measures.minimum_travel_time(network),
        patterns=tuple(patterns),
    )
    return measures.with_totals(network, result)
