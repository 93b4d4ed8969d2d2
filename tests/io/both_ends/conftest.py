"""A hand-made day with a depot on a spur, a short turn, a different way back and a walk."""

import pytest

from cbtso.core import measures
from cbtso.core.results import Pattern, Result
from cbtso.core.timetable import Call, Timetable, Trip
from cbtso.io.outputs import write_outputs
from tests import support

# M runs A B C D and returns D X B A. The depot Y lies on a spur from B. T is a walk away from D.
TOWN = """\
format: 2
name: Town
timezone: Europe/Zurich
agency: {name: Town Rail, url: "https://example.org/"}
defaults: {dwell: 60s, turnaround: [5min, 15min]}
stations:
  - {id: A, name: Alder, depot: false, tracks: 2, lat: 47.00, lon: 8.00}
  - {id: B, name: Birch, tracks: 3, lat: 47.00, lon: 8.02}
  - {id: C, name: Cedar, lat: 47.005, lon: 8.04}
  - {id: D, name: Damson, lat: 47.00, lon: 8.06}
  - {id: X, name: Cross, lat: 46.995, lon: 8.05}
  - {id: Y, name: Yard, depot: true, lat: 47.01, lon: 8.02}
  - {id: P, name: Pier, lat: 47.001, lon: 8.061}
  - {id: Q, name: Quay, lat: 47.01, lon: 8.08}
sections:
  - {from: A, to: B, run: 4min, length: 2km}
  - {from: B, to: C, run: 4min, length: 2km}
  - {from: C, to: D, run: 4min, length: 2km}
  - {from: D, to: X, run: 2min, length: 1km}
  - {from: X, to: B, run: 6min, length: 3km}
  - {from: Y, to: B, run: 2min, length: 1km}
  - {from: P, to: Q, run: 4min, length: 2km}
lines:
  - id: M
    name: Main
    directions: [Up, Down]
    route: [A, B, C, D]
    route_back: [D, X, B, A]
    service:
      - {start: "06:00", end: "06:30", every: 30min, direction: Up}
      - {start: "06:20", end: "06:50", every: 30min, direction: Down}
      - {start: "08:00", end: "08:30", every: 30min, direction: Up, between: [A, B]}
  - {id: T, route: [P, Q], service: [{start: "06:00", end: "06:30", every: 30min}]}
transfers:
  - {at: [D, P], from: [M, Up], to: [T, Outbound], wait: [3min, 9min]}
"""


def trip(id, direction, hour, calls, kind="service", tracks=()):
    """`calls` is a station and its one or two times, in minutes past the hour, between commas."""
    rows = [call.split() for call in calls.split(",")]
    times = [[hour * 3600 + int(row[n]) * 60 for n in (1, -1)] for row in rows]
    made = tuple(Call(row[0], *each) for row, each in zip(rows, times, strict=True))
    return Trip(id, id[0], direction, f"{id[0]}-V1", made, kind, tracks=tracks)


TRIPS = (
    trip("M1", "Down", 5, "Y 49, B 51, A 55", "empty", (None, 2, 1)),
    trip("M2", "Up", 6, "A 0, B 4 5, C 9 10, D 14", tracks=(1, 1, None, None)),
    trip("M3", "Down", 6, "D 20, X 22 23, B 29 30, A 34", tracks=(None, None, 2, 2)),
    trip("M4", "Up", 6, "A 40, B 44, Y 46", "empty", (2, 1, None)),
    trip("M5", "Up", 7, "Y 49, B 51, A 55", "empty", (None, 2, 1)),  # against its direction
    trip("M6", "Up", 8, "A 0, B 4", tracks=(1, 3)),
    trip("M7", "Up", 8, "B 10, Y 12", "empty", (3, None)),
    trip("T1", "Outbound", 6, "P 18, Q 22"),
    trip("T2", "Inbound", 6, "Q 27, P 31"),
)


@pytest.fixture(scope="session")
def town():
    return support.network(TOWN)


@pytest.fixture(scope="session")
def day():
    return Timetable(TRIPS)


@pytest.fixture(scope="session")
def solved(town, day):
    pattern = Pattern(("M",), 6 * 3600, 9 * 3600, 3 * 3600, "feasible", TRIPS[1:6])
    return measures.with_totals(town, Result("feasible", day, patterns=(pattern,)))


@pytest.fixture(scope="session")
def written(town, solved, tmp_path_factory):
    """The folder of the day's outputs. Tests only read it."""
    folder = tmp_path_factory.mktemp("town")
    write_outputs(town, solved, folder)
    return folder
