import csv
import io
import zipfile
from datetime import date, timedelta
from pathlib import Path

import gtfs_guru
import pytest

from cbtso import api
from tests.conftest import SHUTTLE

AGENCY = ("--agency-name", "Forest Rail", "--agency-url", "https://example.org/")
DATES = ("--start", "2030-01-07", "--end", "2030-06-30")

# The main line passes B and returns empty. It reaches C at 24:00, three minutes before the branch.
NETWORK = """\
format: 1
name: Forest
timezone: Europe/Zurich
agency: {name: 'Forest "Night", Rail', url: "https://example.org/", lang: en}
stations:
  - {id: A, name: "Alder\\nPark", lat: 47.00, lon: 8}
  - {id: B, name: Birch}
  - {id: C, name: Zürich, lat: 47.04, lon: 8}
  - {id: D, name: Dale, lat: 47.06, lon: 8}
sections:
  - {from: A, to: B, run: 2min}
  - {from: B, to: C, run: 3min}
  - {from: C, to: D, run: 4min}
lines:
  - {id: M, route: [A, B, C], skip: [B],
     service: [{start: 23:50, end: 24:20, every: 30min, empty: back}]}
  - {id: T, name: Dale Branch, mode: tram, route: [C, D],
     service: [{start: 24:00, end: 24:30, every: 30min}]}
transfers:
  - {at: C, from: [M, Outbound], to: [T, Outbound], wait: [2min, 5min]}
"""
TIMETABLE = """\
trip,line,direction,vehicle,station,arrival,departure,kind
m1,M,Outbound,V,A,23:55:00,23:55:00,service
m1,M,Outbound,V,B,23:57:00,23:57:00,service
m1,M,Outbound,V,C,24:00:00,24:00:00,service
m2,M,Inbound,V,C,24:06:00,24:06:00,empty
m2,M,Inbound,V,B,24:09:00,24:09:00,empty
m2,M,Inbound,V,A,24:11:00,24:11:00,empty
t1,T,Outbound,W,C,24:03:00,24:03:00,service
t1,T,Outbound,W,D,24:07:00,24:07:00,service
t2,T,Inbound,W,D,24:13:00,24:13:00,service
t2,T,Inbound,W,C,24:17:00,24:17:00,service
"""


@pytest.fixture
def export(cli):
    def run(*words, network=NETWORK, timetable=TIMETABLE):
        Path("net.yaml").write_text(network, "utf-8")
        Path("day.csv").write_text(timetable, "utf-8")
        return cli("export-gtfs", "net.yaml", "day.csv", "--out", "feed.zip", "--json", *words)

    return run


def table(name, *columns):
    with zipfile.ZipFile("feed.zip") as feed:
        rows = csv.DictReader(io.StringIO(feed.read(f"{name}.txt").decode()))
    return [tuple(row[column] for column in columns) for row in rows]


def validator_errors():
    return [notice.code for notice in gtfs_guru.validate("feed.zip", date="2030-01-07").errors()]


def test_the_feed_holds_only_what_passengers_can_ride(export):
    result = export()
    assert (result.exit_code, result.data["trips"], result.data["left_out"]) == (0, 3, 1)
    assert table("trips", "trip_id", "direction_id", "block_id", "trip_headsign") == [
        ("m1", "0", "V", "Zürich"),
        ("t1", "0", "W", "Dale"),
        ("t2", "1", "W", "Zürich"),
    ]
    assert table("stop_times", "trip_id", "stop_id", "arrival_time")[:3] == [
        ("m1", "A", "23:55:00"),
        ("m1", "C", "24:00:00"),
        ("t1", "C", "24:03:00"),
    ]
    assert table("stops", "stop_name") == [("Alder Park",), ("Zürich",), ("Dale",)]
    assert table("routes", "route_long_name", "route_type") == [("", "2"), ("Dale Branch", "0")]
    assert table("agency", "agency_name") == [('Forest "Night", Rail',)]


def test_a_cancelled_trip_is_left_out(export):
    works = "closures: [{between: [C, D], start: 24:00, end: 24:30, cancel: true}]\n"
    rows = TIMETABLE.splitlines(keepends=True)
    dropped = "".join(rows[7:]).replace("service", "cancelled").replace(",W,", ",,")
    network = NETWORK.partition("transfers:")[0] + works
    result = export(network=network, timetable="".join(rows[:7]) + dropped)
    assert result.data["left_out"] == 3
    assert table("trips", "trip_id") == [("m1",)]
    assert table("routes", "route_id") == [("M",)]
    assert "--end" in result.stderr


@pytest.mark.parametrize(("required", "kind"), [("true", "1"), ("false", "2")])
def test_a_connection_becomes_a_transfer(export, required, kind):
    export(*DATES, "--set", f"transfers[0].required={required}")
    columns = ("from_trip_id", "to_trip_id", "to_stop_id", "transfer_type", "min_transfer_time")
    assert table("transfers", *columns) == [("m1", "t1", "C", kind, "120")]
    assert validator_errors() == []


