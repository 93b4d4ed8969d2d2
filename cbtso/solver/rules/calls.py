"""The calls of single trips at one place, for rules of the form "some train comes in time".

A model may hold only part of the day. Trips that are placed already count as constants, and a trip
beyond one of the model's frontiers could come at any time on its side.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from cbtso.core.streams import Stretch
from cbtso.solver.constraints import Gap, Literal, Option, Time, at, negation
from cbtso.solver.model import Frontier, TimetableModel
from cbtso.solver.slots import Cancelled, Slot, TripType

Choice = tuple[Option, Literal]
"""Gaps, and a literal that must be true with them."""


class TripCall(NamedTuple):
    time: Time
    slot: Slot
    present: Literal
    focus: bool


def event_at(stretch: Stretch, position: int, *, arriving: bool = False) -> int:
    """The number of a trip's departure from a position of the route, or of its arrival there."""
    return 2 * (position - stretch.first) - (arriving or position == stretch.last)


class Calls:
    """One line's passenger calls. `events` picks them from a stretch's events, if it has any.

    With `running`, cancelled trips are absent. Otherwise they count as if they ran.
    """

    def __init__(
        self,
        model: TimetableModel,
        line: str,
        events: Callable[[Stretch], Sequence[int]],
        *,
        running: bool = False,
    ) -> None:
        self.model = model
        self._pick, self._line = events, line
        self._events: dict[TripType | None, Sequence[int]] = {}
        present = model.runs if running else model.planned
        calls = [
            TripCall(train.events[event], train.slot, present(train), train.focus)
            for train in model.trains
            for event in self._of(train.slot.single)
        ]
        calls += [
            TripCall(at(times[event]), slot, True, focus=False)
            for slot, times in model.outside.items()
            if not (running and isinstance(times, Cancelled))
            for event in self._of(slot.single)
        ]
        self.all = sorted((x for x in calls if x.present is not False), key=lambda x: x.time.low)
        self._lows = [call.time.low for call in self.all]
        self._widest = max((call.time.high - call.time.low for call in self.all), default=0)
        self.earlier = list(self._beyond(model.earlier, latest=True))
        self.later = list(self._beyond(model.later, latest=False))

    def within(self, first: int, last: int) -> list[TripCall]:
        """The calls that can lie in this range."""
        start, end = bisect_left(self._lows, first - self._widest), bisect_right(self._lows, last)
        return [call for call in self.all[start:end] if call.time.high >= first]

    def some(self, earliest: Time, latest: Time) -> Iterator[Choice]:
        """Yield the ways for a call to lie from `earliest` to `latest`."""
        for call in self.within(earliest.low, latest.high):
            yield [Gap(earliest, call.time, 0), Gap(call.time, latest, 0)], call.present
        yield from self.unseen(earliest, latest)

    def unseen(self, earliest: Time, latest: Time) -> Iterator[Choice]:
        """Yield the ways for a trip that the model leaves out to call in this range."""
        yield from (([Gap(earliest, each.time, 0)], True) for each in self.earlier)
        yield from (([Gap(each.time, latest, 0)], True) for each in self.later)

    def successors(self) -> Iterator[tuple[TripCall, list[TripCall]]]:
        """Yield each call with those of its queue that can come next."""
        queues = defaultdict(list)
        for call in sorted(self.all, key=lambda call: call.slot.number):
            queues[call.slot.queue].append(call)
        for queue in queues.values():
            following: list[TripCall] = []
            for call in reversed(queue):
                yield call, following
                following = [call] if call.present is True else [call, *following]

    def _of(self, kind: TripType | None) -> Sequence[int]:
        if kind not in self._events:
            stream = kind.stream if kind and kind.line.id == self._line else None
            self._events[kind] = self._pick(stream.stretch) if stream else ()
        return self._events[kind]

    def _beyond(self, frontiers: Sequence[Frontier], *, latest: bool) -> Iterator[Frontier]:
        for kind, time in frontiers:
            for event in self._of(kind):
                template = self.model.contraction.template(kind.slot(0, (0, 0)))
                yield Frontier(
                    kind, time.plus((template.most if latest else template.least)[event])
                )


def all_beyond(
    model: TimetableModel, calls: Iterable[TripCall], gap: Callable[[Time], Gap]
) -> Literal:
    """A literal that can be true only if the gap holds for each of the calls that is present."""
    open_calls = []
    for call in calls:
        if call.present is True and model.refutes([gap(call.time)]):
            return False
        if not model.settles([gap(call.time)]):
            open_calls.append(call)
    if not open_calls:
        return True
    literal = model.literal()
    for call in open_calls:
        model.any_of([([gap(call.time)], True)], [~literal, negation(call.present)])
    return literal


def unless_out_of_service(
    model: TimetableModel, runs: Sequence[Sequence[TripCall]], earliest: Time, latest: Time
) -> Iterator[list[Literal]]:
    """For each unbroken run of calls, yield the literals that put the range outside its hours."""
    for run in runs:
        before = all_beyond(model, run, lambda time: Gap(latest, time, 1))
        if before is not True:
            yield [before, all_beyond(model, reversed(run), lambda time: Gap(time, earliest, 1))]


def by_run(calls: Calls, hours: Sequence[Sequence[object]]) -> list[list[TripCall]]:
    """Sort the calls into the unbroken runs of bands that they belong to."""
    number = {id(band): n for n, bands in enumerate(hours) for band in bands}
    runs: list[list[TripCall]] = [[] for _ in hours]
    for call in calls.all:
        runs[number[id(call.slot.band)]].append(call)
    return runs
