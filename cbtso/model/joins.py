"""Mending the draft where one epoch meets the next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from cbtso.clock import clock
from cbtso.model.exact import schedule
from cbtso.model.slots import Slot
from cbtso.model.windows import Day, Window

# Tried in turn. The first costs no travel time; the others grow until something fits.
LADDER = (
    Window(radius=1.0, elastic=0.0, deviation=2.0, effort=0.25),
    Window(radius=0.4, elastic=1.0, deviation=0.5, effort=0.15),
    Window(radius=0.6, elastic=1.0, deviation=0.7, effort=0.4),
    Window(radius=1.0, elastic=1.0, deviation=1.2, effort=1.0),
)
PROOF_RADII = (0.3, 0.6, 1.2)
PROOF_EFFORT = 1.0
TIDY = Window(radius=1.0, elastic=0.0, deviation=2.0, effort=0.5)
LINES_AT_ONCE = 3  # more lines than this in one window are slow to find anything


@dataclass(frozen=True)
class Segment:
    """Changes that are far enough from all others to be worked on beside them."""

    day: Day
    changes: Sequence[int]

    @property
    def slots(self) -> list[Slot]:
        """Those that can move for these changes, and those that they can meet."""
        part = self.day.part
        if self.day.is_indivisible:
            return part.all_slots
        margin = part.reach + part.horizon
        first, last = self.changes[0] - margin, self.changes[-1] + margin
        return [slot for slot in part.all_slots if first <= slot.nominal <= last]

    def join(self) -> bool:
        """Mend each change in turn. Raises NoTimetable where it can prove that nothing would."""
        slots = self.slots
        for change, following in pairwise([*self.changes, None]):
            self.day.control.report(f"{self.day.part.name}: the change at {clock(change)}")
            if following is not None and not self.day.is_indivisible:
                present = [slot for slot in slots if slot.nominal < following]
            else:
                present = slots
            if not self._join(change, present):
                self._try_to_refute(change)
                return False
        return True

    def tidy(self) -> None:
        day, slots = self.day, self.slots
        for lines in day.part.batches(LINES_AT_ONCE):
            moved = [
                slot
                for slot in slots
                if slot.line.id in lines and day.plan[slot] != day.pattern.get(slot, day.plan[slot])
            ]
            if moved:
                day.tidy(moved, slots, TIDY)

    def _join(self, change: int, present: Sequence[Slot]) -> bool:
        """Take the lines a few at a time, with those still to come left out."""
        day, part = self.day, self.day.part
        margin = part.reach + part.horizon
        settled: set[str] = set()
        for lines in part.batches(LINES_AT_ONCE):
            settled.update(lines)
            among = [slot for slot in present if slot.line.id in settled]
            beside = part.neighbours(lines) & settled
            nearby = [s for s in among if s.line.id in beside and abs(s.nominal - change) <= margin]
            clashing = {
                slot
                for clash in day.clashes(nearby)
                if min(abs(slot.nominal - change) for slot in clash) <= part.reach
                for slot in clash
                if day.may_move(slot)
            }
            if clashing and not self._mend(change, among, clashing, [set(lines), beside]):
                return False
        return True

    def _mend(
        self, change: int, among: Sequence[Slot], clashing: set[Slot], circles: list[set[str]]
    ) -> bool:
        day = self.day
        for lines, window in _attempts(circles):
            close = set(day.around(among, change, window.radius)) | clashing
            free = [slot for slot in among if slot in close and slot.line.id in lines]
            if not day.control.remaining:
                break
            if free and (outcome := day.reschedule(free, among, change, window)).found:
                day.plan.update(outcome.plan)
                return True
        return False

    def _try_to_refute(self, change: int) -> None:
        part = self.day.part
        for radius in PROOF_RADII:
            slots = [s for s in part.all_slots if abs(s.nominal - change) <= radius * part.reach]
            schedule(part, slots, self.day.control, PROOF_EFFORT, optimise=False)


def _attempts(circles: Sequence[set[str]]) -> Iterator[tuple[set[str], Window]]:
    """Each window with the lines in hand, and from the second on with their neighbours too."""
    own, wider = circles
    for rung, window in enumerate(LADDER):
        yield own, window
        if rung and wider != own:
            yield wider, window


def segments_of(day: Day, changes: Sequence[int]) -> list[Segment]:
    groups: list[list[int]] = []
    apart = 2 * day.part.reach + day.part.horizon
    for change in changes:
        if groups and (day.is_indivisible or change - groups[-1][-1] <= apart):
            groups[-1].append(change)
        else:
            groups.append([change])
    return [Segment(day, group) for group in groups]
