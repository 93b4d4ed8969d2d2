"""Explanations of each kind of clash on the design day, and `--keep` after small edits.

python -m benchmarks.explain
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import ROOT, machine, print_table, run

DESIGN = ROOT / "instances" / "addis_ababa_round_trips.yaml"
OPPOSED = "{at: EW16, from: [EW, Westbound], to: [NS, Southbound], wait: [330s, 350s]}"
CLASHES = {
    "fleet": "lines.EW.fleet=15",
    "headway": "defaults.headway=4min",
    "block": "sections.NS11-NS12.clearance=4min",
    "transfer": f"transfers[4]={OPPOSED}",
    "junction": "junctions[0].separation=4min",
    "single track": "sections.NS11-NS12.tracks=1",
}
EDITS = ("name=Unchanged", "lines.EW.service[6].per_hour=5", "stations.NS26.dwell=35s")


def explanation(name: str, *arguments: object) -> list[object]:
    check = run("check", *arguments, "--json")
    result = json.loads(check.stdout)
    rules = ", ".join(dict.fromkeys(each["rule"] for each in result.get("conflict", [])))
    counts = (len(result.get(key, [])) for key in ("conflict", "repairs"))
    return [name, result["status"], rules, *counts, f"{check.seconds:.1f}"]


def kept(edit: str, old: Path, out: Path) -> list[object]:
    solve = run("solve", DESIGN, "--set", edit, "--keep", old, "--out", out, "--json")
    total = json.loads(run("diff", old, out / "timetable.csv", "--json").stdout)["total"]
    return [f"`{edit}`", total["unchanged"], total["moved"], f"{solve.seconds:.1f}"]


def main() -> None:
    print(machine())
    rows = [explanation(name, DESIGN, "--set", value) for name, value in CLASHES.items()]
    rows.append(explanation("20 km/h, both ends", DESIGN.with_name("addis_ababa_slow.yaml")))
    print_table("Explanations", ("clash", "status", "rules", "items", "repairs", "time (s)"), rows)
    with TemporaryDirectory() as folder:
        scratch = Path(folder)
        run("solve", DESIGN, "--out", scratch, "--json")
        moves = (kept(edit, scratch / "timetable.csv", scratch / "new") for edit in EDITS)
        print_table("Keeping", ("edit", "trips unchanged", "moved", "time (s)"), moves)


if __name__ == "__main__":
    main()
