"""`frequency` and `window` for lines with `ends: both`, whose number of trips is not fixed.

They also bind cancelled trips, which keep their place among the departures.
"""

from collections.abc import Iterator, Sequence
from functools import partial

from cbtso.core.clock import HOUR
from cbtso.core.network import Line, Pin, ServiceBand
from cbtso.core.streams import Stretch, directed_bands, unbroken_runs
from cbtso.solver.constraints import ZERO, Expression, Gap, Literal, Time, at, negation
from cbtso.solver.model import TimetableModel
from cbtso.solver.rules.calls import (
    Calls,
    Choice,
    TripCall,
    by_run,
    event_at,
    unless_out_of_service,
)
from cbtso.solver.rules.counting import DAWN, DUSK
from cbtso.solver.streams import Checkpoint, Cover


def frequency(model: TimetableModel) -> None:
    """State `frequency`: enough trains, no long wait and no bunching.

    That each trip leaves within a band follows from the range of its slot.
    """
    for point in model.component.checkpoints:
        calls = counted_at(model, point)
        for call, following in calls.successors():
            if call.time.low < call.time.high or call.focus or not _is_settled(following):
                _no_bunching(model, point, calls, call, following)
            _no_long_wait(model, point, calls, call, following)
        for cover in point.covers:
            _starts_in_time(model, point, calls, cover)
        for each in point.bands:
            length = each.band.end - each.band.start
            if length // (each.longest_gap + point.leeway) < each.band.departures:
                _enough_trains(model, point, calls, each.band)


def counted_at(model: TimetableModel, point: Checkpoint) -> Calls:
    """The departures that the checkpoint's bands count."""

    def events(stretch: Stretch) -> list[int]:
        return [event_at(stretch, point.at)] if stretch.covers(point.stretch) else []

    return Calls(model, point.line.id, events)


def next_call(
    calls: Calls, call: TripCall, following: Sequence[TripCall], least: int, most: int
) -> Iterator[Choice]:
    """Yield the ways for a later call to come from `least` to `most` seconds after this one."""
    latest = call.time.plus(most)
    for other in following:
        after = [Gap(call.time, other.time, least)] if least else []
        yield [*after, Gap(other.time, latest, 0)], other.present
    earliest = call.time.plus(max(1, least))
    for other in calls.within(earliest.low, latest.high):
        if other.slot.queue is not call.slot.queue:
            yield [Gap(earliest, other.time, 0), Gap(other.time, latest, 0)], other.present
    yield from (([Gap(earliest, each.time, 0)], True) for each in calls.earlier)
    is_last = not following or following[-1].present is not True
    for kind, time in calls.later:
        if kind.stream is not call.slot.queue:
            yield [Gap(time, latest, 0)], True
        elif is_last:
            after = [Gap(call.time, time, least)] if least and time.low < time.high else []
            yield [*after, Gap(time, latest, 0)], True


def outside(model: TimetableModel, time: Time, first: int, last: int) -> list[Literal]:
    """The literals that are true if the time lies before, or after, this range."""
    return [model.holds(Gap(time, ZERO, 1 - first)), model.holds(Gap(ZERO, time, last + 1))]


def _is_settled(following: Sequence[TripCall]) -> bool:
    return all(call.time.low == call.time.high and not call.focus for call in following)


def _no_long_wait(
    model: TimetableModel,
    point: Checkpoint,
    calls: Calls,
    call: TripCall,
    following: Sequence[TripCall],
) -> None:
    time = call.time
    for longest, start, end in point.covers:
        if time.high < start or time.low >= end - longest:
            continue
        sure = [each for each in following[:1] if each.present is True]
        if sure and model.settles([Gap(sure[0].time, time, -longest)]):
            return
        wide = longest + point.leeway
        limits: list[tuple[int, list[Literal]]] = [(wide, [])]
        if point.leeway and not model.relaxed:
            zones = (outside(model, time, *zone) for zone in model.component.zones)
            limits.append((longest, [model.both(*map(negation, each)) for each in zones]))
        for limit, near in limits:
            unless = [negation(call.present), *outside(model, time, start, end - limit - 1), *near]
            model.any_of(next_call(calls, call, following, 0, limit), unless)
        if start <= time.low and time.high < end - wide:
            return


def _starts_in_time(model: TimetableModel, point: Checkpoint, calls: Calls, cover: Cover) -> None:
    since = max(cover.start, *(each.time.high + 1 for each in calls.earlier), cover.start)
    is_near = model.relaxed or model.component.is_near(since)
    longest = cover.longest + point.leeway * is_near
    if since + longest <= cover.end:
        model.any_of(calls.some(at(since), at(since + longest - 1)), [])


