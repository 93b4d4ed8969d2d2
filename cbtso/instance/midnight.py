"""Which clock times are after midnight."""

from collections.abc import Iterable

from cbtso.core.clock import DAY

Span = tuple[int, int]


def following(time: int, previous: int) -> int:
    """`time`, moved on by whole days until it is not before `previous`."""
    return time if time >= previous else previous + (time - previous) % DAY


def in_order(spans: Iterable[Span]) -> list[Span]:
    """Starts and ends as listed, each read as following the one before."""
    ordered, end = [], 0
    for typed_start, typed_end in spans:
        start = following(typed_start, end)
        end = following(typed_end, start)
        ordered.append((start, end))
    return ordered


def in_service(window: Span, service: Span) -> Span:
    """`window`, a day later if it meets the service only when read that way."""
    start, end = in_order([window])[0]
    late = end < service[0] and start + DAY <= service[1] and end + DAY >= service[0]
    return (start + DAY, end + DAY) if late else (start, end)
