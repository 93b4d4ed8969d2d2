"""Times `cbtso replan` on the design day: python -m benchmarks.replan [FOLDER]

FOLDER holds the day's solved outputs. Without it, the day is solved first.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import DESIGN_DAY, machine, print_table, run, solved_design_day
from cbtso.core.clock import hms

CASES = (
    ("08:10", "EW-041@EW15=7min"),
    ("08:10", "NS-028@NS12=7min"),
    ("08:10", "EW-045@EW10=2min"),
    ("12:00", "EW-115@EW5=15min"),
)
DELAYS = ("total_delay", "planned_order_delay", "lower_bound")


def measure(timetable: Path, out: Path, now: str, delay: str) -> tuple[str, ...]:
    done = run(
        "replan", DESIGN_DAY, timetable, "--now", now, "--delay", delay, "--out", out, "--json"
    )
    if done.exit_code:
        sys.exit(f"{delay} was not re-planned: {done.stdout}")
    data = json.loads(done.stdout)
    minutes = (f"{data[key] / 60:,.0f}" for key in DELAYS)
    back = hms(data["back_to_plan"])
    return now, f"`{delay}`", *minutes, data["status"], back, f"{done.seconds:.1f}"


def main() -> None:
    print(machine())
    with solved_design_day() as folder, TemporaryDirectory() as scratch:
        rows = (measure(folder / "timetable.csv", Path(scratch, "replan"), *each) for each in CASES)
        delays = ("total delay (min)", "planned order (min)", "lower bound (min)")
        columns = ("now", "delay", *delays, "status", "back to plan", "time (s)")
        print_table("Re-planning the design day", columns, rows)


if __name__ == "__main__":
    main()
