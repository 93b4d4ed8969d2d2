"""`cbtso.capacity`: headways, the bottleneck, and how much more can run."""

from dataclasses import dataclass, field
from pathlib import Path

from cbtso.analysis.capacity.analysis import analyse
from cbtso.analysis.capacity.result import Capacity
from cbtso.api.arguments import File, as_network, as_timetable
from cbtso.core.control import DEFAULT_TIME_LIMIT, Control, Progress
from cbtso.core.network import Network
from cbtso.core.timetable import Timetable


@dataclass(frozen=True, kw_only=True)
class CapacityResult(Capacity):
    """The capacity tables and findings of a network."""

    network: Network = field(repr=False, compare=False)
    interrupted: bool = False

    def write(self, folder: File) -> list[Path]:
        """Write `capacity.xlsx` to `folder`, and return the paths written."""
        from cbtso.io.capacity import write_capacity

        return write_capacity(self.network, self, Path(folder))


def capacity(
    network: Network | File,
    timetable: Timetable | File | None = None,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
) -> CapacityResult:
    """Analyse a network's capacity and, given a timetable, how much of each track it occupies.

    `time_limit` limits the search for the shortest interval that keeps all rules.
    """
    known = as_network(network)
    day = None if timetable is None else as_timetable(timetable, known)
    control = Control(time_limit, progress)
    found = control.run(lambda: analyse(known, day, control))
    return CapacityResult(**vars(found), network=known, interrupted=control.interrupted)
