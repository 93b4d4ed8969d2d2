"""Times `cbtso check` on the design day in each format: python -m benchmarks.audit [FOLDER]

FOLDER holds the day's solved outputs. Without it, the day is solved first.
"""

import sys
from pathlib import Path
from statistics import median

from benchmarks.harness import DESIGN_DAY, machine, print_table, run, solved_design_day

REPEATS = 5


def measure(timetable: Path) -> tuple[str, ...]:
    runs = [run("check", DESIGN_DAY, timetable) for _ in range(REPEATS)]
    if any(each.exit_code for each in runs):
        sys.exit(f"{timetable} did not pass the audit")
    seconds = [each.seconds for each in runs]
    memory = max(each.megabytes for each in runs)
    return timetable.name, f"{median(seconds):.2f}", f"{min(seconds):.2f}", f"{memory:.0f}"


def main() -> None:
    print(machine())
    with solved_design_day() as folder:
        rows = (measure(folder / f"timetable.{suffix}") for suffix in ("csv", "json", "xlsx"))
        print_table("Auditing the design day", ("file", "median s", "fastest s", "MB"), rows)


if __name__ == "__main__":
    main()
