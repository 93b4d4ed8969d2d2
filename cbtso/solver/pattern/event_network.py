"""A pattern as a periodic event-activity network, which annealing can search quickly.

The network only approximates the rules, so its answers must be checked by `periodic.settle`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations, takewhile
from math import ceil, floor
from statistics import fmean
from typing import NamedTuple

from cbtso.core.network import Span, Transfer
from cbtso.pesp.instance import Activity, Instance
from cbtso.solver.component import Component
from cbtso.solver.constraints import Literal, Option, Time
from cbtso.solver.model import TimetableModel
from cbtso.solver.objectives import shared_links
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.pattern.periodic import Departures, Rounds
from cbtso.solver.pattern.periods import ComponentPeriod
from cbtso.solver.rules import post, safety_statements
from cbtso.solver.rules.transfers import calls_of
from cbtso.solver.slots import Slot, Times
from cbtso.solver.trains import Freedom, Train

ANY_TIME = 10**5  # so wide that bounds settle no rule
SPEEDS = ("travel_time", "passenger_time")

_Arc = tuple[int, int, int, int]  # an activity without its weight


class _Cost(NamedTuple):
    weight: float
    shares: Mapping[_Arc, float]


class Activities:
    """A builder of the activities of a periodic event scheduling problem (PESP).

    Each line's trains are identical, so one round trip stands for them all. The events are a
    model's variables, and one more that stands for the clock.
    """

    def __init__(
        self, cycle_time: int, variables: int, offsets: Mapping[str, Sequence[int]]
    ) -> None:
        self.cycle_time = cycle_time
        self.clock = variables
        self.offsets = offsets  # by line: how long after its first each train of a cycle runs
        self._events = variables + 1
        self._limits: dict[_Arc, None] = {}
        self._costs: dict[str, list[_Cost]] = defaultdict(list)
        self._helpers: dict[object, Time] = {}

    def limit(self, earlier: Time, later: Time, least: int, most: int) -> None:
        """Require `later` to come `least` to `most` after `earlier`, modulo the cycle time."""
        if earlier.variable != later.variable and most - least < self.cycle_time - 1:
            self._limits[self._between(earlier, later, least, max(least, most))] = None

    def forbid(self, one: Time, other: Time, after: int, before: int) -> None:
        """Keep `other` − `one` out of the open range (`after`, `before`), for any two trains."""
        for shift in self._shifts(one, other):
            self.limit(one, other.plus(shift), before, after + self.cycle_time)

    def meet(self, call: Time, other: Time, least: int, most: int) -> None:
        """Require for each train of `call` a train of `other` from `least` to `most` later."""
        offsets = self._offsets(other)
        for own in self._offsets(call):
            for a, b in zip(offsets, (*offsets[1:], self.cycle_time), strict=True):
                if b - a > most - least + 1:
                    self.limit(call.plus(own), other, least - a, most - b + self.cycle_time)

    def charge(self, goal: str, earlier: Time, later: Time, least: int, weight: float) -> None:
        """Add a cost for each second above `least`, for every train of the line of `earlier`."""
        self._add(goal, weight, {self._free(earlier, later, least): len(self._offsets(earlier))})

    def charge_wait(
        self, goal: str, pair: tuple[Time, Time], least: int, weight: float, *, served: Time
    ) -> None:
        """Add a cost for each `served` train's wait above `least` for the other line's nearest.

        The waits for n evenly spaced trains, modulo the cycle time, sum to n times the shortest
        wait plus a constant. So no choice of train is needed.
        """
        earlier, later = pair
        serving = len(self._offsets(earlier)) * len(self._offsets(later))
        serving //= len(self._offsets(served))
        shares = {
            self._free(earlier, later.plus(shift), least): count / serving
            for shift, count in self._shifts(earlier, later).items()
        }
        self._add(goal, weight, shares)

    def charge_closeness(self, goal: str, one: Time, other: Time, gap: int, weight: float) -> None:
        """A cost for each second by which a train of `other` follows `one` by less than `gap`."""
        for shift, count in self._shifts(one, other).items():
            follower = other.plus(shift)
            key = (self._between(one, follower, 0, 0), gap)
            if key not in self._helpers:  # an event after the follower, and `gap` after the leader
                self._helpers[key] = Time(self._events, 0, 0, 0)
                self._events += 1
                self.limit(one, self._helpers[key], gap, self.cycle_time - 1)
            self._add(goal, weight, {self._between(follower, self._helpers[key], 0, gap): count})

    def instance(self, goals: Sequence[str]) -> Instance:
        """Return the PESP instance, with the goals weighted by rank, most important first."""
        weights: dict[_Arc, float] = dict.fromkeys(self._limits, 0.0)
        for key, weight in self._weighted(goals):
            weights[key] = weights.get(key, 0) + weight
        activities = [Activity(*key, round(weight)) for key, weight in weights.items()]
        return Instance(self.cycle_time, self._events, activities)

    def _weighted(self, goals: Sequence[str]) -> Iterator[tuple[_Arc, float]]:
        tuning = PARAMETERS.annealing
        ranked = [self._costs[goal] for goal in reversed(goals) if self._costs[goal]]
        for rank, costs in enumerate(ranked):
            scale = (
                tuning.unit_weight * tuning.rank_factor**rank / fmean(cost.weight for cost in costs)
            )
            for weight, shares in costs:
                yield from ((key, scale * weight * share) for key, share in shares.items())

    def _add(self, goal: str, weight: float, shares: Mapping[_Arc, float]) -> None:
        if weight and all(source != target for source, target, *_ in shares):
            self._costs[goal].append(_Cost(weight, shares))

    def _free(self, earlier: Time, later: Time, least: int) -> _Arc:
        return self._between(earlier, later, least, least + self.cycle_time - 1)

    def _between(self, earlier: Time, later: Time, least: int, most: int) -> _Arc:
        lower = (least + earlier.offset - later.offset) % self.cycle_time
        return earlier.variable, later.variable, lower, lower + most - least

    def _offsets(self, time: Time) -> Sequence[int]:
        return self.offsets[time.slot.line.id] if time.slot else (0,)

    def _shifts(self, one: Time, other: Time) -> Counter[int]:
        pairs = ((a, b) for a in self._offsets(one) for b in self._offsets(other))
        return Counter((b - a) % self.cycle_time for a, b in pairs)


class _Listener(TimetableModel):
    """A model that records each choice of order that the rules state, and posts nothing."""

    def __init__(self, component: Component, cycle_time: int) -> None:
        super().__init__(component, component.fine, cycle_time)
        self.choices: list[Sequence[Option]] = []

    def require(
        self, *options: Option, unless: Sequence[Literal] = (), even_if_cancelled: bool = False
    ) -> None:
        if len(options) == 2:
            self.choices.append(options)

    def choose(self, first: Option, second: Option, unless: Sequence[Literal] = ()) -> Literal:
        self.require(first, second, unless=unless)
        return True


class EventActivityNetwork:
    """One round trip for each line, which the line's other trains repeat at even intervals.

    If `tight`, trips take their minimum time, and a line has its fewest vehicles where `vehicles`
    outranks spacing and waits. That leaves two events a line, and no large weights that would drown
    the small ones.
    """

    def __init__(
        self,
        component: Component,
        period: ComponentPeriod,
        anchors: Departures | None = None,
        *,
        tight: bool,
    ) -> None:
        self.period, self.anchors, self.tight = period, anchors, tight
        self.objective = component.network.objective
        self.model = model = _Listener(component, period.cycle_time)
        self.offsets = {
            id: [floor(k * band.interval) for k in range(period.per_cycle(id))]
            for id, band in period.bands.items()
        }
        for id, band in period.bands.items():
            slot = Slot(component.network.lines[id], band, 0, 0, 0, ANY_TIME)
            quickest = component.fine.template(slot).least
            model.add_free(slot, Freedom((0, ANY_TIME), quickest, 2 * ANY_TIME, rigid=tight))
        self.activities = Activities(period.cycle_time, len(model.variables), self.offsets)
        self.clock = Time(self.activities.clock, 0, 0, 0)

    def instance(self) -> Instance:
        for train in self.model.trains:
            self._round_trip(train)
            self._on_the_clock(train)
        self._orders()
        self._spacing()
        for transfer in self.period.transfers:
            self._transfer(transfer)
        goals: list[str] = []
        for goal in self.objective:
            goals += ["missed", goal] if goal == "transfer_wait" else [goal]
        return self.activities.instance(goals)

    def rounds(self, times: Sequence[int]) -> Rounds:
        """The round trips that these times of the events stand for."""
        return {train.slot.line.id: list(self._rounds(train, times)) for train in self.model.trains}

    def _rounds(self, train: Train, times: Sequence[int]) -> Iterator[Times]:
        cycle_time, offsets = self.period.cycle_time, self.offsets[train.slot.line.id]
        phases = {
            event: times[time.variable] + time.offset - times[self.clock.variable]
            for event, time in train.events.items()
        }
        kept, before = {0: 0}, 0
        for event, least, most in train.template.steps:
            slack = (phases[event] - phases[before] - least) % cycle_time
            if least + slack > most:  # a broken activity goes to its nearer limit
                slack = most - least if least + slack - most < cycle_time - slack else 0
            kept[event], before = kept[before] + least + slack, event
        if self.anchors:
            earliest = self._first_departure(self.anchors, train)[0]
            starts = [earliest + (phases[0] - earliest) % cycle_time + each for each in offsets]
        else:
            starts = sorted((phases[0] + each) % cycle_time for each in offsets)
        unfolded = train.template.unfold(kept)
        return (tuple(start + time for time in unfolded) for start in starts)

    def _round_trip(self, train: Train) -> None:
        activities, template, line = self.activities, train.template, train.slot.line
        spare = self._spare(train)
        counted = line.origin == line.terminus and not (self.tight and self._fewest_vehicles)
        per_vehicle = counted / float(train.slot.band.interval)
        for before, (event, least, most) in zip(train.events, template.steps, strict=False):
            step = train.events[before], train.events[event]
            activities.limit(*step, least, min(most, least + spare))
            activities.charge("vehicles", *step, least, per_vehicle)
            if all(before != last for _, last in template.trips):
                activities.charge("travel_time", *step, least, float(line.weight))
                activities.charge("passenger_time", *step, least, template.aboard[before])
        for (first, last), journey in zip(template.trips, template.journeys, strict=True):
            least = template.least[last] - template.least[first]
            activities.limit(train.events[first], train.events[last], least, journey)
        activities.limit(train.start, train.end, template.least[-1], template.least[-1] + spare)
        depot = train.end, train.start
        activities.charge_wait("vehicles", depot, line.depot_turn, per_vehicle, served=train.end)

    @property
    def _fewest_vehicles(self) -> bool:
        return "vehicles" in takewhile({"vehicles", *SPEEDS}.__contains__, self.objective)

    def _spare(self, train: Train) -> int:
        """How much longer than its minimum the line's vehicles let a round trip be."""
        line, interval = train.slot.line, train.slot.band.interval
        shortest = train.template.least[-1] + line.depot_turn
        fewest = self.tight and self._fewest_vehicles
        vehicles = ceil(shortest / interval) if fewest else line.fleet
        if vehicles is None or line.origin != line.terminus:
            return ANY_TIME
        return max(0, floor(vehicles * interval) - shortest)

    def _on_the_clock(self, train: Train) -> None:
        if not self.anchors:
            return
        self.activities.limit(self.clock, train.start, *self._first_departure(self.anchors, train))
        for line, pin, time in self.period.pins:
            if line == train.slot.line.id:
                leaves = train.events[train.template.pinned_event(pin)]
                self.activities.meet(self.clock, leaves, time, time)

    def _first_departure(self, anchors: Departures, train: Train) -> Span:
        id = train.slot.line.id
        spans = [(a - k, b - k) for (a, b), k in zip(anchors[id], self.offsets[id], strict=True)]
        return max(low for low, _ in spans), min(high for _, high in spans)

    def _orders(self) -> None:
        """Each gap of one order holds, or the trains are as far apart as the other order needs."""
        model = self.model
        post(model, safety_statements())
        for choice in model.choices:
            for option, reverse in permutations(choice):
                # A time's lower bound is its place in the quickest round trip.
                lead = max(gap.least + gap.earlier.low - gap.later.low for gap in reverse)
                for earlier, later, least, _ in option:
                    self.activities.forbid(earlier, later, later.low - earlier.low - lead, least)

    def _spacing(self) -> None:
        if "spacing" not in self.objective:
            return
        for passages in shared_links(self.model):
            trains = sum(len(self.offsets[each.train.slot.line.id]) for each in passages)
            mean = self.period.cycle_time // trains
            for a, b in permutations(passages, 2):
                if a.train is not b.train:
                    self.activities.charge_closeness("spacing", a.enter, b.enter, mean, 1)

    def _transfer(self, transfer: Transfer) -> None:
        activities, least, most = self.activities, transfer.min_wait, transfer.max_wait
        arrivals = calls_of(self.model, transfer.feeder, transfer.at, arriving=True)
        departures = calls_of(self.model, transfer.onward, transfer.onward_at, arriving=False)
        if not (any(arrivals) and any(departures)):
            return
        feeder, onward = arrivals[0][0], departures[0][0]
        forward = transfer.serve == "arrivals"
        served, serving = (feeder, onward) if forward else (onward, feeder)
        pair, interval = (feeder.time, onward.time), serving.train.slot.band.interval
        weight = float(transfer.weight)
        activities.charge_wait("transfer_wait", pair, least, weight, served=served.time)
        if transfer.required:
            waits = (least, most) if forward else (-most, -least)
            activities.meet(served.time, serving.time, *waits)
        elif most - least + 1 < interval:
            # The time since the shortest wait and until the longest: an interval more if missed.
            each = 1 / float(interval)
            activities.charge_wait("missed", pair, least, each, served=served.time)
            activities.charge_wait("missed", pair[::-1], -most, each, served=served.time)
