"""The first draft of a day: each epoch scheduled as if the others were not there."""

from bisect import bisect_left
from dataclasses import dataclass, field

from cbtso.core.clock import clock
from cbtso.core.control import Control
from cbtso.solver.component import Part
from cbtso.solver.day.exact import NoTimetable, calm_of, schedule
from cbtso.solver.pattern.large import best_cycle
from cbtso.solver.pattern.periodic import Cycle, has_pattern
from cbtso.solver.pattern.periods import Epoch, epochs_of
from cbtso.solver.pattern.placing import anchors, lay_anchored, placings
from cbtso.solver.rules.fleet import depends_on_whole_day
from cbtso.solver.slots import Plan

GLANCE_EFFORT = 0.02
EPOCH_EFFORT = 4.0
IMPROVING_EFFORT = 0.5
MANY_EPOCHS = 12  # past it, the joins would undo most of the work of perfecting each pattern


@dataclass
class Draft:
    plan: Plan = field(default_factory=dict)  # lacks the epochs for which nothing was found
    cycles: dict[Epoch, Cycle] = field(default_factory=dict)
    epochs: list[Epoch] = field(default_factory=list)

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


def draft_day(part: Part, control: Control, *, first_found: bool) -> Draft:
    draft = Draft(epochs=epochs_of(part))
    first_found = first_found or len(draft.epochs) > MANY_EPOCHS
    known: dict[object, Cycle] = {}
    for epoch in draft.epochs:
        control.report(f"{part.name}: the pattern from {clock(epoch.start)}")
        if not has_pattern(epoch) or not control.remaining:
            continue
        cycle, plan = None, None
        if not any(slot in part.old for slot in epoch.all_slots):
            if epoch.service not in known:
                known[epoch.service] = best_cycle(part, epoch, control, first_found=first_found)
            cycle = known[epoch.service]
            if cycle.status == "infeasible" and _must_contain_pattern(part, epoch):
                raise NoTimetable(part, epoch.all_slots, as_pattern=True)
            plan = next(placings(part, epoch, cycle, draft.plan), None) if cycle.rounds else None
        if plan is None and (cycle is None or cycle.rounds):
            cycle = best_cycle(part, epoch, control, anchors(epoch), first_found=first_found)
            plan = lay_anchored(epoch, cycle) if cycle.rounds else None
        if cycle and plan:
            draft.plan |= plan
            draft.cycles[epoch] = cycle
    _without_patterns(part, draft, control, first_found=first_found)
    return draft


def _must_contain_pattern(part: Part, epoch: Epoch) -> bool:
    """Whether the day repeats here for so long that each rule of the pattern applies somewhere."""
    if any(depends_on_whole_day(part.network, line) for line in part.lines):
        return False
    if any(each.start is not None or each.end is not None for each in epoch.transfers):
        return False
    return any(
        epoch.start <= calm.first
        and calm.last < epoch.end
        and calm.period == epoch.period
        and calm.last - calm.first >= part.horizon + 2 * calm.period
        for calm in part.calms
    )


def _without_patterns(part: Part, draft: Draft, control: Control, *, first_found: bool) -> None:
    """A band need not contain its pattern if it is short, so only its own trips can refute it."""
    epochs = [epoch for epoch in draft.epochs if epoch not in draft.cycles]
    epochs.sort(key=lambda epoch: epoch.start - epoch.end)  # the longest are the easiest to refute
    for epoch in epochs:
        if calm := [slot for slot in epoch.all_slots if calm_of(part, slot)]:
            schedule(part, calm, control, EPOCH_EFFORT, optimise=False)
    for epoch in epochs:
        schedule(part, epoch.all_slots, control, GLANCE_EFFORT, optimise=False)
    for epoch in epochs:
        control.report(f"{part.name}: trip by trip from {clock(epoch.start)}")
        plan = schedule(part, epoch.all_slots, control, EPOCH_EFFORT, optimise=False).plan
        if plan and not first_found:
            effort = IMPROVING_EFFORT * control.patience
            plan |= schedule(part, epoch.all_slots, control, effort, optimise=True, hint=plan).plan
        draft.plan |= plan
