"""What the `[spring]` table says of any helical spring: its wire and its diameter."""

import re
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from springqc.base.config import Lower, Name, Positive, Section, key_named
from springqc.base.errors import all_of, choices
from springqc.base.messages import Message
from springqc.base.rounding import clean, figure
from springqc.spring.materials import Material, find_material, material_names
from springqc.spring.wire import Wire, find_wire, wire_grades


class Coil(Section):
    material: Name
    wire_grade: Name | None = None
    condition: Annotated[Literal["as-delivered", "heat-treated"], Lower] = "as-delivered"
    hand: Annotated[Literal["right", "left"], Lower] = "right"
    wire_diameter: Positive
    mean_diameter: Positive | None = None
    outside_diameter: Positive | None = None
    inside_diameter: Positive | None = None
    active_coils: Positive | None = None
    total_coils: Positive | None = None
    rate: Positive | None = None
    # In MPa and kg/dm³. The bounds catch a figure in GPa or kg/m³, and E typed for G.
    shear_modulus: Annotated[Positive, Field(ge=200, le=170_000)] | None = None
    elastic_modulus: Annotated[Positive, Field(ge=500)] | None = None
    density: Annotated[Positive, Field(le=25)] | None = None
    tensile_strength: Positive | None = None

    def _missing(self) -> list[Message]:
        faults = []
        if not self._mean_diameters():
            faults.append(
                Message(
                    "spring.no-diameter",
                    "the coil diameter is missing; give {mean}, {outside} or {inside}.",
                    mean=key_named("mean_diameter"),
                    outside=key_named("outside_diameter"),
                    inside=key_named("inside_diameter"),
                )
            )
        if self.active_coils is None and self.total_coils is None:
            faults.append(
                Message(
                    "spring.no-coils",
                    "the number of coils is missing; give {active} or {total}.",
                    active=key_named("active_coils"),
                    total=key_named("total_coils"),
                )
            )
        return faults

    def _material_faults(self) -> list[Message]:
        material = find_material(self.material)
        if material is None and self.shear_modulus is None:
            return [
                Message(
                    "spring.unknown-material",
                    '{key} "{material}" is not known; give its shear_modulus, or use one of {known}.',
                    key=key_named("material"),
                    material=self.material,
                    known=tuple(material_names()),
                )
            ]
        if (E := self.constants.E) and 0.6 * E < self.constants.G:
            return [
                Message(
                    "spring.impossible-modulus",
                    "shear_modulus {G} is impossible beside E {E} MPa; check both.",
                    G=figure(self.constants.G),
                    E=figure(E),
                )
            ]
        if material and self.wire_grade and self.grade is None and (grades := wire_grades(material)):
            return [
                Message(
                    "spring.unknown-grade",
                    '{key} "{grade}" is not in {material}; {choices}',
                    key=key_named("wire_grade"),
                    grade=self.wire_grade,
                    material=material.name,
                    choices=choices(self.wire_grade, grades),
                )
            ]
        return []

    def _diameter_faults(self) -> list[Message]:
        diameters = self._mean_diameters()
        if max(diameters.values()) - min(diameters.values()) > 1e-6:
            return [
                Message(
                    "spring.diameters-disagree",
                    "{keys} disagree for {wire} {d}; give one.",
                    keys=all_of(map(key_named, diameters)),
                    wire=key_named("wire_diameter"),
                    d=figure(self.wire_diameter),
                )
            ]
        if self.wire_diameter >= self.D:
            return [
                Message(
                    "spring.no-hole",
                    "{wire} {d} leaves no hole in the coil (mean diameter {D}); check it and {diameter}.",
                    wire=key_named("wire_diameter"),
                    d=figure(self.wire_diameter),
                    D=figure(self.D),
                    diameter=key_named(next(iter(diameters))),
                )
            ]
        return []

    def _mean_diameters(self) -> dict[str, float]:
        offsets = {"mean_diameter": 0, "outside_diameter": -self.wire_diameter, "inside_diameter": self.wire_diameter}
        return {key: clean(given + offset) for key, offset in offsets.items() if (given := getattr(self, key))}

    @property
    def D(self) -> float:
        return next(iter(self._mean_diameters().values()))

    @property
    def material_title(self) -> str:
        return " ".join(filter(None, (self.material, self.wire_grade)))

    @property
    def constants(self) -> Material:
        """The material's constants, with the drawing's own in place of the tables'."""
        known = find_material(self.material, self.condition == "heat-treated") or Material(self.material, "", 0)
        return replace(
            known,
            G=self.shear_modulus or known.G,
            E=self.elastic_modulus or known.E,
            density=self.density or known.density,
        )

    @property
    def grade(self) -> str | None:
        """`wire_grade` as the wire table spells it."""
        typed = re.sub(r"^(?:gr(?:ade)?)?\W*(?=\d$)", "gr", (self.wire_grade or "").casefold())
        return next((grade for grade in wire_grades(self.constants) if grade.casefold() == typed), None)

    @property
    def wire(self) -> Wire | None:
        return find_wire(self.constants, self.grade, self.wire_diameter)
