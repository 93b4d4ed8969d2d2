"""Tell a vehicle's rest in a depot from a turn at the same station."""

from cbtso.core.network import Network
from cbtso.core.timetable import Trip


def rests(network: Network, came: Trip, goes: Trip) -> bool:
    """Whether a vehicle on a line with `ends: both` waits at a depot past the longest turn."""
    line, station = network.lines[came.line], came.calls[-1].station
    if station not in line.turns or line.paired or not network.stations[station].depot:
        return False
    return goes.departure - came.arrival > line.turns[station].max_turn
