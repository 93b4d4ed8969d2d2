"""The optimizer. `models/formulation.md` gives its mathematics and the order of its steps."""

from cbtso.solver.day.exact import NoTimetable
from cbtso.solver.optimiser import optimise, refutation
from cbtso.solver.pattern.densest import ShortestInterval, shortest_interval
from cbtso.solver.trials import Trial, pattern_trials

__all__ = [
    "NoTimetable",
    "ShortestInterval",
    "Trial",
    "optimise",
    "pattern_trials",
    "refutation",
    "shortest_interval",
]
