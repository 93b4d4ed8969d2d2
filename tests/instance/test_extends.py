import pytest

from cbtso.core.errors import InputError
from cbtso.instance import load, loads


@pytest.fixture
def over(tmp_path, text):
    """The small network with a file laid over it."""
    (tmp_path / "base.yaml").write_text(text)

    def lay(*lines):
        (tmp_path / "top.yaml").write_text("\n".join(("extends: base.yaml", *lines)))
        return load(tmp_path / "top.yaml")

    return lay


def test_items_match_by_id_and_other_lists_are_replaced(over):
    network = over(
        "defaults: {dwell: 45s}",
        "stations: [{id: A, tracks: 3}, {id: D}]",
        "lines:",
        "  - {id: M, remove: true}",
        "  - {id: L, service: [{start: 8:00, end: 9:00, every: 30min}]}",
    )
    (line,) = network.lines.values()
    assert (network.stations["A"].name, network.stations["A"].tracks) == ("Alpha", 3)
    assert list(network.stations) == ["A", "B", "C", "D"]
    assert [band.interval for band in line.bands] == [1800]
    assert line.itineraries[0].min_journey == 101 + 45 + 120


def test_sections_match_from_either_end(over):
    out, back = over("sections: [{from: C, to: B, run: 4min}]").lines["L"].itineraries
    assert (out.legs[1].min_run, back.legs[0].min_run) == (120, 240)


def test_each_value_keeps_its_own_file(over, tmp_path):
    locate = over("defaults: {dwell: 45s}").provenance.locate
    assert locate("defaults.dwell") == (str(tmp_path / "top.yaml"), 2)
    assert locate("defaults.speed") == (str(tmp_path / "base.yaml"), 3)


def test_removing_what_is_not_there(over):
    with pytest.raises(InputError, match="no 'Z' to remove"):
        over("lines: [{id: Z, remove: true}]")


def test_a_loop_is_refused(over, tmp_path):
    (tmp_path / "base.yaml").write_text("extends: top.yaml")
    with pytest.raises(InputError, match="in a loop"):
        over()


def test_a_missing_base(over, tmp_path):
    with pytest.raises(InputError, match=r"Did you mean 'base\.yaml'"):
        loads("extends: bsae.yaml", folder=tmp_path)


def test_text_with_no_folder_reads_no_file():
    with pytest.raises(InputError, match="no folder"):
        loads("extends: base.yaml")
