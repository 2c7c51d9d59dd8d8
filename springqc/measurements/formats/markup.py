"""What the spreadsheets in XML and HTML have in common."""

import re
from xml.etree.ElementTree import Element

from springqc.measurements.formats.page import LEGIBLE_POINTS

_POINTS = {"pt": 1, "px": 0.75, "pc": 12, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def attributes(*elements: Element) -> dict[str, str]:
    """Give the attributes of these elements, without their namespaces."""
    return {name.rpartition("}")[2]: value for element in elements for name, value in element.items()}


def is_too_small(size: str | None, unit: str = "pt") -> bool:
    """Say whether nothing can be read in a row or column of this size. `unit` is that of a bare number.

    >>> [is_too_small(size) for size in ("0.01in", "0.5cm", "2", "1%", None)]
    [True, False, True, False, False]
    """
    found = re.fullmatch(r"(\d*\.?\d+) ?(pt|px|pc|in|cm|mm)?", (size or "").strip())
    return found is not None and float(found[1]) * _POINTS[found[2] or unit] < LEGIBLE_POINTS
