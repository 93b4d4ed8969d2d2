"""Shrinking the rules of an impossible request to a few that clash."""

from collections.abc import Sequence
from dataclasses import dataclass

from cbtso.core.control import Control
from cbtso.core.network import Band, Line, Network
from cbtso.core.results import Status
from cbtso.planning.explain.requirements import Demand, Waiver, demands_of
from cbtso.solver import Trial


@dataclass(frozen=True)
class Conflict:
    trial: Trial
    demands: tuple[Demand, ...]
    minimal: bool  # each was shown to be needed

    def bands(self, network: Network) -> list[tuple[Line, Band]]:
        paths = {each.paths[0] for each in self.demands if each.kind == "band"}
        return [(x, b) for x in network.lines.values() for b in x.bands if b.path in paths]

    def lines(self, network: Network) -> list[Line]:
        return [network.lines[id] for id in dict.fromkeys(x.id for x, _ in self.bands(network))]


def holding_only(
    network: Network, trial: Trial, demands: Sequence[Demand], control: Control
) -> Status:
    """The trial's answer with every other demand waived."""
    waiver = Waiver(network, [each for each in demands_of(network, trial) if each not in demands])
    return trial.run(network, control, waiver.network, waiver.bands)


def find_conflict(network: Network, trial: Trial, control: Control) -> Conflict:
    """A minimal set of demands that the trial's trips cannot keep. They cannot keep all."""
    demands = demands_of(network, trial)
    pattern = None if trial.as_pattern else trial.pattern(network)
    if pattern and pattern.run(network, control) == "infeasible":
        # A steady service gives the plainest conflict. A short band can escape one by stretching
        # its times, so it counts only if the real trips are not seen to do so.
        conflict = _shrink(network, pattern, demands_of(network, pattern), control)
        times = [each for each in demands if each.is_timing]
        if holding_only(network, trial, [*conflict.demands, *times], control) != "feasible":
            return conflict
    return _shrink(network, trial, demands, control)


def rough_conflict(network: Network, trial: Trial, control: Control) -> Conflict:
    """A quicker one, for repairs: it keeps every limit on times without asking if it is needed."""
    demands = demands_of(network, trial)
    times = [each for each in demands if each.is_timing]
    return _shrink(network, trial, [each for each in demands if each not in times], control, times)


def _shrink(
    network: Network,
    trial: Trial,
    demands: Sequence[Demand],
    control: Control,
    kept: Sequence[Demand] = (),
) -> Conflict:
    """Drop demands from the end of the list, in blocks that grow while the clash remains."""
    undecided, needed = list(demands), list(kept)
    minimal, size = not kept, 1
    while undecided:
        size = min(size, len(undecided))
        status = holding_only(network, trial, undecided[:-size] + needed, control)
        if status == "infeasible":
            del undecided[-size:]
            size *= 3
        elif size > 1:
            size = max(1, size // 3)
        else:
            needed.insert(0, undecided.pop())
            minimal &= status == "feasible"
    return Conflict(trial, tuple(needed), minimal)
