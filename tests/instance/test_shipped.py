import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from cbtso.instance import load
from cbtso.instance.json_schema import json_schema
from tests.support import INSTANCES

PUBLISHED = json.loads((INSTANCES.parent / "models" / "instance.schema.json").read_text())


def test_the_published_schema_is_current():
    Draft202012Validator.check_schema(PUBLISHED)
    assert json_schema() == PUBLISHED, "see cbtso/instance/json_schema.py to renew it"


@pytest.mark.parametrize("file", sorted(INSTANCES.glob("*.yaml")), ids=lambda file: file.stem)
def test_each_instance_loads_describes_itself_and_passes_in_an_editor(file):
    assert load(file).lines
    assert file.read_text("utf-8").startswith("# ")
    Draft202012Validator(PUBLISHED).validate(yaml.safe_load(file.read_bytes()))


@pytest.mark.parametrize(
    ("right", "wrong"), [("36 km/h", "36"), ("length", "lenght"), ("route: [A, B, C], ", "")]
)
def test_an_editor_marks_mistakes(text, right, wrong):
    editor = Draft202012Validator(PUBLISHED)
    assert editor.is_valid(yaml.safe_load(text))
    assert not editor.is_valid(yaml.safe_load(text.replace(right, wrong)))


def test_the_design_day():
    lines = load(INSTANCES / "addis_ababa_round_trips.yaml").lines.values()
    trips = [c for line in lines for b in line.bands for c in line.itineraries * b.departures]
    assert len(trips) == 592
    assert sum(itinerary.min_journey for itinerary in trips) == 1_603_136


def test_the_2016_service_has_the_published_times():
    lines = load(INSTANCES / "addis_ababa_2016.yaml").lines.values()
    times = [divmod(itinerary.min_journey, 60) for line in lines for itinerary in line.itineraries]
    assert times == [(50, 41), (52, 25), (56, 2), (51, 27)]
    for line in lines:
        assert 7 * 900 < line.min_round_trip <= 8 * 900  # eight cars at 15 min
        assert not line.paired
        assert line.hours == (6 * 3600, 22 * 3600)
        assert sum(band.departures for band in line.bands) == 2 * 3 + 11 * 4 + 3 * 3


def test_the_express_cannot_stay_between_two_locals():
    network = load(INSTANCES / "overtaking.yaml")
    local, express = network.lines.values()
    least_gain = local.itineraries[0].min_journey - express.itineraries[0].max_journey
    assert least_gain > local.bands[0].interval - 2 * network.sections[0].headway
