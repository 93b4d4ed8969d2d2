"""The table of the solver's rules, and how constraints treat a cancelled trip."""

import pytest

from cbtso.core.rules import RULES
from cbtso.solver.constraints import Constraints, Gap, at
from cbtso.solver.rules import COVERED, NOT_COVERED, safety_statements


def test_each_rule_is_stated_or_left_out_by_name():
    assert sorted([*COVERED, *NOT_COVERED]) == sorted(RULES)


def test_replanning_takes_the_safety_rules_and_no_service_rule():
    safety = "headway crossing closure run reception junction platform"
    assert " ".join(each.rule for each in safety_statements()) == safety


@pytest.mark.parametrize(
    ("cancelled", "even_if_cancelled", "clashes"),
    [(False, False, 1), (True, False, 0), (True, True, 1)],
)
def test_a_cancelled_trip_is_bound_only_on_request(cancelled, even_if_cancelled, clashes):
    """Two trains 60 s apart cannot keep a gap of 90 s."""
    model, first, second = Constraints(), object(), object()
    if cancelled:
        model.cancelled[second] = True
    model.require([Gap(at(0, first), at(60, second), 90)], even_if_cancelled=even_if_cancelled)
    assert len(model.clashes) == clashes
