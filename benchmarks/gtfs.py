"""Imports and solves each zipped feed in a folder: python -m benchmarks.gtfs FOLDER [NAME]...

Each result is measured against the feed's published times. NAME picks feeds by their file's stem.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import machine, print_table, run
from cbtso.analysis.comparison import compare, departures_by_section, fewest_duties
from cbtso.core.clock import HOUR, MINUTE
from cbtso.core.comparison import Comparison
from cbtso.core.measures import total_vehicles
from cbtso.core.timetable import Timetable

DAYTIME = (6 * HOUR, 22 * HOUR)
MOST_GAP_EXCESS, MOST_JOURNEY_CHANGE, MOST_SHIFT = 2 * MINUTE, 0.03, 5 * MINUTE
COLUMNS = (
    "feed",
    "lines",
    "status",
    "import + solve (s)",
    "peak MB",
    "trips, published / ours",
    "gap excess (min)",
    "median journey",
    "first train (min)",
    "last train (min)",
    "vehicles, ours",
    "published times need",
    "blocks",
    "targets missed",
)


def gap_excess(published: Timetable, ours: Timetable) -> int:
    """The most by which our longest daytime gap on a section exceeds the published one there."""
    our_times = departures_by_section(ours.trips)
    excesses = []
    for move, times in departures_by_section(published.trips).items():
        start, end = max(DAYTIME[0], times[0]), min(DAYTIME[1], times[-1])
        if start < end:
            ours_longest = _longest_gap(our_times.get(move, ()), start, end)
            excesses.append(ours_longest - _longest_gap(times, start, end))
    return max(excesses, default=0)


def _longest_gap(times: Sequence[int], start: int, end: int) -> int:
    inside = (time for time in times if start < time < end)
    return max(later - earlier for earlier, later in pairwise([start, *inside, end]))


def _both(comparison: Comparison, figure: str) -> Iterator[tuple[int, int]]:
    for each in comparison.directions:
        old, new = getattr(each.old, figure), getattr(each.new, figure)
        if old is not None and new is not None:
            yield old, new


def against_published(instance: Path, timetable: Path) -> tuple[object, ...]:
    from cbtso.instance import load
    from cbtso.io.timetable.reading import read_timetable

    network = load(instance)
    published = read_timetable(instance.with_suffix(".published.csv"), network)
    ours = read_timetable(timetable, network)
    comparison = compare(published, ours, network)
    excess = gap_excess(published, ours)
    changes = (new / old - 1 for old, new in _both(comparison, "median_journey") if old)
    journey = max(changes, key=abs, default=0)
    first, last = (
        max((new - old for old, new in _both(comparison, end)), key=abs, default=0)
        for end in ("first", "last")
    )
    used, needed = total_vehicles(network, ours), len(fewest_duties(network, published.trips))
    missed = {
        "a direction has no trains": any(
            each.old.trips and not each.new.trips for each in comparison.directions
        ),
        "gap": excess > MOST_GAP_EXCESS,
        "journey": abs(journey) > MOST_JOURNEY_CHANGE,
        "first": abs(first) > MOST_SHIFT,
        "last": abs(last) > MOST_SHIFT,
        "vehicles": used > needed,
    }
    return (
        f"{comparison.old.trips} / {comparison.new.trips}",
        f"{excess / MINUTE:+.1f}",
        f"{journey:+.1%}",
        f"{first / MINUTE:+.1f}",
        f"{last / MINUTE:+.1f}",
        used,
        needed,
        len({trip.vehicle for trip in published.trips if trip.vehicle}) or "none",
        ", ".join(target for target, is_missed in missed.items() if is_missed) or "none",
    )


def measured(feed: Path, scratch: Path) -> tuple[object, ...]:
    instance, out = scratch / f"{feed.stem}.yaml", scratch / feed.stem
    importing = run("import-gtfs", feed, "--out", instance, "--json")
    if importing.exit_code:  # it has said why
        return feed.stem, "", "not imported"
    solving = run("solve", instance, "--out", out, "--json")
    row = (
        feed.stem,
        json.loads(importing.stdout)["lines"],
        json.loads(solving.stdout)["status"] if solving.stdout else f"exit {solving.exit_code}",
        f"{importing.seconds:.1f} + {solving.seconds:.1f}",
        f"{max(importing.megabytes, solving.megabytes):.0f}",
    )
    if solving.exit_code:
        return row
    # In another process, as the memory that this one takes counts in the peak of later commands.
    with ProcessPoolExecutor(1) as pool:
        return *row, *pool.submit(against_published, instance, out / "timetable.json").result()


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    folder, names = Path(sys.argv[1]).resolve(), sys.argv[2:]
    feeds = [folder / f"{name}.zip" for name in names] or sorted(folder.glob("*.zip"))
    print(machine())
    with TemporaryDirectory() as scratch:
        rows = (measured(feed, Path(scratch)) for feed in feeds)
        print_table("GTFS feeds", COLUMNS, ((*r, *[""] * (len(COLUMNS) - len(r))) for r in rows))


if __name__ == "__main__":
    main()
