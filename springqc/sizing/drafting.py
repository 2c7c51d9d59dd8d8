"""The part file of a spring whose wire, diameter and coils are chosen."""

import math
from typing import Any

import tomli_w

from springqc.base.config import validate
from springqc.base.errors import InputError, RefusedError, choices
from springqc.base.messages import Message, Place
from springqc.base.rounding import clean, figure
from springqc.calculation.methods import CHAPTER, EN, IS, Method, method_named
from springqc.part import Part, parse_part
from springqc.part.service import CLASH_ALLOWANCE
from springqc.part.spring import Spring
from springqc.sizing.need import Need
from springqc.spring import formulas
from springqc.spring.materials import find_material, material_names
from springqc.tolerances import limits

WHERE = "design"
_SAMPLING = "\n[sampling]\n# aql = 1.0   # from the contract: there is no default\n"


class Drafter:
    def __init__(self, need: Need) -> None:
        self.need = need
        material = need.material or ("EN 10089" if need.hot else "EN 10270-1")
        if find_material(material) is None:
            raise InputError(
                Message(
                    "design.unknown-material",
                    'the material "{material}" is not known; {choices}',
                    Place(WHERE),
                    material=material,
                    choices=choices(material, material_names()),
                )
            )
        self.make: dict[str, Any] = {"coiling": "hot" if need.hot else "cold", "material": material}
        if grade := need.wire_grade or (None if need.material or need.hot else "SH"):
            self.make["wire_grade"] = grade
        self.make |= {"surface": need.surface} if need.hot else {}
        self.make["ends"] = "closed-ground"
        #: Any spring of this make, which proves the material and gives its constants.
        self.sample = self._spring(10, 80, 5, 1e9)
        indian = need.hot or self.sample.constants.name.startswith("IS ")
        self.method: Method = method_named(need.method) if need.method else IS if indian else EN

    def _sizes(self, d: float, D: float, n: float, L0: float) -> dict[str, Any]:
        sizes = {"wire_diameter": d, "mean_diameter": D, "active_coils": n, "free_length": L0}
        return self.make | {key: _plain(value) for key, value in sizes.items()}

    def _spring(self, d: float, D: float, n: float, L0: float) -> Spring:
        return validate(Spring, self._sizes(d, D, n, L0), WHERE)

    def tables(self, d: float, D: float, n: float) -> dict[str, Any]:
        """The shortest such spring that keeps its gaps under the larger force, or the one of the length asked for."""
        need, spring = self.need, self._spring(d, D, n, 1e9)
        s2, step = need.F2 / spring.computed_rate, 0.1 if d >= 1 else 0.01 if d >= 0.1 else 0.001
        # The limits go by the part's own solid length, whatever the method's is.
        Lc = max(self.method.solid_length(spring), spring.Lc)
        shortest = Lc + formulas.minimum_gaps(d, D, n, need.hot, need.fatigues)
        if self.method is CHAPTER:
            shortest = max(shortest, formulas.free_length(Lc, s2, CLASH_ALLOWANCE) - s2)
        L2 = need.length or clean(math.ceil(clean(shortest / step)) * step)
        # Rounded down, so that the stress stays within what the force gives.
        L0 = clean(L2 + math.floor(clean(s2 / step * 10)) * step / 10)
        lengths = [_plain(length) for length in ([clean(L2 + need.stroke), L2] if need.stroke else [L2])]
        return {
            "part": f"d{figure(d)}-D{figure(D)}-n{figure(n)}",
            "spring": self._sizes(d, D, n, L0),
            "tolerances": {"standard": "IS 7906-5" if need.hot else "EN 15800"},
            "characteristics": {f"F{i}": {"length": length} for i, length in enumerate(lengths, 1)} | {"De": {}},
            "service": self._service(lengths),
        }

    def _service(self, lengths: list[float]) -> dict[str, Any]:
        need = self.need
        service = {
            "method": self.method.name,
            "loading": "dynamic" if need.fatigues else "static",
            "working_lengths": lengths,
            "seating": _plain(need.seating),
            "guided": need.guided,
            "cycles": need.cycles and _plain(need.cycles),
            "shot_peened": need.shot_peened,
        }
        if need.stress and self.method is CHAPTER:
            service["allowable_stress"] = _plain(need.stress)
        elif need.stress and need.fatigues:
            service["stress_range_limit"] = _plain(round(need.stress * (1 - need.F1 / need.F2), 1))
        elif need.stress:
            service["solid_stress_limit" if need.hot else "relaxation_stress_limit"] = _plain(need.stress)
        return {key: value for key, value in service.items() if value}


def _plain(number: float) -> float:
    """A whole number is written without its ".0"."""
    return int(number) if float(number).is_integer() else number


def part_file(tables: dict[str, Any]) -> Part:
    """With its text. A spring outside the tolerance standard's scope is left to its drawing."""
    part = parse_part(tomli_w.dumps(tables) + _SAMPLING, WHERE)
    try:
        limits(part)
    except RefusedError:
        unlisted = {"tolerances": {"standard": "drawing"}, "characteristics": {}}
        return parse_part(tomli_w.dumps(tables | unlisted) + _SAMPLING, WHERE)
    return part
