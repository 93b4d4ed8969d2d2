"""Improving a day that already keeps every rule. Each step leaves one that still does."""

from collections.abc import Sequence

from cbtso.core.clock import clock
from cbtso.solver.day.joins import LINES_AT_ONCE, RETIME, Segment
from cbtso.solver.day.windows import Window
from cbtso.solver.slots import Plan, Slot

GLIDE = Window(radius=1.0, deviation=2.0, effort=0.1, rigid=True)
NUDGE = Window(radius=0.35, deviation=0.5, effort=0.08)
TIDY = Window(radius=1.0, deviation=2.0, effort=0.5, rigid=True, keep_order=True)

QUICK_GLIDE = 48  # round trips; a larger glide is tried only when there is time to spare
OFFSETS = ((-0.25, 0.25), (-0.5, 0.0, 0.5), (-0.12, 0.37, -0.37, 0.12))  # by round, in reaches
GOOD_ENOUGH = 0.0017  # of the minimum travel time; by default a planner waits for no less
SECONDS_A_ROUND = 8  # of the time limit, for each segment
BADLY_JOINED = 0.005  # of the minimum travel time; above it even a kept timetable is reworked


def polish(segment: Segment, rivals: int) -> None:
    """The work depends on the time limit but not on the clock, so that answers repeat."""
    day = segment.day
    if (
        day.component.old
        and day.control.effort_scale <= 1
        and _cost_of_joins(segment) < BADLY_JOINED
    ):
        return  # a second or two is not worth moving trips that the edit left alone
    limit = day.control.time_limit
    patient = day.control.effort_scale > max(1, rivals / 2)
    for lines in day.component.batches(LINES_AT_ONCE):
        polisher = _Polisher(segment, lines, patient=patient)
        polisher.glide()
        rounds = int(limit / SECONDS_A_ROUND / rivals / len(day.component.batches(LINES_AT_ONCE)))
        fruitless = 0
        for number in range(rounds):
            if fruitless == 2 or not (patient or polisher.is_poor):
                break
            fruitless = 0 if polisher.round(number) else fruitless + 1
        polisher.tidy()


def _cost_of_joins(segment: Segment) -> float:
    day = segment.day
    pattern = {slot: day.pattern[slot] for slot in segment.slots if slot in day.pattern}
    return day.excess_share(day.times(pattern)) - day.excess_share(pattern)


class _Polisher:
    def __init__(self, segment: Segment, lines: Sequence[str], *, patient: bool) -> None:
        self.patient = patient
        self.day, self.component, self.changes = segment.day, segment.day.component, segment.changes
        self.among = segment.slots
        self.own = [slot for slot in self.among if slot.line.id in lines]

    @property
    def excess(self) -> int:
        return self.component.excess(self.day.times(filter(self.day.may_move, self.own)))

    @property
    def is_poor(self) -> bool:
        return self.day.excess_share(self.day.times(self.own)) > GOOD_ENOUGH

    def glide(self) -> None:
        """Give a change's trips their pattern's speed again, and look far for room to do so."""
        day = self.day
        for change in self.changes:
            free = day.times(day.around(self.own, change, GLIDE.radius))
            if len(free) <= QUICK_GLIDE or self.patient:
                own = (s for s in free if self._nearest_change(s) == change and s in day.pattern)
                self._try(free | {slot: day.pattern[slot] for slot in own}, GLIDE)

    def round(self, number: int) -> bool:
        day, before = self.day, self.excess
        widened = NUDGE._replace(radius=NUDGE.radius + 0.1 * (number // len(OFFSETS)))
        for change in self.changes:
            if not (self.patient or self.is_poor):
                break
            day.control.report(f"{self.component.name}: improving the change at {clock(change)}")
            for offset in OFFSETS[number % len(OFFSETS)]:
                centre = change + int(offset * self.component.reach)
                self._try(day.times(day.around(self.own, centre, widened.radius)), widened)
            if number % 2 == 0:
                self._try(day.times(day.around(self.own, change, RETIME.radius)), RETIME)
        return self.excess < before

    def tidy(self) -> None:
        """Bring back towards the pattern whatever has left it for no reason."""
        day = self.day
        moved = day.times(s for s in self.own if day.plan[s] != day.pattern.get(s, day.plan[s]))
        if moved and day.control.remaining:
            day.plan.update(day.reschedule(moved, self.among, TIDY, towards_pattern=True))

    def _try(self, free: Plan, window: Window) -> None:
        day = self.day
        current = self.component.excess(day.times(free))
        if not day.control.remaining or not current:
            return
        if window.rigid and self.component.excess(free) >= current:
            return
        found = day.reschedule(free, self.among, window)
        if found and self.component.excess(found) < current:
            day.plan.update(found)

    def _nearest_change(self, slot: Slot) -> int:
        return min(self.changes, key=lambda change: abs(change - slot.nominal))
