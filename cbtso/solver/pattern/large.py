"""Patterns for many lines, which one model would take too long to find."""

from collections.abc import Sequence

from cbtso.core.control import Control
from cbtso.solver.component import Component
from cbtso.solver.cpsat import Outcome
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.pattern.periodic import (
    Departures,
    PeriodicSolution,
    Rounds,
    find_cycle,
    rounds_of,
    settle,
    within_period,
)
from cbtso.solver.pattern.periods import ServicePeriod
from cbtso.solver.slots import Times


def best_cycle(
    component: Component,
    epoch: ServicePeriod,
    control: Control,
    departures: Departures | None = None,
    *,
    first_found: bool,
) -> PeriodicSolution:
    """The epoch's pattern, by whichever search suits its size."""
    if len(epoch.bands) > PARAMETERS.pattern.lines_in_one_model:
        if rounds := _of_many_lines(component, epoch, control, departures, first_found=first_found):
            return PeriodicSolution("feasible", epoch.period, rounds)
        return _in_one_model(component, epoch, control, departures, first_found=first_found)
    cycle = _in_one_model(component, epoch, control, departures, first_found=first_found)
    if cycle.status == "unknown" or (cycle.status == "feasible" and not first_found):
        annealed = _annealed(component, epoch, control, departures)
        if rounds := _better(component, epoch, control, departures, annealed, cycle.rounds):
            return PeriodicSolution("feasible", epoch.period, rounds)
    return cycle


def _of_many_lines(
    component: Component,
    epoch: ServicePeriod,
    control: Control,
    anchors: Departures | None,
    *,
    first_found: bool,
) -> Rounds:
    if first_found:
        rounds = _batch_by_batch(component, epoch, control, anchors, first_found=True)
        return rounds or rounds_of(_annealed(component, epoch, control, anchors))
    annealed = _annealed(component, epoch, control, anchors)
    with control.sharing(
        control.remaining * (PARAMETERS.pattern.batch_share if annealed.found else 1)
    ) as step:
        rival = _batch_by_batch(component, epoch, step, anchors, first_found=False)
    return _better(component, epoch, control, anchors, annealed, rival or {})


def _annealed(
    component: Component, epoch: ServicePeriod, control: Control, anchors: Departures | None
) -> Outcome:
    """Nothing for a few lines or a few seconds, nor where an old timetable is to be kept."""
    keeps = any(slot in component.old for slot in epoch.all_slots)
    if (
        keeps
        or len(epoch.bands) < PARAMETERS.annealing.least_lines
        or control.remaining < PARAMETERS.annealing.least_seconds
    ):
        return Outcome("unknown")
    from cbtso.solver.pattern.annealing import annealed  # loads numba

    return annealed(component, epoch, control, anchors)


def _better(
    component: Component,
    epoch: ServicePeriod,
    control: Control,
    anchors: Departures | None,
    annealed: Outcome,
    rival: Rounds,
) -> Rounds:
    """Whichever costs less by the ranked objectives; in a tie, the rival."""
    if not annealed.found:
        return rival
    if rival and control.remaining:
        known = settle(component, epoch, control, PARAMETERS.pattern.check_effort, rival, anchors)
        if known.found and known.costs <= annealed.costs:
            return rival
    return rounds_of(annealed)


def _in_one_model(
    component: Component,
    epoch: ServicePeriod,
    control: Control,
    anchors: Departures | None,
    *,
    first_found: bool,
) -> PeriodicSolution:
    if not control.remaining:
        return PeriodicSolution("unknown", epoch.period, {})
    return find_cycle(
        component,
        epoch,
        control,
        PARAMETERS.pattern.whole_effort * control.effort_scale,
        departures=anchors,
        on_the_clock=anchors is not None,
        first_found=first_found,
    )


def _batch_by_batch(
    component: Component,
    epoch: ServicePeriod,
    control: Control,
    anchors: Departures | None,
    *,
    first_found: bool,
) -> dict[str, Sequence[Times]] | None:
    """Fit a few lines at a time among those before, which give way only if they must."""
    rounds: dict[str, Sequence[Times]] = {}
    ranges = anchors or within_period(component, epoch)
    for batch in component.batches(PARAMETERS.pattern.lines_in_a_batch):
        if not control.remaining:
            return None
        free = {id for id in batch if id in ranges}
        while free:
            beside = component.neighbours(free) & rounds.keys() - free
            cycle = find_cycle(
                component,
                epoch,
                control,
                PARAMETERS.pattern.batch_effort,
                departures={id: spans for id, spans in ranges.items() if id in free},
                beside={id: each for id, each in rounds.items() if id in beside},
                on_the_clock=anchors is not None,
                first_found=first_found,
            )
            if cycle.rounds:
                rounds |= cycle.rounds
                break
            if (
                not beside
                or len(free | beside) > PARAMETERS.pattern.lines_in_one_model
                or not control.remaining
            ):
                return None
            free |= beside
    return rounds
