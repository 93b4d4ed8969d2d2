"""The keys of an instance's `stability` block, and what they resolve to."""

from dataclasses import replace
from typing import Annotated

from pydantic import AfterValidator, Field, PlainValidator, WithJsonSchema

from cbtso.core.delays import Delay, DelayModel, Distribution
from cbtso.instance import fields as f
from cbtso.instance import values
from cbtso.instance.fields import Keys
from cbtso.instance.values import BadValue


def _chance(value: object) -> float:
    if (share := values.share(value)) > 1:
        raise BadValue(f"'{value}' is out of range", "Write 0% to 100%.")
    return float(share)


def _rating(value: object) -> int:
    if not 0 <= (rating := values.count(value)) <= 5:
        raise BadValue(f"'{value}' is out of range", "Write a rating from 0 to 5.")
    return rating


def _square(rows: dict[str, list[int]]) -> dict[str, list[int]]:
    for position, (factor, row) in enumerate(rows.items()):
        if len(row) != len(rows):
            cause = f"'{factor}' has {len(row)} ratings for {len(rows)} factors"
            raise BadValue(cause, "Rate its effect on every factor, in the order of the rows.")
        if row[position]:
            raise BadValue(f"'{factor}' acts on itself", f"Write 0 as its rating {position + 1}.")
    if not any(map(any, rows.values())):
        raise BadValue("no factor acts on another", "Give at least one rating above 0.")
    return rows


Chance = Annotated[
    float, PlainValidator(_chance), WithJsonSchema({"type": ["string", "integer"], "pattern": "%$"})
]
Rating = Annotated[
    int, PlainValidator(_rating), WithJsonSchema({"type": "integer", "minimum": 0, "maximum": 5})
]
Matrix = Annotated[dict[str, list[Rating]], AfterValidator(_square)]


class PrimaryDelay(Keys):
    """A delay that no other train causes."""

    chance: Chance | None = Field(None, description="How often it strikes, from 0% to 100%.")
    mean: f.Duration | None = Field(None, description="How long it lasts when it does, on average.")
    distribution: Distribution | None = Field(None, description="How it varies (exponential).")


class Ratings(Keys):
    """For the entropy index: how strongly each factor acts on each other one, from 0 to 5."""

    interior: Matrix = Field(description="A row for each factor of the timetable.")
    exterior: Matrix = Field(description="A row for each factor of the railway.")


class StabilityKeys(Keys):
    """The delays to expect, and how to judge them."""

    run: PrimaryDelay | None = Field(None, description="On each section (5%, 30s).")
    dwell: PrimaryDelay | None = Field(None, description="At each stop (10%, 20s).")
    departure: PrimaryDelay | None = Field(None, description="At each trip's start (10%, 60s).")
    punctual: f.Duration = Field(
        DelayModel.punctual, description="The most that a punctual train is late (3min)."
    )
    ratings: Ratings | None = Field(None, description=Ratings.__doc__)


def delay_model(typed: StabilityKeys | None) -> DelayModel:
    usual = DelayModel()
    if typed is None:
        return usual
    rated = typed.ratings
    return DelayModel(
        run=_delay(typed.run, usual.run),
        dwell=_delay(typed.dwell, usual.dwell),
        departure=_delay(typed.departure, usual.departure),
        punctual=typed.punctual,
        ratings=(rated.interior, rated.exterior) if rated else None,
    )


def _delay(typed: PrimaryDelay | None, usual: Delay) -> Delay:
    return replace(usual, **{key: value for key, value in typed or () if value is not None})
