import json
import random
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest

from cbtso.core.errors import InputError
from cbtso.core.timetable import Call, Timetable
from cbtso.io.outputs import write_outputs
from cbtso.io.timetable.reading import read_timetable
from tests.io.timetable.conftest import NIGHT

HEADER = "trip,line,direction,vehicle,station,arrival,departure,kind\n"


def problems(path, network):
    with pytest.raises(InputError) as caught:
        read_timetable(path, network)
    assert {problem.file for problem in caught.value.problems} == {str(path)}
    return caught.value.problems


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_reads_back_what_was_written(network, result, folder, suffix):
    assert read_timetable(folder / f"timetable.{suffix}", network) == result.timetable


def test_csv_reads_back_all_but_the_pattern_mark(network, result, folder):
    unmarked = tuple(replace(trip, off_pattern=False) for trip in result.timetable.trips)
    assert read_timetable(folder / "timetable.csv", network).trips == unmarked


@pytest.mark.parametrize("id", ["=A1", 'a,"b"\nc', "'=1", "007", "ባቡር"])
def test_awkward_ids_read_back_unchanged(network, result, tmp_path, id):
    timetable = Timetable((replace(result.timetable.trips[0], id=id, vehicle=None),))
    write_outputs(network, replace(result, timetable=timetable), tmp_path)
    for path in (tmp_path / f"timetable.{suffix}" for suffix in ("csv", "xlsx", "json")):
        assert read_timetable(path, network) == timetable, path.name


