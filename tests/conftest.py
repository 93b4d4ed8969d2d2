import json

import pytest
from click.testing import CliRunner

from cbtso.cli import main

# Two round trips. A trip takes at least 120 + 30 + 180 = 330 s, so the day takes 4 × 330 = 1,320 s.
# A vehicle is back and turned after 2 × (330 + 300) = 1,260 s, so one can work both round trips.
SHUTTLE = """\
format: 1
name: Shuttle
stations:
  - {id: A, name: Alder}
  - {id: B, name: Birch}
  - {id: C, name: Cedar}
sections:
  - {from: A, to: B, run: 2min}
  - {from: B, to: C, run: 3min}
lines:
  - id: S
    name: Shuttle
    route: [A, B, C]
    service:
      - {start: 06:00, end: 07:00, every: 30min}
"""

SHUTTLE_TIMETABLE = """\
trip,line,direction,vehicle,station,arrival,departure
1,S,Outbound,V,A,06:00:00,06:00:00
1,S,Outbound,V,B,06:02:00,06:02:30
1,S,Outbound,V,C,06:05:30,06:05:30
2,S,Inbound,V,C,06:11:00,06:11:00
2,S,Inbound,V,B,06:14:00,06:14:30
2,S,Inbound,V,A,06:16:30,06:16:30
3,S,Outbound,V,A,06:30:00,06:30:00
3,S,Outbound,V,B,06:32:00,06:32:30
3,S,Outbound,V,C,06:35:30,06:35:30
4,S,Inbound,V,C,06:41:00,06:41:00
4,S,Inbound,V,B,06:44:00,06:44:30
4,S,Inbound,V,A,06:46:30,06:46:30
"""


@pytest.fixture
def shuttle(tmp_path):
    """The file of a one-line instance that solves at once."""
    file = tmp_path / "shuttle.yaml"
    file.write_text(SHUTTLE, "utf-8")
    return file


@pytest.fixture
def shuttle_timetable(tmp_path):
    """The file of a timetable that keeps all of the shuttle's rules."""
    file = tmp_path / "planned.csv"
    file.write_text(SHUTTLE_TIMETABLE, "utf-8")
    return file


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs `cbtso` in the test's own folder. With `--json`, the result's `data` is the answer."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        words = [str(argument) for argument in arguments]
        result = CliRunner().invoke(main, words, catch_exceptions=False)
        assert ("Traceback" in result.stderr) == (result.exit_code == 70), result.stderr
        if "--json" in words:
            result.data = json.loads(result.stdout)
        return result

    return run
