"""Giving each round trip a vehicle, once all times are known."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush

from cbtso.core.control import check_clock, overtime
from cbtso.core.network import Line
from cbtso.solver.circulation import Circulation
from cbtso.solver.component import Component
from cbtso.solver.cpsat import solve
from cbtso.solver.model import TimetableModel
from cbtso.solver.objectives import Goal
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.rules import fleet, platforms
from cbtso.solver.slots import Cancelled, Plan, Slot

Duty = list[Slot]


@dataclass
class Breaks:
    """Where a duty must begin or end, because no track is free for its vehicle to wait on."""

    before: set[Slot] = field(default_factory=set)
    after: set[Slot] = field(default_factory=set)


def assign_vehicles(
    component: Component, plan: Plan, circulations: Sequence[Circulation] = ()
) -> list[Duty] | None:
    """Chain the round trips into as few duties as it can. Return None if a fleet is exceeded.

    The lines of `circulations` are left out.
    """
    breaks = _breaks(component, plan, circulations)
    if breaks is None:
        return None
    duties: list[Duty] = []
    for lines in fleet.pools(fleet.uncirculated(component.lines, circulations)):
        chains = _chain(component, plan, lines, breaks)
        if not within_fleets(lines, chains) and not breaks.before:
            chains = [duty for line in lines for duty in _chain(component, plan, [line], breaks)]
        if not within_fleets(lines, chains):
            return None
        duties += chains
    return duties


def vehicles_by_line(duties: Iterable[Duty]) -> Counter[str]:
    return Counter(line for duty in duties for line in {slot.line.id for slot in duty})


def within_fleets(lines: Sequence[Line], duties: Sequence[Duty]) -> bool:
    used = vehicles_by_line(duties)
    return all(line.fleet is None or used[line.id] <= line.fleet for line in lines)


def _chain(component: Component, plan: Plan, lines: Sequence[Line], breaks: Breaks) -> list[Duty]:
    """Give each round trip, in order of departure, a waiting vehicle or else a new one.

    Any waiting vehicle keeps the total least. One that has already run on the line is preferred,
    which keeps that line's own count low.
    """

    def claims(slot: Slot) -> int:
        return plan[slot][0] - slot.line.depot_turn

    duties: list[Duty] = []
    ids = {line.id for line in lines}
    slots = (
        s for s in component.all_slots if s.line.id in ids and not isinstance(plan[s], Cancelled)
    )
    worked: dict[int, set[str]] = defaultdict(set)
    # By station and line, or None for any line: each arrival, its duty, and the duty's length then.
    queues: dict[tuple[str, str | None], list[tuple[int, int, int]]] = defaultdict(list)

    def longest_waiting(slot: Slot) -> int | None:
        for line in (slot.line.id, None):
            queue = queues[slot.line.origin, line]
            while queue and len(duties[queue[0][1]]) > queue[0][2]:
                heappop(queue)  # that vehicle has left again
            if queue and queue[0][0] <= claims(slot):
                return queue[0][1]
        return None

    for slot in sorted(slots, key=claims):
        check_clock()
        number = None if slot in breaks.before else longest_waiting(slot)
        if number is None:
            number = len(duties)
            duties.append([])
        duties[number].append(slot)
        worked[number].add(slot.line.id)
        if slot not in breaks.after:
            arrival = plan[slot][-1], number, len(duties[number])
            for line in (*worked[number], None):
                heappush(queues[slot.line.terminus, line], arrival)
    return duties


def _breaks(component: Component, plan: Plan, circulations: Sequence[Circulation]) -> Breaks | None:
    """Choose which vehicles wait on station tracks. Return None if no choice is found."""
    tuning = PARAMETERS.vehicles
    if not any(
        fleet.holds_waiting_vehicles(component.network, line.origin)
        for line in fleet.uncirculated(component.lines, circulations)
    ):
        return Breaks()
    model = TimetableModel(component, component.fine)
    model.circulations = circulations
    for slot, times in plan.items():
        model.add_fixed(slot, times, focus=True)
    fleet.fleet(model)
    platforms.platform(model)
    goal = Goal("vehicles", sum(map(model.expression, model.vehicles)))
    outcome = solve(model, [goal], overtime(), tuning.layover_effort)
    if not outcome.found:
        return None
    breaks = Breaks()
    for layover in model.layovers:
        breaks.before |= {t.slot for t, reuses in layover.departures if not outcome.holds(reuses)}
        breaks.after |= {t.slot for t, kept in layover.arrivals if not outcome.holds(kept)}
    return breaks
