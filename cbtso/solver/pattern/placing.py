"""Laying a pattern on the clock, so that it fits its bands and follows on from the one before."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import ceil, floor

from cbtso.core.clock import HOUR, MINUTE
from cbtso.core.network import OUT, Span
from cbtso.solver.component import Component
from cbtso.solver.pattern.periodic import PeriodicSolution
from cbtso.solver.pattern.periods import ComponentPeriod
from cbtso.solver.slots import Plan, Slot


def allowed(slot: Slot) -> Span:
    """Return the range in which the slot may leave, by its band and by the line's `first`."""
    if slot.number or not slot.line.first:
        return slot.earliest, slot.latest
    earliest, latest = slot.line.first[OUT]
    return max(slot.earliest, earliest), min(slot.latest, latest)


def placings(
    component: Component, period: ComponentPeriod, periodic: PeriodicSolution, before: Plan
) -> Iterator[Plan]:
    """Yield the period's times for each shift of the pattern that fits its bands and pins.

    The first follows most evenly on the times in `before`. Each later one is the shift furthest
    from all those already given.
    """
    lines = [
        _Placer(component, periodic, slots, before) for slots in period.slots.values() if slots
    ]
    shifts = range(period.start, period.start + periodic.cycle_time)
    fitting = [shift for shift in shifts if all(line.fits(shift) for line in lines)]
    for line, pin, time in period.pins:
        event = component.fine.template(period.slots[line][0]).pinned_event(pin)
        phases = {(time - times[event]) % periodic.cycle_time for times in periodic.rounds[line]}
        fitting = [shift for shift in fitting if shift % periodic.cycle_time in phases]
    if not fitting:
        return
    costs = {shift: sum(line.transition_cost(shift) for line in lines) for shift in fitting}
    least = min(costs.values())
    even = (shift for shift in fitting if costs[shift] == least)
    chosen = [min(even, key=lambda shift: _untidiness(lines, shift))]
    while len(chosen) <= len(fitting):
        yield {slot: times for line in lines for slot, times in line.laid(chosen[-1]).items()}
        chosen.append(max(fitting, key=lambda shift: min(abs(shift - each) for each in chosen)))


def _untidiness(lines: Sequence["_Placer"], shift: int) -> tuple[int, int, int]:
    """Rank a shift by new minutes past the hour, then odd seconds, then the start of service."""
    starts = [(line, time) for line in lines for time in line.first_cycle(shift)]
    return (
        sum(time % HOUR not in line.minutes_used for line, time in starts),
        sum(time % MINUTE > 0 for _, time in starts),
        min(time for _, time in starts),
    )


def anchors(period: ComponentPeriod) -> dict[str, list[Span]]:
    """Return departure ranges for one cycle, such that its repeats fit all the period's slots."""
    return {line: list(_anchors(period, line)) for line in period.bands}


def _anchors(period: ComponentPeriod, line: str) -> Iterator[Span]:
    slots, interval, count = period.slots[line], period.bands[line].interval, period.per_cycle(line)
    start = slots[0].nominal if slots else period.start
    for position in range(count):
        low, high = (
            start + floor((position - 1) * interval),
            start + ceil((position + 2) * interval),
        )
        for repeat, slot in enumerate(slots[position::count]):
            earliest, latest = allowed(slot)
            low = max(low, earliest - repeat * period.cycle_time)
            high = min(high, latest - repeat * period.cycle_time)
        yield low, high


def lay_anchored(period: ComponentPeriod, periodic: PeriodicSolution) -> Plan:
    """Repeat over the period a pattern that was solved within its `anchors`."""
    return {
        slot: periodic.round_trip(line, index)
        for line, slots in period.slots.items()
        for index, slot in enumerate(slots)
    }


class _Placer:
    """Lays one line of a pattern over its slots, at any shift."""

    def __init__(
        self, component: Component, periodic: PeriodicSolution, slots: Sequence[Slot], before: Plan
    ) -> None:
        first = slots[0]
        self.periodic, self.slots, self.line = periodic, slots, first.line.id
        self.rounds = periodic.rounds[self.line]
        self.starts = [times[0] for times in self.rounds]
        self.edges = [
            position
            for position, slot in enumerate(slots)
            if position in (0, len(slots) - 1) or slot.rank in (0, slot.band.departures - 1)
        ]
        self.opens = max(first.nominal, allowed(first)[0])
        self.departures = [start for start, _ in component.fine.template(first).trips]
        previous = component.slots[self.line][first.number - 1]
        self.previous = before.get(previous) if previous.adjoins(first) else None
        self.intervals = sorted((int(previous.band.interval), int(first.band.interval)))
        earlier = (before[slot] for slot in component.slots[self.line] if slot in before)
        self.minutes_used = {times[0] % HOUR for times in earlier}

    def first_cycle(self, shift: int) -> list[int]:
        first = self._first_index(shift)
        return [self._time(first + each, 0) + shift for each in range(len(self.rounds))]

    def laid(self, shift: int) -> Plan:
        first = self._first_index(shift)
        return {
            slot: self.periodic.round_trip(self.line, first + position, shift)
            for position, slot in enumerate(self.slots)
        }

    def fits(self, shift: int) -> bool:
        first = self._first_index(shift)
        for position in self.edges:
            earliest, latest = allowed(self.slots[position])
            if not earliest <= self._time(first + position, 0) + shift <= latest:
                return False
        return True

    def transition_cost(self, shift: int) -> int:
        """Score how far the gaps to the previous period fall outside the two intervals."""
        if self.previous is None:
            return 0
        first, (shorter, longer) = self._first_index(shift), self.intervals
        gaps = (self._time(first, e) + shift - self.previous[e] for e in self.departures)
        return sum(max(0, shorter - gap, gap - longer) ** 2 for gap in gaps)

    def _first_index(self, shift: int) -> int:
        repeat, phase = divmod(self.opens - shift, self.periodic.cycle_time)
        return repeat * len(self.starts) + bisect_left(self.starts, phase)

    def _time(self, index: int, event: int) -> int:
        repeat, position = divmod(index, len(self.rounds))
        return self.rounds[position][event] + repeat * self.periodic.cycle_time
