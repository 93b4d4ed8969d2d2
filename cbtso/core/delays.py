"""What a planner expects to go wrong on an ordinary day, and how punctuality is judged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

Distribution = Literal["exponential", "lognormal", "uniform", "fixed"]
Ratings = Mapping[str, Sequence[int]]
"""For each factor, how strongly it acts on every factor, in the same order."""


@dataclass(frozen=True)
class Delay:
    """A primary delay: how often it strikes, and how long it then lasts."""

    chance: float
    mean: int
    distribution: Distribution = "exponential"


@dataclass(frozen=True, kw_only=True)
class DelayModel:
    run: Delay = Delay(0.05, 30)  # on each section
    dwell: Delay = Delay(0.1, 20)  # at each stop
    departure: Delay = Delay(0.1, 60)  # at the start of each trip
    punctual: int = 180  # the most that a punctual train is late
    ratings: tuple[Ratings, Ratings] | None = None  # interior and exterior factors
