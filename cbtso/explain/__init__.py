"""Why no timetable exists, and what to change."""

from dataclasses import replace

from cbtso.control import Control
from cbtso.explain.conflict import find_conflict
from cbtso.explain.repairs import find_repairs
from cbtso.explain.wording import describe
from cbtso.model import NoTimetable, Trial, refutation
from cbtso.network import Network
from cbtso.results import Result

__all__ = ["explain"]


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
