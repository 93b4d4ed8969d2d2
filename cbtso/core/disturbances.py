"""What upsets the usual service for a while: plain data, in whole seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

_Move = tuple[str, str]


@dataclass(frozen=True, kw_only=True)
class Possession:
    """Something that affects a stretch of line from `start` to `end`."""

    stations: tuple[str, ...]  # from one end to the other
    start: int
    end: int
    cancel: bool
    path: str = field(compare=False)

    @cached_property
    def ways(self) -> Mapping[_Move, int]:
        """Each move on the stretch, and which of its two ways that is."""
        forward = list(pairwise(self.stations))
        return dict.fromkeys(forward, 0) | {(b, a): 1 for a, b in forward}

    def catches(self, enters: int, leaves: int) -> bool:
        return enters < self.end and leaves > self.start


@dataclass(frozen=True, kw_only=True)
class Closure(Possession):
    """One of the two tracks is shut, and both directions share the other."""

    pair: int = 1  # where a section has four tracks, the pair that loses one


@dataclass(frozen=True, kw_only=True)
class SpeedLimit(Possession):
    runs: Mapping[_Move, int] = field(compare=False)  # each section's time at that speed

    def loss(self, move: _Move, usual: int) -> int:
        """What it adds to a run's shortest and longest time."""
        return max(0, self.runs.get(move, 0) - usual)


@dataclass(frozen=True, kw_only=True)
class Extra:
    """One more round trip, outside the bands."""

    line: str
    earliest: int
    latest: int
    path: str = field(compare=False)
