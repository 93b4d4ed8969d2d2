"""Reusing an old timetable, so that an edit of the instance moves as few trips as it can."""

from collections.abc import Sequence

from cbtso.core.measures import RoundTrip, round_trips
from cbtso.core.network import Line
from cbtso.core.timetable import Timetable
from cbtso.solver.component import Component
from cbtso.solver.day.windows import WorkingDay
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.slots import Plan, Slot, Times, times_of


def old_plan(component: Component, timetable: Timetable) -> Plan:
    """Match old round trips to slots: in order if a band has as many as before, else by time."""
    plan: Plan = {}
    for line in (line for line in component.lines if line.paired):
        old = [times for each in round_trips(line, timetable) if (times := _times(line, each))]
        for band in line.bands:
            slots = [slot for slot in component.slots[line.id] if slot.band is band]
            inside = [times for times in old if band.start <= times[0] < band.end]
            if len(inside) == len(slots):
                plan |= zip(slots, inside, strict=True)
                continue
            for slot in slots:
                due = [t for t in inside if slot.nominal <= t[0] < slot.nominal + band.interval]
                if due:
                    plan[slot] = due[0]
    return plan


def _times(line: Line, round_trip: RoundTrip) -> Times | None:
    """Return the round trip's event times, or None if it does not follow today's route."""
    times: list[int] = []
    for direction, itinerary in enumerate(line.itineraries):
        trip = round_trip.trip(direction)
        if trip is None or tuple(call.station for call in trip.calls) != itinerary.stations:
            return None
        times += [time for call in trip.calls for time in call[1:]][1:-1]
    return tuple(times)


def restore_old_joins(day: WorkingDay, changes: Sequence[int], slots: Sequence[Slot]) -> None:
    """Give the trips near the changes their old times, and refit those that no longer hold.

    If no refit is found, the day is left as it was.
    """
    component = day.component
    first, last = changes[0] - component.reach, changes[-1] + component.reach
    old = {
        slot: component.old[slot]
        for slot in slots
        if slot in component.old
        and first <= day.plan[slot][0] <= last
        and day.may_move(slot)
        and _service_is_unchanged(day, slot)
    }
    stale = {slot.line.id for slot in old if not _still_holds(day, slot, times_of(old[slot]))}
    stale |= {line for line in component.ids if _could_be_quicker(day, line, old)}
    initial = day.times(old)
    day.plan.update(old)
    if not stale:
        return
    for lines in (stale, component.neighbours(stale)):
        for window in PARAMETERS.join.refits:
            free = {slot: times for slot, times in old.items() if slot.line.id in lines}
            if found := day.reschedule(free, slots, window):
                day.plan.update(found)
                return
    day.plan.update(initial)


def _service_is_unchanged(day: WorkingDay, slot: Slot) -> bool:
    """Whether the old trips of the slot's band still lie where its new ones can."""
    old = day.component.old
    band = (each for each in day.component.slots[slot.line.id] if each.band is slot.band)
    return all(each in old and each.earliest <= old[each][0] <= each.latest for each in band)


def _still_holds(day: WorkingDay, slot: Slot, times: Times) -> bool:
    template = day.contraction.template(slot)
    journeys = zip(template.trips, slot.itineraries, strict=True)
    in_time = all(times[b] - times[a] <= itinerary.max_journey for (a, b), itinerary in journeys)
    return in_time and template.allows(times) and template.fits(times)


def _could_be_quicker(day: WorkingDay, line: str, old: Plan) -> bool:
    """Whether even the quickest of the line's old trips is slower than its patterns now are."""
    own = [slot for slot in old if slot.line.id == line and slot in day.pattern]

    def least(plan: Plan) -> int:
        return min((day.component.excess({slot: plan[slot]}) for slot in own), default=0)

    return least(old) > least(day.pattern)
