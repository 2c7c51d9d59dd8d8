"""The characteristics that the standards name."""

from typing import NamedTuple

from springqc.base.messages import Message


class Named(NamedTuple):
    label: str
    unit: str = "mm"
    upper_only: bool = False


NAMED = {
    "R": Named(Message("label.spring-rate", "Spring rate"), "N/mm"),
    "L0": Named(Message("label.free-length", "Free length")),
    "De": Named(Message("label.outside-diameter", "Outside diameter")),
    "Di": Named(Message("label.inside-diameter", "Inside diameter")),
    "D": Named(Message("label.mean-diameter", "Mean diameter")),
    "d": Named(Message("label.wire-diameter", "Wire diameter")),
    "nt": Named(Message("label.total-coils", "Total coils"), ""),
    "e1": Named(Message("label.squareness", "Squareness"), upper_only=True),
    "e2": Named(Message("label.parallelism", "Parallelism"), upper_only=True),
    "Lc": Named(Message("label.solid-length", "Solid length"), upper_only=True),
    "bow": Named(Message("label.bow", "Bow"), upper_only=True),
    "hardness": Named(Message("label.hardness", "Hardness"), "HB"),
    "decarburization": Named(Message("label.decarburized-depth", "Decarburized depth"), upper_only=True),
    "tip": Named(Message("label.tip-protrusion", "Tip protrusion"), upper_only=True),
    "almen": Named(Message("label.almen-arc-height", "Almen arc height")),
}
#: The size over which each lean is measured.
LEANS_OVER = {"e1": "L0", "e2": "De"}
