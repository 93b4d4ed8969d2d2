"""The optimizer. `models/formulation.md` gives its mathematics and the order of its steps."""

from cbtso.model.day.exact import NoTimetable
from cbtso.model.optimiser import optimise, refutation
from cbtso.model.trials import Trial, pattern_trials

__all__ = ["NoTimetable", "Trial", "optimise", "pattern_trials", "refutation"]
