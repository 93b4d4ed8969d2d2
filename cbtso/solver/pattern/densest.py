"""The shortest interval at which the busiest service has a pattern, with all rules together."""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import ceil, lcm
from typing import NamedTuple

from cbtso.core.control import Control
from cbtso.core.network import Line, Move, Network
from cbtso.core.periods import ServicePeriod, service_periods
from cbtso.core.results import Status
from cbtso.solver.component import Component, components_of
from cbtso.solver.cpsat import solve
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.pattern.periodic import any_phase, pattern_model
from cbtso.solver.pattern.periods import periods_of
from cbtso.solver.pattern.stand_ins import StandIns, on_resolution, transfers_of, with_depot_turn
from cbtso.solver.rules import state_rules

logger = logging.getLogger(__name__)


class ShortestInterval(NamedTuple):
    interval: int | None  # of the most frequent of the lines; the others keep their ratio to it
    proven: bool  # every shorter whole second was refuted
    lines: tuple[str, ...]


@dataclass(frozen=True)
class _Service:
    """The lines that run together at one time, all as round trips with a single band."""

    network: Network
    stand_ins: Mapping[str, StandIns]  # for each line with `ends: both`
    time: int
    limit_fleet: bool

    @cached_property
    def gaps(self) -> list[tuple[Line, Fraction]]:
        """The planned time between trains, for each line and stretch."""
        parts = {id for each in self.stand_ins.values() for id in each.parts}
        own = [(x, x.bands[0].interval) for x in self.network.lines.values() if x.id not in parts]
        return own + [(each.line, gap) for each in self.stand_ins.values() for gap in each.gaps]

    @cached_property
    def planned(self) -> Fraction:
        return min(gap for _, gap in self.gaps)

    @cached_property
    def ratios(self) -> dict[str, Fraction]:
        return {id: x.bands[0].interval / self.planned for id, x in self.network.lines.items()}

    @cached_property
    def stepped(self) -> list[Fraction]:
        """For each gap that must be a multiple of a resolution, the interval that makes it one."""
        even = ((x, gap) for x, gap in self.gaps if x.resolution > 1 or not x.paired)
        return [line.resolution * self.planned / gap for line, gap in even]

    @property
    def is_exact(self) -> bool:
        """Whether the stand-ins need no more track or vehicles than their lines must have."""
        return all(
            each.adds_no_trips(self.time) and not (self.limit_fleet and each.line.pool)
            for each in self.stand_ins.values()
        )


