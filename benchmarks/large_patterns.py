"""What annealing adds to `solve` on a grid of lines with weighted transfers.

python -m benchmarks.large_patterns
"""

import tempfile
import time
from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import click

import cbtso
from benchmarks import networks
from benchmarks.harness import machine, print_table
from cbtso.core.network import Network
from cbtso.core.timetable import Timetable
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.pattern import large

COLUMNS = (
    "patterns",
    "status",
    "travel time (s)",
    "vehicles",
    "connections",
    "missed",
    "weighted mean wait (s)",
    "time (s)",
)


def connections(network: Network, timetable: Timetable) -> list[str]:
    """Count, from the day's trips, each arrival that has onward trains before and after it."""
    arrivals, departures = defaultdict(list), defaultdict(list)
    for trip in timetable.trips:
        for call in trip.calls:
            arrivals[trip.line, trip.direction, call.station].append(call.arrival)
            departures[trip.line, trip.direction, call.station].append(call.departure)
    waits = []
    for transfer in network.transfers:
        feeder, onward = (
            (each.line, network.lines[each.line].itineraries[each.direction].name, transfer.at)
            for each in (transfer.feeder, transfer.onward)
        )
        leaving = sorted(departures[onward])
        for arrival in arrivals[feeder]:
            if 0 < (caught := bisect_left(leaving, arrival + transfer.min_wait)) < len(leaving):
                waits.append((transfer, leaving[caught] - arrival))
    missed = sum(wait > transfer.max_wait for transfer, wait in waits)
    mean = sum(t.weight * wait for t, wait in waits) / sum(t.weight for t, _ in waits)
    return [f"{len(waits):,}", f"{missed:,}", f"{float(mean):.0f}"]


def measure(network: Network, time_limit: float, *, annealing: bool) -> list[str]:
    never = replace(PARAMETERS.annealing, least_lines=len(network.lines) + 1)
    parameters = PARAMETERS if annealing else replace(PARAMETERS, annealing=never)
    start = time.perf_counter()
    with patch.object(large, "PARAMETERS", parameters):
        result = cbtso.solve(network, time_limit=time_limit)
    seconds = time.perf_counter() - start
    cells = ["–"] * 5
    if result.timetable:
        cells = [f"{result.travel_time:,.0f}", str(sum(result.vehicles.values()))]
        cells += connections(network, result.timetable)
    return ["annealed" if annealing else "CP-SAT alone", result.status, *cells, f"{seconds:.1f}"]


@click.command(help="Solve a grid of lines without annealing and with it.")
@click.option("--pairs", type=click.IntRange(min=2), default=20, show_default=True)
@click.option("--time-limit", type=click.FloatRange(min=1), default=60, show_default=True)
@click.option("--seed", default=0, show_default=True)
def main(pairs: int, time_limit: float, seed: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "grid.yaml"
        path.write_text(networks.grid(pairs, seed), "utf-8")
        network = cbtso.load(path)
    print(machine())
    rows = (measure(network, time_limit, annealing=each) for each in (False, True))
    print_table(f"{2 * pairs} crossing lines", COLUMNS, rows)


if __name__ == "__main__":
    main()
