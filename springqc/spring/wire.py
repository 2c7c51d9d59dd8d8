"""Diameter tolerances and tensile strengths of wire and bar."""

from functools import lru_cache
from typing import NamedTuple

from springqc.base.tables import band, table
from springqc.spring.materials import Material

# One table holds the grades of two parts of IS 4454.
_GRADES_OF = {"IS 4454-1": ("Gr1", "Gr2", "Gr3", "Gr4"), "IS 4454-2": ("SW", "VW")}


class Wire(NamedTuple):
    tolerance: float | None
    tensile_strength: float


class Bar(NamedTuple):
    tolerance: float
    in_gap: bool


@lru_cache
def wire_grades(material: Material) -> tuple[str, ...]:
    if material.name in _GRADES_OF:
        return _GRADES_OF[material.name]
    rows = table(__file__, material.wire_table) if material.wire_table else []
    return tuple(dict.fromkeys(row["grade"] for row in rows if "grade" in row))


@lru_cache
def find_wire(material: Material, grade: str | None, d: float) -> Wire | None:
    """Tolerance and minimum Rm. Between tabulated sizes the next larger counts; outside them there is none."""
    if not material.wire_table:
        return None
    rows = [row for row in table(__file__, material.wire_table) if row.get("grade", grade) == grade]
    if not rows:
        return None
    size = next(key for key in ("d_upto_mm", "d_nominal_mm", "d_mm") if key in rows[0])
    row = band(rows, size, d)
    if row is None or d < float(rows[0].get("d_over_mm", rows[0][size])):
        return None
    return Wire(float(row["d_tol_mm"]) if row.get("d_tol_mm") else None, float(row["Rm_min"]))


def find_bar(surface: str, d: float) -> Bar | None:
    """The bar's tolerance before coiling: IS 7906-5, Table 1 (rolled) or Table 2 (machined).

    >>> find_bar("rolled", 11.7)
    Bar(tolerance=0.2, in_gap=True)
    """
    rows = [row for row in table(__file__, "is7906_5_bar") if row["surface"] == surface]
    row = band(rows, "d_upto_mm", d)
    if row is None or d < float(rows[0]["d_from_mm"]):
        return None
    return Bar(float(row["deviation_mm"]), d < float(row["d_from_mm"]))
