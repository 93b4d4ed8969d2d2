from dataclasses import replace

import pytest

import cbtso
from cbtso.core.timetable import Call, Timetable, Trip

# A one-way ring, and a line that reverses at E on single track. They share A-B, around midnight.
KNOT = """\
format: 1
name: Knot
stations:
  - {id: A, name: Alder}
  - {id: B, name: Birch}
  - {id: C, name: Cedar}
  - {id: D, name: Damson}
  - {id: E, name: Elm, tracks: 2}
  - {id: F, name: Fir}
sections:
  - {from: A, to: B, run: 4min}
  - {from: B, to: C, run: 4min}
  - {from: C, to: D, run: 4min}
  - {from: D, to: A, run: 4min}
  - {from: B, to: E, run: 2min, tracks: 1}
  - {from: B, to: F, run: 6min}
lines:
  - {id: R, route: [A, B, C, D, A], one_way: true,
     service: [{start: 23:30, end: 24:30, every: 30min}]}
  - {id: Y, route: [A, B, E, B, F], service: [{start: 23:30, end: 24:30, every: 30min}]}
transfers:
  - {at: B, from: [R, Outbound], to: [Y, Outbound], wait: [1min, 10min]}
"""


def fastest(line, direction, number, start):
    itinerary, time = line.itineraries[direction], start
    calls = [Call(itinerary.stations[0], time, time)]
    for leg in itinerary.legs:
        dwell = 0 if leg is itinerary.legs[-1] else 30
        calls.append(Call(leg.move[1], time + leg.min_run, time := time + leg.min_run + dwell))
    id = f"{line.id}{number}{itinerary.name[0]}"
    return Trip(id, line.id, itinerary.name, f"{line.id}-V{number}", tuple(calls))


def knot_day(network):
    """R leaves at 23:30 and 24:00, Y 5 min later; Y returns 25 min after it left."""
    ring, branch = network.lines.values()
    trips = [
        fastest(line, direction, number, start + minutes * 60)
        for number, start in ((1, 84600), (2, 86400))
        for line, direction, minutes in ((ring, 0, 0), (branch, 0, 5), (branch, 1, 30))
    ]
    return Timetable((replace(trips[0], off_pattern=True), *trips[1:]))


@pytest.fixture
def knot(tmp_path):
    (tmp_path / "knot.yaml").write_text(KNOT, "utf-8")
    network = cbtso.load(tmp_path / "knot.yaml")
    return network, knot_day(network)
