"""Re-planning the rest of a day after a delay, for least total delay under the safety rules."""

from cbtso.solver.replan.disruption import Disruption, Schedule, events_of
from cbtso.solver.replan.search import least_delay, make_safe

__all__ = ["Disruption", "Schedule", "events_of", "least_delay", "make_safe"]
