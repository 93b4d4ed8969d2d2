"""The CP-SAT model of a pattern: one cycle of round trips, with their repeats before and after."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil, floor

from cbtso.core.control import Control
from cbtso.core.network import Span
from cbtso.core.results import Status
from cbtso.solver.component import Component
from cbtso.solver.constraints import ZERO, between
from cbtso.solver.cpsat import Outcome, solve
from cbtso.solver.model import TimetableModel
from cbtso.solver.objectives import Goal, ranked_goals
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.pattern.periods import ComponentPeriod
from cbtso.solver.pattern.ties import tidied
from cbtso.solver.rules import state_rules
from cbtso.solver.slots import Slot, Times, times_of
from cbtso.solver.templates import Contraction
from cbtso.solver.trains import Freedom

Rounds = Mapping[str, Sequence[Times]]
"""One cycle's round trips by line, in order of departure."""

Departures = Mapping[str, Sequence[Span]]
"""The range in which each of those round trips may leave."""


@dataclass(frozen=True)
class PeriodicSolution:
    """A pattern of round trips. If `rounds` is empty, `status` says why there is none."""

    status: Status
    cycle_time: int
    rounds: Rounds

    def round_trip(self, line: str, index: int, shift: int = 0) -> Times:
        """Return the times of the line's round trip number `index`, counting across cycles."""
        repeat, position = divmod(index, len(self.rounds[line]))
        return tuple(
            time + repeat * self.cycle_time + shift for time in self.rounds[line][position]
        )


def has_pattern(period: ComponentPeriod) -> bool:
    """Whether one cycle is small enough to solve, and not far larger than the period itself."""
    size = sum(map(period.per_cycle, period.bands))
    tuning = PARAMETERS.pattern
    worthwhile = max(tuning.few_round_trips, tuning.cycle_to_period * len(period.all_slots))
    return size <= min(tuning.most_round_trips, worthwhile)


def find_pattern(
    component: Component,
    period: ComponentPeriod,
    control: Control,
    effort: float,
    *,
    departures: Departures | None = None,
    beside: Rounds | None = None,
    on_the_clock: bool = False,
    first_found: bool = False,
) -> PeriodicSolution:
    """Find the best pattern with CP-SAT.

    By default all lines move and the phase is free. With `departures`, only those lines move,
    within those ranges, among the fixed round trips in `beside`. With `on_the_clock`, times are
    times of day, so pins and an old timetable apply.
    """
    tuning = PARAMETERS.pattern
    ranges = departures or any_phase(component, period)

    solved: dict[bool, tuple[TimetableModel, list[Goal]]] = {}

    def attempt(*, alike: bool, hint: Sequence[Times] = ()) -> Outcome:
        model = pattern_model(component, period, ranges, beside or {}, component.fine, alike=alike)
        if on_the_clock:
            _tie_to_clock(model, period)
        state_rules(model, measure_waits=not first_found)
        goals = list(ranked_goals(model))[: 1 if first_found else None]
        start = {train.slot: times for train, times in zip(model.moving, hint, strict=False)}
        share = effort * tuning.hinted_share if hint else effort
        is_long = len(model.moving) > tuning.long_cycle and len(ranges) <= tuning.lines_in_a_batch
        later = share * tuning.later_share if is_long and control.effort_scale <= 1 else None
        outcome = solve(
            model, goals, control, share, hint=start, proof=not alike, later_effort=later
        )
        solved[alike] = model, goals
        if model.has_margins and several:  # a line's trains might have done better by bunching
            outcome.status = "feasible" if outcome.found else "unknown"
        return outcome

    # With each line's trains alike the model is far smaller, and its answer is seldom worse.
    several = any(len(each) > 1 for each in ranges.values())
    outcome, chosen = attempt(alike=several), several
    if several and not (first_found and outcome.found):
        alike, outcome = outcome, attempt(alike=False, hint=[*map(times_of, outcome.plan.values())])
        if alike.found and not (outcome.found and outcome.costs <= alike.costs):
            outcome = replace(alike, status="feasible")
        else:
            chosen = False
    if not (first_found or beside):
        outcome = tidied(*solved[chosen], outcome, control)
    status = "feasible" if first_found and outcome.found else outcome.status
    return PeriodicSolution(status, period.cycle_time, rounds_of(outcome))


