"""Proofs that a line needs more vehicles than some number, with all rules together."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from cbtso.core.control import Control
from cbtso.core.network import Line, Network

_MOST_ADDED = 4  # vehicles on top of the formula's; each one is another search


def raised(network: Network, line: Line, count: int, control: Control) -> int:
    """The first number from `count` up that is not ruled out for the busiest service."""
    free = replace(network, lines={id: replace(x, fleet=None) for id, x in network.lines.items()})
    for fleet in range(count, count + _MOST_ADDED + 1):
        if not _too_few(free, line, fleet, control, services=1):
            return fleet
    return count  # the service may fail with any fleet


def least_total(network: Network, used: Mapping[str, int], control: Control) -> int:
    """A lower bound on all vehicles, given those that a timetable uses on each line.

    For lines of round trips it holds for timetables that repeat.
    """
    pools: dict[str, int] = {}
    for id, count in used.items():
        line = network.lines[id]
        while count > 1 and not _too_few(network, line, count - 1, control):
            count -= 1
        pool = network.partners(line)[0].id
        pools[pool] = max(count, pools.get(pool, 0))
    return sum(pools.values())


def _too_few(
    network: Network, line: Line, fleet: int, control: Control, services: int | None = None
) -> bool:
    """Whether one of the line's busiest `services` is proven to fail with this fleet."""
    from cbtso.solver import pattern_trials

    if not control.remaining or (line.paired and len(network.partners(line)) > 1):
        return False  # a trial gives each round trip to one vehicle, which a pool need not do
    limited = replace(network, lines={**network.lines, line.id: replace(line, fleet=fleet)})
    trials = list(islice((x for x in pattern_trials(limited) if line.id in x.lines), services))
    return any(trial.lacks_vehicles(limited) for trial in trials) or any(
        trial.run(limited, control) == "infeasible" for trial in trials
    )
