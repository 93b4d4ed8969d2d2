"""What a timetable amounts to: travel time, round trips, vehicles and connections.

Cancelled trips do not run. Trips that the network cannot place are left out; the audit names them.
"""

from cbtso.core.measures.least import LeastService, least_service, minimum_travel_time
from cbtso.core.measures.rostering import (
    NO_LIMIT,
    Duty,
    duties,
    total_vehicles,
    turn_limits,
    vehicles,
    workings,
)
from cbtso.core.measures.totals import (
    TravelSplit,
    empty_km,
    empty_trips,
    passenger_time,
    train_km,
    travel_split,
    travel_time,
    with_totals,
)
from cbtso.core.measures.transfers import Connection, connections, unserved_calls
from cbtso.core.measures.trips import (
    PlacedTrip,
    RoundTrip,
    itineraries,
    may_turn_back,
    placed_trips,
    round_trips,
    service_of,
    stations_of,
    turned_back,
)

__all__ = [
    "NO_LIMIT",
    "Connection",
    "Duty",
    "LeastService",
    "PlacedTrip",
    "RoundTrip",
    "TravelSplit",
    "connections",
    "duties",
    "empty_km",
    "empty_trips",
    "itineraries",
    "least_service",
    "may_turn_back",
    "minimum_travel_time",
    "passenger_time",
    "placed_trips",
    "round_trips",
    "service_of",
    "stations_of",
    "total_vehicles",
    "train_km",
    "travel_split",
    "travel_time",
    "turn_limits",
    "turned_back",
    "unserved_calls",
    "vehicles",
    "with_totals",
    "workings",
]
