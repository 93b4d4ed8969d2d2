"""The solver against a search of every timetable, on tiny lines served from both ends.

Every time is a whole minute and no train may lose time on its way, so a timetable is a set of
departures in each direction. The search tries them cheapest first, with the audit as its judge.
"""

import random
from itertools import combinations, product

import pytest

from cbtso import solver
from cbtso.audit import audit
from cbtso.core.timetable import Call, Timetable, Trip
from tests.solver.both_ends import audited
from tests.solver.railways import SIX, band, line, railway

WAYS = {"Outbound": "AB", "Inbound": "BA"}
MOST_EMPTIES = 2  # the seeds below need no more


def random_network(seed):
    """Two trips each way in 6 min at the most, with a depot at A and perhaps at B."""
    pick = random.Random(seed).choice
    bands = []
    for way in WAYS:
        start, every = pick([0, 0, 1, 3]), pick([2, 3, 3, 6])
        end = start + min(6, 2 * every)
        bands.append(band(f"6:{start:02}", f"6:{end:02}", f"{every}min", direction=way))
    turn = pick([1, 2])
    defaults = {"resolution": "1min", "headway": "1min", "stretch": "0%", "expedition": "0s"}
    defaults["turnaround"] = [f"{turn}min", f"{turn + pick([0, 1, 3])}min"]
    return railway(
        line("X", "AB", *bands, **pick([{}, {}, {"fleet": 2}])),
        stations={"B": pick([{}, {}, {"tracks": 1}, {"depot": True}, {"stabling": 1}])},
        track={"run": f"{pick([1, 2])}min", "tracks": pick([2, 2, 1])},
        defaults=defaults,
        format=2,
    )


def least_travel_time(tiny):
    """The optimum with a few empty trips, or None if no such timetable passes the audit."""
    x = tiny.lines["X"]
    run, far = x.itineraries[0].min_journey, x.turns["B"]
    grid = range(SIX - 6 * 60, SIX + 16 * 60, 60)
    options = [list(passenger_times(tiny, *each)) for each in zip(WAYS, x.bands, strict=True)]

    def with_empties(times, count):
        free = [time for time in grid if time not in times]
        return (sorted((*times, *more)) for more in combinations(free, count - len(times)))

    def could_do(out, back):
        """Quick tests that spare the audit: each vehicle turns at B in time, and none meet."""
        turns = (b - a - run for a, b in zip(out, back, strict=True))
        if not (tiny.stations["B"].depot or all(far.min_turn <= t <= far.max_turn for t in turns)):
            return False
        return not tiny.sections[0].single or all(abs(a - b) >= run for a in out for b in back)

    for count in range(1, 6):  # as many go out as come back, or a depot ends the day short
        for served in product(*options):
            if max(map(len, served)) > count or 2 * count - sum(map(len, served)) > MOST_EMPTIES:
                continue
            for times in product(*(with_empties(each, count) for each in served)):
                if could_do(*times) and not audit(tiny, day(tiny, times, served)).violations:
                    return 2 * count * run
    return None


def passenger_times(tiny, way, band):
    """Yield each set of departures in one direction that keeps `frequency`."""
    grid = range(band.start, band.end + 1, 60)
    for times in (each for count in (1, 2, 3, 4) for each in combinations(grid, count)):
        both = [times if each == way else () for each in WAYS]
        found = audit(tiny, day(tiny, both, both)).violations
        if not any(x.rule == "frequency" and (x.trips or way in x.text) for x in found):
            yield times


def day(tiny, times, served):
    """The trips, each with the vehicle that has waited longest, or a new one if none is ready."""
    x = tiny.lines["X"]
    run, waiting, trips = x.itineraries[0].min_journey, {"A": [], "B": []}, []
    ways = zip(WAYS, times, served, strict=True)
    for time, way, carries in sorted((t, way, t in own) for way, ts, own in ways for t in ts):
        (start, end), id = WAYS[way], f"{way}{time}"
        ready = waiting[start] and time - waiting[start][0][0] >= x.turns[start].min_turn
        vehicle = waiting[start].pop(0)[1] if ready else id
        waiting[end].append((time + run, vehicle))
        calls = Call(start, time, time), Call(end, time + run, time + run)
        trips.append(Trip(id, "X", way, vehicle, calls, "service" if carries else "empty"))
    return Timetable(tuple(trips))


@pytest.mark.parametrize("seed", [4, 6, 10, 13, 15, 24, 29, 30, 31, 36, 43, 44, 52, 58, 60, 64])
def test_the_solver_finds_the_least_travel_time(seed):
    tiny = random_network(seed)
    assert audited(tiny).travel_time == least_travel_time(tiny)


@pytest.mark.parametrize("seed", [2, 9, 23, 25, 48, 51])
def test_the_solver_proves_that_there_is_no_timetable(seed):
    tiny = random_network(seed)
    assert least_travel_time(tiny) is None
    with pytest.raises(solver.NoTimetable):
        audited(tiny)
