"""The stretches of the day in which none of a part's intervals changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from cbtso.model.part import Part
from cbtso.model.slots import Slot, common_period
from cbtso.network import Band, Transfer


@dataclass(frozen=True, eq=False)
class Epoch:
    start: int
    end: int
    bands: Mapping[str, Band]  # by line
    slots: Mapping[str, list[Slot]]
    transfers: tuple[Transfer, ...]  # those whose hours its trains may meet

    @property
    def period(self) -> int:
        return common_period(band.interval for band in self.bands.values())

    @property
    def all_slots(self) -> list[Slot]:
        return [slot for slots in self.slots.values() for slot in slots]

    @property
    def service(self) -> object:
        """Equal for epochs that can share a pattern."""
        intervals = tuple((id, band.interval, band.empty) for id, band in self.bands.items())
        return intervals, self.transfers

    def per_period(self, line: str) -> int:
        return int(self.period / self.bands[line].interval)


def epochs_of(part: Part) -> list[Epoch]:
    edges = sorted({t for line in part.lines for b in line.bands for t in (b.start, b.end)})
    epochs = (_epoch(part, start, end) for start, end in pairwise(edges))
    return [epoch for epoch in epochs if epoch.all_slots]


def _epoch(part: Part, start: int, end: int) -> Epoch:
    bands = {line.id: b for line in part.lines for b in line.bands if b.start <= start < b.end}
    slots = {id: [slot for slot in part.slots[id] if start <= slot.nominal < end] for id in bands}
    transfers = tuple(
        transfer
        for transfer in part.transfers
        if (transfer.start is None or transfer.start < end + part.reach)
        and (transfer.end is None or start < transfer.end)
    )
    return Epoch(start, end, bands, slots, transfers)
