"""The first draft of a day: each epoch scheduled as if the others were not there."""

from bisect import bisect_left
from dataclasses import dataclass, field

from cbtso.clock import clock
from cbtso.control import Control
from cbtso.model.epochs import Epoch, epochs_of
from cbtso.model.exact import calm_of, schedule
from cbtso.model.large_patterns import best_cycle
from cbtso.model.part import Part
from cbtso.model.patterns import Cycle, has_pattern
from cbtso.model.placing import anchors, lay_anchored, placings
from cbtso.model.slots import Plan

EPOCH_EFFORT = 4.0
IMPROVING_EFFORT = 0.5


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
    known: dict[object, Cycle] = {}
    for epoch in draft.epochs:
        control.report(f"{part.name}: the pattern from {clock(epoch.start)}")
        if not has_pattern(epoch) or not control.remaining:
            continue
        if epoch.service not in known:
            known[epoch.service] = best_cycle(part, epoch, control, first_found=first_found)
        cycle = known[epoch.service]
        plan = next(placings(part, epoch, cycle, draft.plan), None) if cycle.rounds else None
        if cycle.rounds and plan is None:
            cycle = best_cycle(part, epoch, control, anchors(epoch), first_found=first_found)
            plan = lay_anchored(epoch, cycle) if cycle.rounds else None
        if plan:
            draft.plan |= plan
            draft.cycles[epoch] = cycle
    _without_patterns(part, draft, control, first_found=first_found)
    return draft


def _without_patterns(part: Part, draft: Draft, control: Control, *, first_found: bool) -> None:
    """A band need not contain its pattern if it is short, so only its own trips can refute it."""
    epochs = [epoch for epoch in draft.epochs if epoch not in draft.cycles]
    for epoch in epochs:
        if calm := [slot for slot in epoch.all_slots if calm_of(part, slot)]:
            schedule(part, calm, control, EPOCH_EFFORT, optimise=False)
    for epoch in epochs:
        control.report(f"{part.name}: trip by trip from {clock(epoch.start)}")
        plan = schedule(part, epoch.all_slots, control, EPOCH_EFFORT, optimise=False).plan
        if plan and not first_found:
            effort = IMPROVING_EFFORT * control.patience
            plan |= schedule(part, epoch.all_slots, control, effort, optimise=True, hint=plan).plan
        draft.plan |= plan
