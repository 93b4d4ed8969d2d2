"""Choosing, among patterns that tie on the objectives, the one that is easiest to remember."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cbtso.core.clock import MINUTE
from cbtso.core.control import Control
from cbtso.solver.constraints import between
from cbtso.solver.cpsat import Outcome, hint_solution, solve
from cbtso.solver.model import TimetableModel
from cbtso.solver.objectives import Goal
from cbtso.solver.parameters import PARAMETERS


def tidied(
    model: TimetableModel, goals: Sequence[Goal], outcome: Outcome, control: Control
) -> Outcome:
    """Return an answer no worse on any goal: even gaps, then round minutes, then short turns.

    Short turns make the patterns of different periods alike, so that they join without waiting.
    """
    if outcome.solver is None:
        return outcome
    for goal, cost in zip(goals, outcome.costs, strict=True):
        model.cp.add(goal.cost <= cost)
    hint_solution(model.cp, outcome.solver.response_proto.solution)
    ties = [odd_gaps(model), _odd_seconds(model), _turns(model)]
    tidy = solve(model, ties, control, PARAMETERS.pattern.tie_effort)
    return replace(outcome, plan=tidy.plan) if tidy.found else outcome


def odd_gaps(model: TimetableModel) -> Goal:
    """Count the gaps within a band that are not its interval."""
    odd = []
    for a, b in (pair for trains in model.by_line.values() for pair in pairwise(trains)):
        for way in range(len(a.slot.itineraries)) if a.focus and a.slot.band is b.slot.band else ():
            even = between(a.departure(way), b.departure(way), *a.slot.band.whole_interval)
            if not model.settles(even):
                odd.append(model.literal())
                model.require(even, unless=odd[-1:])
    return Goal("even gaps", sum(odd))


def _odd_seconds(model: TimetableModel) -> Goal:
    """Count the trips that do not start on a whole minute."""
    odd = []
    for train in model.moving:
        for time in map(train.departure, range(len(train.slot.itineraries))):
            minute = model.cp.new_int_var(time.low // MINUTE, time.high // MINUTE, "")
            odd.append(off := model.cp.new_bool_var(""))
            model.cp.add(model.expression(time) == MINUTE * minute).only_enforce_if(~off)
    return Goal("round minutes", sum(odd))


def _turns(model: TimetableModel) -> Goal:
    """Sum the time from each train's start to the start of its return."""
    returning = (train for train in model.moving if len(train.slot.itineraries) > 1)
    spans = (model.expression(x.departure(1)) - model.expression(x.start) for x in returning)
    return Goal("short turns", sum(spans))
