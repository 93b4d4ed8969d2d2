import json
import re
from pathlib import Path

import pytest

from cbtso.core.results import Result
from cbtso.io.report import render, service
from cbtso.io.selection import ExportSelection


def embedded(html):
    return json.loads(re.search(r'id="data">(.*?)</script>', html)[1])


@pytest.fixture
def selection(knot):
    return ExportSelection(knot[0], Result("feasible", knot[1]))


def test_a_vehicle_counts_through_its_far_turn(selection):
    # Y leaves at 23:35 and 24:05, and is back 25 min + 15 min 30 s later.
    series = {each.name: each.points for each in service.in_service(selection).charts[0].series}
    assert series["Y"] == [(84900, 1), (86700, 2), (87330, 1), (89130, 0)]


def test_gaps_are_those_between_all_lines_on_the_shared_section(selection):
    (chart,) = service.gaps(selection).charts
    assert chart.title == "Leaving Alder for Birch"
    assert [each.points for each in chart.series] == [[(86400, 1500)], [(84900, 300), (86700, 300)]]


def test_transfer_waits(selection):
    # Y leaves Birch 5 min 30 s after R arrives.
    assert service.transfer_waits(selection).table.rows[0][1:] == ["2", "0", *["5min 30s"] * 3]


@pytest.mark.parametrize(
    ("status", "words"), [("optimal", "is proven"), ("feasible", "not proven")]
)
def test_only_a_proof_is_called_one(knot, status, words):
    assert words in embedded(render(knot[0], Result(status, knot[1])))["headline"]["meaning"]


def test_a_selection_narrows_the_page(knot):
    data = embedded(render(*knot, lines=["Y"], directions=["Inbound"]))
    assert [trip["id"] for trip in data["trips"]] == ["Y1I", "Y2I"]
    assert [line["id"] for line in data["lines"]] == ["Y"]


def test_a_solve_writes_the_report(cli, shuttle):
    assert cli("solve", shuttle, "--direction", "Inbound").exit_code == 0
    assert len(embedded(Path("output/shuttle/report.html").read_text("utf-8"))["trips"]) == 2


@pytest.mark.parametrize("words", [["--report", "a.html"], ["planned.csv", "--report", "a.csv"]])
def test_an_audit_report_needs_a_timetable_and_an_html_name(cli, shuttle, shuttle_timetable, words):
    done = cli("check", shuttle, *words)
    assert done.exit_code == 2
    assert "--report" in done.stderr
