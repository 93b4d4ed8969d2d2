"""Shrinking the rules of an impossible request to a few that clash."""

from collections.abc import Sequence
from dataclasses import dataclass

from cbtso.core.control import Control
from cbtso.core.network import Line, Network, ServiceBand
from cbtso.core.results import Status
from cbtso.planning.explain.requirements import Requirement, Waiver, requirements_of
from cbtso.solver import Trial


@dataclass(frozen=True)
class Conflict:
    trial: Trial
    requirements: tuple[Requirement, ...]
    minimal: bool  # each was shown to be needed

    def bands(self, network: Network) -> list[tuple[Line, ServiceBand]]:
        paths = {each.paths[0] for each in self.requirements if each.kind == "band"}
        return [(x, b) for x in network.lines.values() for b in x.bands if b.path in paths]

    def lines(self, network: Network) -> list[Line]:
        return [network.lines[id] for id in dict.fromkeys(x.id for x, _ in self.bands(network))]


def holding_only(
    network: Network, trial: Trial, requirements: Sequence[Requirement], control: Control
) -> Status:
    """The trial's answer with every other requirement waived."""
    waiver = Waiver(
        network, [each for each in requirements_of(network, trial) if each not in requirements]
    )
    return trial.run(network, control, waiver.network, waiver.bands)


def find_conflict(network: Network, trial: Trial, control: Control) -> Conflict:
    """A minimal set of requirements that the trial's trips cannot keep. They cannot keep all."""
    requirements = requirements_of(network, trial)
    pattern = None if trial.as_pattern else trial.pattern(network)
    if pattern and pattern.run(network, control) == "infeasible":
        # A steady service gives the plainest conflict. A short band can escape one by stretching
        # its times, so it counts only if the real trips are not seen to do so.
        conflict = _shrink(network, pattern, requirements_of(network, pattern), control)
        times = [each for each in requirements if each.is_timing]
        if holding_only(network, trial, [*conflict.requirements, *times], control) != "feasible":
            return conflict
    return _shrink(network, trial, requirements, control)


def rough_conflict(network: Network, trial: Trial, control: Control) -> Conflict:
    """A quicker one, for repairs: it keeps every limit on times without asking if it is needed."""
    requirements = requirements_of(network, trial)
    times = [each for each in requirements if each.is_timing]
    return _shrink(
        network, trial, [each for each in requirements if each not in times], control, times
    )


def _shrink(
    network: Network,
    trial: Trial,
    requirements: Sequence[Requirement],
    control: Control,
    kept: Sequence[Requirement] = (),
) -> Conflict:
    """Drop requirements from the end of the list, in blocks that grow while the clash remains."""
    undecided, needed = list(requirements), list(kept)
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
