"""The part file: a drawing as TOML."""

from springqc.part.characteristic import Characteristic
from springqc.part.model import Part
from springqc.part.reading import load_part, parse_part, part_from

__all__ = ["Characteristic", "Part", "load_part", "parse_part", "part_from"]
