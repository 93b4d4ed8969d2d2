"""The fastest run over given track: a forward and a backward pass, with no time step."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import inf, sqrt
from typing import NamedTuple

from cbtso.core.equipment import Alignment, Vehicle
from cbtso.engineering.braking import net_acceleration, net_braking


class Point(NamedTuple):
    position: float  # from the start of the section
    speed: float


@dataclass(frozen=True)
class Profile:
    """Speed over one section. Between two points the acceleration is constant."""

    points: tuple[Point, ...]

    @property
    def time(self) -> float:
        phases = pairwise(self.points)
        return sum(2 * (b.position - a.position) / (a.speed + b.speed) for a, b in phases)

    @property
    def top_speed(self) -> float:
        return max(point.speed for point in self.points)

    def curve(self, steps: int = 12) -> Iterator[Point]:
        """Enough points to draw the profile with straight lines."""
        yield self.points[0]
        for a, b in pairwise(self.points):
            for share in (step / steps for step in range(1, steps + 1)):
                position = a.position + share * (b.position - a.position)
                yield Point(position, sqrt((1 - share) * a.speed**2 + share * b.speed**2))


class _Piece(NamedTuple):
    """Track with one limit and one grade."""

    leg: int
    start: float
    end: float
    limit: float
    acceleration: float
    braking: float


def profile(vehicle: Vehicle, alignment: Alignment) -> Profile:
    """Return the fastest run over one section, from a stop to a stop."""
    return profiles(vehicle, [alignment], [True, True])[0]


def profiles(
    vehicle: Vehicle, alignments: Sequence[Alignment | None], halts: Sequence[bool]
) -> list[Profile]:
    """One profile a section. `halts` says where the train stands, at each station, ends included.

    A section without an alignment restrains nothing and gets a profile without points.
    """
    found = [Profile(())] * len(alignments)
    for known, legs in groupby(enumerate(alignments), key=lambda leg: leg[1] is not None):
        if not known:
            continue
        pieces = [piece for n, each in legs if each for piece in _pieces(vehicle, each, n)]
        passes = zip(pieces, pairwise(_speeds(pieces, halts)), strict=True)
        for leg, group in groupby(passes, key=lambda each: each[0].leg):
            points = {p.position: p for piece, ends in group for p in _phases(piece, *ends)}
            found[leg] = Profile(tuple(points.values()))
    return found


def _pieces(vehicle: Vehicle, alignment: Alignment, leg: int) -> Iterator[_Piece]:
    acceleration = net_acceleration(vehicle.acceleration, alignment.grade)
    braking = net_braking(vehicle.braking, alignment.grade)
    zones = alignment.slow_zones
    edges = {0.0, alignment.length, *(edge for zone in zones for edge in (zone.start, zone.end))}
    for start, end in pairwise(sorted(edges)):
        slow = [zone.speed for zone in zones if zone.start < end and start < zone.end]
        limit = min([alignment.top_speed(vehicle), *slow])
        yield _Piece(leg, start, end, limit, acceleration, braking)


def _speeds(pieces: Sequence[_Piece], halts: Sequence[bool]) -> list[float]:
    """The highest speed at each edge of the pieces."""
    speeds = [0.0 if halts[pieces[0].leg] else pieces[0].limit]
    for piece, after in zip(pieces, [*pieces[1:], None], strict=True):
        stands = (after is None or after.leg != piece.leg) and halts[piece.leg + 1]
        reached = sqrt(speeds[-1] ** 2 + 2 * piece.acceleration * (piece.end - piece.start))
        speeds.append(0.0 if stands else min(reached, piece.limit, after.limit if after else inf))
    for n, piece in reversed(list(enumerate(pieces))):
        stoppable = sqrt(speeds[n + 1] ** 2 + 2 * piece.braking * (piece.end - piece.start))
        speeds[n] = min(speeds[n], stoppable)
    return speeds


def _phases(piece: _Piece, entry: float, leaving: float) -> Iterator[Point]:
    """Yield the points at which the train starts to speed up, cruise and brake, and the end."""
    a, d, length = piece.acceleration, piece.braking, piece.end - piece.start
    peak = min(piece.limit, sqrt((2 * a * d * length + d * entry**2 + a * leaving**2) / (a + d)))
    cruise_from = piece.start + (peak**2 - entry**2) / (2 * a)
    cruise_to = piece.end - (peak**2 - leaving**2) / (2 * d)
    yield Point(piece.start, entry)
    for position in sorted((cruise_from, cruise_to)):
        if piece.start < position < piece.end:
            yield Point(position, peak)
    yield Point(piece.end, leaving)
