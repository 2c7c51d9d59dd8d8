"""The part file of an extension spring, which can be calculated but not inspected."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from springqc.base.config import Lower, NotNegative, Positive
from springqc.base.messages import Message
from springqc.base.rounding import clean, figure
from springqc.base.validation import SeveralFaultsError
from springqc.part.coil import Coil
from springqc.part.service import Service
from springqc.part.titled import Titled


class ExtensionSpring(Coil):
    kind: Annotated[Literal["extension"], Lower]
    coiling: Annotated[Literal["hot", "cold"], Lower] = "cold"
    #: Between the points of attachment.
    free_length: Positive | None = None
    #: Of both loops together.
    loop_length: NotNegative | None = None
    initial_tension: NotNegative | None = None
    annealed: bool = True

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if faults := [*self._missing(), *self._material_faults()] or self._diameter_faults():
            raise SeveralFaultsError(*faults)
        if self.active_coils and self.total_coils and self.active_coils != self.total_coils:
            raise ValueError(
                Message(
                    "extension.inactive-coils",
                    "every coil of an extension spring is active; give active_coils or total_coils",
                )
            )
        if (self.free_length is None) == (self.loop_length is None):
            raise ValueError(
                Message("extension.one-length", "give either free_length, or loop_length for both loops together")
            )
        if (body := clean(self.n * self.wire_diameter)) > self.L0:
            raise ValueError(
                Message(
                    "extension.too-short",
                    "free_length {L0} is shorter than the coils, {body}; check it",
                    L0=figure(self.L0),
                    body=figure(body),
                )
            )
        return self

    @property
    def n(self) -> float:
        return self.active_coils or self.total_coils or 0

    @property
    def L0(self) -> float:
        """L = N d + loop lengths: the chapter's formula 7."""
        return self.free_length or clean(self.n * self.wire_diameter + (self.loop_length or 0))

    def describe(self) -> str:
        return (
            f"extension spring; d {figure(self.wire_diameter)}, D {figure(self.D)}, L0 {figure(self.L0)} mm, "
            f"n {figure(self.n)}"
        )


class ExtensionPart(Titled):
    spring: ExtensionSpring
    service: Service = Field(default_factory=Service)

    def dimensions(self) -> ExtensionSpring:
        """Give the dimensions, which an extension spring always has."""
        return self.spring
