"""The `[spring]` table, and the nominal values that follow from it."""

import re
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import model_validator

from springqc.config import Lower, Name, NotNegative, Positive, Section
from springqc.errors import choices
from springqc.rounding import exact, figure
from springqc.spring import formulas
from springqc.spring.ends import ENDS, Ends, SolidLength
from springqc.spring.materials import Material, find_material, material_names
from springqc.spring.nominal import Nominal
from springqc.spring.wire import Wire, find_bar, find_wire, wire_grades


class Spring(Section):
    coiling: Annotated[Literal["hot", "cold"], Lower]
    material: Name
    wire_grade: Name | None = None
    condition: Annotated[Literal["as-delivered", "heat-treated"], Lower] = "as-delivered"
    steel: Annotated[Literal["carbon", "silico-manganese", "chrome-alloy"], Lower] | None = None
    surface: Annotated[Literal["rolled", "machined"], Lower] | None = None
    ends: Annotated[str, Lower]
    hand: Annotated[Literal["right", "left"], Lower] = "right"
    wire_diameter: Positive
    mean_diameter: Positive | None = None
    outside_diameter: Positive | None = None
    inside_diameter: Positive | None = None
    active_coils: Positive | None = None
    total_coils: Positive | None = None
    free_length: Positive
    tip_thickness: Positive | None = None
    rate: Positive | None = None
    wire_tolerance: NotNegative | None = None
    min_test_length: Positive | None = None
    shear_modulus: Positive | None = None
    elastic_modulus: Positive | None = None
    density: Positive | None = None
    tensile_strength: Positive | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if faults := [*self._make_faults(), *self._material_faults()] or self._geometry_faults():
            raise ValueError(" Also: ".join(faults))
        return self

    def _make_faults(self) -> list[str]:
        faults = []
        if self.hot and self.surface is None:
            faults.append('surface is missing; hot-coiled springs need "rolled" or "machined".')
        if not self.hot and self.surface is not None:
            faults.append("surface is for hot-coiled springs only; remove it.")
        if self.ends not in ENDS[self.coiling]:
            known = ", ".join(ENDS[self.coiling])
            faults.append(f'ends "{self.ends}" is not known for {self.coiling}-coiled springs; use one of {known}.')
        if (self.ends == "figure-5") != (self.tip_thickness is not None):
            faults.append('tip_thickness goes with ends = "figure-5"; give both or neither.')
        if not self._mean_diameters():
            faults.append("the coil diameter is missing; give mean_diameter, outside_diameter or inside_diameter.")
        if self.active_coils is None and self.total_coils is None:
            faults.append("the number of coils is missing; give active_coils or total_coils.")
        return faults

    def _material_faults(self) -> list[str]:
        material = find_material(self.material)
        if material is None and self.shear_modulus is None:
            known = ", ".join(material_names())
            return [f'material "{self.material}" is not known; give its shear_modulus, or use one of {known}.']
        if material and self.wire_grade and self.grade is None and (grades := wire_grades(material)):
            return [f'wire_grade "{self.wire_grade}" is not in {material.name}; {choices(self.wire_grade, grades)}']
        return []

    def _geometry_faults(self) -> list[str]:
        diameters = self._mean_diameters()
        if max(diameters.values()) - min(diameters.values()) > 1e-6:
            return [f"{' and '.join(diameters)} disagree for wire_diameter {figure(self.wire_diameter)}; give one."]
        if self.wire_diameter >= self.D:
            return [
                f"wire_diameter {figure(self.wire_diameter)} leaves no hole in the coil (mean diameter "
                f"{figure(self.D)}); check it and {next(iter(diameters))}."
            ]
        if self.n <= 0:
            return [f"total_coils {figure(self.nt)} leaves no active coil with {self.ends} ends; check it."]
        if self.nt < self.n:
            return [f"total_coils {figure(self.nt)} is below active_coils {figure(self.n)}; check both."]
        Lc = self.Lc
        if self.free_length <= Lc:
            return [
                f"free_length {figure(self.free_length)} is not above the solid length {figure(Lc)}; "
                "check it, the coils and wire_diameter."
            ]
        if self.min_test_length is not None and not Lc <= self.min_test_length < self.free_length:
            return [
                f"min_test_length {figure(self.min_test_length)} must lie between the solid length {figure(Lc)} "
                f"and free_length {figure(self.free_length)}."
            ]
        return []

    def _mean_diameters(self) -> dict[str, float]:
        offsets = {"mean_diameter": 0, "outside_diameter": -self.wire_diameter, "inside_diameter": self.wire_diameter}
        return {key: _clean(given + offset) for key, offset in offsets.items() if (given := getattr(self, key))}

    @property
    def hot(self) -> bool:
        return self.coiling == "hot"

    @property
    def end_type(self) -> Ends:
        return ENDS[self.coiling][self.ends]

    @property
    def D(self) -> float:
        return next(iter(self._mean_diameters().values()))

    @property
    def n(self) -> float:
        return self.active_coils or _clean((self.total_coils or 0) - self.end_type.inactive_coils)

    @property
    def nt(self) -> float:
        return self.total_coils or _clean(self.n + self.end_type.inactive_coils)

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

    def _wire_tolerance(self) -> float | None:
        if self.wire_tolerance is not None:
            return self.wire_tolerance
        found = find_bar(self.surface, self.wire_diameter) if self.surface else self.wire
        return found.tolerance if found else None

    @property
    def solid_length(self) -> SolidLength:
        dmax = _clean(self.wire_diameter + (self._wire_tolerance() or 0))
        return self.end_type.solid_length(dmax, self.surface == "machined", self.tip_thickness or 0)

    @property
    def Lc(self) -> float:
        return _clean(self.solid_length.at(self.nt))

    @property
    def computed_rate(self) -> float:
        return formulas.rate(self.constants.G, self.wire_diameter, self.D, self.n)

    def nominal(self, dynamic: bool = False) -> Nominal:
        d, D, L0, Lc = self.wire_diameter, self.D, self.free_length, self.Lc
        R = self.rate or self.computed_rate
        Ln = self.min_test_length or _clean(Lc + formulas.minimum_gaps(d, D, self.n, self.hot, dynamic))
        sn, sc = _clean(L0 - Ln), _clean(L0 - Lc)
        return Nominal(
            d=d, D=D, De=_clean(D + d), Di=_clean(D - d), w=_clean(D / d), n=self.n, nt=self.nt, L0=L0,
            G=self.constants.G, R=R, dmax=self.solid_length.dmax, Lc=Lc, Sa=_clean(Ln - Lc), Ln=Ln,
            sn=sn, sc=sc, Fn=R * sn, Fc=R * sc,
        )  # fmt: skip

    def notes(self) -> list[str]:
        """What was assumed on the way to the nominal values."""
        notes, d = [], self.wire_diameter
        if self._wire_tolerance() is None:
            notes.append(f"No tolerance on the wire is known, so dmax is d ({figure(d)} mm); give wire_tolerance.")
        elif self.wire_tolerance is None and self.surface and (bar := find_bar(self.surface, d)) and bar.in_gap:
            notes.append(
                f"d {figure(d)} mm lies between two bands of IS 7906-5 Table 1; the next larger band "
                f"(±{bar.tolerance:g} mm) is used."
            )
        if self.rate and abs(self.rate / self.computed_rate - 1) > 0.1:
            notes.append(
                f"The drawing's rate {figure(self.rate)} N/mm is far from the {figure(self.computed_rate)} N/mm "
                "that the dimensions give; check both."
            )
        return notes

    def describe(self) -> str:
        bar = f", {self.surface} bar" if self.surface else ""
        return (
            f"{self.coiling} coiled{bar}, {self.ends} ends; d {figure(self.wire_diameter)}, D {figure(self.D)}, "
            f"L0 {figure(self.free_length)} mm, n {figure(self.n)}"
        )


def _clean(value: float) -> float:
    """Without the binary noise that would put a sum on the wrong side of a table's edge."""
    return float(exact(value))
