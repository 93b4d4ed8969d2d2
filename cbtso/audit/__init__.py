"""The audit: every rule checked by plain arithmetic, with no code from the solver."""

from collections.abc import Callable, Iterable

from cbtso.audit import (
    bands,
    depots,
    disturbances,
    round_trips,
    running,
    sections,
    stations,
    times,
    transfers,
    vehicles,
)
from cbtso.audit.day import Day
from cbtso.core.network import Network
from cbtso.core.reserves import physical
from cbtso.core.results import Audit, Violation
from cbtso.core.rules import RULES
from cbtso.core.timetable import Timetable

__all__ = ["COVERED", "NOT_COVERED", "audit"]

Check = Callable[[Day], Iterable[Violation]]

# Each check and the id of its rule. Violations at the same second are reported in this order.
CHECKS: tuple[tuple[str, Check], ...] = (
    ("route", running.route),
    ("run", running.run),
    ("dwell", running.dwell),
    ("headway", sections.headway),
    ("block", sections.block),
    ("crossing", sections.crossing),
    ("expedition", sections.expedition),
    ("closure", disturbances.closure),
    ("platform", stations.platform),
    ("platform", stations.platform_tracks),
    ("reception", stations.reception),
    ("junction", stations.junction),
    ("turnaround", vehicles.turnaround),
    ("journey", running.journey),
    ("frequency", round_trips.frequency),
    ("frequency", bands.frequency),
    ("resolution", times.resolution),
    ("window", times.window),
    ("window", times.pins),
    ("window", disturbances.extras),
    ("frequency", disturbances.cancellations),
    ("transfer", transfers.transfer),
    ("fleet", vehicles.fleet),
    ("depot", depots.depot),
    ("depot", depots.stabling),
)
COVERED = frozenset(rule for rule, _ in CHECKS)
NOT_COVERED: dict[str, str] = {}


def audit(network: Network, timetable: Timetable, *, safety_only: bool = False) -> Audit:
    """Find the rules that a timetable breaks, in order of time.

    `safety_only` leaves out the service rules. The check of a rule that is of both kinds reads
    `Day.safety_only` and then ignores its upper limit.
    """
    day = Day(physical(network) if safety_only else network, timetable, safety_only)
    checks = (check for rule, check in CHECKS if RULES[rule].concerns_safety or not safety_only)
    found = dict.fromkeys(violation for check in checks for violation in check(day))
    return Audit(tuple(sorted(found, key=lambda violation: violation.time or 0)))
