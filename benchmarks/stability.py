"""Times `cbtso stability`: python -m benchmarks.stability INSTANCE TIMETABLE."""

import json
import sys
from statistics import median

from benchmarks.harness import machine, print_table, run

REPEATS = 3


def measured(days: int) -> tuple[str, ...]:
    runs = [run("stability", *sys.argv[1:], "--days", days, "--json") for _ in range(REPEATS)]
    if runs[0].exit_code:
        sys.exit(runs[0].stdout)
    return (
        f"{days:,}",
        f"{median(each.seconds for each in runs):.1f}",
        f"{max(each.megabytes for each in runs):.0f}",
        f"{json.loads(runs[0].stdout)['punctuality']:.1%}",
    )


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    print(machine())
    print_table("Stability", ("days", "time (s)", "MB", "punctuality"), map(measured, (100, 1000)))


if __name__ == "__main__":
    main()
