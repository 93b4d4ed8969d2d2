"""Which services run on which dates."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from cbtso.io.gtfs.feed import Feed, FeedRow

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS_SURVEYED = 366  # of each service: some calendars run to the year 9999


class FeedCalendar:
    """The dates on which a feed's service ids run. `trips` counts the trips of each id."""

    def __init__(self, feed: Feed, trips: Counter[str]) -> None:
        self._feed, self._trips = feed, trips
        self._weeks: list[tuple[str, date, date, set[int]]] = []
        self._exceptions: dict[date, dict[str, bool]] = defaultdict(dict)
        for row in feed.rows("calendar.txt", "service_id", optional=True):
            if row["service_id"] in trips:
                days = {number for number, name in enumerate(WEEKDAYS) if row[name] == "1"}
                span = _date(row, "start_date"), _date(row, "end_date")
                self._weeks.append((row["service_id"], *span, days))
        for row in feed.rows("calendar_dates.txt", "service_id", "date", optional=True):
            if row["service_id"] in trips:
                added = row["exception_type"] == "1"
                self._exceptions[_date(row, "date")][row["service_id"]] = added

    def services(self, day: date) -> frozenset[str]:
        running = {
            service: True
            for service, start, end, weekdays in self._weeks
            if start <= day <= end and day.weekday() in weekdays
        } | self._exceptions.get(day, {})
        return frozenset(service for service, runs in running.items() if runs)

    def choose(self, wanted: date | None) -> date:
        """The date asked for, or else the first with the commonest service, weekdays first."""
        if wanted and self.services(wanted):
            return wanted
        days = {day: found for day in sorted(set(self._survey())) if (found := self.services(day))}
        if not days:
            fix = "Check calendar.txt and calendar_dates.txt."
            raise self._feed.error("these routes run on no date", fix)
        if wanted:
            nearest = min(days, key=lambda day: abs(day - wanted))
            last = max([*days, *(end for _, _, end, weekdays in self._weeks if weekdays)])
            names = [WEEKDAYS[n][:3].title() for n in sorted({day.weekday() for day in days})]
            fix = (
                f"They run from {min(days)} to {last}, on {', '.join(names)}. Try --date {nearest}."
            )
            raise self._feed.error(f"no trip of these routes runs on {wanted}", fix)
        working = [day for day in days if day.weekday() < 5] or list(days)
        often = Counter(days[day] for day in working)
        usual = max(often, key=lambda each: (often[each], sum(self._trips[id] for id in each)))
        return next(day for day in working if days[day] == usual)

    def _survey(self) -> Iterator[date]:
        yield from self._exceptions
        for start, end in {(start, end) for _, start, end, _ in self._weeks}:
            for offset in range(min((end - start).days + 1, _DAYS_SURVEYED)):
                yield from (start + timedelta(offset), end - timedelta(offset))


def _date(row: FeedRow, column: str) -> date:
    return row.read(column, lambda text: datetime.strptime(text, "%Y%m%d").date(), "20260131")
