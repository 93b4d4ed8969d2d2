"""The audit: every rule checked by plain arithmetic, with no code from the model."""

from collections.abc import Callable, Iterable

from cbtso.audit import running, sections, service, stations, vehicles, works
from cbtso.audit.day import Day
from cbtso.core.network import Network
from cbtso.core.reserves import physical
from cbtso.core.results import Audit, Violation
from cbtso.core.timetable import Timetable

__all__ = ["audit"]

Rule = Callable[[Day], Iterable[Violation]]

# The upper limits of run, dwell and turnaround are service rules: those three ask the day.
SAFETY: tuple[Rule, ...] = (
    running.route,
    running.run,
    running.dwell,
    sections.headway,
    sections.block,
    sections.crossing,
    sections.expedition,
    works.closure,
    stations.platform,
    stations.reception,
    stations.junction,
    vehicles.turnaround,
)
SERVICE: tuple[Rule, ...] = (
    running.journey,
    service.frequency,
    service.window,
    service.pins,
    works.extras,
    works.cancellations,
    service.transfer,
    vehicles.fleet,
)


def audit(network: Network, timetable: Timetable, *, safety_only: bool = False) -> Audit:
    """Find the rules that a timetable breaks, in order of time."""
    day = Day(physical(network) if safety_only else network, timetable, safety_only)
    rules = SAFETY if safety_only else SAFETY + SERVICE
    found = dict.fromkeys(violation for rule in rules for violation in rule(day))
    return Audit(tuple(sorted(found, key=lambda violation: violation.time or 0)))
