"""A pattern from the fast periodic search, made exact by the rules themselves."""

from collections.abc import Iterator
from math import ceil

from cbtso.core.control import Control
from cbtso.pesp.graph import graph_of
from cbtso.pesp.instance import Activity, Instance
from cbtso.pesp.search import anneal
from cbtso.solver.component import Component
from cbtso.solver.cpsat import Outcome
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.pattern.event_network import SPEEDS, EventActivityNetwork
from cbtso.solver.pattern.periodic import Departures, settle
from cbtso.solver.pattern.periods import ServicePeriod


def annealed(
    component: Component, epoch: ServicePeriod, control: Control, anchors: Departures | None = None
) -> Outcome:
    """The best pattern that it finds which keeps every rule, with its ranked costs."""
    # The first anneal after installing compiles the search, which should not use up the share.
    anneal(Instance(2, 2, [Activity(0, 1, 0, 1, 1)]), control, sweeps=1)
    with control.sharing(control.remaining * PARAMETERS.annealing.time_share) as step:
        found = [each for each in _candidates(component, epoch, step, anchors) if each.found]
    return min(found, key=lambda outcome: outcome.costs, default=Outcome("unknown"))


def _candidates(
    component: Component, epoch: ServicePeriod, control: Control, anchors: Departures | None
) -> Iterator[Outcome]:
    for tight in (True, False):
        if not control.remaining:
            return
        sketch = EventActivityNetwork(component, epoch, anchors, tight=tight)
        with control.sharing(control.remaining * PARAMETERS.annealing.attempt_share) as step:
            rounds = sketch.rounds(_best_times(sketch.instance(), step))
        outcome = settle(
            component, epoch, control, PARAMETERS.pattern.check_effort, rounds, anchors
        )
        for deviation in PARAMETERS.annealing.repair_deviations:
            if control.remaining and not outcome.found:
                effort = PARAMETERS.annealing.repair_effort * control.effort_scale
                outcome = settle(component, epoch, control, effort, rounds, anchors, deviation)
        yield outcome
        if outcome.found and component.network.objective[0] in SPEEDS and not outcome.costs[0]:
            return  # slower trips could only rank lower


def _best_times(instance: Instance, control: Control) -> list[int]:
    """Of several anneals, the one that breaks the fewest activities and then costs least."""
    graph = graph_of(instance)
    size = max(1, len(instance.activities))
    total = 1 + int(PARAMETERS.annealing.work * control.effort_scale / size)
    starts = min(
        PARAMETERS.annealing.most_starts,
        1 + total // (PARAMETERS.annealing.sweeps_per_activity * size),
    )
    sweeps = min(
        total // starts,
        PARAMETERS.annealing.sweeps_per_activity * size * ceil(control.effort_scale),
    )
    tries = (
        anneal(instance, control, sweeps=sweeps, seed=seed)
        for seed in range(starts)
        if not seed or control.remaining
    )
    return min(tries, key=lambda times: graph.score(graph.node_times(times)))
