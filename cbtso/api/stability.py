"""`cbtso.stability`: how delays spread through a timetable."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from cbtso.analysis.stability.study import Stability, analyse
from cbtso.api.arguments import File, InvalidTimetable, as_list, as_network, as_timetable
from cbtso.audit import audit
from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Network
from cbtso.core.timetable import Timetable
from cbtso.io.stability import write_stability


@dataclass(frozen=True, kw_only=True)
class StabilityResult(Stability):
    """The simulated punctuality, recovery times and cycle times of a timetable."""

    network: Network = field(repr=False, compare=False)
    timetable: Timetable = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        """Return the findings alone, without the network and the timetable."""
        findings = {each.name: getattr(self, each.name) for each in fields(Stability)}
        return Stability(**findings).to_json()

    def write(self, folder: File) -> list[Path]:
        """Write `stability.html` to `folder`, and return the paths written."""
        return write_stability(self.network, self.timetable, self, Path(folder))


def stability(
    network: Network | File,
    timetable: Timetable | File,
    *,
    days: int = 1000,
    seed: int = 0,
    delays: Sequence[str] = ("5min",),
) -> StabilityResult:
    """Simulate `days` days of random delays, and time the recovery from each of `delays`.

    A delay is a duration, which is tried all over the day, or `TRIP@STATION=DURATION`.
    Raises `InputError` if the timetable breaks a safety rule.
    """
    for name, value, least in (("days", days, 1), ("seed", seed, 0)):
        if value < least:
            raise InputError(Problem(f"{value} is too small", f"Give {least} or more.", path=name))
    network = as_network(network)
    timetable = as_timetable(timetable, network)
    safety = audit(network, timetable, safety_only=True)
    if safety.violations:
        raise InvalidTimetable(safety, "Only a safe timetable can be simulated.")
    found = analyse(network, timetable, days=days, seed=seed, delays=as_list(delays))
    return StabilityResult(**vars(found), network=network, timetable=timetable)
