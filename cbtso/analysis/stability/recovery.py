"""How long one delay lasts on an otherwise perfect day, with trains in their planned order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cbtso.analysis.event_graph import EventGraph
from cbtso.analysis.stability.simulation import Simulator

_SAMPLED = 48


@dataclass(frozen=True)
class Recovery:
    trip: str
    station: str
    time: int  # planned
    delay: int
    recovery_time: int  # from then until the last late arrival or departure
    recovers: bool  # False: a train is still late when the day's last one has left
    trips_delayed: int
    total_delay: int  # at the trips' last stations


def recoveries(simulator: Simulator, delays: Sequence[tuple[int, int]]) -> Iterator[Recovery]:
    """Simulate each delay, given as (event, seconds), on a day of its own."""
    graph = simulator.graph
    primary = np.zeros((len(graph.events), len(delays)), np.float32)
    for column, (event, seconds) in enumerate(delays):
        primary[event, column] = seconds
    times, trips = np.array([(event.time, event.trip) for event in graph.events]).T
    ends = [graph.end(trip) for trip in range(len(graph.trips))]
    last_start = max(trip.departure for trip in graph.trips)
    for (event, seconds), late in zip(delays, simulator.delays(primary).T, strict=True):
        time, _, trip, _, station = graph.events[event]
        hit = np.flatnonzero(late)
        over = int((times[hit] + late[hit]).max(initial=time))
        recovers = not (late[ends][times[ends] > last_start] > 0).any()
        effect = over - time, recovers, len(set(trips[hit].tolist())), int(late[ends].sum())
        yield Recovery(graph.trips[trip].id, station, time, seconds, *effect)


def sampled_departures(graph: EventGraph) -> list[int]:
    """First departures from all over the day, of each line and direction in turn."""
    services: dict[tuple[str, str], list[int]] = {}
    for number, event in enumerate(graph.events):
        if event.position == 0:
            trip = graph.trips[event.trip]
            services.setdefault((trip.line, trip.direction), []).append(number)
    each = max(1, _SAMPLED // len(services))
    return sorted(
        {
            starts[(2 * n + 1) * len(starts) // (2 * each)]
            for starts in services.values()
            for n in range(each)
        }
    )
