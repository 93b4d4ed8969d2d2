"""The rules of possessions: track closures and temporary speed limits."""

from collections.abc import Iterator
from itertools import groupby, product
from typing import NamedTuple

from cbtso.core.disturbances import Closure, Possession
from cbtso.solver.constraints import ZERO, Gap, Option, Time
from cbtso.solver.model import TimetableModel
from cbtso.solver.trains import Train, close_pairs


class _Traversal(NamedTuple):
    """A trip's unbroken run over a closed stretch, or a part of it."""

    train: Train
    direction: int
    way: int
    entrance: str
    enter: Time
    leave: Time


def closure(model: TimetableModel) -> None:
    """State `closure`: during one, opposing trips take turns on the track that stays open."""
    stations = model.network.stations
    for each in model.network.closures:
        longest = max(stations[id].expedition for id in each.stations)
        traversals = list(_traversals(model, each))
        for a, b in close_pairs(traversals, lambda t: (t.enter.low, t.leave.high), longest):
            same_trip = a.train is b.train and a.direction == b.direction
            if a.way == b.way or same_trip or not (a.train.focus or b.train.focus):
                continue
            spared = product(_clear_of(each, a.enter, a.leave), _clear_of(each, b.enter, b.leave))
            model.require(
                [Gap(a.leave, b.enter, stations[b.entrance].expedition)],
                [Gap(b.leave, a.enter, stations[a.entrance].expedition)],
                *([*one, *other] for one, other in spared),
            )


def _traversals(model: TimetableModel, closure: Closure) -> Iterator[_Traversal]:
    section = model.network.section
    for train in model.running:
        runs = groupby(
            train.template.links, lambda x: (x.direction, closure.ways.get(x.first_move))
        )
        for (direction, way), run in runs:
            links = list(run)
            if way is not None and any(
                section(x.first_move).tracks < 4 or train.slot.line.pair == closure.pair
                for x in links
            ):
                enter, leave = train.events[links[0].enter], train.events[links[-1].leave]
                yield _Traversal(train, direction, way, links[0].first_move[0], enter, leave)


def _clear_of(works: Possession, enter: Time, leave: Time) -> list[Option]:
    """The two ways for a run to miss a possession: it ends before, or it starts after."""
    return [[Gap(leave, ZERO, -works.start)], [Gap(ZERO, enter, works.end)]]


def slow_running(model: TimetableModel, *, upper_limits: bool = True) -> None:
    """State `run` and `journey` under temporary speed limits.

    The templates allow every run the time that a limit could cost it. Here a run that meets the
    limit must take that time and, with `upper_limits`, a run that misses it must not.
    """
    limits = model.network.speed_limits
    for train in (train for train in model.running if limits and train.focus):
        for direction, itinerary in enumerate(train.slot.itineraries):
            slowed: list[Option] = []
            for link in (link for link in train.template.links if link.direction == direction):
                leg = itinerary.legs[link.first_leg]
                enter, leave = train.events[link.enter], train.events[link.leave]
                longer: list[Option] = []
                for limit in limits:
                    if loss := limit.loss(leg.move, leg.min_run):
                        slow = [Gap(enter, leave, leg.min_run + loss)]
                        model.require(*_clear_of(limit, enter, leave), slow)
                        caught = [
                            Gap(enter, ZERO, 1 - limit.end),
                            Gap(ZERO, leave, limit.start + 1),
                        ]
                        longer.append([*caught, Gap(leave, enter, -leg.max_run - loss)])
                        slowed.append(caught)
                if longer and upper_limits:
                    model.require([Gap(leave, enter, -leg.max_run)], *longer)
            if slowed and upper_limits:
                usual = Gap(
                    train.arrival(direction), train.departure(direction), -itinerary.max_journey
                )
                model.require([usual], *slowed)
