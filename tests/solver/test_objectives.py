"""Each objective, and the order between them."""

import pytest

from tests.solver.railways import band, departures, line, solve, transfer, trip, trips

cases = pytest.mark.parametrize


@cases(("heavy", "light"), ["XY", "YX"])
def test_the_lighter_line_gives_way(heavy, light):
    """One of the two loses 20 s at the junction: 3 * 300 + 320."""
    junctions = [{"at": "B", "moves": [["A", "B"], ["C", "B"]], "separation": "20s"}]
    result = solve(trip(heavy, "AB", 0, weight=3), trip(light, "CB", 0), junctions=junctions)
    assert result.travel_time == result.lower_bound == 1220


@cases(
    ("objective", "travel_time", "vehicles"),
    [(["travel_time", "vehicles"], 1500, 2), (["vehicles", "travel_time"], 1520, 1)],
)
def test_travel_time_against_vehicles(objective, travel_time, vehicles):
    """X needs one vehicle only if it leaves B at 600. Y is due then, and would lose 20 s."""
    junctions = [{"at": "B", "moves": [["B", "A"], ["C", "B"]], "separation": "20s"}]
    x = line("X", "AB", band(end="6:40", every="20min"), at=0)
    y = line("Y", "CB", band(end="6:40", every="40min"), at=300, one_way=True)
    result = solve(x, y, junctions=junctions, objective=objective)
    assert (result.travel_time, result.vehicles["X"]) == (travel_time, vehicles)
    assert result.lower_bound <= 1500


@cases("end", ["7:00", "10:00"])
@cases(("order", "lag"), [(["spacing", "transfer_wait"], 300), (["transfer_wait", "spacing"], 120)])
def test_spacing_against_transfer_wait(order, lag, end):
    """Y is evenly spaced 300 s behind X. The wait at B is least one headway behind."""
    x, y = (line(*each, band(end=end), one_way=True) for each in (("X", "AB"), ("Y", "ABC")))
    keys = {"transfers": transfer(["1min", "10min"]), "stations": {"B": {"tracks": 4}}}
    result = solve(x, y, objective=["travel_time", *order], **keys)
    assert (departures(result, "Y")[2] - departures(result, "X")[2]) % 600 == lag


def test_transfer_wait_is_the_shortest_allowed():
    """Nothing else ties Y, so it leaves 90 s after X arrives."""
    lines = (line(*each, one_way=True) for each in (("X", "AB"), ("Y", "BC")))
    result = solve(*lines, transfers=transfer(["90s", "8min"]))
    assert (trips(result, "Y")[2].departure - trips(result, "X")[2].arrival) % 600 == 90


@cases(
    ("objective", "travel_time"),
    [(["travel_time", "transfer_wait"], 2100), (["transfer_wait", "travel_time"], 2130)],
)
@pytest.mark.parametrize("longest", ["270s", "280s"])
def test_an_optional_transfer_is_kept_if_it_ranks_first(objective, travel_time, longest):
    """Y leaves at 600. The wait is shortest if X arrives at 330, which is 30 s late."""
    lines = trip("X", "AB", 0), line("Y", "BC", at=0, one_way=True)
    transfers = transfer(["60s", longest], required=False)
    assert solve(*lines, transfers=transfers, objective=objective).travel_time == travel_time
