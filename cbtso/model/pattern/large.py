"""Patterns for many lines, which one model would take too long to find."""

from collections.abc import Mapping, Sequence

from cbtso.control import Control
from cbtso.model.part import Part
from cbtso.model.pattern.cycles import Cycle, find_cycle, within_period
from cbtso.model.pattern.epochs import Epoch
from cbtso.model.slots import Span, Times

LINES_IN_ONE_MODEL = 6
LINES_IN_A_BATCH = 3
WHOLE_EFFORT = 1.0
BATCH_EFFORT = 0.2

Departures = Mapping[str, Sequence[Span]]


def best_cycle(
    part: Part,
    epoch: Epoch,
    control: Control,
    departures: Departures | None = None,
    *,
    first_found: bool,
) -> Cycle:
    """The epoch's pattern, by whichever search suits its size."""
    if len(epoch.bands) > LINES_IN_ONE_MODEL:
        rounds = _batch_by_batch(part, epoch, control, departures, first_found=first_found)
        if rounds:
            return Cycle("feasible", epoch.period, rounds)
    effort = WHOLE_EFFORT * control.patience
    return find_cycle(
        part,
        epoch,
        control,
        effort,
        departures=departures,
        on_the_clock=departures is not None,
        first_found=first_found,
    )


def _batch_by_batch(
    part: Part, epoch: Epoch, control: Control, anchors: Departures | None, *, first_found: bool
) -> dict[str, Sequence[Times]] | None:
    """Fit a few lines at a time among those before, which give way only if they must."""
    rounds: dict[str, Sequence[Times]] = {}
    ranges = anchors or within_period(part, epoch)
    for batch in part.batches(LINES_IN_A_BATCH):
        free = {id for id in batch if id in ranges}
        while free:
            beside = part.neighbours(free) & rounds.keys() - free
            cycle = find_cycle(
                part,
                epoch,
                control,
                BATCH_EFFORT,
                departures={id: spans for id, spans in ranges.items() if id in free},
                beside={id: each for id, each in rounds.items() if id in beside},
                on_the_clock=anchors is not None,
                first_found=first_found,
            )
            if cycle.rounds:
                rounds |= cycle.rounds
                break
            if not beside or len(free | beside) > LINES_IN_ONE_MODEL or not control.remaining:
                return None
            free |= beside
    return rounds
