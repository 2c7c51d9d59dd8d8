"""What a file says of the part and lot that it belongs to."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from springqc.measurements.words import key

#: What a label names, by its key.
KINDS = {
    name: kind
    for kind, names in {
        "part": "part partno partnumber teilenr teilenummer",
        "lot": "lot lotno lotid lotnumber los losnr losnummer",
        "lot size": "lotsize lotqty lotquantity losgroesse",
    }.items()
    for name in names.split()
}


class Claim(NamedTuple):
    where: str
    #: "part", "lot" or "lot size".
    kind: str
    value: str

    def contradicts(self, actual: str) -> bool:
        """A name may come with more around it, but a value with no digit is a description and no number.

        >>> [Claim("", "part", text).contradicts("HS-25") for text in ("hs 25 rev. B", "HS-251", "Bogie spring")]
        [False, True, False]
        """
        if self.kind == "lot size":
            return re.sub(r"\D", "", self.value) not in ("", actual)
        said, meant = (
            "".join(f" {x} " for x in re.findall(r"[^\W\d_]+|\d+", text.casefold())) for text in (self.value, actual)
        )
        return any(map(str.isdigit, said)) and meant not in said


def claim(where: str, label: str, value: str) -> list[Claim]:
    return [Claim(where, KINDS[key(label)], value.strip()[:60])] if key(label) in KINDS and value.strip() else []


def claims_in(where: str, title: Sequence[Sequence[str]]) -> Iterator[Claim]:
    """From "Lot no: 77" in one cell, or in two."""
    for row in title:
        cells = [cell for cell in row if cell]
        for cell, following in zip(cells, [*cells[1:], ""], strict=False):
            label, _, value = cell.partition(":")
            yield from claim(where, label, re.split(r"[,;|] |\s{2}", value.strip())[0] or following)
