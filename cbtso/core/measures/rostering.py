"""Which vehicle works which trips, and how long it has to turn between them."""

from collections import defaultdict
from collections.abc import Iterator

from cbtso.core.measures.trips import in_order, pairs, service_of
from cbtso.core.network import BACK, OUT, Line, Network, Turn
from cbtso.core.timetable import Timetable, Trip

Duty = tuple[Trip, ...]
"""One vehicle's trips, in order."""

NO_LIMIT = 2**40
"""The `max_turn` where a vehicle may wait for as long as it likes."""


def duties(timetable: Timetable) -> dict[str, Duty]:
    """The trips of each named vehicle, the vehicles in the order that they start work."""
    worked: dict[str, list[Trip]] = defaultdict(list)
    for trip in in_order(trip for trip in timetable.trips if trip.runs and trip.calls):
        if trip.vehicle:
            worked[trip.vehicle].append(trip)
    return {vehicle: tuple(trips) for vehicle, trips in worked.items()}


def workings(network: Network, timetable: Timetable) -> list[Duty]:
    """The named vehicles' duties, then those of the fewest vehicles that could work the rest."""
    trips = tuple(trip for trip in timetable.trips if trip.runs and service_of(network, trip))
    unnamed = [trip for trip in trips if not trip.vehicle]
    return [*duties(Timetable(trips)).values(), *_fewest_duties(network, unnamed)]


def vehicles(network: Network, timetable: Timetable) -> dict[str, int]:
    """How many vehicles work on each line. One from a pool counts on every line that it works."""
    counts = dict.fromkeys(network.lines, 0)
    for duty in workings(network, timetable):
        for line in {trip.line for trip in duty}:
            counts[line] += 1
    return counts


def total_vehicles(network: Network, timetable: Timetable) -> int:
    """How many vehicles work in all. One from a pool counts once."""
    return len(workings(network, timetable))


def turn_limits(network: Network, came: Trip, goes: Trip) -> Turn:
    """The limits on a vehicle's turn: the lower from the line of `goes`, the upper of `came`."""
    least, buffer = _shortest_turn(network.lines[goes.line], goes)
    return Turn(min_turn=least, max_turn=_longest_turn(network, came), buffer=buffer)


def _shortest_turn(line: Line, goes: Trip) -> tuple[int, int]:
    """The least turn before a trip, and the buffer in it."""
    if not line.paired and (turn := line.turns.get(goes.calls[0].station)):
        return turn.min_turn, turn.buffer
    turned_back = (
        goes.carries_passengers and goes.calls[0].station != line.itineraries[OUT].stations[0]
    )
    if not line.one_way and (turned_back or goes.direction == line.itineraries[BACK].name):
        return line.min_turn, line.turn_buffer
    return line.depot_turn, line.depot_buffer


def _longest_turn(network: Network, came: Trip) -> int:
    line, station = network.lines[came.line], came.calls[-1].station
    if line.paired:
        at_far_end = not line.one_way and came.direction == line.itineraries[OUT].name
        return line.max_turn if at_far_end else NO_LIMIT
    if station not in line.turns:
        return line.max_turn
    return NO_LIMIT if network.stations[station].depot else line.turns[station].max_turn


def _jobs(line: Line, trips: list[Trip]) -> Iterator[tuple[int, list[Trip]]]:
    """The trips or round trips that each take one vehicle, and when it must be there."""
    if line.paired:
        for pair in pairs(line, trips):
            job = [trip for trip in pair if trip]
            yield job[0].departure - line.depot_turn, job
    else:
        for trip in in_order(trip for trip in trips if trip.line == line.id):
            yield trip.departure - _shortest_turn(line, trip)[0], [trip]


def _fewest_duties(network: Network, trips: list[Trip]) -> list[Duty]:
    """Give each job a waiting vehicle if there is one.

    Taken in the order in which they need their vehicle, any choice keeps the total least.
    """
    jobs = [job for line in network.lines.values() for job in _jobs(line, trips)]
    pools: dict[str, list[list[Trip]]] = defaultdict(list)
    for needed, job in sorted(jobs, key=lambda entry: entry[0]):
        goes = job[0]
        pool = pools[network.partners(network.lines[goes.line])[0].id]
        waiting = [
            duty
            for duty in pool
            if duty[-1].arrival <= needed and duty[-1].calls[-1].station == goes.calls[0].station
        ]
        if waiting:
            min(waiting, key=lambda duty: _rank(network, duty[-1], goes)).extend(job)
        else:
            pool.append(job)
    return [tuple(duty) for pool in pools.values() for duty in pool]


def _rank(network: Network, came: Trip, goes: Trip) -> tuple[bool, int, bool, int]:
    """Prefer the vehicle that must leave soonest and still can, then the line's last to arrive."""
    longest = NO_LIMIT if network.lines[came.line].paired else _longest_turn(network, came)
    deadline = min(came.arrival + longest, NO_LIMIT)
    return deadline < goes.departure, deadline, came.line != goes.line, -came.arrival
