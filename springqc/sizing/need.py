"""What a spring has to do, and where it has to fit. In N, mm and MPa."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from springqc.base.config import Lower, Name, Positive, Section
from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.part.service import Seating, is_dynamic
from springqc.spring import formulas
from springqc.spring.materials import find_material


class Need(Section):
    """One force at a `deflection` from the free length, or two forces a `stroke` apart."""

    forces: Annotated[tuple[Positive, ...], Field(min_length=1, max_length=2)]
    deflection: Positive | None = None
    stroke: Positive | None = None
    mean_diameter: Positive | None = None
    #: Permissible: at the larger force, with k under dynamic load; at solid for a hot-coiled spring under static load.
    stress: Positive | None = None
    sleeve: Positive | None = None
    mandrel: Positive | None = None
    #: Under the larger force.
    length: Positive | None = None
    max_free_length: Positive | None = None
    coiling: Annotated[Literal["hot", "cold"], Lower] | None = None
    surface: Annotated[Literal["rolled", "machined"], Lower] = "rolled"
    material: Name | None = None
    wire_grade: Name | None = None
    dynamic: bool = False
    cycles: Positive | None = None
    shot_peened: bool = False
    seating: Seating = 1
    guided: bool = False
    method: Name | None = None
    sizes: Annotated[tuple[Positive, ...], Field(max_length=500)] = ()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.deflection is None, self.stroke is None) != (len(self.forces) == 2, len(self.forces) == 1):
            raise ValueError(
                Message(
                    "design.forces-and-travel",
                    "give one force with its deflection, or two forces with the stroke between them",
                )
            )
        if len(set(self.forces)) < len(self.forces):
            raise ValueError(
                Message("design.equal-forces", "the two forces are equal; give the force at each end of the stroke")
            )
        if self.sleeve and self.mandrel and self.mandrel >= self.sleeve:
            raise ValueError(
                Message(
                    "design.no-room",
                    "a mandrel of {mandrel} leaves no room in the sleeve; check both",
                    mandrel=figure(self.mandrel),
                )
            )
        return self

    @property
    def F1(self) -> float:
        return min(self.forces) if self.stroke else 0

    @property
    def F2(self) -> float:
        return max(self.forces)

    @property
    def rate(self) -> float:
        return formulas.rate_between(self.F1, self.F2, self.stroke or self.deflection or 1)

    @property
    def fatigues(self) -> bool:
        return is_dynamic(self.dynamic, self.cycles)

    @property
    def hot(self) -> bool:
        material = find_material(self.material or "")
        return self.coiling == "hot" if self.coiling else material is not None and material.family == "hot-rolled"

    def misfits(self, outside: float | None, inside: float | None, L0: float) -> list[str]:
        """Which of the room's limits a spring breaks."""
        broken = {
            "sleeve": self.sleeve and outside and outside > self.sleeve,
            "mandrel": self.mandrel and inside and inside < self.mandrel,
            "free length": self.max_free_length and self.max_free_length < L0,
        }
        return [name for name, is_broken in broken.items() if is_broken]
