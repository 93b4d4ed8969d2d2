"""Periodic activities between lines whose trains are alike, so that one stands for them all."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

from cbtso.pesp.instance import Activity, Instance
from cbtso.solver.constraints import Time
from cbtso.solver.parameters import PARAMETERS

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
