"""The position that a phone reports. Times are sent as ages, since its clock may be wrong."""

from typing import Annotated

from pydantic import Field

from gateway.base.http.message import Message

Age = Annotated[float, Field(ge=0)]


class SatelliteFix(Message):
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)
    accuracy_m: float = Field(ge=0, le=1e8)
    age_s: Age = 0
