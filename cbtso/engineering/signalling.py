"""The least time between following trains under each signalling system."""

from math import sqrt

from cbtso.core.equipment import Signalling, Vehicle
from cbtso.engineering.braking import net_acceleration, net_braking

OPERATING_MARGIN = 25
STOP = 30  # where no stop is known
REACTION = 7  # of signals and driver, with one train to a section

CLOSE_IN_GRAVITY = 10  # as the close-in formula rounds it
_EXIT_BLOCK = 30  # from the front of a standing train to the next block
_BRAKING_SAFETY = 0.75
_LINE_VOLTAGE = 0.9
_OVERSPEED, _JERK, _BRAKE_REACTION = 3, 1.5, 0.5
_POSITION_ERROR = 6.25
_SEPARATION = {"three_aspect": 2.4, "cab": 1.2, "moving_block": 1.0}
_APPROACH_KMH = {"three_aspect": 47, "cab": 47, "moving_block": 52}
_CROSSOVER = 2 * 6.09 * 4  # turnout angle factor 6.09, tracks 4 m apart
_POINTS = 6


def block_clearance(speed: float, braking: float = 1.0) -> float:
    """The time to cover the braking distance, and to react."""
    return speed / (2 * braking) + REACTION


def one_train_headway(
    run: float, speed: float, train_length: float, stops: float = 2 * STOP, braking: float = 1.0
) -> float:
    """One train to a section. `stops` is the sum of those at its two ends."""
    return run + block_clearance(speed, braking) + train_length / speed + stops


def close_in(
    system: Signalling,
    vehicle: Vehicle,
    grade_in: float = 0.0,
    grade_out: float = 0.0,
    limit: float | None = None,
) -> float:
    """From one train leaving a platform to the next standing there (TCQSM). Not for `one_train`.

    `grade_out` is added to the acceleration, as published: it is positive where it helps.
    """
    top = min(vehicle.top_speed, limit or vehicle.top_speed)
    approach = min(_APPROACH_KMH[system] / 3.6, top)
    a = net_acceleration(vehicle.acceleration, -grade_out, CLOSE_IN_GRAVITY)
    d = net_braking(vehicle.braking, grade_in, CLOSE_IN_GRAVITY)
    if system == "moving_block":
        clearing = (vehicle.length + _POSITION_ERROR) / approach
    else:
        clearing = sqrt(2 * (vehicle.length + _EXIT_BLOCK) / a) + vehicle.length / approach
    stopping = (1 / _BRAKING_SAFETY + _SEPARATION[system]) * approach / (2 * d)
    overspeed = a * (_LINE_VOLTAGE * _OVERSPEED) ** 2 / (2 * approach) * (1 - approach / top)
    return clearing + stopping + overspeed + _OVERSPEED + _JERK + _BRAKE_REACTION


def station_headway(close_in: float, dwell: float, margin: float = OPERATING_MARGIN) -> float:
    return close_in + dwell + margin


def junction_headway(close_in: float, vehicle: Vehicle, margin: float = OPERATING_MARGIN) -> float:
    """Between two moves that cross on the level."""
    crossing = sqrt(2 * (vehicle.length + _CROSSOVER) / vehicle.acceleration)
    restarting = vehicle.top_speed / (vehicle.acceleration + vehicle.braking)
    return close_in + crossing + restarting + _POINTS + margin
