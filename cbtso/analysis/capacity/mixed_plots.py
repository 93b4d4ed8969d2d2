"""What to draw of trains at different speeds."""

from collections.abc import Iterator
from itertools import accumulate

from cbtso.analysis.capacity.mixed import (
    Corridor,
    Path,
    blocking_headway,
    blocking_times,
    minimum_headway,
)
from cbtso.analysis.capacity.overtaking import survey
from cbtso.analysis.capacity.plot import KMH, Plot, Point, Series
from cbtso.core.network import Network


def stairways(network: Network, corridor: Corridor) -> Plot:
    """Slow, fast and slow again, pushed together until their blocking times touch."""
    lengths = _lengths(corridor)
    marks = (
        [0, *accumulate(x / 1000 for x in lengths)] if lengths else range(len(corridor.stations))
    )
    slow, fast = corridor.slow, corridor.fast
    second = minimum_headway(network, slow, fast).seconds
    third = second + minimum_headway(network, fast, slow).seconds

    def outline(path: Path, start: int) -> tuple[Point, ...]:
        steps = list(zip(blocking_times(network, path), marks, marks[1:], strict=False))
        taken = [(x, (start + at) / 60) for (at, _), *ends in steps for x in ends]
        freed = [(x, (start + at) / 60) for (_, at), *ends in steps for x in ends]
        return (*taken, *reversed(freed), taken[0])

    series = (
        Series(f"First train: {slow.line}", outline(slow, 0)),
        Series(f"Second: {fast.line}", outline(fast, second)),
        Series(f"Third: {slow.line}", outline(slow, third)),
    )
    x = f"{'km' if lengths else 'Sections'} from {corridor.stations[0]}"
    return Plot("Stairways", f"Blocking times, {corridor.name}", x, "Minutes", series)


def two_speeds(network: Network, corridor: Corridor) -> Iterator[Plot]:
    """The steady-speed formula, around the speeds that the lines have."""
    blocks = _lengths(corridor)
    if not blocks or not all(section.block for section in corridor.sections):
        return
    slow, fast = (_speed(path, blocks) for path in (corridor.slow, corridor.fast))
    vehicle = network.lines[corridor.slow.line].vehicle
    length = vehicle.length if vehicle else 0
    signal_time = max(section.clearance for section in corridor.sections)
    speeds = range(max(10, slow - 20), fast + 21, 5)

    def minutes(ahead: int, behind: int) -> float:
        return blocking_headway(blocks, ahead * KMH, behind * KMH, length, signal_time).seconds / 60

    series = tuple(
        Series(f"{ahead} km/h ahead", tuple((behind, minutes(ahead, behind)) for behind in speeds))
        for ahead in speeds[:: max(2, len(speeds) // 4)]
    )
    title = f"Headway at two steady speeds, {corridor.name}"
    x = "Speed of the train behind (km/h)"
    yield Plot("Two speeds", title, x, "Minutes", series, x_from=speeds[0])


def overtaking_places(network: Network, corridor: Corridor) -> Iterator[Plot]:
    _, winners, shown = survey(network, corridor)
    if winners:
        points = tuple((" and ".join(x.stations) or "nowhere", x.trains_a_day) for x in shown)
        series = Series(f"{corridor.slow.line} and {corridor.fast.line} in turn", points)
        title = f"Capacity by overtaking place, {corridor.name}"
        yield Plot("Overtaking places", title, "Loop at", "Trains a day", (series,), bars=True)


def _lengths(corridor: Corridor) -> list[float]:
    """Empty unless every section has one."""
    lengths = [section.length for section in corridor.sections if section.length]
    return lengths if len(lengths) == len(corridor.sections) else []


def _speed(path: Path, blocks: list[float]) -> int:
    """In motion, to the nearest 10 km/h."""
    return 10 * round(sum(blocks) / sum(leg.min_run for leg in path.legs) / KMH / 10)
