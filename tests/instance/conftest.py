import pytest

from cbtso.core.errors import InputError
from tests.support import network

SMALL = """\
format: 1
name: Small
defaults: {speed: 36 km/h}
stations:
  - {id: A, name: Alpha}
  - {id: B}
  - {id: C}
sections:
  - {from: A, to: B, length: 1001m}
  - {from: B, to: C, run: 2min, run_back: 3min}
lines:
  - id: L
    route: [A, B, C]
    service: &day
      - {start: 6:00, end: 7:00, every: 10min}
      - {start: 7:00, end: 9:00, per_hour: 7}
  - {id: M, route: [A, B, C], service: *day}
"""


@pytest.fixture
def text():
    return SMALL


@pytest.fixture
def small():
    """The small network, with some overrides."""
    return lambda overrides=None: network(SMALL, overrides)


@pytest.fixture
def problems():
    """The problems of a text, by default the small network's, with some overrides."""

    def of(overrides=None, text=SMALL):
        with pytest.raises(InputError) as refusal:
            network(text, overrides)
        return refusal.value.problems

    return of
