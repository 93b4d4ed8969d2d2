"""The day of round trips and small edits of it, beside an earlier release.

python -m benchmarks.edits EDITS RELEASE

EDITS is a text file with one `--set` value on each line. RELEASE is the folder of the earlier
source, which holds `cbtso/` and `instances/addis_ababa.yaml`.
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click

from benchmarks.harness import DESIGN_DAY, ROOT, machine, print_table

COLUMNS = (
    "edit",
    "release (s)",
    "now (s)",
    "ratio",
    "release CPU (s)",
    "now CPU (s)",
    "travel time",
    "vehicles",
)


class Solve(NamedTuple):
    seconds: float
    cpu_seconds: float
    status: str
    travel_time: int | None
    vehicles: int


def solve(source: Path, instance: Path, edit: str | None) -> Solve:
    """Time one solve by the package in `source`, from command to files."""
    settings = [f"--set={edit}"] if edit else []
    command = [sys.executable, "-m", "cbtso", "solve", str(instance), "--json", *settings]
    environment = os.environ | {"PYTHONPATH": str(source)}
    with TemporaryDirectory() as scratch:
        start, cpu_start = time.perf_counter(), _cpu_seconds()
        done = subprocess.run(
            command, stdout=subprocess.PIPE, cwd=scratch, env=environment, check=False
        )
        seconds, cpu_seconds = time.perf_counter() - start, _cpu_seconds() - cpu_start
    result = json.loads(done.stdout)
    vehicles = sum((result.get("vehicles") or {}).values())
    return Solve(seconds, cpu_seconds, result["status"], result.get("travel_time"), vehicles)


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compare(edits: Sequence[str | None], release: Path, ratios: list[float]) -> Iterator[list[str]]:
    """Yield a row for each edit, and add its ratio of times to `ratios`."""
    for edit in edits:
        old = solve(release, release / "instances" / "addis_ababa.yaml", edit)
        new = solve(ROOT, DESIGN_DAY, edit)
        ratios.append(new.seconds / old.seconds)
        if old.travel_time and new.travel_time:
            travel_time = f"{new.travel_time / old.travel_time - 1:+.3%}"
        else:
            travel_time = f"{old.status}, now {new.status}"
        yield [
            f"`{edit}`" if edit else "none",
            f"{old.seconds:.1f}",
            f"{new.seconds:.1f}",
            f"{ratios[-1]:.2f}",
            f"{old.cpu_seconds:.1f}",
            f"{new.cpu_seconds:.1f}",
            travel_time,
            f"{old.vehicles}, now {new.vehicles}",
        ]


@click.command(help=__doc__)
@click.argument("edits", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("release", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(edits: Path, release: Path) -> None:
    lines = filter(None, map(str.strip, edits.read_text(encoding="utf-8").splitlines()))
    ratios: list[float] = []
    print(machine())
    print_table("Edits", COLUMNS, compare([None, *lines], release.resolve(), ratios))
    print(f"\nMedian ratio {statistics.median(ratios):.2f}, load average {os.getloadavg()[1]:.1f}")


if __name__ == "__main__":
    main()
