import pytest

from cbtso.io.outputs import write_outputs
from tests import support
from tests.io.timetable.days import fastest_day

# Red: A 23:00, B 23:05-23:05:30, C 23:10:30; back from C 23:15:30, B 23:20:30-23:21, A 23:26.
# Its trains leave A at 23:00, 23:30 and 24:00; the last one returns empty.
# Blue leaves B at 23:08 and 23:48, so Red's 23:05 waits 3 min and its 23:35 misses.
NIGHT = """
name: Night lines
defaults: {dwell: 30s}
stations:
  - {id: A, name: Alder}
  - {id: B, name: Birch}
  - {id: C, name: Cedar}
  - {id: "007", name: መገናኛ}
sections:
  - {from: A, to: B, run: 5min}
  - {from: B, to: C, run: 5min}
  - {from: B, to: "007", run: 4min}
lines:
  - id: R
    name: Red
    directions: [Up, Down]
    route: [A, B, C]
    service:
      - {start: "23:00", end: "24:00", every: 30min}
      - {start: "24:00", end: "24:30", every: 30min, empty: back}
  - id: L
    name: Blue
    directions: [East, West]
    route: [B, "007"]
    service: [{start: "23:08", end: "24:28", every: 40min}]
transfers:
  - {at: B, from: [R, Up], to: [L, East], wait: [1min, 5min], required: false}
"""


@pytest.fixture(scope="session")
def network():
    return support.network(NIGHT)


@pytest.fixture(scope="session")
def result(network):
    return fastest_day(network)


@pytest.fixture(scope="session")
def folder(network, result, tmp_path_factory):
    """The outputs of the whole day. Tests only read them."""
    folder = tmp_path_factory.mktemp("night")
    write_outputs(network, result, folder)
    return folder


@pytest.fixture
def edited():
    """Makes the network with some values changed, as --set would."""
    return lambda overrides: support.network(NIGHT, overrides)
