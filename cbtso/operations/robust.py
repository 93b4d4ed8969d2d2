"""Solving with a budget of extra travel time, which late trains use to recover."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from cbtso import model
from cbtso.audit import audit
from cbtso.clock import duration
from cbtso.control import Control
from cbtso.measures import minimum_travel_time
from cbtso.network import Network
from cbtso.operations.robust_padding import Padding, even, padded
from cbtso.operations.robust_placement import merit, placed
from cbtso.results import Result
from cbtso.timetable import Timetable

_PARTS_OF_BUDGET = (Fraction(1), Fraction(3, 4), Fraction(1, 2), Fraction(1, 4))
_PART_OF_TIME = 2 / 3  # of what is left, for one attempt


class _Plan(NamedTuple):
    result: Result
    timetable: Timetable
    padding: Padding
    how: str = "spread evenly"


def optimise(network: Network, control: Control, *, keep: Timetable | None = None) -> Result:
    """The best timetable with the budget's reserve in it, or with as much of it as fits.

    Only the instance as written gives the lower bound, or raises NoTimetable.
    """
    assert network.robustness
    # No trip is cancelled for the sake of reserve, so the draft must cancel the fewest.
    may_cancel = any(works.cancel for works in network.works_on(network.lines))
    draft = model.optimise(network, control, first_found=not may_cancel)
    if draft.timetable is None:
        return draft
    for part in _PARTS_OF_BUDGET:
        if best := _best_plan(
            network, network.robustness.budget * part, draft.timetable, control, keep
        ):
            return _as_written(best.result, draft, _note(network, best, cut=part < 1))
    plain = model.optimise(network, control, keep=keep) if control.remaining else draft
    plain = plain if plain.timetable else draft
    note = "No timetable was found with any of the robustness budget in it, so this one has none."
    return replace(plain, notes=(note, *plain.notes))


def _best_plan(
    network: Network, budget: Fraction, draft: Timetable, control: Control, keep: Timetable | None
) -> _Plan | None:
    """Moving reserve also moves turns and meetings, so the finished timetables are compared."""
    assert network.robustness
    control.report(f"Solving with {_percent(budget)} of reserve, spread evenly")
    spread = _attempt(network, even(network, budget), draft, control, keep)
    if network.robustness.placement == "even" or not control.remaining:
        return spread
    control.report("Placing the reserve where it helps most")
    start = (spread.timetable, spread.padding) if spread else (draft, {})
    padding = placed(network, budget, *start, control)
    # The gains were reckoned with the even timetable's turns and meetings, so stay close to it.
    tuned = _attempt(
        network, padding, draft, control, keep or (spread.timetable if spread else None)
    )
    if not tuned or (spread and merit(network, spread.timetable) > merit(network, tuned.timetable)):
        return spread
    return tuned._replace(how="placed where it helps punctuality most")


def _attempt(
    network: Network, padding: Padding, draft: Timetable, control: Control, keep: Timetable | None
) -> _Plan | None:
    if not (padding and control.remaining):
        return None
    with control.sharing(control.remaining * _PART_OF_TIME) as step:
        try:
            result = model.optimise(padded(network, padding), step, keep=keep)
        except model.NoTimetable:
            return None  # a proof about this placement, not about the instance
    if result.timetable is None or audit(network, result.timetable).violations:
        return None
    if _cancelled(result.timetable) > _cancelled(draft):
        return None
    return _Plan(result, result.timetable, padding)


def _cancelled(timetable: Timetable) -> int:
    return sum(not trip.runs for trip in timetable.trips)


def _as_written(result: Result, draft: Result, note: str) -> Result:
    """What was proven with the reserve fixed is no proof for the instance."""
    return replace(
        result,
        status="feasible",
        lower_bound=draft.lower_bound,
        patterns=tuple(replace(pattern, status="feasible") for pattern in result.patterns),
        notes=(note, *result.notes),
    )


def _note(network: Network, plan: _Plan, *, cut: bool) -> str:
    assert network.robustness
    least = minimum_travel_time(network)
    added = minimum_travel_time(padded(network, plan.padding)) - least
    budget = network.robustness.budget
    note = (
        f"{duration(added)} of the travel time ({added / (least or 1):.2%} of the minimum) is "
        f"reserve, {plan.how}."
    )
    if cut:
        return f"{note} No timetable was found with the whole budget of {_percent(budget)}."
    if added < 0.9 * budget * least:
        return (
            f"{note} Stretch, hold, journey_margin, the fleet and the track leave no room for "
            f"the rest of the {_percent(budget)}."
        )
    return note


def _percent(share: Fraction) -> str:
    return f"{float(100 * share):g}%"
