import pytest

import cbtso
from cbtso.core.geometry import distances, is_measured
from cbtso.io.palette import pens


@pytest.mark.parametrize(
    ("lengths", "expected", "measured"),
    [
        ({"A-B": "1km", "B-C": "4km"}, [0, 1000, 5000], True),
        ({"A-B": "1200m"}, [0, 1200, 3000], False),  # 10 m/s, for B-C's 180 s
        ({}, [0, 120, 300], False),
    ],
)
def test_stations_lie_by_length_or_else_by_running_time(shuttle, lengths, expected, measured):
    network = cbtso.load(shuttle, {f"sections.{id}.length": text for id, text in lengths.items()})
    assert distances(network, network.lines["S"]) == expected
    assert is_measured(network, network.lines["S"]) == measured


def test_many_lines_each_have_a_pen_of_their_own(shuttle):
    line = "  - {id: L%d, route: [A, B, C], service: [{start: 06:00, end: 07:00, every: 1h}]}\n"
    shuttle.write_text(shuttle.read_text() + "".join(line % number for number in range(41)))
    assert len(set(pens(cbtso.load(shuttle)).values())) == 42
