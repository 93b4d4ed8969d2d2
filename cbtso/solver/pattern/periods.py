"""The stretches of the day in which none of a component's intervals changes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from cbtso.core.clock import HOUR
from cbtso.core.network import ServiceBand, Transfer
from cbtso.core.periods import cycle_time
from cbtso.solver.component import Component, Pinned
from cbtso.solver.slots import Slot


@dataclass(frozen=True, eq=False)
class ServicePeriod:
    start: int
    end: int
    bands: Mapping[str, ServiceBand]  # by line
    slots: Mapping[str, list[Slot]]
    transfers: tuple[Transfer, ...]  # those whose hours its trains may meet
    pins: tuple[Pinned, ...]  # those that fall to its trains

    @property
    def period(self) -> int:
        return cycle_time(band.interval for band in self.bands.values())

    @property
    def all_slots(self) -> list[Slot]:
        return [slot for slots in self.slots.values() for slot in slots]

    @property
    def service(self) -> object:
        """Equal for epochs that can share a pattern."""
        intervals = tuple(
            (line, b.interval, b.empty, id(b.itineraries)) for line, b in self.bands.items()
        )
        return intervals, self.transfers

    def per_period(self, line: str) -> int:
        return int(self.period / self.bands[line].interval)


def epochs_of(component: Component) -> list[ServicePeriod]:
    edges = sorted({t for line in component.lines for b in line.bands for t in (b.start, b.end)})
    epochs: list[ServicePeriod] = []
    for start, end in pairwise(edges):
        epoch = _epoch(component, start, end)
        if epochs and _runs_on(epochs[-1], epoch):
            epoch = _joined(epochs.pop(), epoch)
        epochs.append(epoch)
    return [epoch for epoch in epochs if epoch.all_slots]


def _runs_on(earlier: ServicePeriod, later: ServicePeriod) -> bool:
    """Whether the same service goes on without a jump, so that one pattern can serve both."""
    return earlier.service == later.service and all(
        (later.bands[line].start - band.start) % band.interval == 0
        for line, band in earlier.bands.items()
    )


def _joined(earlier: ServicePeriod, later: ServicePeriod) -> ServicePeriod:
    slots = {line: each + later.slots[line] for line, each in earlier.slots.items()}
    return replace(earlier, end=later.end, slots=slots, pins=earlier.pins + later.pins)


def _epoch(component: Component, start: int, end: int) -> ServicePeriod:
    bands = {line.id: b for line in component.lines for b in line.bands if b.start <= start < b.end}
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
    return ServicePeriod(start, end, bands, slots, transfers, pins)


def _falls_to(component: Component, pinned: Pinned, slots: list[Slot]) -> bool:
    if not slots or (pinned.pin.hourly and slots[0].band.interval > HOUR):
        return False
    template = component.fine.template(slots[0])
    leaves = pinned.time - template.least[template.pinned_event(pinned.pin)]
    return slots[0].nominal <= leaves < slots[-1].nominal + slots[-1].band.interval
