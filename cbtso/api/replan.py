"""`cbtso.replan`: the rest of the day after a delay."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from cbtso.api.arguments import File, as_list, as_network, as_timetable
from cbtso.core.control import CLOCK_NOTE, DEFAULT_TIME_LIMIT, Control, Progress
from cbtso.core.network import Network
from cbtso.core.timetable import Timetable
from cbtso.io.replan import check_folder, write_replan
from cbtso.planning.replan import search
from cbtso.planning.replan.cuts import read_permission


@dataclass(frozen=True, kw_only=True)
class ReplanResult(search.Replan):
    """A re-planned day, its delays and the actions that lead to it."""

    network: Network = field(repr=False, compare=False)
    planned: Timetable = field(default=Timetable(()), repr=False, compare=False)
    planned_file: Path | None = field(default=None, repr=False, compare=False)
    interrupted: bool = False

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"interrupted": self.interrupted}

    def write(self, folder: File) -> list[Path]:
        """Write the files of `cbtso replan` to `folder`, and return their paths.

        Raises `InputError` if the folder holds a planned timetable, and `ValueError` if no safe
        re-plan was found.
        """
        if self.timetable is None:
            raise ValueError(f"there is no timetable to write: the status is {self.status}")
        check_folder(Path(folder), self.planned_file)
        return write_replan(self.network, self.planned, self.timetable, self, Path(folder))


def replan(
    network: Network | File,
    timetable: Timetable | File,
    *,
    now: str,
    delays: Sequence[str],
    cancel: bool = False,
    turn_back: Sequence[str] = (),
    missed_cost: str = "10min",
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
) -> ReplanResult:
    """Re-plan the day from the clock time `now`, for the least total delay.

    Each delay is written `TRIP@STATION=DURATION`. The new timetable keeps every safety rule.
    Raises `InputError` if the planned one does not.

    Trips may be cancelled if `cancel` is set, and turned back at the stations in `turn_back`, where
    that lowers the cost. Each arrival that is not made counts as a delay of `missed_cost`.
    """
    known = as_network(network)
    planned = as_timetable(timetable, known)
    file = None if isinstance(timetable, Timetable) else Path(timetable).absolute()
    disruption = search.read_disruption(known, planned, now, as_list(delays))
    allowed = read_permission(known, cancel, as_list(turn_back), missed_cost)
    control = Control(time_limit, progress)
    found = control.run(lambda: search.replan(known, disruption, planned, control, allowed))
    if control.cut_short and not control.interrupted:
        found = replace(found, notes=(*found.notes, CLOCK_NOTE))
    return ReplanResult(
        **vars(found),
        network=known,
        planned=planned,
        planned_file=file,
        interrupted=control.interrupted,
    )
