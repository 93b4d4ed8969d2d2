"""Placing reserve where it helps punctuality most, on sampled days of a baseline timetable.

A delay has a chain of causes. One more second of reserve at a run or stop on that chain takes a
second off the delay, so counting the chains through each place gives the gradient.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from cbtso.analysis.event_graph import OWN, EventGraph, event_graph
from cbtso.analysis.stability.simulation import Numbers, Seconds, Simulator, primary_delays
from cbtso.core.control import Control
from cbtso.core.network import Network
from cbtso.core.timetable import Timetable
from cbtso.planning.robustness.padding import (
    Padding,
    Place,
    ReserveBudget,
    same_line_totals,
    takes_reserve,
)

_ROUNDS = 20
_DAYS = 800  # fewer on a large timetable: what one batch holds
_GROUPS = 4  # of days, which the rounds take in turn
_CHAINS = 3000  # followed in each round
_TRAINING = 2**32  # added to the seed, so that a usual `stability --seed` meets other days


def placed(
    network: Network, budget: Fraction, baseline: Timetable, included: Padding, control: Control
) -> Padding:
    """Spend the budget in small steps, each where a second of travel time then gains most.

    Delays are simulated on `baseline`, after taking out the reserve `included` that it already has.
    """
    reserve = ReserveBudget(
        network, budget, baseline, same_line_totals(network, included) if included else ()
    )
    graph = event_graph(network, baseline)
    places = list(reserve.cost)
    simulator, causes = Simulator(graph), _Causes(network, graph, places)
    days = _training_days(network, graph)
    groups = np.array_split(days, min(_GROUPS, days.shape[1]), axis=1)
    rng = np.random.default_rng(0)
    costs = np.array([max(float(reserve.cost[place]), 1e-9) for place in places])
    step = max(1, round(float(reserve.total) / costs.sum()))
    for done in range(2 * _ROUNDS):
        if not control.remaining:
            break
        more = (reserve.padding[place] - included.get(place, 0) for place in places)
        added = np.array([*more, 0], np.float32)
        primary = groups[done % len(groups)] - added[causes.place, None]
        late = simulator.delays(primary)
        gains = causes.gains(primary, late, _at_stake(graph, late, network, rng)) / costs
        ranked = [places[n] for n in np.argsort(-gains, kind="stable") if gains[n] > 0]
        if not _spend_round(reserve, ranked, step):
            break
    return reserve.padding


def merit(network: Network, timetable: Timetable) -> tuple[float, float]:
    """Score a timetable on the training days by (punctuality, -mean delay). More is better."""
    graph = event_graph(network, timetable)
    late = Simulator(graph).delays(_training_days(network, graph))[_arrivals(graph)]
    if not late.size:
        return 1.0, 0.0
    return float((late <= network.delay_model.punctual).mean()), -float(late.mean())


def _training_days(network: Network, graph: EventGraph) -> Seconds:
    assert network.robustness
    seed = _TRAINING + network.robustness.seed
    return next(primary_delays(graph, network.delay_model, _DAYS, seed))


def _arrivals(graph: EventGraph) -> Numbers:
    """The events at which punctuality is judged: the end of each trip with passengers."""
    ends = [graph.end(n) for n, trip in enumerate(graph.trips) if trip.carries_passengers]
    return np.array(ends, np.intp)


def _spend_round(reserve: ReserveBudget, ranked: list[Place], step: int) -> bool:
    spent = Fraction(0)
    for place in ranked:
        spent += reserve.spend(place, step) * reserve.cost[place]
        if spent * _ROUNDS >= reserve.total:
            break
    return spent > 0


def _at_stake(
    graph: EventGraph, late: Seconds, network: Network, rng: np.random.Generator
) -> tuple[Numbers, Numbers]:
    """Sample late arrivals and their days, favouring those that are nearly punctual."""
    arrivals = _arrivals(graph)
    delays, limit = late[arrivals].ravel(), network.delay_model.punctual
    cells = np.flatnonzero(delays)
    if len(cells):
        distance = np.abs(delays[cells].astype(float) - limit) / max(limit / 6, 10)
        weights = np.exp(distance.min() - distance)
        cells = rng.choice(cells, _CHAINS, p=weights / weights.sum())
    rows, days = np.divmod(cells, late.shape[1])
    return arrivals[rows], days


class _Causes:
    """The arcs into each event as a table, whose first column is the train's own run or stop."""

    def __init__(self, network: Network, graph: EventGraph, places: list[Place]) -> None:
        count, self.nowhere = len(graph.events), len(places)
        numbers = {place: number for number, place in enumerate(places)}
        self.place = np.full(count, self.nowhere)  # the run or stop that ends in each event
        into = [[(count, 0, False)] for _ in range(count)]
        for arc in graph.arcs:
            entry = arc.source, max(0, graph.slack(arc)), arc.kind in ("block", "platform")
            if arc.kind in OWN:
                into[arc.target][0] = entry
                _, departs, trip, at, _ = graph.events[arc.target]
                if takes_reserve(network, graph.trips[trip]):
                    calls = graph.trips[trip].calls[at - 1 : at + 1 + departs]
                    self.place[arc.target] = numbers[tuple(call.station for call in calls)]
            else:
                into[arc.target].append(entry)
        width = max(map(len, into))
        table = np.array([arcs + [(count, 0, False)] * (width - len(arcs)) for arcs in into])
        self.sources, self.slacks, self.occupies = table.transpose(2, 0, 1)

    def gains(
        self, primary: Seconds, late: Seconds, starts: tuple[Numbers, Numbers]
    ) -> NDArray[np.float64]:
        """For each place, how many of these delays one more second of reserve would shorten."""
        gains = np.zeros(self.nowhere + 1)
        late = np.vstack([late, np.zeros_like(late[:1])])
        events, days = starts
        while len(events):
            passed = late[self.sources[events], days[:, None]] - self.slacks[events]
            passed[:, 0] += primary[events, days]
            cause = passed.argmax(axis=1)
            sources = self.sources[events, cause]
            np.add.at(gains, self.place[events[cause == 0]], 1)
            # Reserve keeps a block or platform taken longer, which the train behind pays for.
            np.add.at(gains, self.place[sources[self.occupies[events, cause] > 0]], -1)
            still = late[sources, days] > 0
            events, days = sources[still], days[still]
        return gains[:-1]
