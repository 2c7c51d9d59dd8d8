"""The characteristics that the standards name."""

from typing import NamedTuple


class Named(NamedTuple):
    label: str
    unit: str = "mm"
    upper_only: bool = False


NAMED = {
    "R": Named("Spring rate", "N/mm"),
    "L0": Named("Free length"),
    "De": Named("Outside diameter"),
    "Di": Named("Inside diameter"),
    "D": Named("Mean diameter"),
    "d": Named("Wire diameter"),
    "nt": Named("Total coils", ""),
    "e1": Named("Squareness", upper_only=True),
    "e2": Named("Parallelism", upper_only=True),
    "Lc": Named("Solid length", upper_only=True),
    "bow": Named("Bow", upper_only=True),
    "hardness": Named("Hardness", "HB"),
    "decarburization": Named("Decarburized depth", upper_only=True),
    "tip": Named("Tip protrusion", upper_only=True),
    "almen": Named("Almen arc height"),
}
#: The size over which each lean is measured.
LEANS_OVER = {"e1": "L0", "e2": "De"}
