from dataclasses import replace

import cbtso
from cbtso.core.results import Result
from cbtso.core.timetable import Timetable
from cbtso.planning.keeping import old_unless_bettered
from tests.audit.both_ends import each_way, line, train
from tests.audit.cases import rounds, shuttle

QUICK = Timetable(tuple(each_way(0, 10, 20)))
SLOW = Timetable((train("ABC", 0, stop=1.5), *QUICK.trips[1:]))


def test_a_valid_timetable_stays_unless_the_new_one_is_better():
    later = Timetable(tuple(each_way(1, 11, 21)))
    tie = old_unless_bettered(line(), later, Result("optimal", QUICK))
    assert (tie.status, tie.timetable) == ("optimal", later)
    assert old_unless_bettered(line(), SLOW, Result("optimal", QUICK)).timetable == QUICK
    better = old_unless_bettered(line(), QUICK, Result("feasible", SLOW))
    assert (better.timetable, better.lower_bound) == (QUICK, 6 * 11 * 60)


def test_only_a_valid_timetable_stands_in_for_a_search_that_found_none():
    assert old_unless_bettered(line(), SLOW, Result("unknown")).status == "feasible"
    thin = Timetable(tuple(each_way(0, 10)))
    assert old_unless_bettered(line(), thin, Result("unknown")).timetable is None


def test_solve_returns_the_old_trips_with_their_own_names():
    trips = rounds(7, 607, vehicle="Blue")
    old = Timetable(tuple(replace(trip, id=f"{trip.id}a") for trip in trips))
    result = cbtso.solve(shuttle(), keep=old)
    assert result.timetable == old
    assert (result.travel_time, result.total_vehicles, result.train_km) == (880, 1, None)
