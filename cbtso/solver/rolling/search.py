"""Rolling through one component's day: decide a frame, keep its early part, and move on."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count, takewhile

from cbtso.core.clock import clock
from cbtso.core.control import Control
from cbtso.core.network import Span
from cbtso.core.results import Status
from cbtso.solver.component import Component
from cbtso.solver.cpsat import solve
from cbtso.solver.day.exact import NoTimetable
from cbtso.solver.day.search import Solution
from cbtso.solver.parameters import PARAMETERS, Scope
from cbtso.solver.rolling.draft import Draft, Frame
from cbtso.solver.rolling.duties import duties_of
from cbtso.solver.rolling.effort import Care, Effort
from cbtso.solver.rolling.goals import goals_of, vehicles_needed_later
from cbtso.solver.rolling.improving import improve
from cbtso.solver.rolling.offers import frame_model
from cbtso.solver.rolling.proofs import ProofModel, busy_hours
from cbtso.solver.rolling.vehicle_bounds import lacks_vehicles
from cbtso.solver.rules import state_rules
from cbtso.solver.slots import Calm, Cancelled, Plan, count_cancelled
from cbtso.solver.streams import NEVER

logger = logging.getLogger(__name__)


class RollingSearch:
    """The search for one component's day. `solution` holds the day once there is one."""

    def __init__(self, component: Component, control: Control, *, first_found: bool) -> None:
        self.component, self.control, self.first_found = component, control, first_found
        self.solution: Solution | None = None
        self.reached = -NEVER  # trips that leave before this had times
        self.repeats = True  # wherever it is far from a change of service
        self.size = max(1, len(self._departures(Draft(component, ()))))  # in trips to place
        self.workload = self.size  # a caller that runs several searches sets this to their sum
        self._effort = Effort(control, "first", self.size)
        self._rolled_repeats = True
        self._tried_proofs: set[tuple[Span, bool, float]] = set()

    def run(self, old: Plan, *, keep: bool) -> None:
        """Find a day, starting from the old plan's times. Raises NoTimetable with a proof."""
        component = self.component
        for hours in busy_hours(component):  # too few vehicles show by counting alone
            if lacks_vehicles(component.network, component.lines, hours, ()):
                raise NoTimetable(component, (), hours=hours)
        options = [component.circulations]
        if component.separate_circulations is not component.circulations:
            options.append(component.separate_circulations)
        draft = Draft(component, options[0], old=old, keep=keep)
        care = self._care(keep=keep)
        # A day of several frames is rolled twice, so that there is a valid one early.
        twice = care == "thorough" and self._next_frame(draft, -NEVER)[1].open_ended
        self._effort = Effort(self.control, "first" if twice else care, self.workload)
        for rounds in (1, None)[-len(options) :]:
            for circulations in options if rounds else options[::-1]:
                draft = replace(draft, circulations=circulations)
                if self._offer(draft, self._roll(draft, rounds)):
                    if twice:
                        self._effort = Effort(self.control, care, self.workload)
                        self._offer(draft, self._roll(draft, 1))
                    return

    def _care(self, *, keep: bool) -> Care:
        if self.first_found:
            return "first"
        if self.workload > PARAMETERS.rolling.large_day * max(1, self.control.effort_scale):
            return "quick"
        return "keep" if keep else "thorough"

    def _offer(self, draft: Draft, plan: Plan | None) -> bool:
        """Take the plan if vehicles can run it, and it is no worse than the best so far."""
        duties = None if plan is None else duties_of(self.component, plan, draft.circulations)
        if plan is None or duties is None:
            return False
        offered = Solution(plan, duties)
        if self.solution is None or self._cost(offered) <= self._cost(self.solution):
            self.solution, self.repeats = offered, self._rolled_repeats
            trips = sum(len(slot.itineraries) for duty in duties for slot in duty)
            self.control.found(self.component.ids[0], trips, len(duties))
        return True

    def _cost(self, solution: Solution) -> tuple[int, ...]:
        component, plan = self.component, solution.plan
        travel = sum(
            component.weight(slot) * (entry[last] - entry[first])
            for slot, entry in plan.items()
            if not isinstance(entry, Cancelled)
            for first, last in component.fine.template(slot).trips
        )
        costs = {"travel_time": travel, "vehicles": len(solution.duties)}
        ranked = takewhile(costs.__contains__, component.network.objective)
        return count_cancelled(plan), *(costs[name] for name in ranked)

    def mend(self, usual: Plan, spans: list[Span]) -> None:
        """Fit disturbances into the usual day, moving only the trips that leave in these spans."""
        component = self.component
        care = self._care(keep=True)
        self._effort = Effort(self.control, "thorough" if care == "keep" else care, self.workload)
        for circulations in (component.circulations, component.separate_circulations):
            kinds = {slot.single for slot in usual if slot.single}
            if not all(any(each.includes(kind) for each in circulations) for kind in kinds):
                continue
            draft = Draft(component, circulations, dict(usual), old=usual, keep=True)
            for first, last in spans:
                frame = Frame(first, last + 1)
                for scope in PARAMETERS.rolling.mending:
                    opened = draft.reopened(frame)
                    if (found := self._decide(opened, frame, scope, 1)[1]) is not None:
                        draft = replace(draft, fixed=opened.fixed | found)
                        break
                else:
                    return
            if (duties := duties_of(component, draft.fixed, circulations)) is not None:
                self.solution = Solution(draft.fixed, duties)
                return

    def _roll(self, draft: Draft, rounds: int | None) -> Plan | None:
        self._rolled_repeats = True
        start, due = -NEVER, self._departures(draft)
        while start < NEVER:
            keep_until, frame = self._next_frame(draft, start)
            self._effort.to_place = len([t for t in due if t >= keep_until]) / max(1, len(due))
            self.control.report(f"{self.component.name}: the trips {_hours(frame)}")
            if not (step := self._advance(draft, frame, rounds)):
                return None
            draft, found = step
            kept = {slot: entry for slot, entry in found.items() if entry[0] < keep_until}
            tentative = {slot: entry for slot, entry in found.items() if slot not in kept}
            draft = replace(draft, fixed=draft.fixed | kept, tentative=tentative)
            start = keep_until
            self.reached = max(self.reached, start)
        return draft.fixed

    def _next_frame(self, draft: Draft, start: int) -> tuple[int, Frame]:
        """Choose the next frame, and the time before which its answer is kept."""
        tuning, component = PARAMETERS.rolling, self.component
        times = self._departures(draft, start)
        whole = NEVER, Frame(start, NEVER)
        if len(times) <= tuning.whole_day:
            return whole
        is_quick = self._effort.care == "quick"
        least = (tuning.quick_step if is_quick else 0.25) * component.round_trip
        keep_until = max(times[tuning.kept_trips], max(start, times[0]) + round(least))
        if calm := self._calm_at(keep_until):
            keep_until = calm.last + 1
        longest = max((each.interval(keep_until) for each in component.services), default=0)
        ahead = tuning.second_lookahead if self.solution else tuning.lookahead
        if is_quick and not any(each.sources for each in draft.circulations):
            ahead = tuning.quick_lookahead
        end = keep_until + round(max(ahead * component.round_trip, 2 * longest))
        if sum(time >= end for time in times) <= tuning.kept_trips // 2:
            return whole
        return keep_until, Frame(start, end, open_ended=True)

    def _departures(self, draft: Draft, since: int = -NEVER) -> list[int]:
        """When the trips still to place are due. The copies in a calm cost next to nothing."""
        times = [
            x.departure for trips in draft.forecast(since, open_ended=True).values() for x in trips
        ]
        waiting = (slot for slot in self.component.all_slots if slot not in draft.fixed)
        times += [slot.nominal for slot in waiting for _ in slot.itineraries]
        copies = [(calm.first + calm.cycle_time, calm.last) for calm in self._calms()]
        return sorted(time for time in times if not any(a <= time <= b for a, b in copies))

    def _calms(self) -> Iterator[Calm]:
        return (x for x in self.component.calms if x.last - x.first >= x.cycle_time)

    def _calm_at(self, time: int) -> Calm | None:
        """The repeating stretch that a cut at this time would split."""
        return next((calm for calm in self._calms() if calm.first < time <= calm.last), None)

    def _advance(self, draft: Draft, frame: Frame, rounds: int | None) -> tuple[Draft, Plan] | None:
        """Try ever wider scopes, and ever earlier starts, until the frame has an answer."""
        tuning = PARAMETERS.rolling
        # With a day in hand, the costly rungs and the proofs are of no use.
        ladder = tuning.ladder[: tuning.rungs_before_proof + 1] if self.solution else tuning.ladder
        decided: set[tuple[int, Scope]] = set()
        for attempt in range(rounds) if rounds else count():
            boost = tuning.effort_growth**attempt
            undecided = False
            for rung, (back, scope) in enumerate(ladder):
                first = max(-NEVER, frame.first - round(back * self.component.round_trip))
                if calm := self._calm_at(first):
                    first = calm.first
                if not any(entry[0] < first for entry in draft.fixed.values()):
                    first = -NEVER
                needless = not scope.repeats and not any(self._calms())
                if (first, scope) in decided or needless:
                    continue
                # A day that is under way, or has times to start from, seldom needs a proof.
                if rung >= tuning.rungs_before_proof + bool(
                    draft.old or draft.fixed or self.solution
                ):
                    self._prove(frame, boost)
                wider = frame._replace(first=first)
                opened = draft.reopened(wider._replace(open_ended=True))
                status, found = self._decide(opened, wider, scope, boost)
                if found is not None:
                    self._rolled_repeats &= scope.repeats
                    return opened, found
                if not self.control.remaining:
                    return None
                if status == "infeasible":
                    decided.add((first, scope))
                undecided |= status != "infeasible"
            if self.solution or not (self._prove(frame, boost) or undecided):
                break
        return None

    def _decide(
        self, draft: Draft, frame: Frame, scope: Scope, boost: float
    ) -> tuple[Status, Plan | None]:
        tuning, control = PARAMETERS.rolling, self.control
        model = frame_model(draft, frame, scope)
        model.vehicles_anyway = vehicles_needed_later(model)
        size = len({train.start.variable for train in model.moving})
        state_rules(model, measure_waits=size <= tuning.small_frame, periodic=scope.repeats)
        choices = list(model.literals)
        small, care = self._effort.is_small(size), self._effort.care
        ties = care == "thorough" or (care == "keep" and small)
        goals = goals_of(model, blended=not small, ties=ties, steady=care == "keep")
        model.literals = choices  # those that the goals add stay free in every pass

        passes = partial(self._effort.passes, small=small)
        outcome = improve(model, goals, control, scope.effort * boost, passes, model.hint)
        logger.info(
            "%s: %d trips %s, %s: %s %s",
            *(self.component.name, len(model.moving), _hours(frame), scope),
            *(outcome.status, outcome.costs),
        )
        if not outcome.found:
            return outcome.status, None
        planned = (t.slot for t in model.moving if outcome.holds(model.planned(t)))
        return outcome.status, {
            slot.placed(outcome.plan[slot][0]): outcome.plan[slot] for slot in planned
        }

    def _prove(self, frame: Frame, boost: float) -> bool:
        """Raise NoTimetable if some hours of the frame have none. Return if any is open."""
        tuning, component = PARAMETERS.rolling, self.component
        opens = min(line.hours[0] for line in component.lines) - component.round_trip
        closes = max(line.hours[1] for line in component.lines) + component.round_trip
        first, end = max(opens, frame.first), min(closes, frame.end)
        length = 2 * max(component.round_trip, tuning.shortest_proof)
        starts = range(first - length // 4, end - length // 2, length // 2)
        spans = [(start, start + length) for start in starts][: tuning.most_proofs]
        trips = sum(band.departures for line in component.lines for band in line.bands)
        spans += [(opens, closes)] if trips <= tuning.whole_day * boost else []
        undecided = 0
        for hours, empties in ((hours, empties) for empties in (False, True) for hours in spans):
            if {(hours, empties, boost), (hours, empties, 0)} & self._tried_proofs:
                continue
            if undecided > 1:
                break  # the next pass over the ladder brings more effort
            model = ProofModel(component, hours, empties=empties)
            status: Status = "feasible"
            few = not empties or 0 < _count_empties(model) <= tuning.most_proof_empties * boost
            if len(model.trains) > tuning.most_proof_trips * boost:
                status = "unknown"
            elif few:
                state_rules(model, periodic=False)
                effort = tuning.proof_effort * boost
                status = solve(model, [], self.control, effort, proof=True).status
            logger.info("%s: the trips from %s to %s alone: %s", component.name, *hours, status)
            if status == "infeasible":
                raise NoTimetable(component, (), hours=hours, empties=empties)
            self._tried_proofs.add((hours, empties, 0 if status == "optimal" else boost))
            undecided += status == "unknown"
        return undecided > 0


def _count_empties(model: ProofModel) -> int:
    return sum(bool(x.slot.single and not x.slot.single.stream) for x in model.trains)


def _hours(frame: Frame) -> str:
    first = "the start" if frame.first < 0 else clock(frame.first)
    return f"from {first} to {'the end' if frame.end >= NEVER else clock(frame.end)}"