def shortest_interval(network: Network, control: Control, *, limit_fleet: bool) -> ShortestInterval:
    """Find the shortest interval at which the busiest service period has a pattern.

    Every whole second down to a lower bound is tried. Bisection would not do, because a longer
    interval can fail where a shorter one fits. With a `resolution` or `ends: both` only even gaps
    are tried, so that the bound is the only proof.
    """
    tuning = PARAMETERS.capacity
    service = max(
        _services(network, limit_fleet=limit_fleet),
        key=lambda each: sum(1 / line.bands[0].interval for line in each.network.lines.values()),
    )
    statuses: dict[int, Status] = {}

    def works(interval: int) -> bool:
        if interval not in statuses and control.remaining:
            statuses[interval] = "unknown"
            with control.watching():
                statuses[interval] = _try(service, interval, control)
            logger.info("A pattern with a train every %d s is %s", interval, statuses[interval])
        return statuses.get(interval) == "optimal"

    full = _bound(service)
    bound, longest = max(full, _crossing_bound(service)), ceil(tuning.longest * service.planned)
    step = lcm(*(each.numerator for each in service.stepped))
    intervals = range(ceil(bound / step) * step, longest, step)
    # Long strides first, so that there is an answer even if time runs out before its proof.
    found = next(filter(works, intervals[:: max(1, bound // tuning.strides // step)]), None)
    for interval in reversed(range(intervals.start, found or longest, step)):
        found = interval if works(interval) else found
    if service.stepped:
        proven = found == full and service.is_exact
    else:
        refuted = (statuses.get(each) == "infeasible" for each in range(bound, found or 0))
        proven = found is not None and all(refuted)
    names = tuple(id for id in service.network.lines if id in network.lines)
    return ShortestInterval(found, proven, names)


def _services(network: Network, *, limit_fleet: bool) -> Iterator[_Service]:
    """Each set of lines that rules tie together, in each of its service periods."""
    if all(line.paired for line in network.lines.values()):
        for component in components_of(network):
            yield from (_service(network, each, limit_fleet) for each in periods_of(component))
        return
    for period in service_periods(network.lines.values()):
        everything = _service(network, period, limit_fleet)
        for component in components_of(everything.network):
            bands = {id: band for id, band in period.bands.items() if id in component.ids}
            if bands:
                yield _service(network, replace(period, bands=bands), limit_fleet)


def _service(network: Network, period: ServicePeriod, limit_fleet: bool) -> _Service:
    """Keep only the bands and the running times of this period."""
    lines: dict[str, Line] = {}
    stand_ins = {}
    for id, band in period.bands.items():
        line = network.lines[id]
        if line.paired:
            fleet = line.fleet if limit_fleet else None
            times = line.itineraries_in(band)
            lines[id] = replace(line, itineraries=times, bands=(band,), fleet=fleet, pins=())
        else:
            stand_ins[id] = StandIns.of(line, period.start)
            lines |= {part.line.id: part.line for part in stand_ins[id].parts.values()}
    for id, line in lines.items():
        band = replace(line.bands[0], start=period.start, end=period.end)
        lines[id] = replace(line, bands=(band,))
    inside = [t for t in network.transfers if {t.feeder.line, t.onward.line} <= lines.keys()]
    alone = replace(network, lines=lines, transfers=tuple(transfers_of(inside, stand_ins)))
    return _Service(alone, stand_ins, period.start, limit_fleet)


def _every(line: Line, interval: Fraction) -> Line:
    """Return the line with one departure, in a band of this interval."""
    band = line.bands[0]
    return replace(line, bands=(replace(band, end=band.start + ceil(interval), interval=interval),))


def _bound(service: _Service) -> int:
    """Return an interval below which some section is over full or some fleet too small."""
    network, ratios = service.network, service.ratios
    bounds = [Fraction(1)]
    fleets = [(line.fleet, [line]) for line in network.lines.values()]
    for each in service.stand_ins.values() if service.limit_fleet else ():
        fleets.append((each.line.fleet, [network.lines[id] for id in each.parts]))
    for fleet, lines in fleets:
        if fleet and all(line.origin == line.terminus for line in lines):
            bounds.append(Fraction(sum(x.min_round_trip / ratios[x.id] for x in lines), fleet))
    needs: dict[tuple[Move, int], Fraction] = {}
    for line in network.lines.values():
        for leg in (leg for itinerary in line.itineraries for leg in itinerary.legs):
            section = network.section(leg.move)
            track = leg.move, section.pair_of(line)
            following = section.following_time(leg.min_run, leg.tail)
            needs[track] = needs.get(track, 0) + following / ratios[line.id]
    return ceil(max(*bounds, *needs.values()))


def _crossing_bound(service: _Service) -> int:
    """Return an interval below which evenly spaced trains cannot cross some single track."""
    if set(service.ratios.values()) != {1}:
        return 0  # trains could cross in convoys
    network = service.network
    runs: dict[Move, int] = {}
    for line in network.lines.values():
        for leg in (leg for itinerary in line.itineraries for leg in itinerary.legs):
            runs[leg.move] = max(runs.get(leg.move, 0), leg.min_run)
    needs = (
        run + runs[b, a] + network.stations[a].expedition + network.stations[b].expedition
        for (a, b), run in runs.items()
        if network.section((a, b)).single and (b, a) in runs
    )
    return max(needs, default=0)


def _try(service: _Service, interval: int, control: Control) -> Status:
    """Test whether the service has a pattern at this interval. The status is "optimal" if so."""
    network = service.network
    lines = {id: _every(x, service.ratios[id] * interval) for id, x in network.lines.items()}
    for each in service.stand_ins.values():
        lines |= {id: with_depot_turn(network, lines[id]) for id in each.parts}
    scaled = Component(replace(network, lines=lines), tuple(lines))
    period = periods_of(scaled)[0]
    model = pattern_model(scaled, period, any_phase(scaled, period), {}, scaled.coarse)
    state_rules(model)
    on_resolution(model)
    for each in service.stand_ins.values():
        each.state_rules(model, limit_fleet=service.limit_fleet)
    status = solve(model, [], control, PARAMETERS.capacity.effort, proof=True).status
    bunching_might_help = model.has_margins and len(model.moving) > len(lines)
    return "unknown" if status == "infeasible" and bunching_might_help else status
