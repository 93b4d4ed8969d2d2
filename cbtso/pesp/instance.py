"""A periodic event scheduling problem, and an answer to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cbtso.core.results import Status


class Activity(NamedTuple):
    """Event `target` must come `lower` to `upper` after event `source`, modulo the period."""

    source: int
    target: int
    lower: int
    upper: int
    weight: int  # the cost of each step above `lower`


@dataclass(frozen=True)
class Instance:
    period: int
    events: int  # numbered from 0
    activities: Sequence[Activity] = field(repr=False)


@dataclass(frozen=True)
class Answer:
    status: Status
    times: list[int] | None = field(default=None, repr=False)
    first_feasible: float | None = None  # seconds into the search