def test_a_connection_asked_for_twice_is_listed_once(export):
    again = "  - {at: C, from: [M, Outbound], to: [T, Outbound], wait: [1min, 5min]}\n"
    export(network=NETWORK + again)
    assert table("transfers", "min_transfer_time") == [("120",)]


def test_the_validator_notices_a_damaged_feed(export):
    export(*DATES)
    with zipfile.ZipFile("feed.zip") as feed:
        files = {name: feed.read(name) for name in feed.namelist()}
    with zipfile.ZipFile("feed.zip", "w") as feed:
        for name, content in files.items():
            feed.writestr(name, content.replace(b"t2", b"t9") if name == "trips.txt" else content)
    assert "foreign_key_violation" in validator_errors()


def test_blocks_are_worked_out_where_no_vehicle_is_named(export):
    export(timetable=TIMETABLE.replace(",W,", ",,").replace(",V,", ",block-1,"))
    assert table("trips", "block_id") == [("block-1",), ("block-2",), ("block-2",)]


def test_the_service_runs_daily_for_a_year_by_default(export):
    data = export().data
    start, end = date.fromisoformat(data["start"]), date.fromisoformat(data["end"])
    assert abs(start - date.today()) <= timedelta(1)
    assert end - start == timedelta(364)
    assert table("calendar", "monday", "sunday") == [("1", "1")]


def test_dates_and_days_can_be_chosen(export):
    export(*DATES, "--days", "Sun-mon,wed")
    columns = ("monday", "tuesday", "wednesday", "saturday", "sunday", "start_date", "end_date")
    assert table("calendar", *columns) == [("1", "0", "1", "0", "1", "20300107", "20300630")]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--days", "someday"), "mon-fri"),
        (("--start", "2030-01-07", "--end", "2030-01-06"), "No train would run"),
        (("--start", "2030-01-07", "--end", "2030-01-11", "--days", "sat"), "No train would run"),
        (("--agency-url", "example.org"), "https://"),
        (("--set", "agency.lang=English"), "agency.lang"),
        (("--timezone", "Europe/Zurch"), "Europe/Zurich"),
        (("--out", "day.csv"), ".zip"),
    ],
)
def test_bad_options_are_refused(export, words, message):
    result = export(*words)
    assert result.exit_code == 2
    assert message in result.stderr
    assert not Path("feed.zip").exists()


def test_everything_missing_is_named_at_once(export, shuttle_timetable):
    result = export(network=SHUTTLE, timetable=shuttle_timetable.read_text())
    problems = result.data["problems"]
    assert result.exit_code == 2
    assert [p["path"] for p in problems] == ["agency.name", "agency.url", "timezone", "stations"]
    assert "A (Alder), B (Birch), C (Cedar)" in problems[-1]["cause"]


def test_a_timetable_that_fails_the_audit_is_refused(export):
    result = export(timetable=TIMETABLE.replace("24:07:00", "24:06:00"))
    assert (result.exit_code, result.data["violations"][0]["rule"]) == (1, "run")
    assert not Path("feed.zip").exists()


@pytest.fixture
def shuttle_feed(export, shuttle_timetable):
    network = SHUTTLE
    for name, lat in (("Alder", 47.0), ("Birch", 47.01), ("Cedar", 47.03)):
        network = network.replace(name, f"{name}, lat: {lat}, lon: 8")
    words = (*DATES, *AGENCY, "--timezone", "Europe/Zurich")
    return export(*words, network=network, timetable=shuttle_timetable.read_text())


def test_options_stand_in_for_an_agency(shuttle_feed):
    assert table("agency", "agency_name", "agency_url", "agency_timezone") == [
        ("Forest Rail", "https://example.org/", "Europe/Zurich")
    ]
    assert validator_errors() == []


def rides(file, passed=()):
    """Each passenger trip of a timetable's CSV, as its stations and times."""
    trips = {}
    for row in csv.DictReader(Path(file).read_text("utf-8").splitlines()):
        if row.get("kind") != "empty" and row["station"] not in passed:
            call = row["station"], row["arrival"], row["departure"]
            trips.setdefault(row["trip"], []).append(call)
    return sorted(trips.values())


def test_the_feed_imports_back_to_the_same_service(shuttle_feed, cli):
    assert cli("import-gtfs", "feed.zip", "--out", "back.yaml", "--json").data["omitted"] == []
    assert rides("back.published.csv") == rides("day.csv")
    network = api.load("back.yaml")
    (line,) = network.lines.values()
    assert {(band.interval, band.departures) for band in line.bands} == {(1800, 2)}
    assert [itinerary.min_journey for itinerary in line.itineraries] == [330, 330]
    assert (network.agency.name, network.timezone) == ("Forest Rail", "Europe/Zurich")


@pytest.mark.parametrize("mode", ["tram", "metro", "cable_tram", "funicular", "monorail"])
def test_modes_and_times_after_midnight_import_back(export, cli, mode):
    export(*DATES, network=NETWORK.replace("mode: tram", f"mode: {mode}"))
    assert cli("import-gtfs", "feed.zip", "--out", "back.yaml", "--json").data["omitted"] == []
    assert rides("back.published.csv") == rides("day.csv", passed={"B"})
    assert {line.mode for line in api.load("back.yaml").lines.values()} == {"rail", mode}
