"""Finding a pattern by simulated annealing, and checking it against the full rules."""

import logging
from collections.abc import Iterator
from functools import cache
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
from cbtso.solver.pattern.periods import ComponentPeriod

logger = logging.getLogger(__name__)


def annealed(
    component: Component,
    period: ComponentPeriod,
    control: Control,
    anchors: Departures | None = None,
) -> Outcome:
    """Return the best annealed pattern that keeps every rule, with its ranked costs."""
    if (
        not _compile.cache_info().currsize
        and control.remaining < PARAMETERS.annealing.least_seconds / 2
    ):
        control.note_cut()
        return Outcome("unknown")
    _compile()
    with control.sharing(control.remaining * PARAMETERS.annealing.time_share) as step:
        found = [each for each in _candidates(component, period, step, anchors) if each.found]
    return min(found, key=lambda outcome: outcome.costs, default=Outcome("unknown"))


@cache
def _compile() -> None:
    """The first anneal after installing compiles the search, which cannot be cut short."""
    anneal(Instance(2, 2, [Activity(0, 1, 0, 1, 1)]), Control(), sweeps=1)


def _candidates(
    component: Component, period: ComponentPeriod, control: Control, anchors: Departures | None
) -> Iterator[Outcome]:
    """Anneal with trips at their minimum times and then free, and check or repair each answer."""
    tuning = PARAMETERS.annealing
    for tight in (True, False):
        if not control.remaining:
            return
        event_network = EventActivityNetwork(component, period, anchors, tight=tight)
        with control.sharing(control.remaining * tuning.attempt_share) as step:
            rounds = event_network.rounds(_best_times(event_network.instance(), step))
        outcome = settle(
            component, period, control, PARAMETERS.pattern.check_effort, rounds, anchors
        )
        for deviation in tuning.repair_deviations:
            if control.remaining and not outcome.found:
                effort = tuning.repair_effort * control.effort_scale
                outcome = settle(component, period, control, effort, rounds, anchors, deviation)
        trips = "at their minimum times" if tight else "free to slow down"
        logger.info("%s: annealing with trips %s is %s", component.name, trips, outcome.status)
        yield outcome
        if outcome.found and component.network.objective[0] in SPEEDS and not outcome.costs[0]:
            return  # slower trips could only rank lower


def _best_times(instance: Instance, control: Control) -> list[int]:
    """Anneal from several seeds, and return the times that break least and then cost least."""
    tuning = PARAMETERS.annealing
    graph = graph_of(instance)
    size = max(1, len(instance.activities))
    total = 1 + int(tuning.work * control.effort_scale / size)
    starts = min(tuning.most_starts, 1 + total // (tuning.sweeps_per_activity * size))
    sweeps = min(total // starts, tuning.sweeps_per_activity * size * ceil(control.effort_scale))
    tries = (
        anneal(instance, control, sweeps=sweeps, seed=seed)
        for seed in range(starts)
        if not seed or control.remaining
    )
    return min(tries, key=lambda times: graph.score(graph.node_times(times)))
