"""The search for one part's day, in stages that the caller may run side by side."""

from dataclasses import dataclass
from itertools import takewhile

from cbtso.core.control import Control
from cbtso.solver.component import Part
from cbtso.solver.day.exact import SMALL_DAY, least_excess, schedule
from cbtso.solver.day.initial import Draft, draft_day
from cbtso.solver.day.joins import Segment, segments_of
from cbtso.solver.day.vehicles import Duty, assign_vehicles
from cbtso.solver.day.windows import Day
from cbtso.solver.slots import Plan, count_cancelled

SMALL_DAY_EFFORT = 1.0
UNLIMITED = 1e9


@dataclass
class Solution:
    plan: Plan
    duties: list[Duty]


class PartSearch:
    def __init__(self, part: Part, control: Control, *, first_found: bool) -> None:
        self.part = part
        self.control = control
        self.first_found = first_found
        self.draft = Draft()
        self.day: Day | None = None
        self.segments: list[Segment] = []
        self.solution: Solution | None = None
        self.usual: PartSearch | None = None  # the search for the day without its disturbances
        self.bound = 0  # on `Part.excess`

    @property
    def pattern(self) -> Plan:
        """The patterns where they lie now: a join may have shifted one."""
        return self.day.pattern if self.day else self.draft.pattern

    def start(self) -> None:
        """Draft each epoch, and set out the joins between them."""
        part = self.part
        self.draft = draft = draft_day(part, self.control, first_found=self.first_found)
        if len(draft.plan) < len(part.all_slots):
            return
        layout = part.layout_for(draft.plan)
        self.day = Day(
            part,
            dict(draft.plan),
            draft.pattern,
            draft.cycles,
            layout,
            draft.vehicles,
            self.control,
            self.first_found,
        )
        self.segments = segments_of(self.day, [epoch.start for epoch in draft.epochs[1:]])

    def accept(self) -> None:
        """Keep the day as it stands, if it breaks no rule."""
        if self.day and not self.day.clashes(self.part.all_slots):
            self._offer(dict(self.day.plan))

    def finish(self) -> None:
        """Fall back on one model of the whole day, and use it to perfect a small one."""
        part, control = self.part, self.control
        if self.solution is None and control.remaining:
            control.report(f"{part.name}: the whole day in one model")
            hint = self.day.plan if self.day else self.draft.plan
            found = schedule(part, part.all_slots, control, UNLIMITED, optimise=False, hint=hint)
            self._offer(found.plan)
        if self.solution is None or self.first_found or len(part.all_slots) > SMALL_DAY:
            return
        self._perfect(self.solution)
        if part.excess(self.solution.plan) and not any(works.cancel for works in part.works):
            effort = SMALL_DAY_EFFORT * control.patience
            self.bound = least_excess(part, part.all_slots, control, effort)

    def _perfect(self, solution: Solution) -> None:
        outcome = schedule(
            self.part,
            self.part.all_slots,
            self.control,
            SMALL_DAY_EFFORT * self.control.patience,
            optimise=True,
            hint=solution.plan,
            pattern=self.pattern,
        )
        if outcome.found:
            self._offer(outcome.plan)

    def _offer(self, plan: Plan) -> None:
        duties = assign_vehicles(self.part, plan) if plan else None
        if duties is not None:
            offered = Solution(plan, duties)
            if self.solution is None or self._rank(offered) <= self._rank(self.solution):
                self.solution = offered

    def _rank(self, solution: Solution) -> list[int]:
        costs = {"travel_time": self.part.excess(solution.plan), "vehicles": len(solution.duties)}
        ranked = list(takewhile(costs.__contains__, self.part.network.objective))
        if self.part.old and "travel_time" in ranked:
            del ranked[ranked.index("travel_time") + 1 :]
        dropped = count_cancelled(solution.plan)
        return [dropped, *(costs[objective] for objective in ranked)]
