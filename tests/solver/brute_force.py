"""Random tiny networks, and a search that tries every timetable with the audit as its judge."""

import random
from itertools import pairwise, product
from math import inf, lcm, prod

from cbtso.audit import audit
from cbtso.core.clock import hms
from cbtso.core.measures import minimum_travel_time
from cbtso.core.timetable import Call, Timetable, Trip
from tests.support import network

START = 6 * 3600
LAYOUTS = [
    ("AB",),
    ("ABC",),
    ("ABC",),
    ("ABC", "ABC"),
    ("ABC", "CBA"),
    ("ABC", "DBC"),
    ("ABC", "ABD"),
    ("ABC", "DB"),
    ("ABC", "BC"),
    ("ABCA", "DB"),
]
MOST_TIMETABLES = 20_000


def random_network(seed):
    """The seed's first network that is small enough to search."""
    draw = random.Random(seed)
    routes = LAYOUTS[seed % len(LAYOUTS)]
    while True:
        tiny = network(_instance(draw, routes), {})
        if _size(tiny) <= MOST_TIMETABLES:
            return tiny


def least_travel_time(tiny):
    """The optimum over all periodic timetables that pass the audit; None if there is none."""
    slots = [
        (line, band, index)
        for line in tiny.lines.values()
        for band in line.bands
        for index in range(band.departures)
    ]
    slots.sort(key=lambda slot: slot[1].start + slot[2] * slot[1].interval)
    shapes = {id: _shapes(line) for id, line in tiny.lines.items()}
    best = inf

    def place(placed, loss):
        nonlocal best
        complete = len(placed) == len(slots)
        trips = tuple(trip for each in placed.values() for trip in each)
        if any(complete or _lasts(each) for each in audit(tiny, Timetable(trips)).violations):
            return
        if complete:
            best = loss
            return
        line, band, _ = slot = slots[len(placed)]
        for extra, shape in shapes[line.id]:
            for start in range(band.start, band.end):
                if loss + extra >= best:
                    return
                new = _round_trip(line, len(placed), start, shape)
                if _in_order(placed, new) and _repeats(tiny, placed, slot, new):
                    place(placed | {slot: new}, loss + extra)

    place({}, 0)
    return None if best == inf else minimum_travel_time(tiny) + float(best)


def _lasts(violation):
    """Whether adding trips cannot mend it, as it can a band's count or a missed connection."""
    return violation.rule != "transfer" and (violation.rule != "frequency" or bool(violation.trips))


def _shapes(line):
    """Every way to time a round trip, cheapest first: its weighted loss, and its times."""
    ways = []
    for itinerary in line.itineraries:
        limits = [range(itinerary.legs[0].min_run, itinerary.legs[0].max_run + 1)]
        for stop, leg in zip(itinerary.stops, itinerary.legs[1:], strict=True):
            limits.append(range(stop.min_dwell, stop.max_dwell + 1))
            limits.append(range(leg.min_run, leg.max_run + 1))
        ways.append([times for times in product(*limits) if sum(times) <= itinerary.max_journey])
    least = sum(itinerary.min_journey for itinerary in line.itineraries)
    turns = [0] if line.one_way else range(line.min_turn, line.max_turn + 1)
    return sorted(
        (line.weight * (sum(map(sum, times)) - least), (turn, times))
        for times in product(*ways)
        for turn in turns
    )


def _round_trip(line, number, now, shape):
    turn, ways = shape
    trips = []
    for itinerary, times in zip(line.itineraries, ways, strict=True):
        calls = [Call(itinerary.stations[0], now, now)]
        stops = (*times[1::2], 0)
        for station, run, stop in zip(itinerary.stations[1:], times[::2], stops, strict=True):
            calls.append(Call(station, now + run, now + run + stop))
            now += run + stop
        trips.append(Trip(f"{number}{itinerary.name}", line.id, itinerary.name, None, tuple(calls)))
        now += turn
    return trips


def _in_order(placed, new):
    return all(
        before.departure <= after.departure
        for old in placed.values()
        if old[0].line == new[0].line
        for before, after in zip(old, new, strict=True)
    )


