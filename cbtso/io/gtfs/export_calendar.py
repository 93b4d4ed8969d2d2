"""The dates on which each timetable of an exported feed runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from itertools import combinations
from zoneinfo import ZoneInfo

from cbtso.core.errors import InputError, Problem

_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_NIGHTS_SURVEYED = 3 * 366  # a calendar may run to the year 9999


@dataclass(frozen=True)
class Calendar:
    """The days on which one timetable runs."""

    start: date
    end: date  # included
    weekdays: frozenset[int]  # Monday is 0
    added: frozenset[date] = frozenset()
    removed: frozenset[date] = frozenset()

    def usually_runs(self, day: date) -> bool:
        return self.start <= day <= self.end and day.weekday() in self.weekdays

    def runs(self, day: date) -> bool:
        return day in self.added or (self.usually_runs(day) and day not in self.removed)

    @property
    def ever_runs(self) -> bool:
        days = range(min(7 * (len(self.removed) + 1), (self.end - self.start).days + 1))
        return bool(self.added) or any(self.runs(self.start + timedelta(day)) for day in days)

    @property
    def label(self) -> str:
        """A short name, such as `mon-fri`, `sat+mon` or, without weekdays, the first date."""
        days = self.weekdays
        firsts = [day for day in sorted(days) if day - 1 not in days]
        lasts = [day for day in sorted(days) if day + 1 not in days]
        spans = (
            _DAYS[first] if first == last else f"{_DAYS[first]}-{_DAYS[last]}"
            for first, last in zip(firsts, lasts, strict=True)
        )
        return "+".join(spans) or str(min(self.added))

    def __str__(self) -> str:
        """As in "from 2030-01-07 to 2030-06-30, on Sat, Sun, also on 2030-05-01"."""
        added, removed = (", ".join(map(str, sorted(each))) for each in (self.added, self.removed))
        if not self.weekdays:
            return f"on {added}"
        names = ", ".join(_DAYS[day].title() for day in sorted(self.weekdays))
        days = "every day" if len(self.weekdays) == len(_DAYS) else f"on {names}"
        but = (f", also on {added}" if added else "") + (f", not on {removed}" if removed else "")
        return f"from {self.start} to {self.end}, {days}{but}"


def read_days(text: str) -> tuple[frozenset[int], frozenset[date]]:
    """The weekdays, with Monday as 0, and the dates in a text such as `sat-sun,2030-12-25`."""
    days: set[int] = set()
    dates: set[date] = set()
    for part in text.lower().split(","):
        ends = [end.strip() for end in part.split("-", 1)]
        if set(ends) <= set(_DAYS):
            first, last = _DAYS.index(ends[0]), _DAYS.index(ends[-1])
            days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
            continue
        try:
            dates.add(date.fromisoformat(part.strip()))
        except ValueError:
            cause = f"{part!r} is not a day, a range or a date, as in mon-fri or sat,sun,2030-12-25"
            raise InputError(Problem(cause)) from None
    return frozenset(days), frozenset(dates)


def calendars(
    days: Sequence[str], start: date, end: date, no_service: frozenset[date]
) -> list[Calendar]:
    """A calendar for each text. A date that one names is taken from the others' weekdays."""
    asked = [Calendar(start, end, *read_days(text)) for text in days]
    named = no_service.union(*(each.added for each in asked))
    found = [
        replace(
            each,
            added=frozenset(day for day in each.added if not each.usually_runs(day)),
            removed=frozenset(filter(each.usually_runs, named - each.added)),
        )
        for each in asked
    ]
    problems = list(_overlaps(days, asked, no_service))
    for day in sorted(day for day in named if not start <= day <= end):
        cause = f"{day} is outside the feed, which runs from {start} to {end}"
        problems.append(Problem(cause, "Leave the date out, or change --start or --end."))
    for each in (each for each in found if not each.ever_runs):
        problems.append(Problem(f"No train would run {each}. Check --start, --end and --days."))
    if problems:
        raise InputError(problems)
    return found


def _overlaps(
    days: Sequence[str], asked: Sequence[Calendar], no_service: frozenset[date]
) -> Iterator[Problem]:
    for (text, one), (other_text, other) in combinations(zip(days, asked, strict=True), 2):
        shared = [_DAYS[day].title() for day in sorted(one.weekdays & other.weekdays)]
        if shared := shared + [str(day) for day in sorted(one.added & other.added)]:
            yield Problem(
                f"two timetables would run on {', '.join(shared)}: '{text}' and '{other_text}'",
                "Give each day one timetable. The first takes its days from --days, as in mon-fri.",
            )
    for text, each in zip(days, asked, strict=True):
        for day in sorted(each.added & no_service):
            yield Problem(f"{day} is both in '{text}' and in --no-service", "Take it out of one.")


def nights(week: Sequence[Calendar], timezone: str) -> dict[tuple[int, int, int], date]:
    """Which calendar follows which, and how many seconds later, with the first such morning.

    GTFS counts times from noon minus 12 hours, so two days are as far apart as their noons.
    """
    first, last, zone = week[0].start.toordinal(), week[0].end.toordinal(), ZoneInfo(timezone)
    named = {day.toordinal() for each in week for day in each.added | each.removed}
    mornings = {*range(first, first + _NIGHTS_SURVEYED), *named, *(day + 1 for day in named)}
    found: dict[tuple[int, int, int], date] = {}
    for morning in sorted(day for day in mornings if first < day <= last):
        days = date.fromordinal(morning - 1), date.fromordinal(morning)
        running = [n for day in days for n, each in enumerate(week) if each.runs(day)]
        if len(running) == 2:
            before, after = (datetime.combine(day, time(12), zone).timestamp() for day in days)
            found.setdefault((running[0], running[1], round(after - before)), days[1])
    return found
