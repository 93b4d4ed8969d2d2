"""A change written into the text means what `--set` means, and touches nothing else."""

import difflib
import random
from pathlib import Path

import pytest

from cbtso import InputError
from cbtso.web.editor_text import EditorText

INSTANCES = Path(__file__).parents[2] / "instances"
STARTER = (INSTANCES / "starter.yaml").read_text("utf-8").replace("Airport", "Aéroport አዲስ 🚆")

BLOCKS = """\
format: 1
name: Blocks
stations:
- &plain
  id: A
  dwell: &short 20s  # surveyed
- <<: *plain
  id: B
- id: C
  dwell: *short
sections: [{from: A, to: B, run: 2min}, {from: B, to: C, run: 2min}]
lines:
- fleet: 4
  id: S
  route: [A, B, C]
  weight:
  service:
  - start: 06:00
    every: 30min   # quiet
    end: 07:00
  - &peak {start: 07:00, end: 08:00, every: 20min}
- {id: T, route: [A, B, C], service: [*peak]}"""


def changed_lines(text, overrides, root=INSTANCES):
    draft = EditorText(root, "x.yaml", text)
    after = draft.changed(overrides)
    assert after.load() == draft.load().changed(overrides)
    lines = difflib.ndiff(text.split("\n"), after.text.split("\n"))
    return [line for line in lines if line[0] in "+-"]


def test_a_value_changes_in_place():
    after = EditorText(INSTANCES, "x.yaml", STARTER).changed({"lines.Red.fleet": "12"})
    assert after.text == STARTER.replace("fleet: 5", "fleet: 12")


def test_a_new_key_follows_its_neighbours():
    assert changed_lines(STARTER, {"lines.Blue.fleet": "6"}) == ["+     fleet: 6"]


def test_an_alias_is_spelt_out_to_change_one_line_alone():
    assert sorted(changed_lines(STARTER, {"lines.Blue.service[1].per_hour": "5"})) == [
        "+       - {start: 06:00, end: 07:00, every: 15min}",
        "+       - {start: 07:00, end: 09:00, per_hour: 5}",
        "+       - {start: 09:00, end: 22:00, per_hour: 4}",
        "+     service:",
        "-     service: *day",
    ]


def test_changing_an_anchored_band_leaves_its_aliases_as_they_were():
    after = EditorText(INSTANCES, "x.yaml", STARTER).changed(
        {"lines.Red.service[1].every": "12min"}
    )
    assert [line.bands[1].interval for line in after.load().lines.values()] == [720, 600]


def test_an_inherited_value_is_added_to_this_file():
    text = "extends: starter.yaml  # the base\nname: Mine\n"
    overrides = {"lines.Red.fleet": "null", "defaults.speed": "50 km/h"}
    assert changed_lines(text, overrides) == [
        "+ defaults: {speed: 50 km/h}",
        "+ lines:",
        "+   - {id: Red, fleet: null}",
    ]


@pytest.mark.parametrize(
    "setting",
    [
        "stations.A.dwell=25s",
        "stations.A.dwell=null",
        "stations.B.dwell=null",
        "stations.B.dwell=40s",
        "stations.C.dwell=40s",
        "stations.C.name=Cedar, #2: north",
        "sections.C-B.run=3min",
        "lines.S.fleet=null",
        "lines.S.weight=2",
        "lines.S.service[0].per_hour=3",
        "lines.S.service[0]=null",
        "lines.S.service[1]=null",
        "lines.S.service[2]={start: 08:00, end: 09:00, every: 1h}",
        "lines.T.service[0].end=09:00",
        "lines.T=null",
        "defaults.turnaround=[1min, 9min]",
    ],
)
def test_any_layout_can_be_changed(setting):
    assert changed_lines(BLOCKS, dict([setting.split("=")]))


@pytest.mark.parametrize("text", [STARTER, "# Mine\nextends: starter.yaml\n"], ids=["own", "base"])
def test_changes_in_a_row_agree_with_set(text):
    settings = [
        ("defaults.speed", "35 km/h"),
        ("defaults.hold", "null"),
        ("lines.Red.fleet", "7"),
        ("lines.Blue.dwell", "20s"),
        ("lines.Red.service[2].every", "20min"),
        ("lines.Blue.service[1].per_hour", "5"),
        ("lines.Red.service[0]", "null"),
        ("sections.CEN-MKT.headway", "90s"),
        ("stations.HBR.tracks", "3"),
        ("transfers[0].wait[1]", "14min"),
    ]
    for seed in range(5):
        overrides = dict(random.Random(seed).sample(settings[:6] + settings[7:], 6) + settings[6:7])
        draft = original = EditorText(INSTANCES, "x.yaml", text)
        for path, value in overrides.items():
            draft = draft.changed({path: value})
        assert draft.load() == original.load().changed(overrides)
        assert draft.text.count("#") == text.count("#")


def test_a_value_in_a_table_is_not_changed(tmp_path):
    (tmp_path / "stops.csv").write_text("id\nA\nB\n")
    with pytest.raises(InputError, match=r"in the table stops\.csv"):
        EditorText(tmp_path, "x.yaml", "stations: stops.csv\n").changed({"stations.A.dwell": "5s"})
