"""Moving a few round trips while the rest of the day stands still."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cbtso.control import Control
from cbtso.model.layout import Layout
from cbtso.model.objectives import distance, ranked_goals
from cbtso.model.part import Part
from cbtso.model.rules import state_rules
from cbtso.model.rules.fleet import depends_on_whole_day
from cbtso.model.scene import Scene
from cbtso.model.slots import Plan, Slot
from cbtso.model.solver import Outcome, solve
from cbtso.model.trains import Freedom


class Window(NamedTuple):
    """Which round trips may move, and how. Radii are shares of the group's reach."""

    radius: float
    elastic: float  # beyond this radius a trip moves only as a whole, which is far cheaper
    deviation: float  # in intervals
    effort: float


@dataclass
class Day:
    """A part's timetable while it is being worked on."""

    part: Part
    plan: Plan
    pattern: Plan  # where each slot would be, were it not for the changes
    layout: Layout
    vehicles: Mapping[str, int]  # by line, as the busiest pattern needs
    control: Control
    first_found: bool

    @property
    def is_indivisible(self) -> bool:
        return any(depends_on_whole_day(self.part.network, line) for line in self.part.lines)

    def may_move(self, slot: Slot) -> bool:
        return slot not in self.pattern or self.part.is_near(self.plan[slot][0])

    def around(self, slots: Iterable[Slot], centre: int, radius: float) -> list[Slot]:
        """The movable slots that leave within the radius."""
        seconds = radius * self.part.reach
        return [s for s in slots if abs(self.plan[s][0] - centre) <= seconds and self.may_move(s)]

    def clashes(self, slots: Iterable[Slot]) -> list[list[Slot]]:
        """The sets of these slots that break a rule."""
        scene = Scene(self.part, self.layout)
        for slot in slots:
            scene.add_fixed(slot, self.plan[slot], focus=True)
        state_rules(scene)
        return scene.clashes

    def reschedule(
        self, free: Sequence[Slot], among: Iterable[Slot], centre: int, window: Window
    ) -> Outcome:
        """The best times for the free slots. The plan is left as it is."""
        elastic = set(self.around(free, centre, window.elastic)) if window.elastic else set()
        scene = self._scene(free, among, window.deviation, elastic)
        state_rules(scene)
        goals = [] if self.first_found else ranked_goals(scene)
        return solve(scene, goals, self.control, window.effort, hint=self.plan)

    def tidy(self, free: Sequence[Slot], among: Iterable[Slot], window: Window) -> None:
        """Bring the free slots as close to the pattern as they get without changing any order."""
        scene = self._scene(free, among, window.deviation, elastic=set())
        scene.guide = scene.values(self.plan)
        state_rules(scene)
        goals = [*ranked_goals(scene), distance(scene, self.pattern)]
        outcome = solve(scene, goals, self.control, window.effort, hint=self.plan)
        self.plan.update(outcome.plan)

    def _scene(
        self, free: Sequence[Slot], among: Iterable[Slot], deviation: float, elastic: set[Slot]
    ) -> Scene:
        scene = Scene(self.part, self.layout)
        scene.vehicles_anyway = self.vehicles
        for slot in free:
            seconds = int(deviation * slot.band.interval)
            departs = (slot.earliest, slot.latest)
            scene.add_free(slot, Freedom(departs, self.plan[slot], seconds, slot not in elastic))
        first = min(train.start.low for train in scene.moving) - self.part.horizon
        last = max(train.start.high for train in scene.moving) + self.part.horizon
        moving, everything = set(free), self.is_indivisible
        for slot in among:
            if slot not in moving and (everything or first <= self.plan[slot][0] <= last):
                scene.add_fixed(slot, self.plan[slot])
        return scene
