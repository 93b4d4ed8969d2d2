"""Results and audits as a few lines of plain text."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from cbtso.cli.answers import counted
from cbtso.clock import duration, hms
from cbtso.network import Network
from cbtso.results import Audit, Result

_SHOWN_PER_RULE = 10

_MEANINGS = {
    "optimal": "every rule holds",
    "feasible": "every rule holds",
    "infeasible": "no timetable can meet these rules",
    "unknown": "no timetable was found, and none was ruled out",
}


def solve_summary(network: Network, result: Result, files: Sequence[Path]) -> Iterator[str]:
    yield f"{network.name}: {result.status}, {_MEANINGS[result.status]}"
    yield from (f"  {label:<12} {value}" for label, value in _figures(result))
    yield from _remarks(result)
    if files:
        yield f"Wrote {', '.join(file.name for file in files)} to {files[0].parent}"


def feasibility_summary(network: Network, result: Result) -> Iterator[str]:
    meaning = _MEANINGS[result.status] if result.timetable is None else "these rules can be met"
    yield f"{network.name}: {result.status}, {meaning}"
    yield from _remarks(result)


def audit_summary(timetable: Path, audit: Audit, *, safety_only: bool) -> Iterator[str]:
    if not audit.violations:
        yield f"{timetable}: valid, every {'safety ' if safety_only else ''}rule holds"
        return
    yield f"{timetable}: invalid, {counted(len(audit.violations), 'violation')}"
    for rule, count in Counter(each.rule for each in audit.violations).items():
        yield f"{rule} ({count:,})"
        for each in [each for each in audit.violations if each.rule == rule][:_SHOWN_PER_RULE]:
            yield f"  {'' if each.time is None else hms(each.time):8}  {each.text}"
        if count > _SHOWN_PER_RULE:
            yield f"  and {count - _SHOWN_PER_RULE:,} more; --json lists them all"


def _figures(result: Result) -> Iterator[tuple[str, str]]:
    if result.timetable is None:
        return
    yield "Trips", f"{sum(trip.runs for trip in result.timetable.trips):,}"
    if result.travel_time is not None:
        yield "Travel time", duration(result.travel_time) + _gap(result)
    yield "Vehicles", ", ".join(f"{count} on {line}" for line, count in result.vehicles.items())
    if result.patterns:
        proven = sum(pattern.status == "optimal" for pattern in result.patterns)
        yield "Patterns", f"{proven} of {len(result.patterns)} proven optimal"


def _gap(result: Result) -> str:
    if not (result.travel_time and result.lower_bound):
        return ""
    gap = result.travel_time - result.lower_bound
    if gap <= 0:
        return ", the least possible"
    return f", {duration(gap)} ({gap / result.lower_bound:.2%}) over the lower bound"


def _remarks(result: Result) -> Iterator[str]:
    yield from result.notes
    if result.interrupted:
        kept = "" if result.timetable is None else " This is the best timetable found until then."
        yield f"The search was interrupted.{kept}"
    elif result.status == "unknown":
        yield "A longer --time-limit may decide it."
