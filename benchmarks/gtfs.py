"""Imports and solves each zipped feed in a folder: python -m benchmarks.gtfs FOLDER."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import machine, print_table, run

COLUMNS = (
    "feed",
    "date",
    "trips",
    "lines",
    "import + solve (s)",
    "status",
    "travel (h), published",
    "ours",
    "cars, published",
    "ours",
)


def measured(feed: Path, scratch: Path) -> Iterator[tuple[object, ...]]:
    instance = scratch / f"{feed.stem}.yaml"
    importing = run("import-gtfs", feed, "--out", instance, "--json")
    made = json.loads(importing.stdout)
    if importing.exit_code:  # it has said why
        return
    solving = run("solve", instance, "--out", scratch / feed.stem, "--json")
    result = json.loads(solving.stdout)
    hours, cars = "", ""
    if not solving.exit_code:
        # A pool's vehicles work on several lines, so the counts by line cannot be added up.
        trips = json.loads((scratch / feed.stem / "timetable.json").read_bytes())["trips"]
        hours, cars = f"{result['travel_time'] / 3600:.1f}", str(len({t["vehicle"] for t in trips}))
    yield (
        feed.stem,
        *(made[key] for key in ("date", "trips", "lines")),
        f"{importing.seconds:.1f} + {solving.seconds:.1f}",
        result["status"],
        f"{made['published']['travel_time'] / 3600:.1f}",
        hours,
        made["published"]["vehicles"],
        cars,
    )


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(machine())
    feeds = sorted(Path(sys.argv[1]).resolve().glob("*.zip"))
    with TemporaryDirectory() as scratch:
        rows = (row for feed in feeds for row in measured(feed, Path(scratch)))
        print_table("GTFS feeds", COLUMNS, rows)


if __name__ == "__main__":
    main()
