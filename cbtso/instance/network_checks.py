"""Checks on a resolved network: refuse a day too large to solve, and warn of doubtful plans."""

from collections.abc import Iterator
from math import lcm

from cbtso.core import limits
from cbtso.core.clock import HOUR, clock
from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Line, Network
from cbtso.engineering.braking import braking_distance
from cbtso.engineering.passengers import loads, trains_needed

_UNITS_FIX = "Check the numbers and their units."


def check_size(network: Network) -> None:
    problems = [
        Problem(cause, fix, *network.provenance.locate(path), path)
        for path, cause, fix in _excesses(network)
    ]
    if problems:
        raise InputError(dict.fromkeys(problems))


def _trips(line: Line) -> int:
    return len(line.itineraries) * sum(band.departures for band in line.bands)


def _excesses(network: Network) -> Iterator[tuple[str, str, str]]:
    lines = network.lines.values()
    trips = sum(map(_trips, lines))
    calls = sum(_trips(line) * len(line.itineraries[0].stations) for line in lines)
    for count, most, what in (
        (trips, limits.TRIPS_A_DAY, "trips"),
        (calls, limits.CALLS_A_DAY, "calls"),
    ):
        if count > most:
            cause = f"the day has {count:,} {what}, above the limit of {most:,}"
            yield f"lines.{max(lines, key=_trips).id}.service", cause, _UNITS_FIX
    for line in lines:
        if max(itinerary.min_journey for itinerary in line.itineraries) > limits.TRIP_SECONDS:
            fix = "Check the lengths, speeds and runs, and their units."
            yield f"lines.{line.id}", "a trip would take longer than a week", fix
        for band in line.bands:
            if band.interval > limits.TRIP_SECONDS:
                yield band.path, "the interval is longer than a week", _UNITS_FIX
    travel = {
        f"lines.{line.id}": (
            line.weight,
            _trips(line) * max(each.max_journey for each in line.itineraries),
        )
        for line in lines
    }
    waits = {each.path: (each.weight, trips * each.max_wait) for each in network.transfers}
    for terms in (travel, waits):
        scale = lcm(*(weight.denominator for weight, _ in terms.values()))  # as the model does
        sums = {path: weight * scale * seconds for path, (weight, seconds) in terms.items()}
        if sum(sums.values()) > limits.WEIGHTED_SECONDS or scale > 10**limits.DECIMALS:
            path = max(sums, key=lambda path: (terms[path][0].denominator, sums[path]))
            cause = "the weighted times are too large to add up exactly"
            yield f"{path}.weight", cause, "Use smaller weights with fewer decimals."


def instance_warnings(network: Network) -> tuple[str, ...]:
    lines = network.lines.values()
    thin = [text for line in lines for text in _thin_service(line)]
    short = [text for line in lines for text in _short_sections(network, line)]
    return tuple(dict.fromkeys([*thin, *short]))


def _thin_service(line: Line) -> Iterator[str]:
    if not (line.vehicle and line.vehicle.capacity):
        return
    for band in line.bands:
        carried = [
            (load * band.demand, leg.move)
            for direction, itinerary in enumerate(line.itineraries)
            if itinerary.demand and direction != band.empty
            for load, leg in zip(loads(itinerary.demand), itinerary.legs, strict=True)
        ]
        load, move = max(carried, key=lambda each: each[0], default=(0.0, ("", "")))
        needed, running = trains_needed(load, line.vehicle.capacity), HOUR / band.interval
        if trains_needed(load / running, line.vehicle.capacity) > 1:
            yield (
                f"{line.name} runs {float(running):.3g} trains an hour from {clock(band.start)} to "
                f"{clock(band.end)}, but {load:,.0f} passengers an hour on {'-'.join(move)} "
                f"need {needed}."
            )


def _short_sections(network: Network, line: Line) -> Iterator[str]:
    for move in (leg.move for itinerary in line.itineraries for leg in itinerary.legs):
        if line.vehicle and (track := network.section(move).towards(move)):
            speed = track.top_speed(line.vehicle)
            distance = braking_distance(speed, line.vehicle.braking, track.grade)
            if distance > track.length:
                yield (
                    f"{'-'.join(move)} is {track.length:,.0f} m long, but {line.vehicle.id} needs "
                    f"{distance:,.0f} m to stop there from {speed * 3.6:.0f} km/h."
                )
