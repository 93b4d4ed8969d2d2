"""Checks and scores a solution by plain arithmetic, with no code from the search."""

from collections.abc import Sequence
from typing import NamedTuple

from cbtso.pesp.instance import Instance


class Breach(NamedTuple):
    activity: int  # its position in the instance
    duration: int  # the shortest that the times allow, from its lower bound up


class Verdict(NamedTuple):
    weighted_slack: int
    breaches: list[Breach]


def verify(instance: Instance, times: Sequence[int]) -> Verdict:
    weighted_slack, breaches = 0, []
    for position, (source, target, lower, upper, weight) in enumerate(instance.activities):
        slack = (int(times[target]) - int(times[source]) - lower) % instance.period
        weighted_slack += weight * slack
        if lower + slack > upper:
            breaches.append(Breach(position, lower + slack))
    return Verdict(weighted_slack, breaches)
