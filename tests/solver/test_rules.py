"""Each rule where it binds and where it does not. An optimum of None means infeasible."""

import pytest

from tests.solver.railways import SIX, band, departures, line, optimum, solve, transfer, trip, trips

SINGLE = {"run": "300s", "tracks": 1}
cases = pytest.mark.parametrize


def test_route():
    """300 s to B, 30 s there, 300 s to C."""
    [only] = trips(solve(trip("X", "ABC", 0)), "X")
    calls = [(station, arrives - SIX, leaves - SIX) for station, arrives, leaves in only.calls]
    assert calls == [("A", 0, 0), ("B", 300, 330), ("C", 630, 630)]


@cases(("speed", "best"), [("36 km/h", 100), ("35 km/h", 103)])
def test_shortest_run(speed, best):
    """1000 m take 100 s at 36 km/h, and 102.9 s at 35 km/h."""
    assert optimum(solve(trip("X", "AB", 0), track={"length": "1000m", "speed": speed})) == best


@cases(("slow", "best"), [(300, 600), (360, 720), (361, None)])
def test_longest_run(slow, best):
    """Y is one headway behind X, so it is as slow as X. It may take 360 s."""
    lines = trip("X", "AB", 0, runs=[f"{slow}s"]), trip("Y", "AB", 120, journey_margin="50%")
    assert optimum(solve(*lines)) == best


@cases(("slow", "best"), [(300, 600), (330, 660), (331, None)])
def test_journey(slow, best):
    """Y is one headway behind X, so it is as slow as X. Its margin allows 330 s."""
    assert optimum(solve(trip("X", "AB", 0, runs=[f"{slow}s"]), trip("Y", "AB", 120))) == best


@cases(("at", "best"), [(210, 930), (270, 990), (271, None)])
def test_dwell(at, best):
    """X reaches B at 300 and may stay until 390. It leaves 120 s after Y starts from there."""
    assert optimum(solve(trip("X", "ABC", 0, stretch="0%"), trip("Y", "BC", at))) == best


@cases(("at", "best"), [(120, 600), (119, None)])
def test_headway(at, best):
    """Y may leave 120 s after X."""
    assert optimum(solve(trip("X", "AB", 0), trip("Y", "AB", at))) == best


def test_headway_keeps_the_order():
    """Y would enter 120 s after X and leave 180 s before it, which needs a second track."""
    assert optimum(solve(trip("X", "AB", 0, runs=["600s"]), trip("Y", "AB", 120))) is None


@cases(("block", "at", "best"), [(True, 330, 600), (True, 329, None), (False, 329, 600)])
def test_block(block, at, best):
    """X leaves the block at 300, and it is free 30 s later."""
    track = {"run": "300s", "block": block, "clearance": "30s"}
    assert optimum(solve(trip("X", "AB", 0), trip("Y", "AB", at), track=track)) == best


@cases(("tracks", "best"), [({}, 1291), ({"tracks": 2}, 1291), ({"tracks": 3}, 1260)])
def test_platform(tracks, best):
    """X holds its platform at B up to and including 450, so Y arrives at 451 and not at 420."""
    stations = {"B": {"reoccupation": "120s", **tracks}}
    assert optimum(solve(trip("X", "ABC", 0), trip("Y", "ABC", 120), stations=stations)) == best


@cases(("tracks", "best"), [(1, 1291), (2, 1260)])
def test_platform_shared_by_both_directions(tracks, best):
    """Both are due at B from 300 to 330. With one track the second arrives at 331."""
    stations = {"B": {"tracks": tracks}}
    assert optimum(solve(trip("X", "ABC", 0), trip("Y", "CBA", 0), stations=stations)) == best


@cases(("tracks", "best"), [(1, None), (2, 7200)])
def test_platform_taken_by_turning_trains(tracks, best):
    """A train comes every 300 s and holds a track for 301 s or more: 24 trips of 300 s."""
    stations = {"B": {"tracks": tracks}}
    assert optimum(solve(line("X", "AB", band(every="5min")), stations=stations)) == best


@cases(("tracks", "at", "best"), [(1, 300, 600), (1, 299, None), (2, 0, 600)])
def test_crossing(tracks, at, best):
    """X is on the section until 300."""
    track = {"run": "300s", "tracks": tracks}
    lines = trip("X", "AB", 0), trip("Y", "BA", at)
    assert optimum(solve(*lines, track=track, defaults={"expedition": "0s"})) == best


