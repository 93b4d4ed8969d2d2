"""How stable a timetable is, by max-plus algebra, by simulation and by the entropy index."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from cbtso.errors import InputError, Problem
from cbtso.instance.hints import suggestion
from cbtso.network import Network
from cbtso.operations.entropy import Entropy, entropy_index
from cbtso.operations.graph import Graph, event_graph
from cbtso.operations.maxplus import CycleTime, cycle_times
from cbtso.operations.montecarlo import Simulation, simulate
from cbtso.operations.recovery import Recovery, recoveries, sampled_departures
from cbtso.operations.simulation import Simulator
from cbtso.timetable import Timetable


class GivenDelay(NamedTuple):
    """Without a trip it is tried on trips all over the day; without a station, at the first."""

    seconds: int
    trip: str | None = None
    station: str | None = None


@dataclass(frozen=True)
class Stability:
    simulation: Simulation
    patterns: list[CycleTime]
    recovery: list[Recovery]
    entropy: Entropy | None

    def to_json(self) -> dict[str, Any]:
        data = asdict(self)
        return {"status": "ok", **data.pop("simulation"), **data}


def analyse(
    network: Network, timetable: Timetable, *, days: int, seed: int, delays: Sequence[GivenDelay]
) -> Stability:
    """The timetable must keep the safety rules."""
    graph = event_graph(network, timetable)
    if not graph.trips:
        raise InputError(Problem("no trip of the timetable runs", "Give one that has trains."))
    given = [(event, each.seconds) for each in delays for event in _struck(graph, each)]
    simulator = Simulator(graph)
    ratings = network.disturbance.ratings
    return Stability(
        simulate(network, simulator, days, seed),
        cycle_times(network, timetable),
        list(recoveries(simulator, given)),
        entropy_index(*ratings) if ratings else None,
    )


def _struck(graph: Graph, delay: GivenDelay) -> list[int]:
    if delay.trip is None:
        return sampled_departures(graph)
    ids = [trip.id for trip in graph.trips]
    if delay.trip not in ids:
        fix = suggestion(delay.trip, ids, f"Name a trip of the timetable, such as {ids[0]}.")
        raise InputError(Problem(f"no trip '{delay.trip}' runs", fix, "--delay"))
    trip = ids.index(delay.trip)
    stations = [call.station for call in graph.trips[trip].calls]
    if delay.station is not None and delay.station not in stations:
        cause = f"{delay.trip} does not call at '{delay.station}'"
        raise InputError(Problem(cause, f"It calls at {', '.join(stations)}.", "--delay"))
    at = stations.index(delay.station) if delay.station else 0
    return [graph.end(trip) if at == len(stations) - 1 else graph.departure(trip, at)]
