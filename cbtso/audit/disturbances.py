"""The checks for disturbances: closed tracks, cancelled trips and extra trains."""

from collections.abc import Iterator
from itertools import groupby, pairwise, product

from cbtso.audit.day import Day, Passage
from cbtso.core.clock import clock, duration
from cbtso.core.disturbances import Closure
from cbtso.core.network import OUT, Line
from cbtso.core.results import Violation
from cbtso.core.timetable import Trip


def closure(day: Day) -> Iterator[Violation]:
    for each in day.network.closures:
        for pair in product(*_traversals(day, each)):
            first, second = sorted(pair)
            least = day.network.stations[second.move[0]].expedition
            gap = second.enters - first.leaves
            caught = any(each.catches(train.enters, train.leaves) for train in pair)
            if caught and gap < least and first.trip != second.trip:
                text = (
                    f"With one track shut, {second.trip} enters the stretch "
                    f"{day.stretch(second.move)} {duration(abs(gap))} "
                    f"{'before' if gap < 0 else 'after'} the oncoming {first.trip} has left it; "
                    f"it must wait until {duration(least)} after."
                )
                where, trips = f"{each.stations[0]}-{each.stations[-1]}", (first.trip, second.trip)
                yield Violation("closure", trips, where, second.enters, least, gap, text)


def _traversals(day: Day, closure: Closure) -> tuple[list[Passage], list[Passage]]:
    """For each way, the trips' unbroken runs over the stretch or a part of it."""
    found: tuple[list[Passage], list[Passage]] = ([], [])
    for trip in day.running:
        legs = groupby(
            pairwise(trip.calls), lambda x: closure.ways.get((x[0].station, x[1].station))
        )
        for way, run in legs:
            if way is not None:
                calls = [call for leg in run for call in leg]
                ends = (calls[0].station, calls[-1].station)
                found[way].append(Passage(calls[0].departure, calls[-1].arrival, trip.id, ends))
    return found


def cancellations(day: Day) -> Iterator[Violation]:
    """Only whole round trips are dropped, and only near a possession that allows it."""
    for line in day.network.lines.values():
        for out, back, _ in day.round_trips[line.id]:
            dropped = [trip for trip in (out, back) if trip and not trip.runs]
            if not (dropped and out):
                continue
            if back and len(dropped) == 1:
                words = "is cancelled, but the other half of its round trip is not"
            elif not day.network.may_cancel(line.id, out.departure):
                words = "is cancelled, but no closure or speed limit near it has `cancel: true`"
            else:
                continue
            trip = dropped[0]
            text = f"{trip.id} {words}."
            yield Violation("frequency", (trip.id,), line.id, trip.departure, None, None, text)


def extras(day: Day) -> Iterator[Violation]:
    """Each extra that the instance asks for runs, and no other does."""
    for line in day.network.lines.values():
        unclaimed = _extra_departures(day, line)
        wanted = (extra for extra in day.network.extras if extra.line == line.id)
        for extra in sorted(wanted, key=lambda extra: extra.latest):
            fitting = (t for t in unclaimed if extra.earliest <= t.departure <= extra.latest)
            if trip := next(fitting, None):
                unclaimed.remove(trip)
                continue
            text = (
                f"No extra train of line {line.id} leaves between {clock(extra.earliest)} and "
                f"{clock(extra.latest)}."
            )
            yield Violation("window", (), line.id, extra.earliest, None, None, text)
        for trip in unclaimed:
            text = f"{trip.id} is an extra at {clock(trip.departure)}, where none is asked for."
            yield Violation("window", (trip.id,), line.id, trip.departure, None, None, text)


def _extra_departures(day: Day, line: Line) -> list[Trip]:
    trips = (trip for trip, _ in day.on_route if trip.kind == "extra" and trip.line == line.id)
    outbound = (trip for trip in trips if trip.direction == line.itineraries[OUT].name)
    return sorted(outbound, key=lambda trip: trip.departure)
