"""A line's shortest and longest runs and stops, in each direction and band."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor

from cbtso.core.clock import HOUR
from cbtso.core.equipment import Flow, Vehicle
from cbtso.core.network import Itinerary, Leg, Move, ServiceBand, Stop
from cbtso.core.streams import Stretch, stretch_along
from cbtso.engineering.lines import Sections, halts, leg_speed
from cbtso.engineering.passengers import door_flow_dwell, loads, regression_dwell, rounded_up
from cbtso.engineering.running import Profile, profiles
from cbtso.instance import schema
from cbtso.instance.physical import too_steep, vehicle_of
from cbtso.instance.routes import Way, own_runs, ways_of
from cbtso.instance.settings import PlacedBand, Setting, derives, own, path_of, setting, traced

BAND_TIMES = ("speed", "dwell", "runs", "runs_back")

Owners = tuple[schema.LineKeys] | tuple[PlacedBand, schema.LineKeys]
"""Whose settings give the times: a line, after one of its bands if that has times of its own."""


def has_times(band: schema.BandKeys) -> bool:
    return any(getattr(band, key) is not None for key in BAND_TIMES)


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

        If the line has passenger counts, or any band has its own times, each band gets itineraries.
        """
        ways = ways_of(line)
        legs = [tuple(self.legs((line,), way)) for way in ways]
        counted = any(id == line.id for id, _, _ in self.counts)
        # Bands of one interval share a pattern, so they take the passengers of the busiest of them.
        gathered = {
            band.interval: band.interval * band.demand * counted
            for band in sorted(bands, key=lambda band: band.demand)
        }
        usual = {
            seconds: tuple(self._itinerary((line,), w, legs[w.direction], seconds) for w in ways)
            for seconds in set(gathered.values())
        }
        if not counted and not any(map(has_times, line.service)):
            return usual[min(usual)], tuple(bands)

        def timed(band: ServiceBand, typed: schema.BandKeys) -> ServiceBand:
            seconds = gathered[band.interval]
            if not has_times(typed):
                return replace(band, itineraries=usual[seconds])
            itineraries = list(usual[seconds])
            for way in ways:
                if band.direction in (None, way.direction):
                    owners = (PlacedBand.model_construct(**dict(typed), path=band.path), line)
                    runs = tuple(self.legs(owners, way))
                    itineraries[way.direction] = self._itinerary(owners, way, runs, seconds)
            return replace(band, itineraries=tuple(itineraries))

        bands = tuple(map(timed, bands, line.service))
        if not any(map(has_times, line.service)):
            return usual[min(usual)], bands
        lightest = sorted(bands, key=lambda band: gathered[band.interval])
        least = (_least(usual[min(usual)][way.direction], way, lightest) for way in ways)
        return tuple(least), bands

    def _itinerary(
        self, owners: Owners, way: Way, legs: tuple[Leg, ...], gathered: Fraction
    ) -> Itinerary:
        """Build one direction for a train that takes the passengers of `gathered` seconds."""
        line, route, name = owners[-1], way.stations, way.name
        demand = self._demand(line, name, route)
        stops = tuple(
            self._stop(owners, way, self.stations[id], demand[n] if demand else None, gathered)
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

    def legs(self, owners: Owners, way: Way) -> Iterator[Leg]:
        line, route = owners[-1], way.stations
        moves, vehicle = list(pairwise(route)), vehicle_of(line, self.instance)
        fastest = [Profile(())] * len(moves)
        if vehicle:
            passed = [id in way.skip and not line.dwells.get(id) for id in route[1:-1]]
            alignments = [self.track(move).towards(move) for move in moves]
            fastest = profiles(vehicle, alignments, halts(route, passed))
        runs = own_runs(line, owners, way.direction)
        for n, move in enumerate(moves):
            run = runs.get(n) or self._section_run(owners, move, fastest[n])
            yield self._leg(line, vehicle, move, run)

    def lone_leg(
        self, line: schema.LineKeys, vehicle: Vehicle | None, move: Move, run: Setting | None = None
    ) -> Leg | None:
        """A run from stop to stop off the line's route, or None if the line cannot make it."""
        if vehicle and too_steep(vehicle, self.sections[frozenset(move)], move):
            return None
        if run is None and self._is_timed(line, move):
            fastest = Profile(())
            if vehicle:
                (fastest,) = profiles(vehicle, [self.track(move).towards(move)], [True, True])
            run = self._section_run((line,), move, fastest)
        return self._leg(line, vehicle, move, run) if run else None

    def _is_timed(self, line: schema.LineKeys, move: Move) -> bool:
        section = self.sections[frozenset(move)]
        if section.run is not None or (move[0] == section.to and section.run_back is not None):
            return True
        paced = any(owner.speed or owner.vehicle for owner in (line, self.defaults))
        return bool(section.length and (section.speed or paced))

    def _leg(self, line: schema.LineKeys, vehicle: Vehicle | None, move: Move, run: Setting) -> Leg:
        section, track = self.sections[frozenset(move)], self.track(move)
        shortest, reserve = self._supplemented(run, line, section)
        longest = _stretched(shortest.value, setting("stretch", section, line, self.defaults))
        tail = 0
        if vehicle and track.block:
            tail = rounded_up(vehicle.length / leg_speed(vehicle, track, shortest.value))
        limits = traced(min_run=shortest, max_run=longest)
        return Leg(move=move, tail=tail, reserve=reserve, **limits)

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

    def _section_run(self, owners: Owners, move: Move, fastest: Profile) -> Setting:
        line, section = owners[-1], self.sections[frozenset(move)]
        if move[0] == section.to and section.run_back is not None:
            return own("run_back", section)
        if section.run is not None:
            return own("run", section)
        if not section.speed and derives("speed", "vehicle", *owners, self.defaults):
            return Setting(fastest.time, setting("supplement", section, line, self.defaults).path)
        speeds = [own("speed", owner) for owner in owners if owner.speed][:1]
        speeds += [own("speed", section)] if section.speed else []
        speed = min(speeds, default=own("speed", self.defaults))
        return Setting(ceil(section.length / speed.value), speed.path)

    def _stop(
        self,
        owners: Owners,
        way: Way,
        station: schema.StationKeys,
        flow: Flow | None,
        gathered: Fraction,
    ) -> Stop:
        line = owners[-1]
        skipped, own_path = station.id in way.skip, f"{path_of(line)}.dwells.{station.id}"
        if station.id in line.dwells:
            shortest = Setting(line.dwells[station.id], own_path)
        elif skipped:
            shortest = Setting(0, f"{path_of(line)}.{way.skip_key}")
        elif flow and derives("dwell", "dwell_method", station, *owners, self.defaults):
            shortest = Setting(self._dwell(line, flow, float(gathered)), own_path)
        else:
            shortest = setting("dwell", station, *owners, self.defaults)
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


def _least(usual: Itinerary, way: Way, bands: Sequence[ServiceBand]) -> Itinerary:
    """One direction with each run and stop at the shortest that any band gives it."""
    timed: list[tuple[Itinerary, Stretch]] = []
    for band in bands:
        stretch = stretch_along(way.stations, band.between, way.direction)
        if band.itineraries and stretch and band.direction in (None, way.direction):
            timed.append((band.itineraries[way.direction], stretch))
    legs = tuple(
        min(
            (each.legs[n] for each, part in timed if part.first <= n < part.last),
            key=lambda leg: leg.min_run,
            default=leg,
        )
        for n, leg in enumerate(usual.legs)
    )
    stops = tuple(
        min(
            (each.stops[n] for each, part in timed if part.first <= n < part.last - 1),
            key=lambda stop: stop.min_dwell,
            default=stop,
        )
        for n, stop in enumerate(usual.stops)
    )
    least = replace(usual, legs=legs, stops=stops)
    return replace(least, max_journey=floor(least.min_journey * (1 + least.journey_margin)))


def _stretched(seconds: int, margin: Setting) -> Setting:
    share: Fraction = margin.value
    return Setting(seconds + seconds * share.numerator // share.denominator, margin.path)
