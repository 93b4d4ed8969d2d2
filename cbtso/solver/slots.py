"""Slots, which are the round trips that a day must have, and plans, which give them times."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from cbtso.core.disturbances import Extra
from cbtso.core.network import Group, Itinerary, Line, ServiceBand
from cbtso.core.periods import cycle_time

Span = tuple[int, int]
"""A first and a last second, both included."""

Times = tuple[int, ...]
"""A round trip's events in order: it enters and leaves each section, out and then back."""


@dataclass(frozen=True)
class Cancelled:
    """A round trip that does not run. It keeps its times, which `frequency` still counts."""

    times: Times

    def __getitem__(self, event: int) -> int:
        return self.times[event]


@dataclass(eq=False)
class Slot:
    """One round trip that a service band calls for, and the range in which it can leave.

    A line's slots leave in the order of their numbers.
    """

    line: Line = field(repr=False)
    band: ServiceBand
    number: int  # within the line
    rank: int  # within the band
    earliest: int
    latest: int
    extra: bool = False  # then its band is its window, and its number is negative

    @property
    def itineraries(self) -> tuple[Itinerary, ...]:
        return self.line.itineraries_in(self.band)

    @cached_property
    def nominal(self) -> int:
        """Its departure time if the band began on time and kept its interval exactly."""
        interval = self.band.interval
        return self.band.start + self.rank * interval.numerator // interval.denominator

    def adjoins(self, later: "Slot") -> bool:
        """Whether `later` is the next of its line, with no break in service between them."""
        unbroken = self.band is later.band or self.band.end == later.band.start
        return later.number == self.number + 1 and unbroken


Plan = dict[Slot, Times | Cancelled]
"""What becomes of each slot: it runs at these times, or it is cancelled."""


def times_of(entry: Times | Cancelled) -> Times:
    """The times of one entry of a plan, whether or not its round trip runs."""
    return entry.times if isinstance(entry, Cancelled) else entry


def count_cancelled(plan: Plan) -> int:
    return sum(isinstance(entry, Cancelled) for entry in plan.values())


class Calm(NamedTuple):
    """A range of departure times far from any change of service, where the timetable repeats."""

    first: int
    last: int
    cycle_time: int


def gap_limits(earlier: Slot, later: Slot, *, near: bool) -> Span:
    """The shortest and longest time between two successive departures of a line.

    If they are `near` a change of service, the line's leeway widens the range.
    """
    line = earlier.line
    (one, one_up), (other, other_up) = earlier.band.whole_interval, later.band.whole_interval
    shorter, longer = min(one, other), max(one_up, other_up)
    leeway = shorter // 3 if line.leeway is None else line.leeway
    slack = max(line.tolerance, leeway) if near else line.tolerance
    return max(0, shorter - slack), longer + slack


def shortest_gap(line: Line) -> int:
    """The least time between any two of the line's departures."""
    slots = (Slot(line, band, 0, 0, 0, 0) for band in line.bands)
    return min(gap_limits(slot, slot, near=True)[0] for slot in slots)


def near_zones(group: Group) -> list[Span]:
    """The ranges of departure times that are near a change of service, merged and in order."""
    zones: list[Span] = []
    for start, end in sorted(group.changes):
        first, last = start - group.reach, end + group.reach
        if zones and first <= zones[-1][1] + 1:
            first, last = zones[-1][0], max(last, zones.pop()[1])
        zones.append((first, last))
    return zones


def calm_stretches(lines: Sequence[Line], zones: Sequence[Span]) -> list[Calm]:
    """The ranges of departure times outside the zones, each with the cycle time of its service."""
    bands = [band for line in lines for band in line.bands]
    starts = [min(band.start for band in bands), *(last + 1 for _, last in zones)]
    ends = [*(first - 1 for first, _ in zones), max(band.end for band in bands) - 1]
    return [
        Calm(first, last, cycle_time(b.interval for b in bands if b.start <= first < b.end))
        for first, last in zip(starts, ends, strict=True)
        if first <= last
    ]


def slots_of(line: Line, zones: Sequence[Span]) -> list[Slot]:
    """A line's slots, each with the departure times that its band and its gaps leave it."""
    ranks = [(band, rank) for band in line.bands for rank in range(band.departures)]
    slots = [
        Slot(line, band, number, rank, band.start, band.end - 1)
        for number, (band, rank) in enumerate(ranks)
    ]
    # Each pass shows more slots to be far from every change, which tightens the next.
    for _ in range(3):
        _narrow(slots, zones)
    return slots


def extra_slots(line: Line, extras: Iterable[Extra]) -> list[Slot]:
    """Make a slot for each of the line's extra trains, in order of departure."""
    interval = min(band.interval for band in line.bands)
    own = sorted((each for each in extras if each.line == line.id), key=lambda x: x.earliest)
    return [
        Slot(
            line,
            ServiceBand(
                start=x.earliest, end=x.latest + 1, interval=interval, empty=None, path=x.path
            ),
            number=-1 - position,
            rank=0,
            earliest=x.earliest,
            latest=x.latest,
            extra=True,
        )
        for position, x in enumerate(own)
    ]


def _narrow(slots: Sequence[Slot], zones: Sequence[Span]) -> None:
    """Tighten each slot's range of departure by the gaps allowed to its two neighbours."""

    def may_be_near(slot: Slot) -> bool:
        return any(first <= slot.latest and slot.earliest <= last for first, last in zones)

    gaps = [
        (a, b, *gap_limits(a, b, near=may_be_near(a) or may_be_near(b)))
        for a, b in pairwise(slots)
        if a.adjoins(b)
    ]
    # An empty range is left for the solver to refute, so that the proof has one source.
    for a, b, shortest, longest in gaps:
        b.earliest = min(b.latest, max(b.earliest, a.earliest + shortest))
        b.latest = max(b.earliest, min(b.latest, a.latest + longest))
    for a, b, shortest, longest in reversed(gaps):
        a.earliest = min(a.latest, max(a.earliest, b.earliest - longest))
        a.latest = max(a.earliest, min(a.latest, b.latest - shortest))
