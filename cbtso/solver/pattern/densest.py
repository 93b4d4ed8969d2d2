"""The shortest interval at which the busiest service has a pattern, with all rules together."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from cbtso.core.control import Control
from cbtso.core.network import Line, Move, Network
from cbtso.core.results import Status
from cbtso.solver.component import Component, components_of
from cbtso.solver.cpsat import solve
from cbtso.solver.parameters import PARAMETERS
from cbtso.solver.pattern.periodic import any_phase, pattern_model
from cbtso.solver.pattern.periods import ComponentPeriod, periods_of
from cbtso.solver.rules import state_rules

logger = logging.getLogger(__name__)


class ShortestInterval(NamedTuple):
    interval: int | None  # of the most frequent of the lines; the others keep their ratio to it
    proven: bool  # every shorter whole second was refuted
    lines: tuple[str, ...]


def shortest_interval(network: Network, control: Control, *, limit_fleet: bool) -> ShortestInterval:
    """Find the shortest interval at which the busiest service period has a pattern.

    Every whole second down to a lower bound is tried. Bisection would not do, because a longer
    interval can fail where a shorter one fits.
    """
    tuning = PARAMETERS.capacity
    component, period = max(
        (
            (component, period)
            for component in components_of(network)
            for period in periods_of(component)
        ),
        key=lambda each: sum(1 / band.interval for band in each[1].bands.values()),
    )
    planned = min(band.interval for band in period.bands.values())
    ratios = {id: band.interval / planned for id, band in period.bands.items()}
    lines = [_alone(network.lines[id], period, limit_fleet=limit_fleet) for id in ratios]
    statuses: dict[int, Status] = {}

    def works(interval: int) -> bool:
        if interval not in statuses and control.remaining:
            scaled = {line.id: _every(line, ratios[line.id] * interval) for line in lines}
            statuses[interval] = _try(network, component, scaled, control)
            logger.info("A pattern with a train every %d s is %s", interval, statuses[interval])
        return statuses.get(interval) == "optimal"

    # Long strides first, so that there is an answer even if time runs out before its proof.
    bound, longest = _bound(network, lines, ratios), ceil(tuning.longest * planned)
    found = next(filter(works, range(bound, longest, max(1, bound // tuning.strides))), None)
    for interval in reversed(range(bound, found or longest)):
        found = interval if works(interval) else found
    refuted = (statuses.get(interval) == "infeasible" for interval in range(bound, found or 0))
    return ShortestInterval(found, found is not None and all(refuted), tuple(ratios))


def _alone(line: Line, period: ComponentPeriod, *, limit_fleet: bool) -> Line:
    """Return the line with only the band and the running times of this period."""
    band = replace(period.bands[line.id], start=period.start, end=period.end)
    fleet = line.fleet if limit_fleet else None
    return replace(line, itineraries=line.itineraries_in(band), bands=(band,), fleet=fleet, pins=())


def _every(line: Line, interval: Fraction) -> Line:
    """Return the line with one departure, in a band of this interval."""
    band = line.bands[0]
    return replace(line, bands=(replace(band, end=band.start + ceil(interval), interval=interval),))


def _bound(network: Network, lines: Iterable[Line], ratios: dict[str, Fraction]) -> int:
    """Return an interval below which some section is over full or some fleet too small."""
    bounds = [Fraction(1)]
    runs: dict[Move, int] = {}
    needs: dict[Move, Fraction] = {}
    for line in lines:
        share = 1 / ratios[line.id]
        if line.fleet and line.origin == line.terminus:
            bounds.append(share * line.min_round_trip / line.fleet)
        for leg in (leg for itinerary in line.itineraries for leg in itinerary.legs):
            section = network.section(leg.move)
            following = section.following_time(leg.min_run, leg.tail)
            needs[leg.move] = needs.get(leg.move, 0) + share * following
            runs[leg.move] = max(runs.get(leg.move, 0), leg.min_run)
    if set(ratios.values()) == {1}:  # else trains could cross single track in convoys
        for (a, b), run in runs.items():
            if network.section((a, b)).single and (b, a) in runs:
                buffers = network.stations[a].expedition + network.stations[b].expedition
                bounds.append(Fraction(run + runs[b, a] + buffers))
    return ceil(max(*bounds, *needs.values()))


def _try(
    network: Network, component: Component, lines: dict[str, Line], control: Control
) -> Status:
    """Test whether these lines have a pattern. The status is "optimal" if they do."""
    transfers = (t for t in component.transfers if {t.feeder.line, t.onward.line} <= lines.keys())
    scaled = Component(replace(network, lines=lines, transfers=tuple(transfers)), tuple(lines))
    period = periods_of(scaled)[0]
    model = pattern_model(scaled, period, any_phase(scaled, period), {}, scaled.coarse)
    state_rules(model)
    status = solve(model, [], control, PARAMETERS.capacity.effort, proof=True).status
    bunching_might_help = model.has_margins and len(model.moving) > len(lines)
    return "unknown" if status == "infeasible" and bunching_might_help else status
