"""What a grade does to a train's brakes and motors."""

GRAVITY = 9.8


class ImpossiblePhysics(ValueError):
    """The train cannot stop, or cannot start, on a grade."""


def net_braking(braking: float, grade: float, gravity: float = GRAVITY) -> float:
    if (net := round(braking + gravity * grade, 9)) <= 0:
        raise ImpossiblePhysics(
            f"brakes of {braking:g} m/s² cannot hold a train on a fall of {-grade * 1000:g}‰"
        )
    return net


def net_acceleration(acceleration: float, grade: float, gravity: float = GRAVITY) -> float:
    if (net := round(acceleration - gravity * grade, 9)) <= 0:
        raise ImpossiblePhysics(
            f"{acceleration:g} m/s² cannot start a train on a climb of {grade * 1000:g}‰"
        )
    return net


def braking_distance(speed: float, braking: float, grade: float = 0.0) -> float:
    """Return the metres needed to stop. `grade` is a fraction, negative downhill."""
    return speed**2 / (2 * net_braking(braking, grade))
