"""Choosing how to search for a pattern: in one model, a few lines at a time, or by annealing."""

from collections.abc import Sequence

from cbtso.core.control import Control
from cbtso.solver.component import Component
from cbtso.solver.cpsat import Outcome
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.pattern.periodic import (
    Departures,
    PeriodicSolution,
    Rounds,
    find_pattern,
    rounds_of,
    settle,
    within_cycle,
)
from cbtso.solver.pattern.periods import ComponentPeriod
from cbtso.solver.slots import Times


def best_pattern(
    component: Component,
    period: ComponentPeriod,
    control: Control,
    departures: Departures | None = None,
    *,
    first_found: bool,
) -> PeriodicSolution:
    """Find the period's pattern by whichever search suits its number of lines.

    With `departures`, the pattern is tied to the clock and its trips leave within those ranges.
    """
    if len(period.bands) > PARAMETERS.pattern.lines_in_one_model:
        if rounds := _of_many_lines(
            component, period, control, departures, first_found=first_found
        ):
            return PeriodicSolution("feasible", period.cycle_time, rounds)
        return _in_one_model(component, period, control, departures, first_found=first_found)
    periodic = _in_one_model(component, period, control, departures, first_found=first_found)
    if periodic.status == "unknown" or (periodic.status == "feasible" and not first_found):
        annealed = _annealed(component, period, control, departures)
        if rounds := _better(component, period, control, departures, annealed, periodic.rounds):
            return PeriodicSolution("feasible", period.cycle_time, rounds)
    return periodic


def _of_many_lines(
    component: Component,
    period: ComponentPeriod,
    control: Control,
    anchors: Departures | None,
    *,
    first_found: bool,
) -> Rounds:
    if first_found:
        rounds = _batch_by_batch(component, period, control, anchors, first_found=True)
        return rounds or rounds_of(_annealed(component, period, control, anchors))
    annealed = _annealed(component, period, control, anchors)
    with control.sharing(
        control.remaining * (PARAMETERS.pattern.batch_share if annealed.found else 1)
    ) as step:
        rival = _batch_by_batch(component, period, step, anchors, first_found=False)
    return _better(component, period, control, anchors, annealed, rival or {})


def _annealed(
    component: Component, period: ComponentPeriod, control: Control, anchors: Departures | None
) -> Outcome:
    """Anneal, unless there are few lines, the time limit is short or an old timetable is kept."""
    tuning = PARAMETERS.annealing
    keeps = any(slot in component.old for slot in period.all_slots)
    if keeps or len(period.bands) < tuning.least_lines or control.time_limit < tuning.least_seconds:
        return Outcome("unknown")
    from cbtso.solver.pattern.annealing import annealed  # loads numba

    return annealed(component, period, control, anchors)


def _better(
    component: Component,
    period: ComponentPeriod,
    control: Control,
    anchors: Departures | None,
    annealed: Outcome,
    rival: Rounds,
) -> Rounds:
    """Return the pattern that costs less by the ranked objectives. The rival wins a tie."""
    if not annealed.found:
        return rival
    if rival and control.remaining:
        known = settle(component, period, control, PARAMETERS.pattern.check_effort, rival, anchors)
        if known.found and known.costs <= annealed.costs:
            return rival
    return rounds_of(annealed)


def _in_one_model(
    component: Component,
    period: ComponentPeriod,
    control: Control,
    anchors: Departures | None,
    *,
    first_found: bool,
) -> PeriodicSolution:
    if not control.remaining:
        return PeriodicSolution("unknown", period.cycle_time, {})
    return find_pattern(
        component,
        period,
        control,
        PARAMETERS.pattern.whole_effort * control.effort_scale,
        departures=anchors,
        on_the_clock=anchors is not None,
        first_found=first_found,
    )


def _batch_by_batch(
    component: Component,
    period: ComponentPeriod,
    control: Control,
    anchors: Departures | None,
    *,
    first_found: bool,
) -> dict[str, Sequence[Times]] | None:
    """Add a few lines at a time. Lines already placed are freed only if a batch does not fit."""
    tuning = PARAMETERS.pattern
    rounds: dict[str, Sequence[Times]] = {}
    ranges = anchors or within_cycle(component, period)
    for batch in component.batches(tuning.lines_in_a_batch):
        if not control.remaining:
            return None
        free = {id for id in batch if id in ranges}
        while free:
            beside = component.neighbours(free) & rounds.keys() - free
            periodic = find_pattern(
                component,
                period,
                control,
                tuning.batch_effort,
                departures={id: spans for id, spans in ranges.items() if id in free},
                beside={id: each for id, each in rounds.items() if id in beside},
                on_the_clock=anchors is not None,
                first_found=first_found,
            )
            if periodic.rounds:
                rounds |= periodic.rounds
                break
            if (
                not beside
                or len(free | beside) > tuning.lines_in_one_model
                or not control.remaining
            ):
                return None
            free |= beside
    return rounds
