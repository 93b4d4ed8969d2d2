"""Numbers and lists as words. No figure is rounded so far that a sum in a sentence fails."""

from collections.abc import Iterable
from fractions import Fraction
from math import ceil

from cbtso.core.clock import HOUR


def listed(names: Iterable[str]) -> str:
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} and {last}" if others else last


def vehicles(count: int) -> str:
    return f"{count:,} vehicle{'s' * (count != 1)}"


def minutes(seconds: int | Fraction) -> str:
    """`7.5 min` or `60 min 2 s`. A part of a second is rounded up, so an excess stays one."""
    whole, rest = divmod(ceil(seconds), 60)
    if not whole:
        return f"{rest} s"
    return f"{whole:,}{'.5' * (rest == 30)} min" + f" {rest} s" * (rest not in (0, 30))


def hourly(trains: Fraction) -> str:
    if trains.denominator == 1:
        return f"{trains.numerator:,} an hour"
    figure = f"{float(trains):,.2f}".rstrip("0").rstrip(".")
    return f"{'about ' * (100 % trains.denominator != 0)}{figure} an hour"


def often(interval: Fraction, one: str = "") -> str:
    """`every 10 min`, after `one`. An interval of no whole seconds is given as trains an hour."""
    return f"{one}every {minutes(interval)}" if interval % 1 == 0 else hourly(HOUR / interval)
