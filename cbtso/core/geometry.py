"""Where a line's stations lie on the distance axis of a train graph."""

from itertools import accumulate

from cbtso.core.network import OUT, Line, Network


def distances(network: Network, line: Line, direction: int = OUT) -> list[float]:
    """The position of each station of the route, from 0 at the first.

    In metres. A section without a length gets one from its running time, at the mean speed of the
    others; if none has a length, the positions are seconds of running.
    """
    legs = line.itineraries[direction].legs
    steps = [(network.section(leg.move).length, max(leg.min_run, 1)) for leg in legs]
    metres = sum(length for length, _ in steps if length)
    speed = metres / sum(run for length, run in steps if length) if metres else 1.0
    return list(accumulate((length or run * speed for length, run in steps), initial=0.0))


def is_measured(network: Network, line: Line) -> bool:
    """Whether every section has a length, so that `distances` may be labelled as such."""
    return all(network.section(leg.move).length for leg in line.itineraries[OUT].legs)
