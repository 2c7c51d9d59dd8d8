"""Springs found for a need."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from reports import Block, Bullets, Document, Facts, Table
from springqc.documents.calculation import shown
from springqc.sizing.search import Designs

if TYPE_CHECKING:
    from springqc.sizing.catalogue import Selection


def design_sheet(found: Designs, files: Sequence[str]) -> Document:
    facts = [
        ("Rate needed", shown(found.rate, "N/mm")),
        ("Required wire", found.required_diameter and f"{found.required_diameter:.3f} mm"),
        ("Method", found.method),
    ]
    rows = []
    for x, file in zip(found.designs, files, strict=True):
        v = x.calculation.values
        loads = "; ".join(f"{shown(load.F)} at {shown(load.length)}" for load in x.calculation.loads if load.working)
        rows.append([*map(shown, (x.d, x.D, x.n, x.L0, v.R, v.mass)), loads, file])
    blocks: list[Block] = [Facts(facts)]
    if rows:
        blocks.append(Table(["d", "D", "n", "L0", "R", "kg", "N at length", "Part file"], rows, "rrrrrrll"))
    return Document("Design", [*blocks, Bullets(found.notes)])


def selection_sheet(found: "Selection") -> Document:
    blocks: list[Block] = [Facts([("Rate needed", shown(found.rate, "N/mm"))])]
    if rows := [
        [
            x.part,
            *map(shown, (x.d, x.De, x.L0, x.R)),
            f"{x.rate_error:+.1%}",
            shown(x.sn),
            ", ".join(map(shown, x.lengths)),
        ]
        for x in found.springs
    ]:
        blocks.append(Table(["Part", "d", "De", "L0", "R", "R is off", "sn", "Working lengths"], rows, "lrrrrrrl"))
    return Document("Stock springs", [*blocks, Bullets(found.notes)])
