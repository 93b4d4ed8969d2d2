"""What every block of an instance file is built on."""

from pydantic import BaseModel, ConfigDict


class Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
