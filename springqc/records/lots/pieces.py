"""The pieces of a name under which its lot is indexed."""

import re

from springqc.base.heats import may_name
from springqc.records.names import loose

#: A company is found by any of its words, and a lot of two heats or orders by either.
_BETWEEN = {"customer": r"\s+", "supplier": r"\s+", "heat": r"[,;/+&]", "order": r"[,;/+&]"}
#: People say 4711 for the order PO-4711. By kind of name, the kind under which those digits are indexed.
DIGITS_OF = {kind: f"{kind}_digits" for kind in ("heat", "order", "delivery_note", "reference")}
#: Fewer digits than three would find nearly every lot.
_NUMBER = re.compile(r"\d{3,}")


def of(kind: str, text: str) -> set[tuple[str, str]]:
    """Give each piece of a name, by its letters and digits, with its kind.

    >>> sorted(of("order", "PO-4711"))
    [('4711', 'order_digits'), ('po4711', 'order')]
    """
    whole = [text]
    if kind in _BETWEEN:
        whole += re.split(_BETWEEN[kind], text)
    if kind == "heat":
        whole += may_name(text)
    names = {loose(piece) for piece in whole} - {""}
    found = {(name, kind) for name in names}
    if kind in DIGITS_OF:
        numbers = {loose(number) for number in _NUMBER.findall(text)}
        found |= {(number, DIGITS_OF[kind]) for number in numbers - names}
    return found
