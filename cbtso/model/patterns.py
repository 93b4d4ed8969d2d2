"""An epoch's pattern: one period of round trips, tied to their own repeats."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor

from cbtso.control import Control
from cbtso.model.epochs import Epoch
from cbtso.model.objectives import ranked_goals
from cbtso.model.part import Part
from cbtso.model.rules import state_rules
from cbtso.model.scene import Scene
from cbtso.model.slots import Slot, Span, Times
from cbtso.model.solver import solve
from cbtso.model.trains import Freedom
from cbtso.results import Status

LARGEST = 400  # round trips in a period; past it the epoch is scheduled trip by trip

Rounds = Mapping[str, Sequence[Times]]
"""One period's round trips by line, in order of departure."""


@dataclass(frozen=True)
class Cycle:
    """A solved pattern, or without `rounds` the reason that there is none."""

    status: Status
    period: int
    rounds: Rounds

    def round_trip(self, line: str, index: int, shift: int = 0) -> Times:
        repeat, position = divmod(index, len(self.rounds[line]))
        return tuple(time + repeat * self.period + shift for time in self.rounds[line][position])


def has_pattern(epoch: Epoch) -> bool:
    """Whether one period is small enough to solve, and not far larger than the epoch itself."""
    size = sum(map(epoch.per_period, epoch.bands))
    return size <= min(LARGEST, max(24, 2 * len(epoch.all_slots)))


def find_cycle(
    part: Part,
    epoch: Epoch,
    control: Control,
    effort: float,
    *,
    departures: Mapping[str, Sequence[Span]] | None = None,
    beside: Rounds | None = None,
    first_found: bool = False,
) -> Cycle:
    """The best pattern; at any phase, or for the lines in `departures` among those `beside`."""
    scene = pattern_scene(part, epoch, departures or any_phase(part, epoch), beside or {})
    state_rules(scene, measure_waits=not first_found)
    goals = list(ranked_goals(scene))
    outcome = solve(scene, goals[:1] if first_found else goals, control, effort)
    rounds: dict[str, list[Times]] = {}
    for slot, times in outcome.plan.items():
        rounds.setdefault(slot.line.id, []).append(times)
    status = "feasible" if first_found and outcome.found else outcome.status
    return Cycle(status, epoch.period, rounds)


def pattern_scene(
    part: Part, epoch: Epoch, departures: Mapping[str, Sequence[Span]], beside: Rounds
) -> Scene:
    period = epoch.period
    scene = Scene(part, part.fine, period)
    scene.transfers = list(epoch.transfers)
    pinned = {id: [(times[0], times[0]) for times in rounds] for id, rounds in beside.items()}
    everyone = {**pinned, **departures}
    times = [time for spans in everyone.values() for span in spans for time in span]
    repeats = ceil((part.horizon + max(times) - min(times)) / period)
    for id, spans in everyone.items():
        line, band = part.network.lines[id], epoch.bands[id]
        for position, span in enumerate(spans):
            slot = Slot(line, band, position, position, *span)
            if id in departures:
                train = scene.add_free(slot, Freedom(span))
            else:
                scene.add_fixed(slot, beside[id][position], focus=True)
                train = scene.trains[-1]
            for repeat in (*range(-repeats, 0), *range(1, repeats + 1)):
                number = position + repeat * len(spans)
                scene.add_repeat(train, Slot(line, band, number, number, *span), repeat * period)
    return scene


def any_phase(part: Part, epoch: Epoch) -> dict[str, list[Span]]:
    """Departure ranges that lose no pattern: time counts from the rarest line's first trip."""
    departures = within_period(part, epoch)
    departures[min(departures, key=epoch.per_period)][0] = (0, 0)
    return departures


def within_period(part: Part, epoch: Epoch) -> dict[str, list[Span]]:
    """When each line's first, second and further trips of a period can leave."""
    period = epoch.period
    departures = {}
    for id, band in epoch.bands.items():
        tolerance, count = part.network.lines[id].tolerance, epoch.per_period(id)
        shortest = max(0, floor(band.interval) - tolerance)
        longest = ceil(band.interval) + tolerance
        departures[id] = [
            (
                max(k * shortest, period - (count - k) * longest),
                min((k + 1) * longest, period - (count - 1 - k) * shortest) - 1,
            )
            for k in range(count)
        ]
    return departures
