"""Giving each trip a vehicle, once all times are known."""

from collections import defaultdict
from collections.abc import Sequence

from cbtso.core.control import check_clock
from cbtso.solver.circulation import Circulation
from cbtso.solver.component import Component
from cbtso.solver.day.vehicles import Duty, assign_vehicles, within_fleets
from cbtso.solver.slots import Cancelled, Plan, Slot


def duties_of(
    component: Component, plan: Plan, circulations: Sequence[Circulation]
) -> list[Duty] | None:
    """Chain the trips into as few duties as there can be. Return None if a fleet is exceeded."""
    duties = assign_vehicles(component, plan, circulations)
    for circulation in circulations:
        chains = _chain(circulation, plan)
        if duties is None or not within_fleets(circulation.lines, chains):
            return None
        duties += chains
    return duties


def _chain(circulation: Circulation, plan: Plan) -> list[Duty]:
    """Away from a depot the vehicle that came first leaves first, as the model assumes.

    At a depot the one that came last leaves first, so that those not needed stay inside.
    """

    def claims(slot: Slot) -> int:
        return plan[slot][0] - circulation.shortest_turn(slot)

    def arrival(duty: Duty) -> int:
        return plan[duty[-1]][-1]

    running = (slot for slot, entry in plan.items() if not isinstance(entry, Cancelled))
    duties: list[Duty] = []
    waiting: dict[str, list[Duty]] = defaultdict(list)
    for slot in sorted((x for x in running if x.line.id in circulation.ids), key=claims):
        check_clock()
        ready = [duty for duty in waiting[slot.origin] if arrival(duty) <= claims(slot)]
        if not ready:
            duties.append(duty := [])
        else:
            if slot.origin in circulation.depots:
                duty = max(ready, key=lambda x: (any(s.line is slot.line for s in x), arrival(x)))
            else:
                duty = min(ready, key=arrival)
            waiting[slot.origin].remove(duty)
        duty.append(slot)
        waiting[slot.terminus].append(duty)
    return duties
