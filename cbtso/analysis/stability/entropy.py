"""Meng and Jia's entropy index. It scores a planner's ratings, not a timetable."""

from dataclasses import dataclass
from math import log

from cbtso.core.delays import Ratings


@dataclass(frozen=True)
class Factors:
    shares: dict[str, float]  # each factor's part in all the influence given and received
    entropy: float  # 1 if the shares are equal
    grade: float  # entropy from 0.9 to 1, stretched over 0 to 1


@dataclass(frozen=True)
class Entropy:
    index: float
    interior: Factors
    exterior: Factors


def entropy_index(interior: Ratings, exterior: Ratings) -> Entropy:
    inner, outer = _factors(interior), _factors(exterior)
    return Entropy(inner.grade * outer.grade, inner, outer)


def _factors(ratings: Ratings) -> Factors:
    total = sum(map(sum, ratings.values()))
    shares = {
        factor: (sum(row) + sum(other[column] for other in ratings.values())) / (2 * total)
        for column, (factor, row) in enumerate(ratings.items())
    }
    entropy = -sum(share * log(share) for share in shares.values() if share) / log(len(shares))
    return Factors(shares, entropy, min(1.0, max(0.0, (entropy - 0.9) / 0.1)))
