"""The rest of a disturbed day: the safety rules alone, and the least total delay."""

from cbtso.solver.replan.disruption import Disruption, Schedule, events_of
from cbtso.solver.replan.search import least_delay, make_safe

__all__ = ["Disruption", "Schedule", "events_of", "least_delay", "make_safe"]