@cases(("at", "best"), [(330, 600), (329, None)])
def test_expedition(at, best):
    """X leaves the single track at 300, and Y may enter 30 s later."""
    assert optimum(solve(trip("X", "AB", 0), trip("Y", "BA", at), track=SINGLE)) == best


@cases(("reception", "best"), [("0s", 1260), ("60s", 1380)])
def test_reception(reception, best):
    """They reach the loop at 300 and 360 and both leave at 390, so each loses 60 s."""
    stations = {"B": {"tracks": 2, "reception": reception}}
    lines = trip("X", "ABC", 0), trip("Y", "CBA", 0)
    assert optimum(solve(*lines, track=SINGLE, stations=stations)) == best


@cases(("separation", "at", "best"), [("20s", 20, 600), ("20s", 0, 620), ("31s", 0, None)])
def test_junction(separation, at, best):
    """Trains that leave together reach B together, and either may lose 30 s."""
    junctions = [{"at": "B", "moves": [["A", "B"], ["C", "B"]], "separation": separation}]
    assert optimum(solve(trip("X", "AB", 0), trip("Y", "CB", at), junctions=junctions)) == best


@cases(("every", "times"), [("25min", [0, 1500]), ("24min", [0, 1440, 2880]), ("3h", [0])])
def test_frequency(every, times):
    """An hour holds 2.4, 2.5 and 0.33 of these intervals."""
    assert departures(solve(line("X", "AB", band(every=every), at=0)), "X") == times


@cases(("tolerance", "best"), [("59s", None), ("60s", 900)])
def test_frequency_tolerance(tolerance, best):
    """Y leaves at 660, so the second train of X must leave at 540 and not at 600."""
    x = line("X", "AB", band(end="6:20"), at=0, one_way=True, tolerance=tolerance)
    y = line("Y", "AB", band(end="6:20", every="20min"), at=660, one_way=True)
    assert optimum(solve(x, y)) == best


@cases(("latest", "best"), [("6:02:00", 600), ("6:01:59", None)])
def test_window(latest, best):
    """X leaves at 6:00, so Y cannot leave before 6:02."""
    y = trip("Y", "AB", None, first=["6:00", latest])
    assert optimum(solve(trip("X", "AB", 0), y)) == best


@cases(
    ("longest", "keys", "best"),
    [
        ("300s", {}, 2100),
        ("280s", {}, 2120),
        ("269s", {}, None),
        ("269s", {"required": False}, 2100),
        ("269s", {"start": "6:30", "end": "7:00"}, 2100),
    ],
)
def test_transfer(longest, keys, best):
    """X can arrive from 300 to 330, and the next of Y's six trains leaves at 600."""
    lines = trip("X", "AB", 0), line("Y", "BC", at=0, one_way=True)
    assert optimum(solve(*lines, transfers=transfer(["60s", longest], **keys))) == best


@cases(("serve", "best"), [("arrivals", 2100), ("departures", None)])
def test_transfer_serves_departures(serve, best):
    """Y leaves at 600. X arrives by 330, which is too early for it, and again after it has gone."""
    lines = line("X", "AB", at=0, one_way=True), trip("Y", "BC", 600)
    assert optimum(solve(*lines, transfers=transfer(["60s", "269s"], serve=serve))) == best


@cases(("longest", "best"), [("420s", 900), ("400s", 920), ("389s", None)])
def test_turnaround(longest, best):
    """X can reach B from 300 to 330, and cannot leave before 720 as Y does so at 600."""
    x = line("X", "AB", band(every="1h"), at=0, turnaround=["300s", longest])
    assert optimum(solve(x, trip("Y", "BA", 600))) == best


@cases(("turn", "vehicles"), [("300s", 2), ("301s", 3)])
def test_turnaround_at_the_depot(turn, vehicles):
    """A train leaves every 600 s and is back after 900 s."""
    result = solve(line("X", "AB"), stations={"A": {"turnaround": [turn, "15min"]}})
    assert result.vehicles == {"X": vehicles}


@cases(("fleet", "best"), [(2, 3600), (1, None)])
def test_fleet(fleet, best):
    """A train leaves every 600 s, and its vehicle is ready again after 1200 s."""
    assert optimum(solve(line("X", "AB", fleet=fleet))) == best