def _no_bunching(
    model: TimetableModel,
    point: Checkpoint,
    calls: Calls,
    call: TripCall,
    following: Sequence[TripCall],
) -> None:
    gaps = point.shortest_gaps(call.time.low, call.time.high)
    if model.relaxed:
        gaps = [(max(0, gap - point.leeway), first, last) for gap, first, last in gaps]
    for other in following:
        _keep_apart(model, gaps, call, other, [])
    widest = max(gaps)[0]
    for other in calls.within(call.time.low - widest, call.time.high + widest):
        if other.slot.queue is call.slot.queue:
            continue
        leads = model.holds(Gap(call.time, other.time, 0))
        _keep_apart(model, gaps, call, other, [negation(leads)])
        if other.time.low == other.time.high:  # the loop over all calls may pass that one by
            its_gaps = point.shortest_gaps(other.time.low, other.time.high)
            if not model.relaxed:
                _keep_apart(model, its_gaps, other, call, [leads])


def _keep_apart(
    model: TimetableModel,
    gaps: Sequence[tuple[int, int, int]],
    first: TripCall,
    second: TripCall,
    unless: Sequence[Literal],
) -> None:
    unless = [*unless, negation(first.present), negation(second.present)]
    least = min(gaps)[0]
    model.any_of([([Gap(first.time, second.time, least)], True)], unless)
    for gap, start, end in gaps:
        apart = [Gap(first.time, second.time, gap)]
        if gap > least and not model.settles(apart):
            model.any_of([(apart, True)], [*unless, *outside(model, first.time, start, end)])


def _enough_trains(
    model: TimetableModel, point: Checkpoint, calls: Calls, band: ServiceBand
) -> None:
    """Count the band's departures. Beyond a frontier, count those that there is room for."""
    start, last = band.start, band.end - 1
    step = int(band.interval)
    if model.relaxed:
        step = max(1, min(point.shortest_gaps(start, last))[0] - point.leeway)
    terms: list[Expression] = []
    if (before := max((each.time.high for each in calls.earlier), default=-1)) >= start:
        terms.append((min(before, last) - start) // step + 1)
    if (
        calls.later
        and (later := min((x.time for x in calls.later), key=lambda x: x.low)).low <= last
    ):
        if later.high <= start:
            return
        more, some = model.cp.new_int_var(0, band.departures, ""), model.literal()
        model.cp.add(more == 0).only_enforce_if(~some)
        model.cp.add(model.expression(later) + step * (more - 1) <= last).only_enforce_if(some)
        terms.append(more)
    for call in calls.within(start, last):
        inside = model.both(*map(negation, outside(model, call.time, start, last)))
        terms.append(model.both(call.present, inside))
    total = sum(terms)
    if not isinstance(total, int):
        model.cp.add(total >= band.departures)
    elif total < band.departures:
        model.clashes.append([])


def window(model: TimetableModel) -> None:
    """State `window`: the first and last train of each direction, and the pinned ones."""
    for line in (line for line in model.component.lines if not line.paired):
        for direction in {*line.first, *line.last}:
            calls = Calls(model, line.id, partial(_start_of, direction))
            bounds = []
            if direction in line.first:
                earliest, latest = map(at, line.first[direction])
                model.any_of(calls.some(DAWN, latest), [])
                bounds += [(call, Gap(earliest, call.time, 0)) for call in calls.all]
            if direction in line.last:
                earliest, latest = map(at, line.last[direction])
                model.any_of(calls.some(earliest, DUSK), [])
                bounds += [(call, Gap(call.time, latest, 0)) for call in calls.all]
            for call, gap in bounds:
                model.any_of([([gap], True)], [negation(call.present)])
        for pin in line.pins:
            _pin(model, line, pin)


def _start_of(direction: int, stretch: Stretch) -> list[int]:
    return [0] if stretch.direction == direction else []


def _pin(model: TimetableModel, line: Line, pin: Pin) -> None:
    section = Stretch(pin.direction, pin.position - pin.arrives, pin.position - pin.arrives + 1)

    def events(stretch: Stretch) -> list[int]:
        covers = stretch.covers(section)
        return [event_at(stretch, pin.position, arriving=pin.arrives)] if covers else []

    calls = Calls(model, line.id, events)
    if not pin.hourly:
        for time in map(at, pin.times):
            model.any_of(calls.some(time, time), [])
        return
    bands = [each for each in directed_bands(line) if each.stretch.covers(section)]
    runs = by_run(calls, unbroken_runs(each.band for each in bands))
    for time in map(at, pin.times):
        # A service with gaps of over an hour keeps an hourly pin by each of its trains.
        longest = max((x.longest_gap for x in bands), default=0)
        hours = [time.plus(-earlier) for earlier in range(0, max(1, longest), HOUR)]
        for unless in unless_out_of_service(model, runs, time, time):
            model.any_of((way for hour in hours for way in calls.some(hour, hour)), unless)
