"""The service periods that the search works on, and what it logs."""

import logging

import pytest

from cbtso.solver.component import components_of
from cbtso.solver.pattern.periods import periods_of
from tests.solver.railways import SIX, band, line, railway, solve


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        (band("7:00", "8:00"), [(0, 7200, 600, 12)]),
        (band("7:00", "8:00", "15min"), [(0, 3600, 600, 6), (3600, 7200, 900, 4)]),
        (band("8:00", "9:00"), [(0, 3600, 600, 6), (7200, 10800, 600, 6)]),
    ],
    ids=["the same service runs on", "another interval", "a break"],
)
def test_periods_merge_only_where_the_same_service_runs_on(second, expected):
    (component,) = components_of(railway(line("X", "AB", band("6:00", "7:00"), second)))
    periods = periods_of(component)
    assert [
        (p.start - SIX, p.end - SIX, p.cycle_time, len(p.all_slots)) for p in periods
    ] == expected


def test_steps_are_logged_as_info_and_each_solve_as_debug(caplog):
    with caplog.at_level(logging.DEBUG, "cbtso.solver"):
        solve(line("X", "AB", band("6:00", "7:00"), band("7:00", "8:00", "15min")))
    steps = [each.message for each in caplog.records if each.levelno == logging.INFO]
    solves = [each.message for each in caplog.records if each.levelno == logging.DEBUG]
    assert "X: the pattern from 07:00 to 08:00 repeats every 900 s and is optimal" in steps
    assert "X: joined the change at 07:00" in steps
    assert solves[0].startswith("CP-SAT, travel_time: ")
    assert "optimal, cost 0" in solves[0]
