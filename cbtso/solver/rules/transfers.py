"""The `transfer` rule, and the waits that the `transfer_wait` objective sums.

A connection is missed exactly when two successive onward trains straddle its range of waits. So the
model need not choose a connecting train, and a feeder that arrives before the first onward train or
after the last is exempt without a special case.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import pairwise, permutations
from math import lcm
from typing import NamedTuple

from cbtso.core.network import Line, Service, Transfer
from cbtso.core.streams import Stretch, directed_bands, unbroken_runs
from cbtso.solver.constraints import ZERO, Gap, Literal, Option, Time, at, between, negation
from cbtso.solver.model import TimetableModel
from cbtso.solver.rules.bands import outside
from cbtso.solver.rules.calls import Calls, Choice, by_run, event_at, unless_out_of_service
from cbtso.solver.slots import gap_limits
from cbtso.solver.streams import NEVER
from cbtso.solver.trains import Train


class _Call(NamedTuple):
    train: Train
    time: Time


def transfer(model: TimetableModel, *, measure_waits: bool) -> None:
    """State `transfer`, and record missed connections and, if asked, waits for the objective."""
    scale = lcm(*(each.weight.denominator for each in model.transfers))
    for each in model.transfers:
        serving = each.onward if each.serve == "arrivals" else each.feeder
        if not model.network.lines[serving.line].paired:
            _serve_by_single_trips(model, each, int(each.weight * scale) if measure_waits else 0)
            continue
        connections = _Connections(model, each)
        if not connections.decidable:
            continue
        for call in connections.served:
            if model.cycle_time is None or call.train.focus:
                connections.serve(call, int(each.weight * scale) if measure_waits else 0)


def _serve_by_single_trips(model: TimetableModel, transfer: Transfer, weight: int) -> None:
    """Give each call a train of a line with `ends: both`, while that line is running."""
    forward = transfer.serve == "arrivals"
    sides = [(transfer.feeder, transfer.at), (transfer.onward, transfer.onward_at)]
    served, (service, station) = sides if forward else sides[::-1]
    line = model.network.lines[service.line]
    events = partial(_events_at, line, service.direction, station, arriving=not forward)
    calls = Calls(model, line.id, events, running=True)
    bands = [each.band for each in directed_bands(line) if events(each.stretch)]
    runs = by_run(calls, unbroken_runs(bands))
    others = calls_of(model, service, station, arriving=not forward)
    extras = [call for each in others for call in each if call.train.slot.extra]
    least, most = transfer.min_wait, transfer.max_wait
    for train, time in (
        call for each in calls_of(model, *served, arriving=forward) for call in each
    ):
        first, last = (least, most) if forward else (-most, -least)
        earliest, latest = time.plus(first), time.plus(last)
        ways = list(calls.some(earliest, latest))
        ways += [(between(time, x.time, first, last), model.runs(x.train)) for x in extras]
        if not train.focus and any(x is True and model.settles(way) for way, x in ways):
            continue
        hours = (transfer.start or -NEVER, (transfer.end or NEVER) - 1)
        excuses = [negation(model.runs(train)), *outside(model, time, *hours)]
        if any(literal is True for literal in excuses):
            continue
        if not transfer.required:
            excuses.append(missed := model.literal())
            model.missed.append(missed)
        wait = model.time(least, most) if weight and train.focus else None
        for unless in unless_out_of_service(model, runs, earliest, latest):
            model.any_of(ways, [*excuses, *unless])
            if wait:
                pairs = [
                    ((time, x.time) if forward else (x.time, time), x.present)
                    for x in calls.within(earliest.low, latest.high)
                ]
                caught = [([Gap(a, b, least), Gap(b, a, 0, wait)], x) for (a, b), x in pairs]
                full: Choice = ([Gap(ZERO, wait, most)], True)
                model.any_of([*caught, *calls.unseen(earliest, latest), full], [*excuses, *unless])
        if wait:
            model.waits.append(weight * model.expression(wait))


def _events_at(
    line: Line, direction: int, station: str, stretch: Stretch, *, arriving: bool
) -> list[int]:
    """The events at which passengers can leave, or board, a trip over the stretch."""
    itinerary = line.itineraries[direction]
    return [
        event_at(stretch, position, arriving=arriving)
        for position in range(stretch.first + arriving, stretch.last + arriving)
        if stretch.direction == direction
        and itinerary.stations[position] == station
        and (itinerary.serves(position) or position in stretch[1:])
    ]


class _Connections:
    """The constraints of one transfer.

    Each `served` call needs a connection with one of the `serving` calls. Usually arrivals are
    served by departures; `serve: departures` swaps the two and reverses the direction of time.
    """

    def __init__(self, model: TimetableModel, transfer: Transfer) -> None:
        self.model = model
        self.transfer = transfer
        self.forward = transfer.serve == "arrivals"
        arrivals = calls_of(model, transfer.feeder, transfer.at, arriving=True)
        departures = calls_of(model, transfer.onward, transfer.onward_at, arriving=False)
        served, self.serving = (arrivals, departures) if self.forward else (departures, arrivals)
        self.served = [call for calls in served for call in calls]
        self.extras = [call for calls in self.serving for call in calls if call.train.slot.extra]
        self.serving = [[c for c in calls if not c.train.slot.extra] for calls in self.serving]
        self.pairs = [pair if self.forward else pair[::-1] for pair in self._successive()]
        # A line that calls twice might be served by a train that is left out.
        self.decidable = len(self.serving) < 2 or model.is_whole or model.moving != model.trains

    def serve(self, call: _Call, weight: int) -> None:
        """Give one call its connection. With a `weight`, also record its wait as a cost."""
        model, transfer = self.model, self.transfer
        pairs = [pair for pair in self.pairs if self._may_straddle(call, *pair)]
        if not any(each.train.focus for pair in pairs for each in (call, *pair)):
            return
        unless: list[Literal] = []
        if model.runs(call.train) is False:
            return
        if not transfer.required:
            if not model.moving:
                return
            unless.append(missed := model.literal())
            model.missed.append(missed)
        if not model.keep_their_places([each.train for pair in pairs for each in pair]):
            self._serve_despite_cancellations(call, pairs, unless)
            return
        self._bound_wait(call, pairs, at(transfer.max_wait), unless)
        if weight:
            longest = max(self._longest_gap(*pair) for pair in pairs) + transfer.min_wait
            limit = min(longest, transfer.max_wait) if transfer.required else longest
            wait = model.time(transfer.min_wait, limit)
            self._bound_wait(call, pairs, wait, [])
            model.waits.append(weight * model.expression(wait))

    def _serve_despite_cancellations(
        self, call: _Call, pairs: Sequence[tuple[_Call, _Call]], unless: list[Literal]
    ) -> None:
        """Choose a connecting train explicitly, since either of a pair might be cancelled."""
        model, longest = self.model, at(self.transfer.max_wait)
        chosen: list[Literal] = []
        for other in dict.fromkeys((*(each for pair in pairs for each in pair), *self.extras)):
            fits = [self._catches(call, other), self._within(call, other, longest)]
            if model.runs(other.train) is False or model.refutes(fits):
                continue
            if model.runs(other.train) is True and model.settles(fits):
                return
            chosen.append(literal := model.literal())
            model.cp.add_implication(literal, model.runs(other.train))
            model.require(fits, unless=[~literal])
        before_all, after_all = self._catches(call, pairs[0][0]), self._catches(call, pairs[-1][1])
        outside: list[Option] = [[after_all.opposite]]
        if not any(pair[1] == pairs[0][0] for pair in self.pairs):
            outside.append([before_all, self._within(call, pairs[0][0], longest).opposite])
        # The trains at the two ends mark the service's hours whether or not they run.
        own = [model.cancelled[call.train.slot]] if call.train.slot in model.cancelled else []
        outside += self._out_of_hours(call)
        model.require(*outside, unless=[*unless, *chosen, *own], even_if_cancelled=True)

    def _bound_wait(
        self, call: _Call, pairs: Sequence[tuple[_Call, _Call]], wait: Time, unless: list[Literal]
    ) -> None:
        """Of two successive trains, the first can be caught or the second comes within `wait`."""
        others = [
            [self._catches(call, other), self._within(call, other, wait)]
            for calls in (*(self.serving if len(self.serving) > 1 else ()), self.extras)
            for other in calls
        ]
        for first, second in pairs:
            self.model.require(
                [self._catches(call, first)],
                [self._within(call, second, wait)],
                *self._out_of_hours(call),
                *others,
                unless=unless,
            )

    def _catches(self, call: _Call, other: _Call) -> Gap:
        """The gap that leaves passengers enough time to change between the two calls."""
        earlier, later = (call, other) if self.forward else (other, call)
        return Gap(earlier.time, later.time, self.transfer.min_wait)

    def _within(self, call: _Call, other: _Call, wait: Time) -> Gap:
        """The gap that keeps the two calls at most `wait` apart."""
        earlier, later = (call, other) if self.forward else (other, call)
        return Gap(later.time, earlier.time, 0, wait)

    def _may_straddle(self, call: _Call, first: _Call, second: _Call) -> bool:
        least, time = self.transfer.min_wait, call.time
        if self.forward:
            return first.time.low < time.high + least and second.time.high > time.low + least - 1
        return first.time.high > time.low - least and second.time.low < time.high - least + 1

    def _out_of_hours(self, call: _Call) -> Iterator[Option]:
        """Yield the options that the call lies before or after the transfer's hours."""
        if self.model.cycle_time is None and self.transfer.start is not None:
            yield [Gap(call.time, ZERO, 1 - self.transfer.start)]
        if self.model.cycle_time is None and self.transfer.end is not None:
            yield [Gap(ZERO, call.time, self.transfer.end)]

    def _longest_gap(self, first: _Call, second: _Call) -> int:
        slot = first.train.slot
        margin = max(itinerary.max_journey for itinerary in slot.itineraries)
        return gap_limits(slot, second.train.slot, near=True)[1] + margin

    def _successive(self) -> Iterator[tuple[_Call, _Call]]:
        """Yield the pairs of successive serving calls that no break in service separates."""
        runs = [_unbroken(calls) for calls in self.serving]
        for run in (run for each in runs for run in each):
            yield from pairwise(run)
        if self.model.cycle_time is None:
            for earlier, later in permutations(runs, 2):
                yield from ((a[-1], b[0]) for a, b in zip(earlier, later, strict=True))


