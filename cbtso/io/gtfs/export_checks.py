"""What a feed needs that a timetable does not: an agency, a time zone and positions."""

import re
from collections.abc import Iterator, Sequence

from cbtso.core.errors import InputError, Problem
from cbtso.core.network import Network, Station

# The pattern of each detail, and an example.
_SPELLINGS = {
    "url": (r"(?i)https?://[^\s/.]+(\.[^\s/.]+)+(/\S*)?", "https://example.org/"),
    "lang": (r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*", "en or pt-BR"),
    "email": (r"[^\s@]+@[^\s@]+\.[^\s@]+", "help@example.org"),
}


def check_publishable(network: Network, served: Sequence[Station]) -> None:
    """Raise one InputError that names everything missing or misspelt."""
    problems = []
    for path, cause, fix in (*_agency_faults(network), *_position_faults(served)):
        file, line = network.provenance.locate(path)
        problems.append(Problem(cause, fix, file, line, path))
    if problems:
        raise InputError(problems)


def _agency_faults(network: Network) -> Iterator[tuple[str, str, str]]:
    agency = network.agency
    for path, value, what, option in (
        ("agency.name", agency.name, "the agency's name", "--agency-name"),
        ("agency.url", agency.url, "the agency's website", "--agency-url"),
        ("timezone", network.timezone, "a time zone, such as Europe/Zurich", "--timezone"),
    ):
        if not (value and value.strip()):
            yield path, f"a feed needs {what}", f"Add it to the instance, or give {option}."
    for key, (pattern, example) in _SPELLINGS.items():
        if (value := getattr(agency, key)) and not re.fullmatch(pattern, value):
            yield f"agency.{key}", f"GTFS does not accept '{value}'", f"Write it like {example}"


def _position_faults(stations: Sequence[Station]) -> Iterator[tuple[str, str, str]]:
    if unplaced := [each for each in stations if each.lat is None or each.lon is None]:
        names = (s.id if s.id == s.name else f"{s.id} ({s.name})" for s in unplaced)
        cause = f"a feed needs the coordinates of {', '.join(names)}"
        yield "stations", cause, "Give each of them `lat` and `lon`, in degrees."
