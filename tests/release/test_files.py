"""Instances and timetables that a release wrote still load whole, and still pass the audit."""

import pytest

import cbtso
import cbtso.instance
from tests.release.surface import FORMS, RELEASES, run, stored

DAYS = [file for release in RELEASES for file in sorted(release.glob("*.yaml"))]
each_day = pytest.mark.parametrize("instance", DAYS, ids=lambda f: f"{f.parent.name}-{f.stem}")
each_form = pytest.mark.parametrize("form", FORMS)


def test_the_stored_days_hold_every_kind_of_trip():
    days = [stored(file.with_suffix(""), "timetable.json") for file in DAYS]
    kinds = {trip["kind"] for day in days for trip in day["trips"]}
    assert kinds >= {"service", "empty", "extra", "cancelled"}


@each_day
@each_form
def test_a_stored_timetable_passes(instance, form, monkeypatch):
    monkeypatch.chdir(instance.parent)
    code, answer = run(f"check {instance.name} {instance.stem}/timetable.{form}")
    assert (code, answer["status"], answer["violations"]) == (0, "valid", [])


@each_day
@each_form
def test_a_stored_timetable_loads_whole(instance, form, monkeypatch, tmp_path):
    """A re-plan writes back the day that it read. Only the day's last arrival is delayed."""
    expected = essentials(stored(instance.with_suffix(""), "timetable.json"))
    running = {id: trip for id, trip in expected.items() if trip["kind"] != "cancelled"}
    last = max(running, key=lambda id: running[id]["calls"][-1][1])
    station, arrival, _ = expected[last]["calls"][-1]
    expected[last]["calls"][-1] = (station, arrival + 1, arrival + 1)
    now = f"{arrival // 3600}:{arrival // 60 % 60:02}:{arrival % 60:02}"

    monkeypatch.chdir(instance.parent)
    line = f"replan {instance.name} {instance.stem}/timetable.{form} --now {now}"
    code, answer = run(f"{line} --delay {last}@{station}=1s --out", str(tmp_path))

    assert code == 0, answer
    assert essentials(stored(tmp_path, "timetable.json")) == expected


@each_day
def test_python_reads_a_stored_instance_and_its_timetable(instance):
    networks = (
        cbtso.load(instance),
        cbtso.instance.load(instance, within=instance.parent),
        cbtso.instance.loads(instance.read_text("utf-8"), folder=instance.parent),
    )
    timetable = instance.with_suffix("") / "timetable.csv"
    assert [cbtso.check(network, timetable).status for network in networks] == ["valid"] * 3


def essentials(day):
    return {
        trip["id"]: {
            **{key: trip[key] for key in ("line", "direction", "vehicle", "kind")},
            "calls": [(c["station"], c["arrival"], c["departure"]) for c in trip["calls"]],
        }
        for trip in day["trips"]
    }
