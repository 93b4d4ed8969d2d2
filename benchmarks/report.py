"""Times the report: python -m benchmarks.report INSTANCE TIMETABLE. Needs chromium on PATH."""

import shutil
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from timeit import repeat

from playwright.sync_api import sync_playwright

import cbtso
from benchmarks.harness import machine, print_table
from cbtso.io.report import render
from cbtso.io.timetable.reading import read_with_notes

REPEATS = 3

# Milliseconds from the start of loading, or of a pan, until the next frame has been painted.
PAINTED = "await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
DRAW = f"async () => {{ {PAINTED}; return performance.now(); }}"
PAN = f"""async () => {{
    const start = performance.now(); pan(0.1); {PAINTED}; return performance.now() - start;
}}"""


def in_browser(file: Path) -> tuple[float, float]:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        draws, pans = [], []
        for _ in range(REPEATS):
            page.goto(file.as_uri())
            draws.append(page.evaluate(DRAW))
            pans.append(page.evaluate(PAN))
    return median(draws) / 1000, median(pans) / 1000


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    network = cbtso.load(sys.argv[1])
    day, _ = read_with_notes(Path(sys.argv[2]), network, None)
    build = median(repeat(lambda: render(network, day), number=1, repeat=REPEATS))
    with TemporaryDirectory() as scratch:
        file = Path(scratch, "report.html")
        megabytes = file.write_bytes(render(network, day).encode()) / 1e6
        row = (len(day.trips), *(f"{n:.2f}" for n in (build, megabytes, *in_browser(file))))
    print(machine())
    print_table("The report", ("trips", "build s", "MB", "first draw s", "pan s"), [row])


if __name__ == "__main__":
    main()
