"""A line's shortest and longest runs and stops, in each direction and band."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import ceil

from cbtso.core.clock import HOUR
from cbtso.core.equipment import Flow
from cbtso.core.network import BACK, OUT, Itinerary, Leg, Move, ServiceBand, Stop
from cbtso.engineering.lines import Sections, halts, leg_speed
from cbtso.engineering.passengers import door_flow_dwell, loads, regression_dwell, rounded_up
from cbtso.engineering.running import Profile, profiles
from cbtso.instance import schema
from cbtso.instance.physical import vehicle_of
from cbtso.instance.settings import Setting, derives, own, path_of, setting, traced


class ItineraryBuilder:
    def __init__(self, instance: schema.InstanceKeys, track: Sections) -> None:
        self.instance, self.track = instance, track
        self.defaults = instance.defaults
        self.stations = {station.id: station for station in instance.stations}
        self.sections = {frozenset((each.from_, each.to)): each for each in instance.sections}
        self.counts = {
            (row.line, row.direction, row.station): Flow(float(row.boarding), float(row.alighting))
            for row in instance.demand
        }

    def of(
        self, line: schema.LineKeys, bands: Sequence[ServiceBand]
    ) -> tuple[tuple[Itinerary, ...], tuple[ServiceBand, ...]]:
        """Return the line's itineraries with their shortest times, and its service bands.

        If the line has passenger counts, each band gets itineraries of its own.
        """
        ways = (OUT,) if line.one_way else (OUT, BACK)
        legs = [tuple(self._legs(line, way)) for way in ways]

        def carrying(gathered: Fraction) -> tuple[Itinerary, ...]:
            return tuple(self._itinerary(line, way, legs[way], gathered) for way in ways)

        if not any(id == line.id for id, _, _ in self.counts):
            return carrying(Fraction(0)), tuple(bands)
        # Bands of one interval share a pattern, so they take the times of the busiest of them.
        gathered = {
            band.interval: band.interval * band.demand
            for band in sorted(bands, key=lambda band: band.demand)
        }
        itineraries = {interval: carrying(seconds) for interval, seconds in gathered.items()}
        least = itineraries[min(gathered, key=gathered.__getitem__)]
        return least, tuple(replace(band, itineraries=itineraries[band.interval]) for band in bands)

    def _itinerary(
        self, line: schema.LineKeys, direction: int, legs: tuple[Leg, ...], gathered: Fraction
    ) -> Itinerary:
        """Build one direction for a train that takes the passengers of `gathered` seconds."""
        route, name = _route(line, direction), line.directions[direction]
        demand = self._demand(line, name, route)
        stops = tuple(
            self._stop(line, self.stations[id], demand[n] if demand else None, gathered)
            for n, id in enumerate(route[1:-1], 1)
        )
        if demand:
            hourly, hours = loads(demand), float(gathered / HOUR)
            legs = tuple(
                replace(leg, passengers=round(load * hours))
                for leg, load in zip(legs, hourly, strict=True)
            )
            stops = tuple(
                replace(stop, passengers=round(max(load - flow.alighting, 0) * hours))
                for stop, load, flow in zip(stops, hourly, demand[1:], strict=False)
            )
        shortest = sum(leg.min_run for leg in legs) + sum(stop.min_dwell for stop in stops)
        margin = setting("journey_margin", line, self.defaults)
        journey = traced(max_journey=_stretched(shortest, margin))
        return Itinerary(
            name=name, legs=legs, stops=stops, demand=demand, journey_margin=margin.value, **journey
        )

    def _demand(self, line: schema.LineKeys, direction: str, route: list[str]) -> tuple[Flow, ...]:
        """At a station called at twice, people board at the first call and alight at the last."""
        counts = [self.counts.get((line.id, direction, id)) for id in route]
        if not any(counts):
            return ()
        return tuple(
            Flow(
                flow.boarding if flow and id not in route[:n] else 0,
                flow.alighting if flow and id not in route[n + 1 :] else 0,
            )
            for n, (id, flow) in enumerate(zip(route, counts, strict=True))
        )

    def _legs(self, line: schema.LineKeys, direction: int) -> Iterator[Leg]:
        route, vehicle = _route(line, direction), vehicle_of(line, self.instance)
        moves, runs = list(pairwise(route)), _own_runs(line, direction)
        fastest = [Profile(())] * len(moves)
        if vehicle:
            passed = [id in line.skip and not line.dwells.get(id) for id in route[1:-1]]
            alignments = [self.track(move).towards(move) for move in moves]
            fastest = profiles(vehicle, alignments, halts(route, passed))
        for n, move in enumerate(moves):
            section, track = self.sections[frozenset(move)], self.track(move)
            run = runs[n] if runs else self._section_run(line, section, move, fastest[n])
            shortest, reserve = self._supplemented(run, line, section)
            longest = _stretched(shortest.value, setting("stretch", section, line, self.defaults))
            tail = 0
            if vehicle and track.block:
                tail = rounded_up(vehicle.length / leg_speed(vehicle, track, shortest.value))
            limits = traced(min_run=shortest, max_run=longest)
            yield Leg(move=move, tail=tail, reserve=reserve, **limits)

    def _supplemented(
        self, run: Setting, line: schema.LineKeys, section: schema.SectionKeys
    ) -> tuple[Setting, int]:
        """The shortest run to plan, and how much of it is reserve."""
        owners: tuple[schema.Keys, ...] = (section, line, self.defaults)
        if not run.path.endswith(".supplement") and vehicle_of(line, self.instance):
            owners = (section,)  # the others' supplement is meant for the derived runs
        written = any(own("supplement", owner).value is not None for owner in owners)
        applies = written or run.path.endswith(".supplement")
        share = setting("supplement", *owners).value if applies else 0
        planned = max(1, rounded_up(run.value * (1 + share)))
        return Setting(planned, run.path), planned - max(1, rounded_up(run.value))

    def _section_run(
        self, line: schema.LineKeys, section: schema.SectionKeys, move: Move, fastest: Profile
    ) -> Setting:
        if move[0] == section.to and section.run_back is not None:
            return own("run_back", section)
        if section.run is not None:
            return own("run", section)
        if not section.speed and derives("speed", "vehicle", line, self.defaults):
            return Setting(fastest.time, setting("supplement", section, line, self.defaults).path)
        speeds = [own("speed", owner) for owner in (section, line) if owner.speed]
        speed = min(speeds, default=own("speed", self.defaults))
        return Setting(ceil(section.length / speed.value), speed.path)

    def _stop(
        self,
        line: schema.LineKeys,
        station: schema.StationKeys,
        flow: Flow | None,
        gathered: Fraction,
    ) -> Stop:
        skipped, own_path = station.id in line.skip, f"{path_of(line)}.dwells.{station.id}"
        if station.id in line.dwells:
            shortest = Setting(line.dwells[station.id], own_path)
        elif skipped:
            shortest = Setting(0, f"{path_of(line)}.skip")
        elif flow and derives("dwell", "dwell_method", station, line, self.defaults):
            shortest = Setting(self._dwell(line, flow, float(gathered)), own_path)
        else:
            shortest = setting("dwell", station, line, self.defaults)
        reserve = 0 if skipped else setting("dwell_supplement", station, line, self.defaults).value
        shortest = Setting(shortest.value + reserve, shortest.path)
        hold = setting("hold", station, line, self.defaults)
        longest = Setting(shortest.value + hold.value, hold.path)
        limits = traced(min_dwell=shortest, max_dwell=longest)
        return Stop(station=station.id, skipped=skipped, reserve=reserve, **limits)

    def _dwell(self, line: schema.LineKeys, flow: Flow, gathered: float) -> int:
        vehicle = vehicle_of(line, self.instance)
        assert vehicle and vehicle.doors
        method, each, door_time = (
            setting(key, line, self.defaults).value
            for key in ("dwell_method", "passenger_time", "door_time")
        )
        if method == "regression":
            return regression_dwell(flow, gathered, vehicle.doors)
        passengers = sum(flow) * gathered / HOUR
        return rounded_up(door_flow_dwell(passengers, vehicle.doors, float(each), door_time))


def _route(line: schema.LineKeys, direction: int) -> list[str]:
    return line.route if direction == OUT else line.route[::-1]


def _own_runs(line: schema.LineKeys, direction: int) -> list[Setting]:
    """The line's own runs in travel order. Without `runs_back`, the way back mirrors `runs`."""
    key = "runs_back" if direction == BACK and line.runs_back else "runs"
    times, path = own(key, line)
    runs = [Setting(time, f"{path}[{position}]") for position, time in enumerate(times or ())]
    return runs[::-1] if direction == BACK and key == "runs" else runs


def _stretched(seconds: int, margin: Setting) -> Setting:
    share: Fraction = margin.value
    return Setting(seconds + seconds * share.numerator // share.denominator, margin.path)