def _repeats(tiny, placed, slot, new):
    """Away from changes, a round trip is the one of a period earlier, moved by that period."""
    line, band, index = slot
    group, start = tiny.group(line.id), new[0].departure
    running = [
        other.interval
        for id in group.lines
        for other in tiny.lines[id].bands
        if other.start <= start < other.end
    ]
    period = lcm(*(interval.numerator for interval in running))
    old = placed.get((line, band, index - period // band.interval))
    if old is None or group.near(start) or group.near(old[0].departure):
        return True
    if any(old[0].departure < change <= start for change, _ in group.changes):
        return True
    return all(
        (after.arrival - before.arrival, after.departure - before.departure) == (period, period)
        for earlier, later in zip(old, new, strict=True)
        for before, after in zip(earlier.calls, later.calls, strict=True)
    )


def _size(tiny):
    """Roughly how many timetables the search would face if no rule cut it short."""
    sizes = []
    for line in tiny.lines.values():
        count = sum(band.departures for band in line.bands)
        changes = bool(tiny.group(line.id).changes)
        free = count if changes else 1
        sizes.append(line.bands[0].interval * len(_shapes(line)) ** free * 2**free)
    return prod(sizes)


def _instance(draw, routes):
    pick = draw.choice
    stations = sorted(set("".join(routes)))
    sections = sorted({tuple(sorted(ends)) for route in routes for ends in pairwise(route)})
    ids = "PQ"[: len(routes)]
    interval = pick([4, 5, 6, 8] if len(routes) == 1 else [6, 8, 10, 12])
    turn = pick([1, 2])
    defaults = (
        f"dwell: {pick([0, 1])}s, hold: {pick([1, 2])}s, stretch: {pick([0, 0, 50])}%, "
        f"journey_margin: {pick([30, 50])}%, headway: {pick([1, 2, 2])}s, "
        f"turnaround: [{turn}s, {turn + pick([0, 0, 1])}s], leeway: {pick([0, 1])}s, "
        f"reception: {pick([0, 1, 2])}s, expedition: {pick([0, 1])}s, "
        f"reoccupation: {pick([0, 0, 1])}s"
    )
    tracks = ["", "", "", ", tracks: 1", ", tracks: 1", ", block: true, clearance: 1s"]
    text = [
        f"format: 1\nname: Tiny\ndefaults: {{{defaults}}}\nstations:",
        *(f"  - {{id: {id}, name: {id}, tracks: {pick([1, 2, 2, 2, 3])}}}" for id in stations),
        "sections:",
        *(f"  - {{from: {a}, to: {b}, run: {pick('1223')}s{pick(tracks)}}}" for a, b in sections),
        "lines:",
        *(_line(draw, id, route, interval) for id, route in zip(ids, routes, strict=True)),
    ]
    if len(routes) == 2:
        text += _links(draw, routes)
    return "\n".join(text)


def _line(draw, id, route, interval):
    pick = draw.choice
    middle, end = START + interval, START + 2 * interval
    bands = pick(
        [[(START, end, interval)]] * 4
        + [[(START, end, 2 * interval)]]
        + [[(START, middle, interval), (middle, end, interval // 2 + 1)]]
    )
    service = ", ".join(f"{{start: {hms(a)}, end: {hms(b)}, every: {c}s}}" for a, b, c in bands)
    keys = [f"id: {id}", f"route: [{', '.join(route)}]", f"service: [{service}]"]
    if route[0] == route[-1] or draw.random() < 0.35:
        keys.append("one_way: true")
    if draw.random() < 0.2:
        keys.append(f"fleet: {pick([1, 2, 2])}")
    if draw.random() < 0.6:
        first = START + pick([0, 1, 2, 3])
        keys.append(f"first: [{hms(first)}, {hms(first + pick([0, 0, 1]))}]")
    if draw.random() < 0.2:
        keys.append("weight: 2")
    return f"  - {{{', '.join(keys)}}}"


def _links(draw, routes):
    pick = draw.choice
    if draw.random() < 0.4:
        wait = pick([1, 2, 3])
        feeder, onward = "QP" if routes[1][-1] == "B" else "PQ"
        yield (
            f"transfers: [{{at: B, from: [{feeder}, Outbound], to: [{onward}, Outbound], "
            f"wait: [{wait}s, {wait + pick([0, 1])}s], serve: {pick(['arrivals', 'departures'])}}}]"
        )
    move = next(move for move in pairwise(routes[1]) if "B" in move and move != ("A", "B"))
    if draw.random() < 0.3:
        moves = f"[[A, B], [{move[0]}, {move[1]}]]"
        yield f"junctions: [{{at: B, moves: {moves}, separation: {pick([1, 2])}s}}]"
