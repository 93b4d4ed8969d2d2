"""When a line runs: its bands, its first and last departures, and its pins."""

from collections.abc import Hashable, Sequence
from fractions import Fraction

from cbtso.core.clock import HOUR
from cbtso.core.network import BACK, OUT, Line, Pin, ServiceBand, Span
from cbtso.core.streams import stretch_along
from cbtso.instance import schema
from cbtso.instance.routes import ways_of
from cbtso.instance.settings import path_of
from cbtso.instance.values import following, in_order, in_service, laid_over

_EMPTY = {"out": OUT, "back": BACK, None: None}


def bands_of(line: schema.LineKeys, paired: bool) -> tuple[ServiceBand, ...]:
    ways = ways_of(line)
    directions: dict[str | None, int] = {way.name: way.direction for way in ways}

    def stretches(band: schema.BandKeys) -> Hashable:
        own_ways = (way for way in ways if band.direction in (None, way.name))
        return tuple(stretch_along(way.stations, band.between, way.direction) for way in own_ways)

    typed = [(band.start, band.end) for band in line.service]
    spans = in_order(typed) if paired else laid_over(typed, [*map(stretches, line.service)])
    bands = []
    for position, (band, (start, end)) in enumerate(zip(line.service, spans, strict=True)):
        path = f"{path_of(line)}.service[{position}]"
        bands.append(
            ServiceBand(
                start=start,
                end=end,
                interval=HOUR / band.per_hour if band.per_hour else Fraction(band.every or 0),
                empty=_EMPTY[band.empty],
                demand=band.demand,
                direction=directions.get(band.direction),
                between=band.between,
                at=band.at,
                tolerance=band.tolerance,
                path=path,
                sources={} if band.tolerance is None else {"tolerance": f"{path}.tolerance"},
            )
        )
    return tuple(bands)


def windows_of(typed: Span | dict[str, Span] | None, line: Line) -> dict[int, Span]:
    """A line's `first` or `last`, by direction."""
    if isinstance(typed, dict):
        windows = {line.direction(name): window for name, window in typed.items()}
    else:
        directions = [OUT] if line.paired else range(len(line.itineraries))
        windows = dict.fromkeys(directions, typed) if typed else {}
    return {direction: in_service(windows[direction], line.hours) for direction in sorted(windows)}


def pins_of(typed: schema.LineKeys, line: Line) -> tuple[Pin, ...]:
    return tuple(_pin(pin, line, f"{path_of(typed)}.pins[{n}]") for n, pin in enumerate(typed.pins))


def _pin(pin: schema.PinKeys, line: Line, path: str) -> Pin:
    direction = line.direction(pin.direction) if pin.direction else OUT
    stations, arrives = line.itineraries[direction].stations, pin.arrives is not None
    if arrives:
        position = stations.index(pin.at, 1) if pin.at else len(stations) - 1
    else:
        position = stations.index(pin.at) if pin.at else 0
    service = (line.hours[0], line.hours[1] + line.min_round_trip + line.max_turn)
    time = pin.arrives if arrives else pin.departs
    if time is not None:
        times: Sequence[int] = in_service((time, time), service)[:1]
    else:
        start = service[0] if pin.start is None else in_service((pin.start,) * 2, service)[0]
        end = service[1] if pin.end is None else following(pin.end, start)
        times = range(start + ((pin.past_hour or 0) - start) % HOUR, end, HOUR)
    return Pin(
        direction=direction,
        position=position,
        times=tuple(times),
        hourly=time is None,
        arrives=arrives,
        path=path,
    )
