"""What each signalling system would allow in place of the instance's headways and blocks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from cbtso.analysis.capacity.result import Cell, Column, Table
from cbtso.analysis.capacity.service import (
    PlaceUsage,
    at_speed,
    busiest_band,
    limits,
    passengers,
    rotation,
    speed_range,
)
from cbtso.analysis.capacity.usage import Traffic, TrainFlow, crossing_usage, junction_usage
from cbtso.core.clock import HOUR
from cbtso.core.equipment import Signalling
from cbtso.core.network import Junction, Network
from cbtso.engineering.braking import ImpossiblePhysics
from cbtso.engineering.lines import leg_close_in, leg_headway
from cbtso.engineering.passengers import rounded_up
from cbtso.engineering.signalling import junction_headway

SYSTEMS: dict[Signalling, str] = {
    "one_train": "One train",
    "three_aspect": "Three-aspect",
    "cab": "Cab",
    "moving_block": "Moving block",
}


def systems(network: Network) -> Table:
    columns = (
        Column("line", "Line"),
        Column("system", "System"),
        Column("limit", "Limit"),
        Column("min_interval", "Shortest", "s", 1),
        Column("possible_per_hour", "Trains/h", decimals=1),
        Column("passengers_per_hour", "Passengers/h"),
        Column("vehicles_at_min", "Vehicles then"),
    )
    found = {system: _intervals(network, system) for system in SYSTEMS}
    rows: list[tuple[Cell, ...]] = []
    for line in network.lines.values():
        work = rotation(line).work
        for system in (system for system in SYSTEMS if line.id in found[system]):
            interval, limit = found[system][line.id]
            vehicles = rounded_up(work / interval) if work else None
            carried = passengers(line, interval)
            rows.append((line.id, system, limit, interval, HOUR / interval, carried, vehicles))
    note = "Each line's shortest interval if one system set every headway and junction."
    return Table("signalling", "Signalling", columns, tuple(rows), note)


def systems_by_speed(network: Network) -> Table:
    columns = (
        Column("line", "Line"),
        Column("speed", "Speed", "km/h"),
        *(Column(system, title, "s", 1) for system, title in SYSTEMS.items()),
    )
    equipped = [line.id for line in network.lines.values() if line.vehicle]
    found = {}
    for speed in speed_range(network) if equipped else ():
        changed = at_speed(network, speed, exact=True)
        found[speed] = [_intervals(changed, system) for system in SYSTEMS]
    rows = tuple(
        (id, speed, *(each[id][0] if id in each else None for each in by_system))
        for id in equipped
        for speed, by_system in found.items()
    )
    note = "The shortest interval under each system, if trains held one speed between stops."
    return Table("signalling_by_speed", "Signalling by speed", columns, rows, note)


def _intervals(network: Network, system: Signalling) -> dict[str, tuple[float, str]]:
    """For each line with a vehicle, its shortest interval and the place that sets it."""
    if not (equipped := [line for line in network.lines.values() if line.vehicle]):
        return {}
    try:
        fullest = limits(network, partial(_places, network, system))
    except ImpossiblePhysics:  # a system that the instance does not use is no fault in it
        return {}
    return {
        line.id: (fullest[line.id].share * busiest_band(line).interval, fullest[line.id].name)
        for line in equipped
    }


def _places(network: Network, system: Signalling, traffic: Traffic) -> Iterator[PlaceUsage]:
    for move in traffic.flows:
        section = network.section(move)
        for pair in traffic.by_pair(section):
            share = sum(flow.rate * _headway(network, system, flow) for flow in pair.on(move))
            yield PlaceUsage.of(share, section.id, pair, [move])
        if crossing := crossing_usage(network, section, traffic):
            yield PlaceUsage.of(crossing.share, section.id, traffic, [move])
    for junction in network.junctions:
        signalled = replace(junction, separation=_separation(network, system, junction, traffic))
        if usage := junction_usage(network, signalled, [traffic]):
            yield PlaceUsage.of(usage.share, f"junction {junction.at}", traffic, junction.moves)


def _headway(network: Network, system: Signalling, flow: TrainFlow) -> float:
    if (vehicle := flow.line.vehicle) is None:
        return network.section(flow.leg.move).following_time(flow.leg.min_run, flow.leg.tail)
    return leg_headway(system, vehicle, flow.itinerary, flow.position, network.section)


def _separation(network: Network, system: Signalling, junction: Junction, traffic: Traffic) -> int:
    """The junction formula needs a close-in time, which one train to a section does not have."""
    needs = (
        junction_headway(
            leg_close_in(system, vehicle, flow.itinerary, flow.position, network.section),
            vehicle,
            network.section(move).operating_margin,
        )
        for move in junction.moves
        for flow in traffic.on(move)
        if system != "one_train" and (vehicle := flow.line.vehicle)
    )
    return rounded_up(max(needs, default=junction.separation))
