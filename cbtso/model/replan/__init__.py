"""The rest of a disturbed day: the safety rules alone, and the least total delay."""

from cbtso.model.replan.disruption import Disruption, Schedule, events_of
from cbtso.model.replan.search import least_delay, make_safe

__all__ = ["Disruption", "Schedule", "events_of", "least_delay", "make_safe"]
