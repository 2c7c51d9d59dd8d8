"""Curves and reports on one piece. They join the sheets' springs by the number that ends their names."""

from typing import TYPE_CHECKING, NamedTuple

from springqc.base.messages import Message
from springqc.measurements.context import Context
from springqc.measurements.join import aligned, renamed
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.scrutiny import singles
from springqc.tolerances import Limits

if TYPE_CHECKING:
    from springqc.measurements.curves.springs import CurveFile

_BY_NUMBER = Message(
    "join.by-number", "Files were matched with the sheet's springs by the number that ends their names."
)


class Joined(NamedTuple):
    #: The sheets' readings and the curves', with each single spring under the id that it has in the lot.
    parts: list[Readings]
    notes: list[Message]
    #: That id, by the name of the file or the curve.
    renamed: dict[str, str]


def joined_by_number(parts: list[Readings], curves: "list[CurveFile]", limits: Limits, context: Context) -> Joined:
    if not curves and not any(part.is_one_piece for part in parts):
        return Joined(parts, [], {})
    parts = _without_those_left_out(parts, curves, context)
    on_sheets = {spring for part in parts if not part.is_one_piece for spring in part.ids}
    names = aligned([part.ids[0] for part in parts if part.is_one_piece and len(part)], on_sheets)
    parts = [renamed(part, names) if part.is_one_piece else part for part in parts]
    tested = [spring for file in curves for spring in file.springs]
    of_curves = aligned([spring.name for spring in tested], {spring for part in parts for spring in part.ids})
    notes = [_BY_NUMBER] if names or of_curves else []
    if not curves:
        return Joined(parts, notes, names)
    from springqc.measurements.curves.springs import readings_of

    gauged = _free_lengths(parts)
    for spring in tested:
        spring.name = of_curves.get(spring.name, spring.name)
        spring.gauged = gauged.get(spring.name)
    from_curves, on_curves = readings_of(curves, context)
    if overruled := [spring.name for spring in tested if spring.own_length]:
        parts = [part.blanked([Cover(overruled, ["L0"])]) for part in parts]
    return Joined([*parts, *from_curves], notes + on_curves, names | of_curves)


def _without_those_left_out(parts: list[Readings], curves: "list[CurveFile]", context: Context) -> list[Readings]:
    """Ask about the files that are named unlike the others, and follow the answers."""
    reports = [part for part in parts if part.is_one_piece and len(part)]
    named = [singles.Single(part.ids[0], part.layouts[0].grid, part.layouts[0].lines) for part in reports]
    for file in curves:
        lines = file.lines if len(file.springs) == 1 else []
        named += [singles.Single(spring.name, file.grid, lines) for spring in file.springs]
    left_out, doubted = singles.scrutinise(named, context)
    for part in reports:
        if doubted.intersection(part.ids):
            part.doubted.append(Cover(part.ids))
    for file in curves:
        file.springs = [spring for spring in file.springs if spring.name not in left_out]
        for spring in file.springs:
            spring.doubted |= spring.name in doubted
    return [part for part in parts if not (part.is_one_piece and left_out.intersection(part.ids))]


def _free_lengths(parts: list[Readings]) -> dict[str, float]:
    pairs = (pair for part in parts for pair in zip(part.ids, part.column("L0").tolist(), strict=True))
    return {spring: L0 for spring, L0 in pairs if L0 == L0}
