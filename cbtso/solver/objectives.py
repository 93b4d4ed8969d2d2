"""What a scene minimises."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from math import lcm
from operator import mul
from typing import NamedTuple

from cbtso.solver.constraints import Expression, Gap, at, negation
from cbtso.solver.model import Scene
from cbtso.solver.rules.track import ahead
from cbtso.solver.slots import Plan, Slot, Times
from cbtso.solver.trains import Passage, close_pairs

SPREAD = 6  # trips; cancellations this far apart are not felt as one long gap


class Goal(NamedTuple):
    name: str
    cost: Expression
    floor: int = 0  # no answer costs less, so one that costs this much needs no search


def ranked_goals(scene: Scene, pattern: Plan | None = None) -> Iterator[Goal]:
    """The instance's objectives in its order.

    Only a pattern has a mean gap. In a day, keeping to `pattern` stands in for spacing.
    """
    if any(literal is not True for literal in scene.cancelled.values()):
        yield Goal("cancellations", sum(scene.cancelled.values()))
        yield bunched_cancellations(scene)
    if scene.old and "travel_time" not in scene.network.objective:
        yield distance(scene, scene.old, "keep")
    for objective in scene.network.objective:
        if objective == "travel_time":
            yield travel_time(scene)
            if scene.old:
                yield distance(scene, scene.old, "keep")
        elif objective == "passenger_time":
            yield passenger_time(scene)
        elif objective == "vehicles":
            needs = scene.vehicles
            yield Goal(objective, sum(map(scene.expression, needs)), sum(n.low for n in needs))
        elif objective == "transfer_wait":
            yield Goal(objective, sum(scene.missed))
            yield Goal(objective, sum(scene.waits))
        elif scene.period is not None:
            yield spacing(scene, scene.period)
        elif pattern and shared_links(scene):
            yield distance(scene, pattern)


def bunched_cancellations(scene: Scene) -> Goal:
    """Each two dropped trips of a line cost more the closer they are, which spreads them evenly."""
    terms = []
    for trains in scene.by_line.values():
        droppable = [train.slot for train in trains if train.slot in scene.cancelled]
        for a, b in combinations(droppable, 2):
            if (closeness := SPREAD + a.number - b.number) > 0:
                both = scene.literal()
                scene.model.add(both >= scene.cancelled[a] + scene.cancelled[b] - 1)
                terms.append(closeness**2 * both)
    return Goal("spread", sum(terms))


def travel_time(scene: Scene) -> Goal:
    """Weighted time above the minimum."""
    terms = []
    for train in scene.moving:
        for first, last in train.outline.trips:
            start, end = train.events[first], train.events[last]
            least = train.outline.least[last] - train.outline.least[first]
            if start.variable == end.variable:
                excess: Expression = end.offset - start.offset - least
            else:
                excess = scene.model.new_int_var(0, max(0, end.high - start.low - least), "")
                scene.model.add(excess == scene.expression(end) - scene.expression(start) - least)
            terms.append(scene.part.weight(train.slot) * excess)
    return Goal("travel_time", sum(terms))


def passenger_time(scene: Scene) -> Goal:
    """Time above the minimum, times the passengers aboard; in a folded link, their mean."""
    terms = []
    for train in scene.moving:
        outline, start = train.outline, 0
        for event, least, most in outline.steps:
            rooms = [
                outline.most[e + 1] - outline.most[e] - outline.least[e + 1] + outline.least[e]
                for e in range(start, event)
            ]
            load = sum(map(mul, rooms, outline.aboard[start:event])) // max(1, most - least)
            before, after = train.events[start], train.events[event]
            if load and before.variable != after.variable:
                terms.append(load * (scene.expression(after) - scene.expression(before) - least))
            start = event
    return Goal("passenger_time", sum(terms))


def spacing(scene: Scene, period: int) -> Goal:
    """Gaps add up to the period, so their distance from the mean is twice their shortfall."""
    shared = shared_links(scene)
    counts = [sum(passage.train.focus for passage in passages) for passages in shared]
    scale = lcm(*counts)
    terms = []
    for passages, count in zip(shared, counts, strict=True):
        shortfalls = {
            id(passage): scene.model.new_int_var(0, period, "")
            for passage in passages
            if passage.train.focus
        }
        mean = -(-period // count)
        for a, b in close_pairs(passages, lambda each: (each.enter.low, each.enter.high), mean):
            if not (a.train.focus or b.train.focus):
                continue
            order = ahead(scene, a, b)
            for first, second, leads in ((a, b, order), (b, a, negation(order))):
                if first.train.focus and leads is not False:
                    gap = scene.expression(second.enter) - scene.expression(first.enter)
                    short = scene.model.add(shortfalls[id(first)] + count * gap >= period)
                    short.only_enforce_if(leads)
        terms.append(scale // count * sum(shortfalls.values()))
    return Goal("spacing", sum(terms))


def shared_links(scene: Scene) -> list[list[Passage]]:
    """The passages over each direction of each link that several lines use."""
    lines: dict[frozenset[str], set[str]] = {}
    for move, passages in scene.entering.items():
        users = lines.setdefault(frozenset(move), set())
        users.update(passage.train.slot.line.id for passage in passages)
    return [each for move, each in scene.entering.items() if len(lines[frozenset(move)]) > 1]


def distance(scene: Scene, reference: Mapping[Slot, Times], name: str = "pattern") -> Goal:
    """How far the trips' departures and arrivals are from the reference."""
    terms = []
    for train in scene.moving:
        if train.slot not in reference:
            continue
        for event in (event for trip in train.outline.trips for event in trip):
            time, target = train.events[event], reference[train.slot][event]
            away = scene.time(0, max(abs(time.low - target), abs(time.high - target)))
            anchor = at(target)
            scene.require([Gap(anchor, time, 0, away), Gap(time, anchor, 0, away)])
            terms.append(scene.expression(away))
    return Goal(name, sum(terms))
