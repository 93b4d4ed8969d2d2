"""A line's shortest and longest runs and stops, in each direction."""

from fractions import Fraction
from itertools import pairwise
from math import ceil

from cbtso.instance import schema
from cbtso.instance.settings import Setting, own, path_of, setting, traced
from cbtso.network import BACK, OUT, Course, Leg, Move, Stop


class Courses:
    def __init__(self, instance: schema.Instance) -> None:
        self.defaults = instance.defaults
        self.stations = {station.id: station for station in instance.stations}
        self.sections = {frozenset((each.from_, each.to)): each for each in instance.sections}

    def of(self, line: schema.Line) -> tuple[Course, ...]:
        return tuple(self._course(line, way) for way in ((OUT,) if line.one_way else (OUT, BACK)))

    def _course(self, line: schema.Line, direction: int) -> Course:
        route = line.route if direction == OUT else line.route[::-1]
        runs = _own_runs(line, direction)
        legs = tuple(
            self._leg(line, move, runs[position] if runs else None)
            for position, move in enumerate(pairwise(route))
        )
        stops = tuple(self._stop(line, self.stations[id]) for id in route[1:-1])
        shortest = sum(leg.min_run for leg in legs) + sum(stop.min_dwell for stop in stops)
        longest = _stretched(shortest, setting("journey_margin", line, self.defaults))
        name = line.directions[direction]
        return Course(name=name, legs=legs, stops=stops, **traced(max_journey=longest))

    def _leg(self, line: schema.Line, move: Move, own_run: Setting | None) -> Leg:
        section = self.sections[frozenset(move)]
        run = own_run or self._section_run(line, section, move)
        shortest = Setting(max(1, run.value), run.path)
        longest = _stretched(shortest.value, setting("stretch", section, line, self.defaults))
        return Leg(move=move, **traced(min_run=shortest, max_run=longest))

    def _section_run(self, line: schema.Line, section: schema.Section, move: Move) -> Setting:
        if move[0] == section.to and section.run_back is not None:
            return own("run_back", section)
        if section.run is not None:
            return own("run", section)
        speeds = [own("speed", owner) for owner in (section, line) if owner.speed]
        speed = min(speeds, default=own("speed", self.defaults))
        return Setting(ceil(section.length / speed.value), speed.path)

    def _stop(self, line: schema.Line, station: schema.Station) -> Stop:
        skipped = station.id in line.skip
        if station.id in line.dwells:
            shortest = Setting(line.dwells[station.id], f"{path_of(line)}.dwells.{station.id}")
        elif skipped:
            shortest = Setting(0, f"{path_of(line)}.skip")
        else:
            shortest = setting("dwell", station, line, self.defaults)
        hold = setting("hold", station, line, self.defaults)
        longest = Setting(shortest.value + hold.value, hold.path)
        return Stop(
            station=station.id, skipped=skipped, **traced(min_dwell=shortest, max_dwell=longest)
        )


def _own_runs(line: schema.Line, direction: int) -> list[Setting]:
    """The line's own runs in travel order. Without `runs_back`, the way back mirrors `runs`."""
    key = "runs_back" if direction == BACK and line.runs_back else "runs"
    times, path = own(key, line)
    runs = [Setting(time, f"{path}[{position}]") for position, time in enumerate(times or ())]
    return runs[::-1] if direction == BACK and key == "runs" else runs


def _stretched(seconds: int, margin: Setting) -> Setting:
    share: Fraction = margin.value
    return Setting(seconds + seconds * share.numerator // share.denominator, margin.path)
