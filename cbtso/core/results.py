"""What a solve and an audit answer."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from cbtso.core.comparison import Comparison
from cbtso.core.timetable import Timetable, Trip

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
REPEAT = "repeat"  # the rule of a clash that was proven only for timetables that repeat


@dataclass(frozen=True)
class Pattern:
    """The repeating service of some lines while none of their intervals changes."""

    lines: tuple[str, ...]
    start: int
    end: int
    period: int
    status: Literal["optimal", "feasible"]
    trips: tuple[Trip, ...] = field(repr=False)  # the round trips of the first period

    def to_json(self) -> dict[str, Any]:
        return {
            "lines": list(self.lines),
            "start": self.start,
            "end": self.end,
            "period": self.period,
            "status": self.status,
        }


@dataclass(frozen=True)
class Clash:
    """One of the planner's rules that cannot all hold together."""

    rule: str
    path: str
    file: str
    line: int | None
    text: str


@dataclass(frozen=True)
class Repair:
    """Overrides with which a whole day was solved and passed the audit."""

    set: Mapping[str, str]
    text: str
    cuts_safety: bool = False


@dataclass(frozen=True)
class Result:
    """The outcome of a search. It holds a timetable only if the audit passed it."""

    status: Status
    timetable: Timetable | None = None
    travel_time: float | None = None
    lower_bound: float | None = None
    vehicles: Mapping[str, int] = field(default_factory=dict)  # by line
    patterns: tuple[Pattern, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()  # sentences for the planner: what was proven, how far it got
    interrupted: bool = False
    conflict: tuple[Clash, ...] = ()  # why it is infeasible
    repairs: tuple[Repair, ...] = ()
    empty_trips: int | None = None
    total_vehicles: int | None = None  # one from a pool counts once
    train_km: float | None = None  # None also if a section has no length
    empty_km: float | None = None
    warnings: tuple[str, ...] = ()
    passenger_time: int | None = None  # seconds aboard, over all passengers; None without demand
    published: Comparison | None = field(default=None, repr=False)  # with the published timetable

    @property
    def only_repeating(self) -> bool:
        """Whether `infeasible` was proven only for timetables that repeat."""
        return any(clash.rule == REPEAT for clash in self.conflict)

    def to_json(self) -> dict[str, Any]:
        answer: dict[str, Any] = {"status": self.status}
        if self.timetable is not None:
            answer |= {
                "trips": sum(trip.runs for trip in self.timetable.trips),
                "empty_trips": self.empty_trips,
                "travel_time": self.travel_time,
                "lower_bound": self.lower_bound,
                "passenger_time": self.passenger_time,
                "vehicles": dict(self.vehicles),
                "total_vehicles": self.total_vehicles,
                "train_km": self.train_km,
                "empty_km": self.empty_km,
                "patterns": [pattern.to_json() for pattern in self.patterns],
            }
        if self.published:
            answer["published"] = self.published.to_json()
        if self.status == "infeasible":
            answer["conflict"] = [asdict(each) for each in self.conflict]
            answer["repairs"] = [asdict(each) for each in self.repairs]
        remarks = {"notes": list(self.notes), "warnings": list(self.warnings)}
        return answer | remarks | {"interrupted": self.interrupted}


@dataclass(frozen=True)
class Violation:
    """One broken rule. `required` and `actual` are seconds, or counts where the rule counts."""

    rule: str
    trips: tuple[str, ...]
    where: str  # a station, section or line id
    time: int | None
    required: int | None
    actual: int | None
    text: str


@dataclass(frozen=True)
class Audit:
    violations: tuple[Violation, ...]
    warnings: tuple[str, ...] = ()

    @property
    def status(self) -> Literal["valid", "invalid"]:
        return "invalid" if self.violations else "valid"

    def to_json(self) -> dict[str, Any]:
        violations = [asdict(each) | {"trips": list(each.trips)} for each in self.violations]
        warnings = {"warnings": list(self.warnings)} if self.warnings else {}
        return {"status": self.status, "violations": violations, **warnings}
