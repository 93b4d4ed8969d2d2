"""What a planner should know about an instance that can still be timetabled."""

from collections.abc import Iterator

from cbtso.core.clock import HOUR, clock
from cbtso.core.network import Line, Network
from cbtso.engineering.braking import braking_distance
from cbtso.engineering.passengers import loads, trains_needed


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
