"""Looking for a day that does not repeat, where round trips have none that does."""

from dataclasses import replace

from cbtso.core.control import Control
from cbtso.core.timetable import Timetable
from cbtso.solver.component import Component
from cbtso.solver.cpsat import solve
from cbtso.solver.day.exact import NoTimetable, open_model
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.rolling.day import roll
from cbtso.solver.rolling.search import RollingSearch
from cbtso.solver.rules import state_rules


def without_repeating(
    component: Component,
    proof: NoTimetable,
    control: Control,
    *,
    first_found: bool,
    keep: Timetable | None,
) -> RollingSearch:
    """Return a search that has a solution, or raise the proof, marked with what it shows."""
    if not component.calms:
        raise proof
    share = control.remaining * PARAMETERS.exact.irregular_share / 2
    with control.sharing(share) as quick, quick.watching():
        if _holds_anyway(proof, quick):
            raise proof
    search = None
    try:
        with (
            control.sharing(control.remaining * PARAMETERS.exact.irregular_share) as own,
            own.watching(),
        ):
            free = Component(component.network, component.ids, repeating=False)
            search = roll(RollingSearch(free, own, first_found=first_found), keep)
    except NoTimetable:
        raise proof from None  # the first proof is of fewer trips, so is easier to explain
    if search is None or search.solution is None:
        raise replace(proof, only_repeating=True)
    search.repeats = False
    return search


def _holds_anyway(proof: NoTimetable, control: Control) -> bool:
    """Whether one line's day, or the proof's trips, clash at a quick test without repeating."""
    component = proof.component
    # A gross overload shows in a few trips, where a model of all would take the whole time.
    few = proof.slots[: PARAMETERS.exact.small_day]
    for slots in (few, *(component.slots[line] for line in proof.lines), proof.slots):
        if not control.remaining:
            break
        model = open_model(component, slots, periodic=False)
        model.relaxed = True
        state_rules(model, periodic=False)
        effort = PARAMETERS.exact.trial_effort
        if solve(model, [], control, effort, proof=True).status == "infeasible":
            return True
    return False