def test_vehicle_and_kind_may_be_absent(network, tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("trip,line,direction,station,arrival,departure\n1,R,Up,A,7:05,25:10:01\n")
    (trip,) = read_timetable(path, network).trips
    assert (trip.vehicle, trip.kind, trip.calls) == (None, "service", (Call("A", 25500, 90601),))


def test_every_csv_fault_is_reported_once_with_its_row(network, tmp_path):
    path = tmp_path / "t.csv"
    path.write_text(
        HEADER
        + "1,R,Upp,V,A,07:00:00,07:00:00,service\n"
        + "1,R,Upp,W,Q,07:61:00,,service\n"
        + "2,X,Up,V,Q,08:00:00,08:00:00,emty\n"
        + "2,X,Up,V,A,8:00,8:00,service,more\n"
    )
    assert sorted((each.line, each.cause) for each in problems(path, network)) == [
        (2, "unknown direction 'Upp'"),
        (3, "the arrival '07:61:00' is not a time"),
        (3, "trip 1 changes vehicle from 'V' to 'W'"),
        (3, "trip 1 has no departure at Q"),
        (3, "unknown station 'Q'"),
        (4, "unknown kind 'emty'"),
        (4, "unknown line 'X'"),
        (5, "the row has 9 fields and the header 8"),
    ]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("t.pdf", b"", "is not a .csv, .xlsx or .json file"),
        ("t.csv", None, "cannot read"),
        ("t.csv", b"", "no column named trip"),
        ("t.csv", HEADER.encode(), "holds no trips"),
        ("t.csv", b"line," + HEADER.encode(), "both give line"),
        ("t.csv", HEADER.encode() + b'"1,R', "is not valid CSV"),
        ("t.csv", b"\xff\xfea", "damaged UTF-16"),
        ("t.xlsx", b"PK\x03\x04", "it is damaged"),
        ("t.json", b"{", "is not valid JSON"),
        ("t.json", b'{"trips": 592}', "has no list of trips"),
        ("t.json", b'{"format": 2, "trips": []}', "this version reads format 1"),
    ],
)
def test_a_file_that_is_no_timetable(network, tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    assert cause in problems(tmp_path / name, network)[0].cause


def test_json_faults_name_their_key(network, folder, tmp_path):
    day = json.loads((folder / "timetable.json").read_bytes())
    day["trips"][0]["calls"][1]["arrival"] = "23:05"
    del day["trips"][1]["line"]
    day["trips"][2]["id"] = "R-001"
    (tmp_path / "t.json").write_text(json.dumps(day))
    assert [(each.path, each.cause) for each in problems(tmp_path / "t.json", network)] == [
        ("trips[0].calls[1]", "arrival is '23:05'"),
        ("trips[1]", "line is missing"),
        ("trips[2]", "two trips have the id 'R-001'"),
    ]


def test_a_sorted_event_list_reads_the_same(network, result, folder, tmp_path):
    book = openpyxl.load_workbook(folder / "timetable.xlsx")
    rows = list(book["Events"].values)[1:]
    book["Events"].delete_rows(2, len(rows))
    for row in reversed(rows):
        book["Events"].append(row)
    book.save(tmp_path / "t.xlsx")
    assert read_timetable(tmp_path / "t.xlsx", network) == result.timetable


def test_workbook_faults_name_the_sheet_and_row(network, folder, tmp_path):
    book = openpyxl.load_workbook(folder / "timetable.xlsx")
    book["Events"]["H3"] = "soon"
    book.save(tmp_path / "t.xlsx")
    (problem,) = problems(tmp_path / "t.xlsx", network)
    assert (problem.path, problem.line) == ("sheet Events", 3)


@pytest.mark.parametrize("name", ["timetable.csv", "timetable.json"])
def test_a_mangled_file_is_read_or_refused(network, folder, tmp_path, name):
    chance, refused = random.Random(1), 0
    for _ in range(150):
        content = bytearray((folder / name).read_bytes())
        content[chance.randrange(len(content))] = chance.choice(b'",\n-9.[{\0\xff')
        (tmp_path / name).write_bytes(content)
        try:
            read_timetable(tmp_path / name, network)
        except InputError:
            refused += 1
    assert refused > 50


def test_plain_formats_load_no_heavy_library(folder, tmp_path):
    instance = tmp_path / "night.yaml"
    instance.write_text(f"format: 1{NIGHT}", "utf-8")
    script = f"""
import sys
from cbtso.io.timetable.reading import read_timetable
from cbtso.api import load
for name in ("timetable.csv", "timetable.json"):
    print(len(read_timetable({str(folder)!r} + "/" + name, load({str(instance)!r})).trips))
print(sorted({{"pandas", "openpyxl", "xlsxwriter", "ortools"}} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.splitlines() == ["10", "10", "[]"]


def plain(tmp_path, network, *rows):
    path = tmp_path / "t.csv"
    header = "Timetable 2\n\n TRAIN ;Line;Direction;Station name;Arr;Dep"
    path.write_text("\n".join([header, *rows]), "utf-16")
    return read_timetable(path, network).trips


def test_a_table_from_elsewhere_with_names_and_a_clock_that_wraps(network, tmp_path):
    rows = ("1;red;UP;alder;;11:55 PM", "1;R;up;b;12:00 AM;0:00:30", "1;r;Up;Cedar;0:05:30;")
    (trip,) = plain(tmp_path, network, *rows)
    assert (trip.line, trip.direction) == ("R", "Up")
    assert trip.calls == (("A", 86100, 86100), ("B", 86400, 86430), ("C", 86730, 86730))


@pytest.mark.parametrize(("typed", "seconds"), [("0:10", 87000), ("7:05", 25500)])
def test_a_trip_is_after_midnight_only_if_that_is_in_service(network, tmp_path, typed, seconds):
    assert plain(tmp_path, network, f"1;R;Up;A;;{typed}")[0].departure == seconds


def test_a_small_step_back_is_no_new_day(network, tmp_path):
    assert plain(tmp_path, network, "1;R;Up;A;;23:05", "1;R;Up;B;23:04;")[0].arrival == 83040


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("1;R;Up;A;;7.05", "is not a time"),
        ("1;R;Up;A;;13:05 PM", "is not a time"),
        ("1;L;West;7;;7:05", "may have changed '007'"),
    ],
)
def test_nothing_is_guessed(network, tmp_path, row, words):
    with pytest.raises(InputError, match=words):
        plain(tmp_path, network, row)
