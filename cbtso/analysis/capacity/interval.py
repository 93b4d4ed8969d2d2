"""The optimizer's answer to how often trains can run, which no formula gives."""

from collections.abc import Iterator

from cbtso.analysis.capacity.result import Cell, Column, Table
from cbtso.core.clock import HOUR, duration
from cbtso.core.control import Control
from cbtso.core.network import Network

_COLUMNS = (
    Column("lines", "Lines"),
    Column("fleet_limits", "Fleet limits"),
    Column("interval", "Interval", "s"),
    Column("per_hour", "Trains/h", decimals=1),
    Column("proven", "Proven"),
)


def shortest_intervals(network: Network, control: Control) -> Table:
    from cbtso.solver import shortest_interval

    cases = (False, True) if any(line.fleet for line in network.lines.values()) else (False,)
    rows: list[tuple[Cell, ...]] = []
    for done, limit_fleet in enumerate(cases):
        control.report(f"Finding the shortest interval{' for the fleet' if limit_fleet else ''}")
        with control.sharing(control.remaining / (len(cases) - done)) as step:
            found = shortest_interval(network, step, limit_fleet=limit_fleet)
        per_hour = HOUR / found.interval if found.interval else None
        rows.append((", ".join(found.lines), limit_fleet, found.interval, per_hour, found.proven))
    note = "All rules together, with the lines' intervals scaled alike. For the most frequent line."
    return Table("shortest_interval", "Shortest interval", _COLUMNS, tuple(rows), note)


def findings(intervals: Table) -> Iterator[str]:
    for row in intervals.records():
        fleet = "Within the fleet limits" if row["fleet_limits"] else "With enough vehicles"
        if row["interval"] is None:
            yield f"{fleet}, no pattern was found for {row['lines']}: try cbtso check."
        else:
            proof = "every shorter interval fails" if row["proven"] else "a shorter one may exist"
            interval = duration(row["interval"])
            yield f"{fleet}, {row['lines']} can run at an interval of {interval}; {proof}."
