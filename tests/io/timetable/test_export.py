import datetime
import json
from pathlib import Path

import jsonschema
import pytest

from cbtso.core.errors import InputError
from cbtso.io.outputs import check_outputs, check_selection, existing_outputs, write_outputs
from cbtso.tables import guarded, unguarded

SCHEMA = json.loads((Path(__file__).parents[3] / "models" / "timetable.schema.json").read_text())


def document(folder):
    return json.loads((folder / "timetable.json").read_bytes())


def test_csv_has_a_row_a_call_and_runs_past_midnight(folder):
    rows = (folder / "timetable.csv").read_bytes().decode().split("\n")
    assert rows[:4] == [
        "trip,line,direction,vehicle,station,arrival,departure,kind",
        "R-001,R,Up,R-V01,A,23:00:00,23:00:00,service",
        "R-001,R,Up,R-V01,B,23:05:00,23:05:30,service",
        "R-001,R,Up,R-V01,C,23:10:30,23:10:30,service",
    ]
    assert "R-006,R,Down,R-V01,A,24:26:00,24:26:00,empty" in rows


def test_json_holds_the_result_and_the_trips(folder):
    day = document(folder)
    assert (day["format"], day["status"], day["trip_count"]) == (1, "feasible", 10)
    assert day["travel_time"] == 6 * 630 + 4 * 240
    assert day["trips"][0]["calls"][1] == {"station": "B", "arrival": 83100, "departure": 83130}


def test_the_schema_describes_every_key(folder):
    day = document(folder)
    jsonschema.validate(day, SCHEMA)
    assert day.keys() | {"published"} == SCHEMA["properties"].keys()  # only beside such a file
    assert day["trips"][0].keys() == SCHEMA["$defs"]["trip"]["properties"].keys()
    assert day["patterns"][0].keys() == SCHEMA["$defs"]["pattern"]["properties"].keys()
    day["trips"][0]["calls"][0]["arrival"] = "23:00"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(day, SCHEMA)


def test_the_same_result_gives_the_same_bytes(network, result, folder, tmp_path):
    write_outputs(network, result, tmp_path)
    for name in ("timetable.csv", "timetable.json"):
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes()


def test_a_selection_narrows_the_trips_and_is_recorded(network, result, tmp_path):
    date = datetime.date(2027, 3, 1)
    write_outputs(network, result, tmp_path, date=date, lines=["R"], directions=["Down"])
    day = document(tmp_path)
    assert [trip["id"] for trip in day["trips"]] == ["R-002", "R-004", "R-006"]
    assert (day["trip_count"], day["date"]) == (3, "2027-03-01")
    assert day["selection"] == {"lines": ["R"], "directions": ["Down"]}
    assert len((tmp_path / "timetable.csv").read_text().splitlines()) == 1 + 3 * 3


@pytest.mark.parametrize(
    ("lines", "directions", "fixes"),
    [
        (["r"], [], ["Did you mean 'R'?"]),
        (["red"], [], ["Give the line's id: 'R'."]),
        (["R"], ["East"], ["Use one of: Up, Down."]),
        (["Green"], ["dwon"], ["Use one of: R, L.", "Did you mean 'Down'?"]),
    ],
)
def test_a_wrong_selection_gets_suggestions(network, lines, directions, fixes):
    with pytest.raises(InputError) as caught:
        check_selection(network, lines, directions)
    assert [problem.fix for problem in caught.value.problems] == fixes


def test_existing_outputs_and_an_open_workbook(network, result, tmp_path):
    assert existing_outputs(tmp_path) == []
    assert write_outputs(network, result, tmp_path) == existing_outputs(tmp_path)
    check_outputs(tmp_path)
    (tmp_path / "~$timetable.xlsx").touch()
    with pytest.raises(InputError, match="open in Excel"):
        check_outputs(tmp_path)


@pytest.mark.parametrize(
    ("text", "field"),
    [("=1+1", "'=1+1"), ("-A", "'-A"), ("'=x", "''=x"), ("'s-Bosch", "'s-Bosch"), ("A=", "A=")],
)
def test_csv_fields_never_start_a_formula(text, field):
    assert guarded(text) == field
    assert unguarded(field) == text
