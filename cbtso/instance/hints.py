"""Suggest what the writer of an unknown name probably meant."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_LISTED = 12


def nearest(name: str, known: Iterable[str]) -> str | None:
    by_lower_case = {each.lower(): each for each in known}
    matches = get_close_matches(name.lower(), by_lower_case, n=1)
    return by_lower_case[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """The nearest known name; failing that `otherwise`, or else the choices."""
    names = list(dict.fromkeys(known))
    if match := nearest(name, names):
        return f"Did you mean '{match}'?"
    if otherwise or not names:
        return otherwise
    more = ", ..." if len(names) > MOST_LISTED else "."
    return f"Choose from {', '.join(names[:MOST_LISTED])}{more}"
