"""The first draft of a day: each epoch scheduled as if the others were not there."""

from bisect import bisect_left
from dataclasses import dataclass, field

from cbtso.core.clock import clock
from cbtso.core.control import Control
from cbtso.solver.component import Component
from cbtso.solver.day.exact import NoTimetable, calm_of, schedule
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.pattern.large import best_cycle
from cbtso.solver.pattern.periodic import PeriodicSolution, has_pattern
from cbtso.solver.pattern.periods import ServicePeriod, epochs_of
from cbtso.solver.pattern.placing import anchors, lay_anchored, placings
from cbtso.solver.rules.fleet import depends_on_whole_day
from cbtso.solver.slots import Plan


@dataclass
class InitialSolution:
    plan: Plan = field(default_factory=dict)  # lacks the epochs for which nothing was found
    cycles: dict[ServicePeriod, PeriodicSolution] = field(default_factory=dict)
    epochs: list[ServicePeriod] = field(default_factory=list)

    @property
    def pattern(self) -> Plan:
        return {slot: self.plan[slot] for epoch in self.cycles for slot in epoch.all_slots}

    @property
    def vehicles(self) -> dict[str, int]:
        """How many each line's busiest epoch needs on its own."""
        needs: dict[str, int] = {}
        for epoch in self.epochs:
            for line, slots in epoch.slots.items():
                starts = [self.plan[slot][0] for slot in slots]
                for position, slot in enumerate(slots):
                    ready = self.plan[slot][-1] + slot.line.depot_turn
                    needs[line] = max(needs.get(line, 0), bisect_left(starts, ready) - position)
        return needs


def draft_day(component: Component, control: Control, *, first_found: bool) -> InitialSolution:
    draft = InitialSolution(epochs=epochs_of(component))
    first_found = first_found or len(draft.epochs) > PARAMETERS.initial.many_periods
    known: dict[object, PeriodicSolution] = {}
    for epoch in draft.epochs:
        control.report(f"{component.name}: the pattern from {clock(epoch.start)}")
        if not has_pattern(epoch) or not control.remaining:
            continue
        cycle, plan = None, None
        if not any(slot in component.old for slot in epoch.all_slots):
            if epoch.service not in known:
                known[epoch.service] = best_cycle(
                    component, epoch, control, first_found=first_found
                )
            cycle = known[epoch.service]
            if cycle.status == "infeasible" and _must_contain_pattern(component, epoch):
                raise NoTimetable(component, epoch.all_slots, as_pattern=True)
            plan = (
                next(placings(component, epoch, cycle, draft.plan), None) if cycle.rounds else None
            )
        if plan is None and (cycle is None or cycle.rounds):
            cycle = best_cycle(component, epoch, control, anchors(epoch), first_found=first_found)
            plan = lay_anchored(epoch, cycle) if cycle.rounds else None
        if cycle and plan:
            draft.plan |= plan
            draft.cycles[epoch] = cycle
    _without_patterns(component, draft, control, first_found=first_found)
    return draft


def _must_contain_pattern(component: Component, epoch: ServicePeriod) -> bool:
    """Whether the day repeats here for so long that each rule of the pattern applies somewhere."""
    if any(depends_on_whole_day(component.network, line) for line in component.lines):
        return False
    if any(each.start is not None or each.end is not None for each in epoch.transfers):
        return False
    return any(
        epoch.start <= calm.first
        and calm.last < epoch.end
        and calm.period == epoch.period
        and calm.last - calm.first >= component.horizon + 2 * calm.period
        for calm in component.calms
    )


def _without_patterns(
    component: Component, draft: InitialSolution, control: Control, *, first_found: bool
) -> None:
    """A band need not contain its pattern if it is short, so only its own trips can refute it."""
    epochs = [epoch for epoch in draft.epochs if epoch not in draft.cycles]
    epochs.sort(key=lambda epoch: epoch.start - epoch.end)  # the longest are the easiest to refute
    for epoch in epochs:
        if calm := [slot for slot in epoch.all_slots if calm_of(component, slot)]:
            schedule(component, calm, control, PARAMETERS.initial.period_effort, optimise=False)
    for epoch in epochs:
        schedule(
            component, epoch.all_slots, control, PARAMETERS.initial.screening_effort, optimise=False
        )
    for epoch in epochs:
        control.report(f"{component.name}: trip by trip from {clock(epoch.start)}")
        plan = schedule(
            component, epoch.all_slots, control, PARAMETERS.initial.period_effort, optimise=False
        ).plan
        if plan and not first_found:
            effort = PARAMETERS.initial.improving_effort * control.effort_scale
            plan |= schedule(
                component, epoch.all_slots, control, effort, optimise=True, hint=plan
            ).plan
        draft.plan |= plan
