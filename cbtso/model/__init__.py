"""The optimizer. `models/formulation.md` gives its mathematics and the order of its steps."""

from cbtso.model.day.exact import NoTimetable
from cbtso.model.optimiser import optimise, refutation
from cbtso.model.pattern.densest import ShortestInterval, shortest_interval
from cbtso.model.trials import Trial, pattern_trials

__all__ = [
    "NoTimetable",
    "ShortestInterval",
    "Trial",
    "optimise",
    "pattern_trials",
    "refutation",
    "shortest_interval",
]
