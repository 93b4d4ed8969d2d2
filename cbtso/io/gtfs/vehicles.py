"""The turns that a feed shows, and its trips as a timetable with vehicles."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush

from cbtso.core.timetable import Timetable, Trip
from cbtso.io.gtfs.journeys import Journey
from cbtso.io.gtfs.lines import DIRECTIONS, FeedLine

QUICK_TURN, USUAL_TURN = 120, 300


def shortest_turns(lines: Sequence[FeedLine]) -> dict[str, int]:
    """For each line, the shortest turn in its blocks, or else the shortest that is likely."""
    work = [(journey, line.id) for line in lines for journey in line.journeys()]
    latest: dict[str, Journey] = {}
    turns: dict[str, list[int]] = defaultdict(list)
    for journey, id in sorted(work, key=lambda each: each[0].departure):
        if journey.block and not journey.by_frequency:
            came = latest.get(journey.block)
            here = came and came.calls[-1].station == journey.calls[0].station
            if came and here and journey.departure >= came.arrival:
                turns[id].append(journey.departure - came.arrival)
            latest[journey.block] = journey
    return {line.id: min([USUAL_TURN, *(turns[line.id] or _likely_turns(line))]) for line in lines}


def _likely_turns(line: FeedLine) -> list[int]:
    """The times since the latest train that could have turned, without the shortest quarter."""
    arrivals: dict[str, list[int]] = defaultdict(list)
    for journey in sorted(line.journeys(), key=lambda each: each.arrival):
        arrivals[journey.calls[-1].station].append(journey.arrival)
    turns = []
    for journey in line.journeys():
        times = arrivals[journey.calls[0].station]
        if before := bisect_right(times, journey.departure - QUICK_TURN):
            turns.append((journey.departure - times[before - 1]) // 30 * 30)
    return sorted(turns)[len(turns) // 4 :]


def published(lines: Sequence[FeedLine], turns: Mapping[str, int]) -> Timetable:
    """The feed's trips. Each takes the vehicle that has waited longest, or else a new one."""
    work = [
        (journey, line, DIRECTIONS[stretch.direction])
        for line in lines
        for stretch, journeys in line.trips.items()
        for journey in journeys
    ]
    waiting: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
    fleets: Counter[str] = Counter()
    trips = []
    for journey, line, direction in sorted(work, key=lambda each: each[0].departure):
        fleet = line.pool or line.id
        queue = waiting[fleet, journey.calls[0].station]
        if queue and queue[0][0] + turns[line.id] <= journey.departure:
            _, vehicle = heappop(queue)
        else:
            fleets[fleet] += 1
            vehicle = f"{fleet}-V{fleets[fleet]:02}"
        heappush(waiting[fleet, journey.calls[-1].station], (journey.arrival, vehicle))
        trips.append(Trip(journey.id, line.id, direction, vehicle, journey.calls))
    return Timetable(tuple(trips))
