"""The input of re-planning, and the bounds on its answer that need no solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

from cbtso.core import measures
from cbtso.core.network import Itinerary, Network
from cbtso.core.timetable import Timetable, Trip
from cbtso.solver.slots import Times

Schedule = dict[str, Times]
"""Each running trip's events, by its id: departures at even places, arrivals at odd ones."""


def events_of(trip: Trip) -> Times:
    """List a trip's departures and arrivals in the order in which they happen."""
    return tuple(time for a, b in pairwise(trip.calls) for time in (a.departure, b.arrival))


@dataclass(frozen=True)
class Disruption:
    """A planned day and the delays known at `now`. Events before `now` cannot change."""

    network: Network
    duties: Sequence[Sequence[Trip]]  # as planned; each vehicle keeps its own
    itineraries: Mapping[str, Itinerary]  # by trip
    now: int
    delays: Mapping[tuple[str, int], int]  # the least lateness, by trip and event

    @cached_property
    def planned(self) -> Schedule:
        return {trip.id: events_of(trip) for duty in self.duties for trip in duty}

    def steps(self, trip: Trip) -> list[int]:
        """The least time to each event from the one before: the turn, then runs and stops."""
        itinerary = self.itineraries[trip.id]
        steps = [self._turns.get(trip.id, 0)]
        for position, leg in enumerate(itinerary.legs):
            steps += [itinerary.stops[position - 1].min_dwell] if position else []
            steps.append(leg.min_run)
        return steps

    @cached_property
    def _turns(self) -> dict[str, int]:
        """The shortest turn before each trip but a vehicle's first."""
        return {
            goes.id: measures.turn_limits(self.network, came, goes).min_turn
            for duty in self.duties
            for came, goes in pairwise(duty)
        }

    def slowed_by(self, retimed: Timetable) -> "Disruption":
        """Lengthen the runs and stops to come, where a trip has slipped into a slower band."""
        itineraries = dict(self.itineraries)
        for trip, due in measures.itineraries(self.network, retimed):
            own = itineraries[trip.id]
            if not trip.runs or due.stations != own.stations:
                continue
            times = self.planned[trip.id]
            legs = (
                max(old, new, key=lambda leg: leg.min_run) if arrives >= self.now else old
                for old, new, arrives in zip(own.legs, due.legs, times[1::2], strict=True)
            )
            stops = (
                max(old, new, key=lambda stop: stop.min_dwell) if leaves >= self.now else old
                for old, new, leaves in zip(own.stops, due.stops, times[2::2], strict=True)
            )
            itineraries[trip.id] = replace(own, legs=tuple(legs), stops=tuple(stops))
        return replace(self, itineraries=itineraries)

    @cached_property
    def earliest(self) -> Schedule:
        """The times if each vehicle had the railway to itself."""
        earliest = {}
        for duty in self.duties:
            previous = None
            for trip in duty:
                times = []
                for event, step in enumerate(self.steps(trip)):
                    time = self.planned[trip.id][event] + self.delays.get((trip.id, event), 0)
                    previous = time if previous is None else max(time, previous + step)
                    times.append(previous)
                earliest[trip.id] = tuple(times)
        return earliest

    def total_delay(self, schedule: Schedule) -> int:
        """The lateness of every arrival, summed."""
        return sum(sum(schedule[id][1::2]) - sum(times[1::2]) for id, times in self.planned.items())

    def latest(self, total_delay: int) -> Schedule:
        """The latest time of each event in any schedule with at most this total delay.

        Time lost before an arrival is lost at each later arrival too, less the slack between them.
        """
        spare = total_delay - self.total_delay(self.earliest)
        latest = {}
        for trip in (trip for duty in self.duties for trip in duty):
            least, earliest = list(accumulate(self.steps(trip))), self.earliest[trip.id]
            times = []
            for event, time in enumerate(earliest):
                arrivals = range(event | 1, len(earliest), 2)
                slacks = accumulate(earliest[a] - time - least[a] + least[event] for a in arrivals)
                times.append(time + min((spare + s) // n for n, s in enumerate(slacks, 1)))
            latest[trip.id] = tuple(times)
        return latest
