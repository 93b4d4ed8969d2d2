"""The changes that could ease a conflict, each as a ladder of overrides from small to large."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from typing import Any

from cbtso.core.clock import HOUR, clock, duration
from cbtso.core.network import Line, Network
from cbtso.planning.explain.conflict import Conflict
from cbtso.planning.explain.requirements import Requirement, holders
from cbtso.planning.explain.wording import listed


@dataclass(frozen=True)
class Change:
    overrides: dict[str, str]
    text: str


@dataclass(frozen=True)
class Relaxation:
    kind: str
    subject: str  # a later change with the same subject replaces an earlier one
    changes: Sequence[Change]

    @property
    def cuts_safety(self) -> bool:
        return self.kind in _SAFETY


# The order in which repairs are offered: service and fleet, then new track, then safety margins.
_SERVICE = ("cancel", "extra", "fleet", "transfer", "first", "pin", "leeway", "tolerance", "band")
_LIMITS = ("max_turn", "max_dwell", "max_run", "max_journey", "optional", "single", "tracks")
_SAFETY = (
    *("headway", "junction", "min_run", "min_turn", "min_dwell"),
    *("clearance", "expedition", "reception", "reoccupation", "block"),
)
_ORDER = _SERVICE + _LIMITS + _SAFETY

_MARGINS = {
    "headway": "the headway",
    "clearance": "the time to clear a block",
    "expedition": "the expedition buffer",
    "reception": "the reception buffer",
    "reoccupation": "the platform reoccupation time",
}


def relaxations_for(network: Network, conflict: Conflict) -> list[Relaxation]:
    lines = conflict.lines(network)
    relaxations = [_thinner_service(network, conflict)]
    requirements = list(conflict.requirements)
    if len({band.interval for _, band in conflict.bands(network)}) > 1:
        paths = dict.fromkeys(line.sources["tolerance"] for line in lines)
        requirements += [Requirement("tolerance", (path,)) for path in paths]
    for requirement in requirements:
        found = holders(network, requirement, lines)
        if requirement.kind in ("transfer", "junction", "pin", "closure", "speed_limit", "extra"):
            relaxations += _listed_relaxations(network, requirement)
        elif found and len(requirement.paths) == 1:
            changes = list(_changes(network, requirement.kind, requirement.paths[0], found))
            relaxations.append(
                Relaxation(requirement.kind, f"{requirement.kind} {requirement.paths[0]}", changes)
            )
    return sorted(
        (x for x in relaxations if x.changes), key=lambda relaxation: _ORDER.index(relaxation.kind)
    )


def _thinner_service(network: Network, conflict: Conflict) -> Relaxation:
    """A floor on the interval all day. Lines that ran in step stay so, for the track they share."""
    bands = [band for _, band in conflict.bands(network)]
    if not bands:
        return Relaxation("band", "band", [])
    lines = [network.lines[id] for id in conflict.trial.lines]
    lines = [line for line in lines if any(band in bands for band in line.bands)]
    shortest = min(band.interval for band in bands)
    if HOUR % shortest == 0 and shortest < HOUR:
        floors = [Fraction(HOUR, n) for n in range(int(HOUR / shortest) - 1, 0, -1)]
    else:
        floors = [Fraction(every) for every in _above(floor(shortest), 30, 4 * ceil(shortest))]
    return Relaxation("band", f"band {[x.id for x in lines]}", [_floored(lines, f) for f in floors])


def _floored(lines: Sequence[Line], interval: Fraction) -> Change:
    hourly = HOUR % interval == 0
    key, value = ("per_hour", str(HOUR / interval)) if hourly else ("every", _time(int(interval)))
    paths = (band.path for line in lines for band in line.bands if band.interval < interval)
    often = f"{value} an hour" if hourly else f"one every {duration(float(interval))}"
    text = f"run at most {often} on {listed(line.name for line in lines)}"
    return Change({f"{path}.{key}": value for path in paths}, text)


def _listed_relaxations(network: Network, requirement: Requirement) -> Iterator[Relaxation]:
    path = requirement.paths[0]
    if requirement.kind == "pin":
        yield Relaxation("pin", path, [Change({path: "null"}, f"drop the pin {path}")])
    if requirement.kind in ("closure", "speed_limit"):
        cancel = Change({f"{path}.cancel": "true"}, "cancel the fewest trips that make room")
        yield Relaxation("cancel", path, [cancel])
    for extra in (each for each in network.extras if each.path == path):
        later = [
            Change(
                {f"{path}.departs": f"[{clock(extra.earliest)},{clock(latest)}]"},
                f"let the extra train leave as late as {clock(latest)}",
            )
            for latest in _above(extra.latest, 60, extra.latest + 3 * HOUR)
        ]
        yield Relaxation("extra", path, [*later, Change({path: "null"}, "drop the extra train")])
    for junction in (each for each in network.junctions if each.path == path):
        what = f"the separation at {network.stations[junction.at].name}"
        cuts = _cuts(f"{path}.separation", what, junction.separation)
        yield Relaxation("junction", path, list(cuts))
    for each in (each for each in network.transfers if each.path == path):
        what = f"the change from {each.feeder.line} to {each.onward.line} at "
        what += network.stations[each.at].name
        waits = [
            Change(
                {f"{path}.wait": _pair(each.min_wait, most)}, f"allow {duration(most)} for {what}"
            )
            for most in _above(each.max_wait, 10, each.max_wait + HOUR)
        ]
        yield Relaxation("transfer", path, waits)
        optional = Change({f"{path}.required": "false"}, f"make {what} optional")
        yield Relaxation("optional", f"optional {path}", [optional])


def _changes(network: Network, kind: str, path: str, found: list[Any]) -> Iterator[Change]:
    first = found[0]
    if kind in _MARGINS:
        yield from _cuts(path, _MARGINS[kind], getattr(first, kind))
    elif kind == "fleet":
        for cars in _above(first.fleet, 1, sum(band.departures for band in first.bands)):
            yield Change({path: str(cars)}, f"give {first.name} {cars} cars")
    elif kind == "first":
        yield Change({path: "null"}, f"let {first.name} start at any time")
    elif kind == "block":
        yield Change({path: "false"}, "allow more than one train in a section")
    elif kind == "single":
        ends = listed(network.stations[end].name for end in first.ends)
        yield Change({path: "2"}, f"double the track between {ends}")
    elif kind == "tracks":
        for tracks in _above(first.tracks, 1, first.tracks + 8):
            yield Change({path: str(tracks)}, f"give {first.name} {tracks} tracks")
    elif kind in ("min_turn", "max_turn"):
        yield from _turns(kind, path, first)
    elif kind == "min_run":
        yield from _faster(network, path, found)
    elif kind == "min_dwell" and ".dwell" in path:
        yield from _cuts(path, "the shortest stop", first.min_dwell)
    elif kind != "min_dwell":
        yield from _more_room(kind, path, found)


def _more_room(kind: str, path: str, found: list[Any]) -> Iterator[Change]:
    if kind in ("max_run", "max_journey"):
        least = kind.replace("max", "min")
        share = max(100 * getattr(x, kind) // getattr(x, least) - 100 for x in found)
        what = "a run" if kind == "max_run" else "a trip"
        for percent in _above(share, 1, share + 100):
            yield Change({path: f"{percent}%"}, f"let {what} take {percent}% over its minimum")
        return
    first = found[0]
    if kind == "max_dwell":
        now, text = first.max_dwell - first.min_dwell, "let a stop last {} over its minimum"
    elif kind == "tolerance":
        now, text = first.tolerance, "let gaps differ from the interval by {}"
    else:
        usual = min(band.interval for band in first.bands) // 3
        now = usual if first.leeway is None else first.leeway
        text = "let gaps differ from the interval by {} near a change"
    for seconds in _above(now, 10, now + HOUR // 4):
        yield Change({path: _time(seconds)}, text.format(duration(seconds)))


def _turns(kind: str, path: str, line: Line) -> Iterator[Change]:
    if line.sources["min_turn"] != path:
        shorter = _below(line.depot_turn)
        yield from (Change({f"{path}[0]": _time(t)}, f"turn in {duration(t)}") for t in shorter)
    elif kind == "min_turn":
        for least in _below(line.min_turn):
            yield Change({path: _pair(least, line.max_turn)}, f"turn in {duration(least)}")
    else:
        for most in _above(line.max_turn, 10, line.max_turn + HOUR):
            text = f"let a train wait {duration(most)} at the far end"
            yield Change({path: _pair(line.min_turn, most)}, text)


def _faster(network: Network, path: str, legs: list[Any]) -> Iterator[Change]:
    if path.endswith(".supplement"):
        yield Change({path: "0%"}, "run without a supplement")
        return
    if not path.endswith(".speed"):
        yield from _cuts(path, "the shortest run", legs[0].min_run)
        return
    now = round(max(3.6 * (network.section(leg.move).length or 0) / leg.min_run for leg in legs))
    for speed in _above(now, 1, 2 * now):
        yield Change({path: f"{speed}km/h"}, f"run at {speed} km/h")


def _cuts(path: str, what: str, now: int) -> Iterator[Change]:
    for seconds in _below(now):
        yield Change({path: _time(seconds)}, f"cut {what} to {duration(seconds)}")


def _above(now: int, step: int, most: int) -> Iterable[int]:
    return range(now // step * step + step, most + 1, step)


def _below(now: int) -> Iterable[int]:
    """Down to a quarter: a deeper cut to a safety margin is no advice."""
    return range(now - 1, ceil(now / 4) - 1, -1)


def _time(seconds: int) -> str:
    return f"{seconds // 60}min" if seconds and seconds % 60 == 0 else f"{seconds}s"


def _pair(least: int, most: int) -> str:
    return f"[{_time(least)},{_time(most)}]"
