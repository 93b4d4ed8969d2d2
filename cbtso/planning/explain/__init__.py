"""Why no timetable exists, and what to change."""

from dataclasses import replace

from cbtso.core.control import Control
from cbtso.core.network import Network
from cbtso.core.results import Result
from cbtso.planning.explain.conflict import describe, find_conflict
from cbtso.planning.explain.kinds import COVERED, NOT_COVERED
from cbtso.planning.explain.repairs import find_repairs
from cbtso.solver import NoTimetable, Trial, refutation

__all__ = ["COVERED", "NOT_COVERED", "explain"]


def explain(network: Network, proof: NoTimetable, control: Control, *, repairs: bool) -> Result:
    """The infeasible result, with as much of an explanation as there is time for."""
    result = refutation(proof)
    control.report("No timetable exists: finding the rules that clash")
    conflict = find_conflict(network, Trial.of(proof), control)
    notes = list(result.notes)
    if not conflict.minimal:
        notes.append("Not every rule listed was shown to be needed for the clash.")
    found = find_repairs(network, conflict, control) if repairs else ()
    if repairs and not found:
        when = "" if control.remaining else " within the time limit"
        notes.append(f"No repair was verified{when}.")
    return replace(result, conflict=describe(network, conflict), repairs=found, notes=tuple(notes))
