"""Convert and check the arguments that several API functions take."""

import datetime
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Network
from cbtso.core.results import Audit
from cbtso.core.timetable import Timetable

File = str | PathLike[str]


class InvalidTimetable(InputError):
    """A timetable that breaks rules was given to a function that needs one that keeps them."""

    def __init__(self, audit: Audit, fix: str) -> None:
        super().__init__(
            Problem(f"the timetable breaks the rule {each.rule}: {each.text}", fix)
            for each in audit.violations
        )
        self.audit = audit
        self.args = (audit, fix)  # pickle rebuilds an exception from these


def as_network(source: Network | File) -> Network:
    if isinstance(source, Network):
        return source
    from cbtso.instance import load

    return load(Path(source))


def as_timetable(source: Timetable | File, network: Network | None) -> Timetable:
    from cbtso.io.timetable.reading import read_timetable

    return source if isinstance(source, Timetable) else read_timetable(Path(source), network)


def as_list(texts: Iterable[str]) -> list[str]:
    """Return the texts as a list. A single string is one item, not a sequence of letters."""
    return [texts] if isinstance(texts, str) else list(texts)


def as_date(day: datetime.date | str | None, argument: str) -> datetime.date | None:
    """Return the date of a date, a datetime or a text. `argument` names it in the error."""
    if not isinstance(day, str):
        return day.date() if isinstance(day, datetime.datetime) else day
    try:
        return datetime.date.fromisoformat(day)
    except ValueError:
        problem = Problem(f"'{day}' is not a date", "Write it like 2030-01-07.", path=argument)
        raise InputError(problem) from None
