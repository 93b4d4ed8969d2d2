"""The slots that a frame offers for passenger trips.

Each stream gets lists of slots, one list for each range of time in which its trips are alike. The
slots at a list's tail are optional, which is how the solver chooses the number of trips. A list
that runs on beyond the frame ends in a frontier, the time of the next trip.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from cbtso.core.network import Span
from cbtso.solver.constraints import ZERO, Gap, Literal, at, negation
from cbtso.solver.model import Frontier
from cbtso.solver.rolling.forecast import Expected
from cbtso.solver.rolling.frames import Delay, FrameModel
from cbtso.solver.rules.calls import event_at
from cbtso.solver.slots import Calm
from cbtso.solver.streams import NEVER, Opening, StreamService
from cbtso.solver.trains import Freedom, Train


class PassengerSlots:
    def __init__(self, model: FrameModel) -> None:
        self.model, self.frame, self.scope = model, model.frame, model.scope

    def offer(self, service: StreamService) -> None:
        before = [
            x.departure for x in self.model.placed[service.stream] if x.departure < self.frame.first
        ]
        previous = (before[-1], before[-1]) if before else (-NEVER, -NEVER)
        for opening, calm in self._lists(service):
            if self.frame.open_ended and opening.first >= self.frame.end:
                self.model.later.append(Frontier(opening.type, at(opening.first)))
                return
            trips = [
                x
                for x in self.model.expected[service]
                if opening.first <= x.departure <= opening.last
            ]
            interval = service.interval(min(self.frame.end, opening.last))
            if calm:
                trains = self._repeating(service, opening, calm, trips, previous)
            elif self.frame.open_ended and opening.last > self.frame.end + 2 * interval:
                self._open_list(service, opening, trips, previous)
                return
            else:
                least = len(trips) - self.scope.fewer
                trains = self._list(service, opening, trips, previous, least, self.scope.spare)
            certain = [x.start.low for x in trains if self.model.planned(x) is True]
            highs = [train.start.high for train in trains]
            previous = max([previous[0], *certain]), max([previous[1], *highs])

    def _lists(self, service: StreamService) -> Iterator[tuple[Opening, Calm | None]]:
        """Cut the stream's openings to the frame, and at the edges of each calm that repeats."""
        last = NEVER if self.frame.open_ended else self.frame.end - 1
        for opening in service.openings:
            rest = opening._replace(
                first=max(opening.first, self.frame.first), last=min(opening.last, last)
            )
            for calm in self.model.calms:
                # A trip may leave at the very end of its band, but no repeat must put one there.
                until = min(rest.last, calm.last, opening.last - 1)
                inside = rest._replace(first=max(rest.first, calm.first), last=until)
                if inside.last - inside.first >= calm.cycle_time:
                    if rest.first < inside.first:
                        yield rest._replace(last=inside.first - 1), None
                    yield inside, calm
                    rest = rest._replace(first=inside.last + 1)
            if rest.first <= rest.last:
                yield rest, None

    def _list(
        self,
        service: StreamService,
        opening: Opening,
        trips: Sequence[Expected],
        previous: Span,
        least: int,
        spare: int,
    ) -> list[Train]:
        """Add slots for these trips and `spare` more. All after the first `least` are optional."""
        step = service.line.resolution
        trains: list[Train] = []
        planned: Literal = True
        guess, (low, high) = opening.first - service.interval(opening.first), previous
        for rank in range(len(trips) + spare):
            expected = trips[rank] if rank < len(trips) else None
            guess = expected.departure if expected else guess + service.interval(guess)
            drift = round(self.scope.drift * service.interval(guess))
            low = max(low + service.shortest_gap(low, max(low, high)), opening.first)
            low = -(-max(low, min(guess, opening.last) - drift) // step) * step
            high = service.latest_after(high if trains else max(high, opening.first - 1))
            high = min(high, guess + drift, opening.last) // step * step
            if low > high:
                break
            slot = opening.type.slot(next(self.model.numbers), (low, high))
            train = self.model.add_free(
                slot, Freedom((low, high), may_cancel=True, holds=self.model.holds_of(slot))
            )
            if rank >= least:
                earlier, planned = planned, self.model.literal()
                self.model.cp.add_implication(planned, earlier)
                self.model.make_optional(train, planned)
            if opening.at != service.stretch.first:
                lead = service.lead(opening.at, opening.type.itinerary)
                counted = train.events[event_at(service.stretch, opening.at)]
                self.model.any_of(
                    [([Gap(counted, ZERO, -opening.last - lead)], True)], [negation(planned)]
                )
            self.model.suggest(
                train, guess, expected.entry if expected else None, likely=bool(expected)
            )
            self._stay_near_old(train, service, guess)
            trains.append(train)
        return trains

    def _open_list(
        self, service: StreamService, opening: Opening, trips: Sequence[Expected], previous: Span
    ) -> None:
        inside = [each for each in trips if each.departure < self.frame.end]
        interval = service.interval(self.frame.end)
        spare = self.scope.spare if self.scope.fewer > 1 or not inside else 0
        trains = self._list(service, opening, inside, previous, len(inside), spare)
        if len(inside) == len(trips):  # other streams are expected to do the work
            self.model.later.append(Frontier(opening.type, at(self.frame.end)))
            return
        due = trips[min(len(inside), len(trains))].departure
        drift = round(self.scope.drift * interval)
        earliest = max(min(due, self.frame.end) - drift, opening.first)
        frontier = Frontier(opening.type, self.model.time(earliest, min(due + drift, opening.last)))
        for train in trains[max(0, len(inside) - 1) :]:
            headway = self.model.network.section(opening.type.itinerary.legs[0].move).headway
            gap = max(headway, service.shortest_gap(train.start.low, train.start.high))
            after = [Gap(train.start, frontier.time, gap)]
            self.model.any_of([(after, True)], [negation(self.model.planned(train))])
        self.model.later.append(frontier)
        self.model.delays.append(Delay(frontier, due, interval, trains[len(inside) :]))

    def _repeating(
        self,
        service: StreamService,
        opening: Opening,
        calm: Calm,
        trips: Sequence[Expected],
        previous: Span,
    ) -> list[Train]:
        """Add the slots of one cycle, and their copies until the calm ends."""
        cycle, middle = calm.cycle_time, (opening.first + opening.last) // 2
        count = sum(round(cycle / x.interval) for x in service.rates if x.start <= middle < x.end)
        once = opening._replace(last=opening.first + cycle - 1)
        inside = [each for each in trips if each.departure <= once.last][:count]
        spare = count - len(inside) + (self.scope.spare * count if self.scope.fewer > 1 else 0)
        originals = self._list(service, once, inside, previous, count, min(spare, 3 * count + 2))
        trains, reach = list(originals), self.model.component.round_trip
        for shift in range(cycle, opening.last - opening.first + 1, cycle):
            for original in originals:
                departs = original.start.low + shift, original.start.high + shift
                if departs[0] <= opening.last:
                    at_edge = not opening.first + reach < departs[0] < opening.last - reach - cycle
                    slot = opening.type.slot(next(self.model.numbers), departs)
                    train = self.model.add_copy(original, slot, shift, focus=at_edge)
                    in_time = self.model.holds(Gap(train.start, ZERO, -opening.last))
                    self.model.make_optional(
                        train, self.model.both(self.model.planned(original), in_time)
                    )
                    if self.model.hint[original.slot][0] + shift <= opening.last:
                        self.model.likely |= {slot} if original.slot in self.model.likely else set()
                    trains.append(train)
        return trains

    def _stay_near_old(self, train: Train, service: StreamService, guess: int) -> None:
        old = self.model.before[service.stream] if self.model.draft.keep else []
        position = bisect_left(old, guess, key=lambda each: each.departure)
        nearby = old[max(0, position - 1) : position + 1]
        nearest = min(nearby, key=lambda each: abs(each.departure - guess), default=None)
        if (
            nearest
            and nearest.entry
            and 2 * abs(nearest.departure - guess) <= service.interval(guess)
        ):
            self.model.old[train.slot] = nearest.entry
