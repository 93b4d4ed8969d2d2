"""The input of re-planning, and the bounds on its answer that need no solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from cbtso.core.network import BACK, Itinerary, Network
from cbtso.core.timetable import Trip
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
        line, itinerary = self.network.lines[trip.line], self.itineraries[trip.id]
        steps = [line.min_turn if line.direction(trip.direction) == BACK else line.depot_turn]
        for position, leg in enumerate(itinerary.legs):
            steps += [itinerary.stops[position - 1].min_dwell] if position else []
            steps.append(leg.min_run)
        return steps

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
