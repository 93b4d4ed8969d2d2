"""How many small random networks end undecided: python -m benchmarks.random_networks GENERATOR.

GENERATOR is a Python file whose `generate(seed)` returns a format 1 instance as a dictionary.
"""

import runpy
import time
from collections import Counter
from pathlib import Path
from typing import Any

import click

import cbtso
from benchmarks.harness import machine, print_table
from cbtso import solver
from cbtso.audit import audit
from cbtso.core.control import Control

COLUMNS = ("format", "networks", "timetable", "infeasible", "unknown", "time (s)", "unknown seeds")


def outcome(instance: dict[str, Any], time_limit: float) -> str:
    """Search for any timetable. An infeasible network is not explained."""
    network = cbtso.from_dict(instance)
    try:
        timetable = solver.optimise(network, Control(time_limit), first_found=True).timetable
    except solver.NoTimetable:
        return "infeasible"
    return "timetable" if timetable and not audit(network, timetable).violations else "unknown"


@click.command(help=__doc__)
@click.argument("generator", type=click.Path(exists=True, path_type=Path))
@click.option("--count", default=200, help="Networks of each format.")
@click.option("--format", "formats", multiple=True, default=(1, 2), type=int)
@click.option("--time-limit", default=10.0)
def main(generator: Path, count: int, formats: tuple[int, ...], time_limit: float) -> None:
    generate = runpy.run_path(str(generator))["generate"]
    rows = []
    for format in formats:
        start = time.monotonic()
        found = [outcome(generate(seed) | {"format": format}, time_limit) for seed in range(count)]
        counts, seconds = Counter(found), round(time.monotonic() - start)
        seeds = ", ".join(str(seed) for seed, each in enumerate(found) if each == "unknown")
        rows.append((format, count, *(counts[name] for name in COLUMNS[2:5]), seconds, seeds))
    print(machine())
    print_table("Random networks", COLUMNS, rows)


if __name__ == "__main__":
    main()
