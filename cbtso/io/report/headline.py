"""The top of the report: the verdict, what is proven, and the main figures."""

from collections.abc import Iterator
from typing import Any

from cbtso.core.clock import clock, duration
from cbtso.core.measures import (
    empty_km,
    empty_trips,
    total_vehicles,
    train_km,
    travel_split,
    travel_time,
    vehicles,
)
from cbtso.core.results import Audit
from cbtso.io.selection import ExportSelection
from cbtso.io.violations import by_rule

_OBJECTIVES = {"vehicles": "fewer vehicles", "spacing": "more even spacing"}


def headline(
    selection: ExportSelection, audit: Audit | None, *, safety_only: bool
) -> dict[str, Any]:
    return {
        "name": selection.network.name,
        "status": audit.status if audit else selection.result.status,
        "meaning": _verdict(audit, safety_only) if audit else _proof(selection),
        "figures": list(_figures(selection)),
        "notes": list(_notes(selection, audit)),
        "source": " · ".join(_source(selection)),
    }


def _verdict(audit: Audit, safety_only: bool) -> str:
    rule = "safety rule" if safety_only else "rule"
    counts = (f"{name} {len(own):,}" for name, own in by_rule(audit.violations).items())
    if audit.violations:
        return f"Broken {rule}s, each marked on the train graph: {', '.join(counts)}."
    return f"Every {rule} holds."


def _proof(selection: ExportSelection) -> str:
    if selection.result.status == "unknown":
        return "This timetable has not been audited."
    first = next(iter(selection.network.objective), "travel_time")
    better = _OBJECTIVES.get(first, f"less {first.replace('_', ' ')}")
    proven = "proven" if selection.result.status == "optimal" else "not proven"
    return f"Every rule holds. It is {proven} that no timetable has {better}."


def _figures(selection: ExportSelection) -> Iterator[tuple[str, str, str]]:
    """A label, a value and a remark."""
    network, day, result = selection.network, selection.timetable, selection.result
    running = [trip for trip in day.trips if trip.runs and trip.calls]
    hours = ""
    if running:
        first, last = min(t.departure for t in running), max(t.arrival for t in running)
        hours = f"{clock(first // 60 * 60)} to {clock(last // 60 * 60)}"
    empty = empty_trips(day) if selection.has_unpaired_lines else 0
    yield "Trips", f"{len(running):,}", f"{hours}; {empty:,} empty" if empty else hours
    counts = [f"{count} on {line}" for line, count in vehicles(network, day).items()]
    by_line = ", ".join(counts) if len(counts) <= 4 else f"on {len(counts)} lines"
    yield "Vehicles", f"{total_vehicles(network, day):,}", by_line
    if distance := train_km(network, day):
        yield "Train-km", f"{distance:,.1f}", f"{empty_km(network, day):,.1f} km empty"
    total, gap = travel_time(network, day), ""
    if bound := result.lower_bound:
        over = f"{duration(total - bound)} ({total / bound - 1:.2%}) over the lower bound"
        gap = over if total > bound else "the least possible"
    weighted = any(line.weight != 1 for line in network.lines.values())
    yield "Travel time, weighted" if weighted else "Travel time", duration(total), gap
    if result.patterns:
        proven = sum(pattern.status == "optimal" for pattern in result.patterns)
        yield "Patterns", f"{proven} of {len(result.patterns)}", "proven optimal"
    if off := sum(trip.off_pattern for trip in running):
        yield "Off pattern", f"{off:,}", "trips, near a change of service"


def _notes(selection: ExportSelection, audit: Audit | None) -> Iterator[str]:
    yield from selection.notes
    yield from (f"Warning: {warning}" for warning in (audit or selection.result).warnings)
    if selection.has_unpaired_lines and selection.result.status != "unknown":
        least, extra, waiting = map(duration, travel_split(selection.network, selection.timetable))
        yield (
            f"The service asked for takes at least {least}. "
            f"Extra trips add {extra}, and waiting adds {waiting}."
        )
    if selection.result.interrupted:
        yield "The search was stopped; this is the best that it had found."
    if shown := ", ".join((*selection.lines, *selection.directions)):
        yield f"Only {shown} is drawn. The figures above are those of the whole network."


def _source(selection: ExportSelection) -> Iterator[str]:
    provenance = selection.network.provenance
    if selection.date:
        yield f"Service day {selection.date}"
    yield provenance.file
    yield f"SHA-256 {provenance.digest[:12]}"
    yield from (f"--set {path}={value}" for path, value in provenance.overrides.items())
