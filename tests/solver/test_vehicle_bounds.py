"""The fewest vehicles that bands need. A to C takes 10.5 min, or 10 empty, and a turn takes 5."""

import pytest

from cbtso.solver import fewest_vehicles
from cbtso.solver.rolling.vehicle_bounds import lacks_vehicles
from tests.solver.railways import band, line, railway

BOTH = {"ends": "both"}
HOURS = band(end="9:00")


def fewest(*lines, **keys):
    network = railway(*lines, defaults=BOTH, **keys)
    return fewest_vehicles(network, network.lines["X"], network.lines["X"].hours)


@pytest.mark.parametrize(
    ("service", "needed"),
    [
        (band(end="9:00", every="610s"), 4),  # 31 min with both ways' stops
        (band(end="9:00", every="620s"), 3),
        (band(end="9:00", every="610s", direction="Outbound"), 3),  # 30.5 min, coming back empty
        (band(end="9:00", every="609s", direction="Outbound"), 4),
        (band(end="6:20", direction="Outbound"), 2),  # only two trips
    ],
)
def test_a_cycle_divided_by_the_interval(service, needed):
    assert fewest(line("X", "ABC", service)) == needed


def test_in_a_pool_only_the_trips_under_way_count():
    outbound = band(end="9:00", direction="Outbound")
    assert fewest(line("X", "ABC", outbound, pool="P"), line("Y", "CBA", pool="P")) == 2


def test_trips_that_may_be_cancelled_need_no_vehicle():
    limit = {"between": ["A", "B"], "start": "6:00", "end": "9:00", "cancel": True}
    assert fewest(line("X", "ABC", HOURS), closures=[limit]) == 0


@pytest.mark.parametrize(
    ("room", "pool", "lacks"), [(7, None, True), (8, None, False), (7, "P", False)]
)
def test_lines_share_a_depot_but_only_a_pool_shares_vehicles(room, pool, lacks):
    lines = (line(id, "ABC", HOURS, pool=pool) for id in "XY")
    network = railway(*lines, defaults=BOTH, stations={"A": {"stabling": room}})
    assert lacks_vehicles(network, list(network.lines.values()), (0, 10**5)) is lacks
