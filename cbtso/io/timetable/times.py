"""Times as people and spreadsheets write them, and which of them are after midnight."""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache

from cbtso.core.clock import DAY, HOUR
from cbtso.core.network import OUT, Line

LATEST = 100 * DAY  # far past any service day, yet it tells a date from a time

_TIME = re.compile(
    r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9])(?:[.,]0+)?)?\s*(?:([ap])\.?\s?m\.?)?", re.IGNORECASE
)
_DAY_ZERO_1900 = datetime.datetime(1899, 12, 31)  # Excel has two date systems
_DAY_ZERO_1904 = datetime.datetime(1904, 1, 1)
_EARLY_DATE = re.compile(r"190[04]-01-0[1-9](?:[ T](?:[01][0-9]|2[0-3])(?::[0-5][0-9]){1,2})?")


def seconds(value: object) -> int | None:
    """Read a time as seconds, or None if it is unclear: 7.05 might be 7:05, 7:03 or a week."""
    if isinstance(value, str):
        return _typed_seconds(value)
    if isinstance(value, datetime.date):  # 24:00 or later, in a cell formatted as a time of day
        if not isinstance(value, datetime.datetime):
            value = datetime.datetime.combine(value, datetime.time())
        value -= _DAY_ZERO_1904 if value >= _DAY_ZERO_1904 else _DAY_ZERO_1900
    if isinstance(value, datetime.timedelta):
        total = round(value.total_seconds())
        return total if 0 <= total < LATEST else None
    if isinstance(value, datetime.time):
        return value.hour * HOUR + value.minute * 60 + round(value.second + value.microsecond / 1e6)
    return None


@lru_cache(maxsize=1 << 15)
def _typed_seconds(text: str) -> int | None:
    if _EARLY_DATE.fullmatch(text.strip()):  # such a cell, copied to a CSV by a script
        return seconds(datetime.datetime.fromisoformat(text.strip()))
    if not (match := _TIME.fullmatch(text.strip())):
        return None
    hours = int(match[1])
    if match[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if match[4] in "pP" else 0)
    total = hours * HOUR + int(match[2]) * 60 + int(match[3] or 0)
    return total if total < LATEST else None


def unwrap(times: Sequence[int], line: Line, direction: int, *, empty: bool = False) -> list[int]:
    """A trip's times, counted on past 24:00 where a clock would start again."""
    late = _leaves_after_midnight(times[0], line, direction, empty)
    previous = times[0] + DAY if late else times[0]
    unwrapped = []
    for time in times:
        # A small step back is a fault for the audit to report, not a new day.
        previous = time + DAY if time < DAY and previous - time > DAY // 2 else time
        unwrapped.append(previous)
    return unwrapped


def _leaves_after_midnight(time: int, line: Line, direction: int, empty: bool) -> bool:
    """Whether a departure falls in the service only when read as a day later."""
    if not line.bands:
        return False
    earliest, latest = line.hours
    if not line.paired:
        if empty:  # it brings a vehicle before the service, or takes one home after it
            earliest, latest = earliest - line.min_round_trip, latest + line.min_round_trip
        elif any(band.at for band in line.bands):  # it leaves before it is counted
            earliest -= line.itineraries[direction].max_journey
    elif direction != OUT:
        earliest += line.itineraries[OUT].min_journey
        latest += line.itineraries[OUT].max_journey + line.max_turn
    return time < earliest <= time + DAY <= latest