def settle(
    component: Component,
    period: ComponentPeriod,
    control: Control,
    effort: float,
    rounds: Rounds,
    anchors: Departures | None = None,
    deviation: int = 0,
) -> Outcome:
    """Find the best pattern within `deviation` seconds of these times.

    With no deviation, this checks the times against every rule and gives their costs.
    """
    ranges = {
        id: [
            (max(low, times[0] - deviation), min(high, times[0] + deviation))
            for (low, high), times in zip(spans, rounds[id], strict=True)
        ]
        for id, spans in (anchors or within_cycle(component, period)).items()
    }
    model = pattern_model(
        component, period, ranges, {}, component.fine, around=rounds, deviation=deviation
    )
    if anchors:
        _tie_to_clock(model, period)
    state_rules(model, measure_waits=True)
    hint = {train.slot: rounds[train.slot.line.id][train.slot.number] for train in model.moving}
    return solve(model, ranked_goals(model), control, effort, hint=hint)


def rounds_of(outcome: Outcome) -> Rounds:
    rounds: dict[str, list[Times]] = {}
    for slot, times in outcome.plan.items():
        rounds.setdefault(slot.line.id, []).append(times_of(times))
    return rounds


def _tie_to_clock(model: TimetableModel, period: ComponentPeriod) -> None:
    """Move the period's pins and its most common old times into the model's first cycle."""
    cycle_time = period.cycle_time
    model.pins = [
        each._replace(time=period.start + (each.time - period.start) % cycle_time)
        for each in period.pins
    ]
    for train in model.moving:
        line = train.slot.line.id
        repeats = period.slots[line][train.slot.number :: period.per_cycle(line)]
        usual = Counter(
            tuple(time - repeat * cycle_time for time in times_of(model.component.old[slot]))
            for repeat, slot in enumerate(repeats)
            if slot in model.component.old
        )
        if usual:
            model.old[train.slot] = usual.most_common(1)[0][0]


def pattern_model(
    component: Component,
    period: ComponentPeriod,
    departures: Departures,
    beside: Rounds,
    contraction: Contraction,
    *,
    alike: bool = False,
    around: Rounds | None = None,
    deviation: int = 0,
) -> TimetableModel:
    """Build a model of one cycle, with enough repeats for every rule. No rule is stated yet.

    The lines in `departures` move and those in `beside` are fixed. With `alike`, each line's trains
    are evenly spaced copies of its first. With `around`, times stay within `deviation` seconds of
    those given.
    """
    cycle_time = period.cycle_time
    model = TimetableModel(component, contraction, cycle_time)
    model.transfers = list(period.transfers)
    pinned = {id: [(times[0], times[0]) for times in rounds] for id, rounds in beside.items()}
    everyone = {**pinned, **departures}
    times = [time for spans in everyone.values() for span in spans for time in span]
    repeats = ceil((component.horizon + max(times) - min(times)) / cycle_time)
    for id, spans in everyone.items():
        line, band = component.network.lines[id], period.bands[id]
        for position, span in enumerate(spans):
            slot = Slot(line, band, position, position, *span)
            if id in departures and alike and position:
                original = model.moving[-position]
                train = model.add_repeat(
                    original, slot, floor(position * band.interval), focus=True
                )
                model.require(between(ZERO, train.start, *span))
            elif id in departures:
                near = around[id][position] if around else None
                train = model.add_free(slot, Freedom(span, near, deviation))
            else:
                model.add_fixed(slot, beside[id][position], focus=True)
                train = model.trains[-1]
            for repeat in (*range(-repeats, 0), *range(1, repeats + 1)):
                number = position + repeat * len(spans)
                model.add_repeat(
                    train, Slot(line, band, number, number, *span), repeat * cycle_time, focus=False
                )
    return model


def any_phase(component: Component, period: ComponentPeriod) -> dict[str, list[Span]]:
    """Return departure ranges that fix the phase: the rarest line's first trip leaves at zero.

    Any pattern can be shifted to fit them, so none is lost.
    """
    departures = within_cycle(component, period)
    departures[min(departures, key=period.per_cycle)][0] = (0, 0)
    return departures


def within_cycle(component: Component, period: ComponentPeriod) -> dict[str, list[Span]]:
    """Return the range within a cycle in which each round trip of each line can leave."""
    cycle_time = period.cycle_time
    departures = {}
    for id, band in period.bands.items():
        tolerance, count = component.network.lines[id].tolerance, period.per_cycle(id)
        shortest = max(0, floor(band.interval) - tolerance)
        longest = ceil(band.interval) + tolerance
        departures[id] = [
            (
                max(k * shortest, cycle_time - (count - k) * longest),
                min((k + 1) * longest, cycle_time - (count - 1 - k) * shortest) - 1,
            )
            for k in range(count)
        ]
    return departures
