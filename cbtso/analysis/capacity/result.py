"""The answer of `cbtso capacity`. The terminal, the JSON and the workbook all read its tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from cbtso.core.clock import clock

Cell = str | int | float | bool | None


class Column(NamedTuple):
    key: str  # in JSON
    title: str
    unit: str = ""  # "%" marks a share from 0 to 1, and "clock" seconds from midnight
    decimals: int = 0  # to show; cells are not rounded

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit not in ("", "clock") else self.title

    def spell(self, cell: Cell) -> str:
        if cell is None:
            return "-"
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if isinstance(cell, str):
            return cell
        if self.unit == "clock":
            return clock(int(cell))
        return f"{cell * (100 if self.unit == '%' else 1):,.{self.decimals}f}"


@dataclass(frozen=True)
class Table:
    key: str  # in JSON
    title: str  # short enough to name a sheet
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""

    def records(self) -> Iterator[dict[str, Any]]:
        for row in self.rows:
            yield {column.key: cell for column, cell in zip(self.columns, row, strict=True)}


@dataclass(frozen=True)
class Capacity:
    bottleneck: str  # a section's id
    summary: tuple[str, ...]  # the findings, as sentences
    tables: tuple[Table, ...]  # some may have no rows
    notes: tuple[str, ...] = ()  # warnings, and what to add to the instance to learn more

    def table(self, key: str) -> Table:
        return next(table for table in self.tables if table.key == key)

    def to_json(self) -> dict[str, Any]:
        tables = {table.key: list(table.records()) for table in self.tables}
        words = {"summary": list(self.summary), "notes": list(self.notes)}
        return {"status": "ok", "bottleneck": self.bottleneck, **words, **tables}
