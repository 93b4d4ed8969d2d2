"""The solver against a search of every timetable.

Few random networks force a train to lose time, so the seeds are picked for a mix of outcomes. Each
outcome includes single track, blocks, transfers, junctions and fleets.
"""

import pytest

from cbtso import solver
from cbtso.audit import audit
from cbtso.core.control import Control
from cbtso.core.measures import minimum_travel_time, travel_time
from tests.solver.brute_force import least_travel_time, random_network

NO_TIME_LOST = (0, 1, 5, 9, 11, 13, 23, 27, 29, 33, 38, 39, 47, 66, 67, 87, 152, 182)
TIME_LOST = (79, 82, 92, 198, 215, 422, 428, 444, 489, 514, 561, 678, 707, 904, 945, 1034, 1065)
INFEASIBLE = (2, 44, 56, 59, 61, 97, 104, 149, 219, 234, 285, 317, 364, 458, 480, 553, 610)


@pytest.mark.parametrize("seed", NO_TIME_LOST + TIME_LOST)
def test_the_solver_finds_the_least_travel_time(seed):
    network = random_network(seed)
    least = least_travel_time(network)
    assert (least > minimum_travel_time(network)) == (seed in TIME_LOST)

    result = solver.optimise(network, Control())

    assert result.status in ("optimal", "feasible")
    assert audit(network, result.timetable).violations == ()
    assert result.travel_time == travel_time(network, result.timetable) == least
    assert result.lower_bound <= least


@pytest.mark.parametrize("seed", INFEASIBLE)
def test_the_solver_proves_that_there_is_no_timetable(seed):
    network = random_network(seed)
    assert least_travel_time(network) is None
    with pytest.raises(solver.NoTimetable):
        solver.optimise(network, Control())
