"""The `[service]` table: how the spring is used."""

from typing import Annotated, Literal

from springqc.config import Lower, Section


class Service(Section):
    loading: Annotated[Literal["static", "dynamic"], Lower] = "static"
