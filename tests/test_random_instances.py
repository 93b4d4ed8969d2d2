"""Every command takes what `solve` makes of a random instance."""

import json
from pathlib import Path

import pytest
import yaml

from cbtso.core.clock import clock
from cbtso.core.control import Control
from cbtso.instance import loads
from cbtso.planning.search import search
from tests.random_instances import random_instance

CASES = [(1, 1), (1, 18), (2, 5), (2, 24)]


@pytest.mark.parametrize("format", [1, 2])
def test_every_search_ends_in_an_audited_timetable_or_a_proof(format):
    statuses = {}
    for seed in (*range(20), 28):  # in format 2, 28 may cancel every trip
        network = loads(yaml.safe_dump(random_instance(seed, format)))
        statuses[seed] = search(network, Control(), first_found=True, repairs=False).status
    assert [seed for seed, status in statuses.items() if status == "unknown"] == []
    assert list(statuses.values()).count("infeasible") < 5


@pytest.mark.parametrize(("format", "seed"), CASES)
def test_every_command_takes_the_result(cli, format, seed):
    Path("r.yaml").write_text(yaml.safe_dump(random_instance(seed, format)))

    def run(*words):
        result = cli(*words, "--json")
        assert result.exit_code == 0, (words, result.stderr[-1500:], result.stdout[-500:])
        return result.data

    run("solve", "r.yaml", "--out", "out", "--time-limit", 6)
    day = "out/timetable.json"
    for kind in ("json", "csv", "xlsx"):
        run("check", "r.yaml", f"out/timetable.{kind}")
    run("diff", day, "out/timetable.csv", "--instance", "r.yaml")
    run("plot", "r.yaml", day, "--out", "graph.svg")
    run("capacity", "r.yaml", day, "--time-limit", 0.3)
    run("stability", "r.yaml", day, "--days", 5)
    trip = next(x for x in json.loads(Path(day).read_text())["trips"] if x["kind"] == "service")
    now = clock(trip["calls"][0]["departure"])
    delay = f"{trip['id']}@{trip['calls'][0]['station']}=3min"
    run("replan", "r.yaml", day, "--now", now, "--delay", delay, "--out", "late")
    run("check", "r.yaml", "late/timetable.json", "--safety-only")
    run("export-gtfs", "r.yaml", day, "--out", "feed.zip")
    run("import-gtfs", "feed.zip", "--out", "imported.yaml")
