"""Units as people write them, and their size in N, mm and N/mm."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from springqc.base.messages import Figure
from springqc.base.rounding import SIGNIFICANT, clean, figure

Dimension = Literal["force", "length", "rate"]

DEGREE = "°"
#: A value that was converted and cleaned is good to two digits less when it is converted back.
DRAWN_DIGITS = SIGNIFICANT - 2

_KGF = 9.80665
_LBF = 0.45359237 * _KGF


class Unit(NamedTuple):
    symbol: str
    dimension: Dimension
    factor: float


class DrawnUnit(NamedTuple):
    """The unit in which a drawing has something that we keep in N, mm or N/mm."""

    symbol: str
    #: One of it, in our unit. For degrees, the length over which the lean is measured.
    size: float = 1

    @classmethod
    def named(cls, text: str) -> "DrawnUnit":
        return cls(unit.symbol, unit.factor) if (unit := parse_unit(text)) else cls(text)

    @property
    def is_angle(self) -> bool:
        return self.symbol == DEGREE and self.size != 1

    @property
    def slope(self) -> float:
        """For a small difference, such as a standard deviation."""
        return math.radians(self.size) if self.is_angle else self.size

    def to_ours(self, value: float) -> float:
        """
        >>> round(DrawnUnit("°", 360).to_ours(1), 3), DrawnUnit("in", 25.4).to_ours(1.015)
        (6.284, 25.781)
        """
        if self.size == 1:
            return value
        return clean(self.size * (math.tan(math.radians(value)) if self.is_angle else value))

    def from_ours(self, value: float) -> float:
        """It gives back exactly what `to_ours` was given, up to ten digits."""
        if self.size == 1:
            return value
        drawn = math.degrees(math.atan(value / self.size)) if self.is_angle else value / self.size
        return float(f"{drawn:.{DRAWN_DIGITS}g}")

    def say(self, value: float, digits: int = 6) -> Figure:
        """A value in our unit, as a sentence gives it."""
        return Figure(f"{figure(self.from_ours(value), digits)} {self.symbol}".replace(" °", "°").strip())


def is_degrees(text: str) -> bool:
    return text.casefold().strip(" .()[]") in (DEGREE, "º", "deg", "degree", "degrees", "grad")


def _spelt(dimension: Dimension, factors: dict[str, float]) -> dict[str, Unit]:
    return {
        name.casefold(): Unit(names.split()[0], dimension, factor)
        for names, factor in factors.items()
        for name in names.split()
    }


#: What readings are commonly in, with our own unit first.
USUAL_UNITS: dict[Dimension, tuple[str, ...]] = {
    "force": ("N", "kN", "kgf", "daN", "lbf", "gf", "ozf"),
    "length": ("mm", "in", "cm", "µm", "m"),
    "rate": ("N/mm", "kgf/mm", "lbf/in", "kN/mm", "kgf/cm", "N/m"),
}

_UNITS = _spelt(
    "force",
    {
        "N newton newtons н 牛 牛顿 นิวตัน": 1,
        "kN kilonewton kilonewtons кн 千牛": 1000,
        "daN дан": 10,
        "cN": 0.01,
        "kgf кгс kp kg kgs": _KGF,
        "gf g gm grams": _KGF / 1000,
        "tf t tonne tonnes tonnef tonne-force": _KGF * 1000,
        "lbf lb lbs": _LBF,
        "ozf oz": _LBF / 16,
        "kip kips klbf": _LBF * 1000,
    },
) | _spelt(
    "length",
    {
        "mm мм 毫米 มม millimetre millimetres millimeter millimeters": 1,
        "µm um micron microns micrometre": 0.001,
        "cm": 10,
        "m": 1000,
        'in inch inches zoll " ′′': 25.4,
    },
)
# Only their case tells these two apart.
_CASED = {"mN": Unit("mN", "force", 0.001), "MT": _UNITS["tf"], "MN": Unit("MN", "force", 1e6)}


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """
    >>> parse_unit("[kgf/mm]")
    Unit(symbol='kgf/mm', dimension='rate', factor=9.80665)
    """
    text = re.sub(r"[\s()\[\]]", "", unicodedata.normalize("NFKC", text)).rstrip(".")
    if simple := _CASED.get(text) or _UNITS.get(text.casefold()):
        return simple
    if rate := re.fullmatch(r"(\w+?)(?:/|_?per_?|_)(\w+)", text):
        force, length = parse_unit(rate[1]), parse_unit(rate[2])
        if force and length and (force.dimension, length.dimension) == ("force", "length"):
            return Unit(f"{force.symbol}/{length.symbol}", "rate", force.factor / length.factor)
    return None


def is_force(symbol: str) -> bool:
    unit = parse_unit(symbol)
    return unit is not None and unit.dimension == "force"


def units_mentioned(texts: Iterable[str]) -> list[Unit]:
    """Units other than N and mm that text names on their own, as a heading does, and not after a number.

    >>> [unit.symbol for unit in units_mentioned(["All sizes in inches", "Rig: 100 kN", "Units: lbf; mm"])]
    ['in', 'lbf']
    """
    found = []
    for text in texts:
        words = re.findall(r"(?<![\w/])(?<!\d )[^\W\d_]+(?![\w/])", text[:500])
        # Short ones, such as "in" or "m", are words or initials unless the text is about units.
        about_units = len(words) == 1 or re.search(r"(?i)unit|einheit", text)
        for word in words:
            unit = parse_unit(word)
            if (
                unit
                and unit.factor != 1
                and (
                    word == "kN"
                    or len(word) > 2
                    or (about_units and word.islower() and (word != "in" or word == words[-1]))
                )
            ):
                found.append(unit)
    return list(dict.fromkeys(found))


def whole_number(text: object) -> object:
    """Without the marks between its thousands, as they are written in the West or in India. All else is left as it is.

    >>> [whole_number(text) for text in ("1,000", "1,00,000", "12 500", "1,5")]
    ['1000', '100000', '12500', '1,5']
    """
    grouped = isinstance(text, str) and re.fullmatch(
        r"[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}", text.strip()
    )
    return re.sub(r"\D", "", str(text)) if grouped else text


def spoken(symbol: str) -> str:
    """For a sentence, in which "in in" would puzzle."""
    return "inches" if symbol == "in" else symbol
