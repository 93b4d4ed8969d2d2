"""A frame: the model of the trips that leave in a few hours, among those that are placed already.

Each stream gets lists of slots, one list for each range of time in which its trips are alike. The
slots at a list's tail are optional, which is how the solver chooses the number of trips. A list
that runs on beyond the frame ends in a frontier, the time of the next trip.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cbtso.core.network import Span
from cbtso.solver.circulation import Circulation
from cbtso.solver.component import Component
from cbtso.solver.constraints import ZERO, Gap, Literal, at, negation
from cbtso.solver.day.exact import add_round_trips
from cbtso.solver.model import Frontier, TimetableModel
from cbtso.solver.parameters import Scope
from cbtso.solver.rolling.empties import EmptyTrips, Journey, Offer
from cbtso.solver.rolling.forecast import Expected, continuation, expected_of
from cbtso.solver.rolling.holds import holding_points
from cbtso.solver.rules.calls import event_at
from cbtso.solver.slots import Calm, Cancelled, Plan, Slot, Times, times_of
from cbtso.solver.streams import NEVER, Opening, StreamService
from cbtso.solver.trains import Freedom, Train, on_multiple


class Frame(NamedTuple):
    """The departures to decide: from `first` to just before `end`."""

    first: int
    end: int
    open_ended: bool = False  # the trips after it are not placed yet

    @property
    def is_ahead(self) -> bool:
        """Whether no trip after its start is placed."""
        return self.open_ended or self.end >= NEVER


@dataclass
class Draft:
    """A day in the making: the trips that are placed, and times to try for the others."""

    component: Component
    circulations: Sequence[Circulation]
    fixed: Plan = field(default_factory=dict)
    tentative: Plan = field(default_factory=dict)
    old: Plan = field(default_factory=dict)  # an earlier timetable to start from
    keep: bool = False  # and to stay close to

    def reopened(self, frame: Frame) -> "Draft":
        """The draft with the trips that leave in the frame no longer fixed."""
        end = NEVER if frame.open_ended else frame.end
        free = {slot: x for slot, x in self.fixed.items() if frame.first <= x[0] < end}
        fixed = {slot: entry for slot, entry in self.fixed.items() if slot not in free}
        return replace(self, fixed=fixed, tentative=self.tentative | free)

    def forecast(self, *, open_ended: bool) -> dict[StreamService, list[Expected]]:
        """The passenger trips that are still to be placed."""
        fixed, tentative, old = map(expected_of, (self.fixed, self.tentative, self.old))
        found = {}
        for service in self.component.services:
            trips = found[service] = list(tentative[service.stream])
            if open_ended:
                known = [each.departure for each in (*fixed[service.stream][-1:], *trips[-1:])]
                trips += continuation(service, max(known, default=-NEVER), old[service.stream])
        return found


class Delay(NamedTuple):
    """A frontier, where the forecast has it, and the optional trips that would push it later."""

    frontier: Frontier
    due: int
    interval: int
    optional: list[Train]


class FrameModel(TimetableModel):
    """The slots of one frame, with the fixed trains near them. No rule is stated yet."""

    def __init__(self, draft: Draft, frame: Frame, scope: Scope) -> None:
        component = draft.component
        unfolded = scope.unfolded or (component.weighs_loads and not frame.open_ended)
        super().__init__(component, component.fine if unfolded else component.coarse)
        self.draft, self.frame, self.scope = draft, frame, scope
        self.circulations = draft.circulations
        self.old = {slot: entry for slot, entry in draft.old.items() if draft.keep}
        self.hint: Plan = {}
        self.likely: set[Slot] = set()  # the optional slots that the forecast counts on
        self.waiting: list[int] = []  # the CP-SAT index of each passenger trip's lost time
        self.delays: list[Delay] = []
        self.calms = [
            calm
            for calm in component.calms
            if scope.repeats and frame.first <= calm.first and calm.last < frame.end
        ]
        self._holds_of: dict[object, Collection[int]] = {}
        self._numbers = iter(range(max(frame.first, -NEVER), 2 * NEVER))
        self.expected = draft.forecast(open_ended=frame.is_ahead)
        self._fixed, self._old = expected_of(draft.fixed), expected_of(draft.old)
        for service in component.services:
            self._offer_stream(service)
        waiting = [slot for slot in component.all_slots if slot not in draft.fixed]
        add_round_trips(self, [x for x in waiting if self._is_due(x)], periodic=scope.repeats)
        self.hint |= {
            x: entry for x, entry in (draft.old | draft.tentative).items() if not x.single
        }
        for circulation in self.circulations:
            self._offer_empties(circulation, waiting)
        self._add_fixed_trains()

    @property
    def is_refuted(self) -> bool:
        return bool(self.clashes)

    def _is_due(self, slot: Slot) -> bool:
        return self.draft.tentative.get(slot, (slot.nominal,))[0] < self.frame.end

    def _add_fixed_trains(self) -> None:
        """Add the placed trips that a free one can meet. The others count only as numbers."""
        component = self.component
        margin = component.reach // 4 + max((x.max_wait for x in component.transfers), default=0)
        first = min((train.start.low for train in self.moving), default=0) - margin
        last = max((train.end.high for train in self.moving), default=0) + margin
        for slot, entry in self.draft.fixed.items():
            if slot.single and (entry[-1] < first or entry[0] > last):
                self.outside[slot] = entry
            else:
                self.add_fixed(slot, entry)
                self.trains[-1].misfit = self.trains[-1].template.misfit(times_of(entry))

    def _offer_stream(self, service: StreamService) -> None:
        before = [
            x.departure for x in self._fixed[service.stream] if x.departure < self.frame.first
        ]
        previous = (before[-1], before[-1]) if before else (-NEVER, -NEVER)
        for opening, calm in self._lists(service):
            if self.frame.open_ended and opening.first >= self.frame.end:
                self.later.append(Frontier(opening.type, at(opening.first)))
                return
            trips = [
                x for x in self.expected[service] if opening.first <= x.departure <= opening.last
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
            certain = [x.start.low for x in trains if self.planned(x) is True]
            highs = [train.start.high for train in trains]
            previous = max([previous[0], *certain]), max([previous[1], *highs])

    def _lists(self, service: StreamService) -> Iterator[tuple[Opening, Calm | None]]:
        """Cut the stream's openings to the frame, and at the edges of each calm that repeats."""
        last = NEVER if self.frame.open_ended else self.frame.end - 1
        for opening in service.openings:
            rest = opening._replace(
                first=max(opening.first, self.frame.first), last=min(opening.last, last)
            )
            for calm in self.calms:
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
            slot = opening.type.slot(next(self._numbers), (low, high))
            train = self.add_free(
                slot, Freedom((low, high), may_cancel=True, holds=self._holds(slot))
            )
            if rank >= least:
                earlier, planned = planned, self.literal()
                self.cp.add_implication(planned, earlier)
                self.make_optional(train, planned)
            if opening.at != service.stretch.first:
                lead = service.lead(opening.at, opening.type.itinerary)
                counted = train.events[event_at(service.stretch, opening.at)]
                self.any_of(
                    [([Gap(counted, ZERO, -opening.last - lead)], True)], [negation(planned)]
                )
            self._suggest(train, guess, expected.entry if expected else None, likely=bool(expected))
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
            self.later.append(Frontier(opening.type, at(self.frame.end)))
            return
        due = trips[min(len(inside), len(trains))].departure
        drift = round(self.scope.drift * interval)
        earliest = max(min(due, self.frame.end) - drift, opening.first)
        frontier = Frontier(opening.type, self.time(earliest, min(due + drift, opening.last)))
        for train in trains[max(0, len(inside) - 1) :]:
            gap = service.shortest_gap(train.start.low, train.start.high)
            after = [Gap(train.start, frontier.time, gap)]
            self.any_of([(after, True)], [negation(self.planned(train))])
        self.later.append(frontier)
        self.delays.append(Delay(frontier, due, interval, trains[len(inside) :]))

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
        trains, reach = list(originals), self.component.reach
        for shift in range(cycle, opening.last - opening.first + 1, cycle):
            for original in originals:
                departs = original.start.low + shift, original.start.high + shift
                if departs[0] <= opening.last:
                    at_edge = not opening.first + reach < departs[0] < opening.last - reach - cycle
                    slot = opening.type.slot(next(self._numbers), departs)
                    train = self._copy(original, slot, shift, focus=at_edge)
                    in_time = self.holds(Gap(train.start, ZERO, -opening.last))
                    self.make_optional(train, self.both(self.planned(original), in_time))
                    if self.hint[original.slot][0] + shift <= opening.last:
                        self.likely |= {slot} if original.slot in self.likely else set()
                    trains.append(train)
        return trains

    def _holds(self, slot: Slot) -> Collection[int] | None:
        """The events at which a narrow scope lets the trip lose time."""
        if not self.scope.few_holds or self.component.works:
            return None
        if slot.single not in self._holds_of:
            self._holds_of[slot.single] = holding_points(self.component, slot, self.contraction)
        return self._holds_of[slot.single]

    def _copy(self, original: Train, slot: Slot, later: int, *, focus: bool) -> Train:
        train = self.add_repeat(original, slot, later, focus=focus)
        if not focus:
            self.moving.append(train)
        return train

    def _suggest(
        self, train: Train, departure: int, entry: Times | Cancelled | None, *, likely: bool
    ) -> None:
        least = train.template.least
        if entry is None or len(times_of(entry)) != len(least):
            departure = min(max(departure, train.start.low), train.start.high)
            entry = tuple(departure + time for time in least)
        self.hint[train.slot] = entry if likely else Cancelled(times_of(entry))
        if likely:
            self.likely.add(train.slot)

    def _stay_near_old(self, train: Train, service: StreamService, guess: int) -> None:
        old = self._old[service.stream] if self.draft.keep else []
        position = bisect_left(old, guess, key=lambda each: each.departure)
        nearby = old[max(0, position - 1) : position + 1]
        nearest = min(nearby, key=lambda each: abs(each.departure - guess), default=None)
        if (
            nearest
            and nearest.entry
            and 2 * abs(nearest.departure - guess) <= service.interval(guess)
        ):
            self.old[train.slot] = nearest.entry

    def _offer_empties(self, circulation: Circulation, waiting: Sequence[Slot]) -> None:
        frame, scope = self.frame, self.scope
        known = [x for x in self._known_empties() if circulation.includes(x.type)]
        journeys = [x for x in self._journeys(waiting) if x.line.id in circulation.ids]
        if scope.paced:
            circulation, known = circulation.paced, []
        planner = EmptyTrips(circulation, [*journeys, *(x.journey for x in known)], frame.first)
        offers = [*known, *planner.offers, *planner.spares()]
        if scope.all_empties:
            since = frame.first - self.component.reach // 2
            limited = circulation.fleet is not None
            offers = [
                x
                for x in offers
                if x.entry
                or (
                    x.type.itinerary.stations[0] in circulation.depots
                    and x.type.itinerary.stations[-1] in circulation.depots
                )
            ]
            offers += planner.for_every_trip(since, frame.end, at_depots=limited)
        elif self._vehicles_come_first():
            offers += planner.early_ferries(frame.first, frame.end)
        if not self.later and circulation.balanced:
            offers += planner.last_ferries(frame.end)
        queues = defaultdict(list)
        for offer in sorted(offers, key=lambda offer: offer.departure):
            if offer.cause < frame.end or not self.later:
                queues[offer.type].append(offer)
        for queue in queues.values():
            self._queue_of_empties(queue)

    def _vehicles_come_first(self) -> bool:
        ranks = [*self.network.objective, "travel_time"]
        return "vehicles" in ranks[: ranks.index("travel_time")]

    def _known_empties(self) -> Iterator[Offer]:
        """The empty trips of the frame before, and then those of the old timetable."""
        tentative = expected_of(self.draft.tentative)[None]
        since = max((x[0] + 1 for x in self.draft.tentative.values()), default=self.frame.first)
        old = [each for each in self._old[None] if each.departure >= since]
        for each in tentative + (old if self.frame.is_ahead else []):
            interval = min(band.interval for band in each.type.line.bands)
            cause = min(each.departure, self.frame.end - 1 if each in tentative else NEVER)
            yield Offer(each.type, each.departure, round(interval), cause, entry=each.entry)

    def _journeys(self, waiting: Sequence[Slot]) -> Iterator[Journey]:
        """Every journey of the day but the empty ones that are not fixed."""
        for slot, entry in self.draft.fixed.items():
            if not isinstance(entry, Cancelled):
                interval = (
                    0 if slot.single and not slot.single.stream else round(slot.band.interval)
                )
                yield Journey(
                    slot.line, slot.origin, slot.terminus, entry[0], entry[-1], interval, True
                )
        for slot in waiting:
            times = self.hint.get(slot, (slot.nominal, slot.nominal + slot.line.min_round_trip))
            interval = round(slot.band.interval)
            yield Journey(
                slot.line, slot.origin, slot.terminus, times[0], times[-1], interval, False
            )
        for service, trips in self.expected.items():
            for each in (each for each in trips if not isinstance(each.entry, Cancelled)):
                stations, interval = each.type.itinerary.stations, service.interval(each.departure)
                times = each.departure, each.arrival
                yield Journey(
                    service.line, stations[0], stations[-1], *times, interval, bool(each.entry)
                )

    def _queue_of_empties(self, offers: Sequence[Offer]) -> None:
        """Add optional empty trips of one type, which keep their order."""
        queue, previous = object(), None
        by_time: dict[int, Train] = {}
        for offer in offers:
            departs, ends_by = self._range_of(offer)
            slot = offer.type.slot(next(self._numbers), departs, queue)
            cycle = self._cycle_at(offer.departure)
            if cycle and (original := by_time.get(offer.departure - cycle)):
                train = self._copy(original, slot, cycle, focus=True)
            else:
                freedom = Freedom(departs, holds=self._holds(slot), ends_by=ends_by)
                train = self.add_free(slot, freedom)
            if cycle:
                by_time.setdefault(offer.departure, train)
            if self.scope.few_holds and slot.line.resolution <= 60 and not self.draft.keep:
                on_multiple(self, train.start, slot.line.resolution)
            self.make_optional(train, self.literal())
            self._suggest(train, offer.departure, offer.entry, likely=offer.likely)
            if self.draft.keep and offer.entry:
                self.old[train.slot] = offer.entry
            if previous:
                self.any_of([([Gap(previous.start, train.start, 0)], True)], [])
            previous = train

    def _range_of(self, offer: Offer) -> tuple[Span, int]:
        """When the empty trip may leave, and by when it must arrive."""
        kind, guess = offer.type, max(0, offer.departure)
        width = round(min(self.scope.drift * 0.6, 2) * offer.interval)
        # Between trains that stop, it can gain on them only by a part of the gap.
        passed = set(kind.itinerary.stations[1:-1])
        stops = kind.line.itineraries[kind.direction].stops
        gain = sum(x.min_dwell for x in stops if x.station in passed)
        slow = max(0, gain - sum(x.min_dwell for x in kind.itinerary.stops) - offer.interval // 2)
        arrival = max(guess + kind.itinerary.min_journey, offer.journey.arrival)
        if offer.entry or not self.network.stations[kind.itinerary.stations[0]].depot:
            return (max(0, guess - width), guess + width), arrival + width + slow * (
                not offer.entry
            )
        return (max(0, guess - width - slow), guess + width), arrival + width

    def _cycle_at(self, departure: int) -> int | None:
        """The cycle time, if an empty trip that leaves then is part of a repeating service."""
        reach = self.component.reach
        hours = [line.hours for line in self.component.lines]
        if not min(hours)[0] + reach < departure < max(end for _, end in hours) - reach:
            return None
        return next((x.cycle_time for x in self.calms if x.first <= departure <= x.last), None)
