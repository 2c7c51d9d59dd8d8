"""Spring materials and their constants. What a source does not give is None."""

import re
from dataclasses import dataclass
from functools import lru_cache

from springqc.base.tables import table


@dataclass(frozen=True)
class Material:
    name: str
    family: str
    G: float
    E: float | None = None
    density: float | None = None
    temperature_coefficient: float | None = None
    wire_table: str = ""
    source: str = "the drawing"


def _key(name: str) -> str:
    """Drop what does not tell materials apart: case, spacing, "Part", a year, a stainless grade's standard."""
    name = re.sub(r":\s*\d{4}$|part|^(?:din |bs )(?=en)|^jis", "", name.strip().casefold())
    return re.sub(r"^(?:en102703|en12166)(?=.)", "", re.sub(r"[^a-z0-9]", "", name))


def material_names() -> list[str]:
    return [row["name"] for row in table(__file__, "materials")]


@lru_cache
def find_material(name: str, heat_treated: bool = False) -> Material | None:
    """
    >>> find_material("IS 4454 (Part 1)").G, find_material("EN 10270-3-1.4310", heat_treated=True).G
    (81500.0, 73000.0)
    """
    for row in table(__file__, "materials"):
        if _key(name) in {_key(known) for known in (row["name"], *row["aliases"].split("|")) if known}:
            suffix = "_ht" if heat_treated and row["G_ht"] else ""
            E, density, coefficient = (
                float(row[key]) if row[key] else None for key in (f"E{suffix}", "density", "temperature_coefficient")
            )
            G = float(row[f"G{suffix}"])
            return Material(row["name"], row["family"], G, E, density, coefficient, row["wire_table"], row["source"])
    return None


#: Names that tell a family, though the table has no constants under them.
_FAMILY_NAMES = {
    "stainless": r"stainless|inox|edelstahl|nichtrostend|rostfrei|\b(?:ss|sus|aisi) ?-?3\d\d|10270-3|\b17-7|a ?313\b",
    "copper": r"bronze|brass|messing|beryllium",
    "patented": r"music wire|piano wire|patented|patentiert|a ?228\b",
}
#: A material's name has no more words than this, as "DIN EN 10270 Part 1" has.
_LONGEST_NAME = 5


def families_in(text: str) -> set[str]:
    """Give the families of the materials that a text is known to name.

    >>> [families_in(x) for x in ("Wire to EN 10270-1 SH", "AISI 302", "Spring steel wire Gr. 3")]
    [{'patented'}, {'stainless'}, set()]
    """
    words = re.split(r"[\s,;/()]+", text[:200])
    names = (" ".join(words[i : i + length]) for i in range(len(words)) for length in range(1, _LONGEST_NAME + 1))
    listed = {found.family for found in map(find_material, dict.fromkeys(names)) if found}
    return listed | {family for family, pattern in _FAMILY_NAMES.items() if re.search(pattern, text, re.IGNORECASE)}
