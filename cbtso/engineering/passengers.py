"""From passenger counts to stops, loads and trains."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from math import ceil, exp

from cbtso.core.clock import HOUR
from cbtso.core.equipment import Flow

LOAD_FACTOR = 0.9  # the share of its capacity that a train is planned to carry
DOOR_TIME = 6  # to open and to close
PASSENGER_TIME = 0.25

_PEAK_HOUR_FACTOR = 0.9
_BUSIEST_DOOR = 1.2
_BOARDING = (1.380, 0.124, 0.00124)
_ALIGHTING = (1.440, 0.0922, 0.00116)


def rounded_up(value: float) -> int:
    """Round up to a whole number, ignoring floating-point error below a millionth."""
    return ceil(round(value, 6))


def door_flow_dwell(
    passengers: float,
    doors: int,
    passenger_time: float = PASSENGER_TIME,
    door_time: float = DOOR_TIME,
) -> float:
    """Return the dwell time when `passengers` get on or off one train."""
    return door_time + passenger_time * passengers / doors


def busiest_door(hourly: float, interval: float, doors: int) -> int:
    return rounded_up(hourly * interval / HOUR / _PEAK_HOUR_FACTOR / doors * _BUSIEST_DOOR)


def flow_time(passengers: int, *, boarding: bool) -> float:
    """Return the seconds that passengers take at one door.

    The fitted curve is held at its peak for larger crowds.
    """
    constant, linear, square = _BOARDING if boarding else _ALIGHTING
    crowd = min(passengers, linear / (2 * square))
    return exp(constant + linear * crowd - square * crowd**2)


def regression_dwell(flow: Flow, interval: float, doors: int) -> int:
    """TCRP Report 13, by the slower of boarding and alighting."""
    slower = max(
        flow_time(busiest_door(flow.boarding, interval, doors), boarding=True),
        flow_time(busiest_door(flow.alighting, interval, doors), boarding=False),
    )
    return rounded_up(exp(3.168 + 0.0254 * slower))


def loads(flows: Sequence[Flow]) -> list[float]:
    """Passengers an hour on each section, from the flows at each station of an itinerary."""
    aboard = accumulate(flows[:-1], lambda n, f: max(n - f.alighting, 0) + f.boarding, initial=0.0)
    return list(aboard)[1:]


def trains_needed(load: float, capacity: int) -> int:
    """Return the trains an hour that carry `load` passengers an hour."""
    return rounded_up(load / (capacity * LOAD_FACTOR))


def passengers_an_hour(headway: float | Fraction, capacity: int) -> float:
    return HOUR / headway * capacity * LOAD_FACTOR
