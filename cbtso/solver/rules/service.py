"""When trains leave: `frequency`, `window`, and the repeating of the day away from changes."""

from collections.abc import Iterator
from itertools import pairwise

from cbtso.core.clock import HOUR
from cbtso.solver.constraints import ZERO, Gap, Option, between
from cbtso.solver.model import Scene
from cbtso.solver.slots import Calm, Slot, gap_limits
from cbtso.solver.trains import Train


def frequency(scene: Scene) -> None:
    for trains in scene.by_line.values():
        for a, b in pairwise(trains):
            if (a.focus or b.focus) and b.slot.number == a.slot.number + 1:
                _successive(scene, a, b)


def _successive(scene: Scene, a: Train, b: Train) -> None:
    departures = [(a.departure(way), b.departure(way)) for way in range(len(a.slot.courses))]
    if not a.slot.adjoins(b.slot):
        scene.require([Gap(*pair, 0) for pair in departures])
        return
    usual = gap_limits(a.slot, b.slot, near=False)
    widest = gap_limits(a.slot, b.slot, near=scene.period is None)
    scene.require([gap for pair in departures for gap in between(*pair, *widest)])
    if usual != widest:
        regular = [gap for pair in departures for gap in between(*pair, *usual)]
        scene.require(*_near(scene, a), *_near(scene, b), regular)


def _near(scene: Scene, train: Train) -> Iterator[Option]:
    return (between(ZERO, train.start, *zone) for zone in scene.part.zones)


def window(scene: Scene) -> None:
    for train in scene.trains:
        if train.focus and train.slot.number == 0 and train.slot.line.first:
            scene.require(between(ZERO, train.start, *train.slot.line.first))


def pins(scene: Scene) -> None:
    """A pinned time has a train exactly when no two successive trains straddle it."""
    for line, pin, time in scene.pins:
        calls = [(t, t.events[t.outline.pinned_event(pin)]) for t in scene.by_line[line]]
        for (a, before), (b, after) in pairwise(calls):
            successive = (
                a.slot.adjoins(b.slot) if pin.hourly else b.slot.number == a.slot.number + 1
            )
            if (
                successive
                and (a.focus or b.focus or scene.period)
                and before.low < time < after.high
            ):
                # A service with gaps of over an hour keeps an hourly pin by each of its trains.
                hours = range(time - HOUR, before.low - 1, -HOUR) if pin.hourly else ()
                earlier = (between(ZERO, before, hour, hour) for hour in hours)
                scene.require([Gap(ZERO, before, time)], [Gap(after, ZERO, -time)], *earlier)
        if pin.hourly or scene.period:
            continue
        for train, leaves in calls[:1] + calls[-1:]:
            if train.slot.number == 0:
                scene.require([Gap(leaves, ZERO, -time)])
            if train.slot is scene.part.slots[line][-1]:
                scene.require([Gap(ZERO, leaves, time)])


def slots_per_period(slot: Slot, calm: Calm) -> int | None:
    """How many slots on this one comes round again, if its band runs through the calm stretch."""
    if slot.band.start <= calm.first < slot.band.end:
        return int(calm.period / slot.band.interval)
    return None


def periodicity(scene: Scene) -> None:
    for trains in scene.by_line.values():
        numbered = {train.slot.number: train for train in trains}
        for a in trains:
            for calm in scene.part.calms:
                step = slots_per_period(a.slot, calm)
                b = numbered.get(a.slot.number + step) if step else None
                if b and b.slot.band is a.slot.band and (a.focus or b.focus):
                    _repeats(scene, a, b, calm)


def _repeats(scene: Scene, a: Train, b: Train, calm: Calm) -> None:
    if a.start.high < calm.first or b.start.low > calm.last:
        return
    outside = [Gap(a.start, ZERO, 1 - calm.first)], [Gap(ZERO, b.start, calm.last + 1)]
    same = [
        gap
        for event, time in a.events.items()
        for gap in between(time, b.events[event], calm.period, calm.period)
    ]
    scene.require(*outside, same)
