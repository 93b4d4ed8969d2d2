"""A component's service periods, each with the slots, transfers and pins that belong to it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from cbtso.core.clock import HOUR
from cbtso.core.network import Transfer
from cbtso.core.periods import ServicePeriod, service_periods
from cbtso.solver.component import Component, Pinned
from cbtso.solver.slots import Slot


@dataclass(frozen=True, eq=False)
class ComponentPeriod(ServicePeriod):
    """A service period of one component, with all that its pattern must cover."""

    slots: Mapping[str, list[Slot]]  # by line
    transfers: tuple[Transfer, ...]  # those whose hours its trains may meet
    pins: tuple[Pinned, ...]  # those that one of its trains must serve

    @property
    def all_slots(self) -> list[Slot]:
        return [slot for slots in self.slots.values() for slot in slots]

    @property
    def service(self) -> object:
        """A key that is equal for periods that can share a pattern."""
        intervals = tuple(
            (line, b.interval, b.empty, id(b.itineraries)) for line, b in self.bands.items()
        )
        return intervals, self.transfers

    def per_cycle(self, line: str) -> int:
        """Return how many round trips the line runs in one cycle."""
        return int(self.cycle_time / self.bands[line].interval)


def periods_of(component: Component) -> list[ComponentPeriod]:
    """Return the periods that have trips, merging neighbours that one pattern can serve."""
    periods: list[ComponentPeriod] = []
    for each in service_periods(component.lines):
        period = _with_slots(component, each)
        if periods and _runs_on(periods[-1], period):
            period = _joined(periods.pop(), period)
        periods.append(period)
    return [period for period in periods if period.all_slots]


def _runs_on(earlier: ComponentPeriod, later: ComponentPeriod) -> bool:
    """Whether the same service goes on without a jump, so that one pattern can serve both."""
    if earlier.end != later.start or earlier.service != later.service:
        return False
    return all(
        (later.bands[line].start - band.start) % band.interval == 0
        for line, band in earlier.bands.items()
    )


def _joined(earlier: ComponentPeriod, later: ComponentPeriod) -> ComponentPeriod:
    slots = {line: each + later.slots[line] for line, each in earlier.slots.items()}
    return replace(earlier, end=later.end, slots=slots, pins=earlier.pins + later.pins)


def _with_slots(component: Component, period: ServicePeriod) -> ComponentPeriod:
    start, end, bands = period.start, period.end, period.bands
    slots = {
        id: [slot for slot in component.slots[id] if start <= slot.nominal < end] for id in bands
    }
    transfers = tuple(
        transfer
        for transfer in component.transfers
        if (transfer.start is None or transfer.start < end + component.reach)
        and (transfer.end is None or start < transfer.end)
    )
    pins = tuple(
        each for each in component.pins if _falls_to(component, each, slots.get(each.line, []))
    )
    return ComponentPeriod(start, end, bands, slots, transfers, pins)


def _falls_to(component: Component, pinned: Pinned, slots: list[Slot]) -> bool:
    """Whether one of these slots is the train that must leave at the pinned time."""
    if not slots or (pinned.pin.hourly and slots[0].band.interval > HOUR):
        return False
    template = component.fine.template(slots[0])
    leaves = pinned.time - template.least[template.pinned_event(pinned.pin)]
    return slots[0].nominal <= leaves < slots[-1].nominal + slots[-1].band.interval