def _unbroken(calls: Sequence[_Call]) -> list[list[_Call]]:
    """Split the calls at each break in service and at each train that the model leaves out."""
    runs: list[list[_Call]] = []
    for call in calls:
        if runs and runs[-1][-1].train.slot.adjoins(call.train.slot):
            runs[-1].append(call)
        else:
            runs.append([call])
    return runs


def calls_of(
    model: TimetableModel, service: Service, station: str, *, arriving: bool
) -> list[list[_Call]]:
    """List a service's passenger calls at a station, in one list for each time its route passes."""
    line = model.network.lines[service.line]
    itinerary = line.itineraries[service.direction]
    trains = [t for t in model.by_line[service.line] if t.slot.band.empty != service.direction]
    trains += [train for train in model.workings(service.line) if train.slot.extra]
    events = [
        2 * position - arriving
        for position, each in enumerate(itinerary.stations)
        if each == station
        and itinerary.serves(position)
        and position != (0 if arriving else len(itinerary.legs))
    ]
    calls = [
        [_Call(t, t.events[t.template.trips[service.direction][0] + event]) for t in trains]
        for event in events
    ]
    if not line.paired:
        at_station = cache(partial(_events_at, line, service.direction, station, arriving=arriving))
        singles = [(t, t.slot.single.stream) for t in model.trains if t.slot.single]
        own = [(t, stream) for t, stream in singles if stream and stream.line.id == line.id]
        calls.append(
            [_Call(t, t.events[e]) for t, stream in own for e in at_station(stream.stretch)]
        )
    return calls
