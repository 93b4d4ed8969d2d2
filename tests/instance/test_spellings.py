import pytest
import yaml
from jsonschema import Draft202012Validator

from cbtso.instance import loads
from cbtso.instance.json_schema import json_schema

EDITOR = Draft202012Validator(json_schema())


@pytest.mark.parametrize(
    "setting",
    [
        *("speed: 40 kph", "speed: '32,5 KM / H'", "dwell: 1 Minute 30 SECS", "dwell: '0'"),
        *("block: 'no'", "block: 'On'", "stretch: '7,5 %'", "passenger_time: .5 S"),
    ],
)
def test_an_editor_accepts_the_settings_that_load(text, setting):
    key, value = setting.split(": ")
    document = yaml.safe_load(text)
    document["defaults"] |= yaml.safe_load(setting)
    assert loads(text, {f"defaults.{key}": value}).lines
    EDITOR.validate(document)


@pytest.mark.parametrize(
    ("old", "new", "valid"),
    [
        ("1001m", "1001 Metres, grade: − 2 Permille, tracks: '2'", True),
        ("start: 6:00", "start: 6:00 a.m.", True),
        ("per_hour: 7", "per_hour: '7,5'", True),
        ("id: M,", "id: M, one_way: 'no', fleet: '08',", True),
        ("id: M,", "id: M, one_way: maybe,", False),
        ("1001m", "1001m, tracks: '3'", False),
        ("2min", "2 months", False),
    ],
)
def test_an_editor_agrees_with_the_reader(text, problems, old, new, valid):
    text = text.replace(old, new)
    assert loads(text).lines if valid else problems(text=text)
    assert EDITOR.is_valid(yaml.safe_load(text)) == valid


@pytest.mark.parametrize("zone", ["localtime", "posixrules", "Factory", "right/UTC"])
def test_a_machine_s_own_file_is_no_time_zone(problems, zone):
    assert problems({"timezone": zone})[0].cause == f"unknown time zone '{zone}'"


def test_a_star_sets_every_item(small):
    changed = small({"lines.*.service[*].every": "5min", "sections.*.tracks": "4"})
    assert [band.interval for line in changed.lines.values() for band in line.bands] == [300] * 4
    assert [section.tracks for section in changed.sections] == [4, 4]
