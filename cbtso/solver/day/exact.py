"""Slots with all their freedom and the rest left out: the models that prove things."""

from collections.abc import Sequence
from dataclasses import dataclass

from cbtso.core.control import Control
from cbtso.solver.component import Part
from cbtso.solver.constraints import ZERO, between
from cbtso.solver.cpsat import Outcome, solve
from cbtso.solver.model import Scene
from cbtso.solver.objectives import distance, ranked_goals, travel_time
from cbtso.solver.rules import state_rules
from cbtso.solver.rules.service import slots_per_period
from cbtso.solver.slots import Calm, Plan, Slot
from cbtso.solver.trains import Freedom, Train

SMALL_DAY = 24  # round trips; up to here one model of the whole day is quick to solve


@dataclass
class NoTimetable(Exception):
    """Proof that the day has no timetable: these slots have none, even on their own."""

    part: Part
    slots: Sequence[Slot]
    as_pattern: bool = False  # it is the pattern that they must repeat that has none

    @property
    def lines(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(slot.line.id for slot in self.slots))


def calm_of(part: Part, slot: Slot) -> Calm | None:
    """The calm stretch that the slot leaves in, whatever the timetable."""
    return next((c for c in part.calms if c.first <= slot.earliest and slot.latest <= c.last), None)


def open_scene(part: Part, slots: Sequence[Slot], *, periodic: bool = True) -> Scene:
    is_small = len(slots) <= SMALL_DAY
    scene = Scene(part, part.fine if is_small and part.weighs_loads else part.coarse)
    trains: dict[Slot, Train] = {}
    for slot in slots:
        calm = calm_of(part, slot) if periodic else None
        step = slots_per_period(slot, calm) if calm else None
        model = part.slots[slot.line.id][slot.number - step] if step and slot.rank >= step else None
        if calm and model in trains and calm_of(part, model) is calm:
            trains[slot] = scene.add_repeat(trains[model], slot, calm.period, focus=True)
            scene.require(between(ZERO, trains[slot].start, slot.earliest, slot.latest))
        else:
            trains[slot] = scene.add_free(
                slot, Freedom((slot.earliest, slot.latest), may_cancel=True)
            )
    return scene


def schedule(
    part: Part,
    slots: Sequence[Slot],
    control: Control,
    effort: float,
    *,
    optimise: bool,
    hint: Plan | None = None,
    pattern: Plan | None = None,
) -> Outcome:
    """Times for the slots on their own. Raises NoTimetable if there are none."""
    if not control.remaining:
        return Outcome("unknown")
    scene = open_scene(part, slots)
    state_rules(scene, measure_waits=optimise)
    goals = [*ranked_goals(scene, pattern), distance(scene, pattern or {})] if optimise else []
    outcome = solve(scene, goals, control, effort, hint=hint, proof=True, later_effort=effort / 4)
    if outcome.status == "infeasible" and scene.has_margins:
        scene = open_scene(part, slots)
        scene.relaxed = True
        state_rules(scene)
        if solve(scene, [], control, effort, proof=True).status != "infeasible":
            return Outcome("unknown")
    if outcome.status == "infeasible":
        raise NoTimetable(part, slots)
    return outcome


def least_excess(part: Part, slots: Sequence[Slot], control: Control, effort: float) -> int:
    """A bound on the slots' travel time above the minimum, in any timetable, periodic or not."""
    scene = open_scene(part, slots, periodic=False)
    scene.relaxed = True
    state_rules(scene, periodic=False)
    return solve(scene, [travel_time(scene)], control, effort).bound
