"""The stretches of the day in which none of a part's intervals changes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from cbtso.core.clock import HOUR
from cbtso.core.network import Band, Transfer
from cbtso.solver.component import Part, Pinned
from cbtso.solver.slots import Slot, common_period


@dataclass(frozen=True, eq=False)
class Epoch:
    start: int
    end: int
    bands: Mapping[str, Band]  # by line
    slots: Mapping[str, list[Slot]]
    transfers: tuple[Transfer, ...]  # those whose hours its trains may meet
    pins: tuple[Pinned, ...]  # those that fall to its trains

    @property
    def period(self) -> int:
        return common_period(band.interval for band in self.bands.values())

    @property
    def all_slots(self) -> list[Slot]:
        return [slot for slots in self.slots.values() for slot in slots]

    @property
    def service(self) -> object:
        """Equal for epochs that can share a pattern."""
        intervals = tuple(
            (line, b.interval, b.empty, id(b.courses)) for line, b in self.bands.items()
        )
        return intervals, self.transfers

    def per_period(self, line: str) -> int:
        return int(self.period / self.bands[line].interval)


def epochs_of(part: Part) -> list[Epoch]:
    edges = sorted({t for line in part.lines for b in line.bands for t in (b.start, b.end)})
    epochs: list[Epoch] = []
    for start, end in pairwise(edges):
        epoch = _epoch(part, start, end)
        if epochs and _runs_on(epochs[-1], epoch):
            epoch = _joined(epochs.pop(), epoch)
        epochs.append(epoch)
    return [epoch for epoch in epochs if epoch.all_slots]


def _runs_on(earlier: Epoch, later: Epoch) -> bool:
    """Whether the same service goes on without a jump, so that one pattern can serve both."""
    return earlier.service == later.service and all(
        (later.bands[line].start - band.start) % band.interval == 0
        for line, band in earlier.bands.items()
    )


def _joined(earlier: Epoch, later: Epoch) -> Epoch:
    slots = {line: each + later.slots[line] for line, each in earlier.slots.items()}
    return replace(earlier, end=later.end, slots=slots, pins=earlier.pins + later.pins)


def _epoch(part: Part, start: int, end: int) -> Epoch:
    bands = {line.id: b for line in part.lines for b in line.bands if b.start <= start < b.end}
    slots = {id: [slot for slot in part.slots[id] if start <= slot.nominal < end] for id in bands}
    transfers = tuple(
        transfer
        for transfer in part.transfers
        if (transfer.start is None or transfer.start < end + part.reach)
        and (transfer.end is None or start < transfer.end)
    )
    pins = tuple(each for each in part.pins if _falls_to(part, each, slots.get(each.line, [])))
    return Epoch(start, end, bands, slots, transfers, pins)


def _falls_to(part: Part, pinned: Pinned, slots: list[Slot]) -> bool:
    if not slots or (pinned.pin.hourly and slots[0].band.interval > HOUR):
        return False
    outline = part.fine.outline(slots[0])
    leaves = pinned.time - outline.least[outline.pinned_event(pinned.pin)]
    return slots[0].nominal <= leaves < slots[-1].nominal + slots[-1].band.interval
