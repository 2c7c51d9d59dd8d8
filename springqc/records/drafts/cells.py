"""Typed readings: each is judged and saved as it comes, and together they amount to a lot sheet."""

import json
from collections import Counter
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.results import Result
from springqc.base.rounding import figure
from springqc.base.units import parse_unit
from springqc.inspection import conformity
from springqc.measurements.layouts.headers import ID
from springqc.measurements.readings import Floats
from springqc.measurements.scrutiny.scale import remedies_for, why_impossible
from springqc.measurements.targets import Target
from springqc.measurements.values.columns import BOUND, SIGNS, decides
from springqc.measurements.values.typed import typed_value
from springqc.measurements.writing import TYPED_SHEET, to_csv, typed_sheet
from springqc.records.database import Database
from springqc.records.drafts import store
from springqc.records.drafts.store import Draft, Drawn

#: Remedies for a whole column, which would make any small number a good reading.
_NO_SLIPS = ("deviation", "size")
LOG = "typed readings, every entry.csv"


class Typed(Result):
    spring: str = Field(min_length=1, max_length=200)
    name: str
    text: str = Field(max_length=200)
    #: What the cell held when its typist last saw it.
    was: str = ""
    #: Whether the typist was asked about it, and says that it is what was measured.
    kept: bool = False


class Judged(NamedTuple):
    #: `taken` is a reading with no limit of its own, `asked` one that no spring can give, and `unread` no reading.
    mark: Literal["empty", "pass", "fail", "taken", "asked", "unread", "clash"]
    text: str = ""
    message: str = ""
    #: What it would be, if the unit or the decimal point had slipped.
    instead: tuple[str, ...] = ()
    #: In the drawing's unit, for the sheet.
    written: str = ""


def place_of(spring: str, name: str) -> str:
    return json.dumps([spring, name])


def judged(drawing: Drawn, name: str, text: str, kept: bool = False, coils: str = "") -> Judged:
    """By the judge's own rule. `coils` is the spring's nt, on which the limit of its solid length depends."""
    if not text:
        return Judged("empty")
    if name == ID:
        return Judged("taken", text)
    target, bound = drawing.targets[name], BOUND.match(text)
    try:
        value = typed_value(text[bound.end() :] if bound else text, target)
    except InputError as error:
        return Judged("unread", text, f"{error}.")
    if isinstance(value, str):
        return Judged("pass" if value == "OK" else "fail", text, written=value)
    values, sign = np.array([abs(value) if target.is_force else value]), SIGNS[bound[1]] if bound else ""
    if sign and not decides(target, values, np.array([sign]))[0]:
        return Judged("unread", text, f"{text} may lie inside or outside the limits; type the reading itself.")
    written = sign + figure(target.drawn.from_ours(float(values[0])), 12)
    if (impossible := target.impossible(values)[0]) and not kept:
        question = (
            f"{name} is {text if value < 0 else written} {target.drawn.symbol}, {why_impossible(target)}. What "
            f"was measured?"
        )
        return Judged("asked", text, question, _instead(target, values, written) * (value >= 0), written)
    if target.limit is None:
        return Judged("taken", text, written=written)
    nt = np.array([float(judged(drawing, "nt", coils).written.lstrip("<>") or "nan") if coils else np.nan])
    fails = conformity.nonconforming(target.limit, values, nt, drawing.limits.rounding)[0]
    return Judged("fail" if fails or (impossible and target.geometric) else "pass", text, written=written)


def _instead(target: Target, values: Floats, written: str) -> tuple[str, ...]:
    remedies = remedies_for(values, target, target.drawn.symbol, whole=True)
    texts = (
        f"{written} {answer}" if parse_unit(answer) else figure(target.drawn.from_ours(float(x.apply(values)[0])), 10)
        for answer, x in remedies.items()
        if answer not in _NO_SLIPS
    )
    return tuple(sorted(dict.fromkeys(texts), key=lambda text: " " in text))


def save(database: Database, number: int, cells: list[Typed], by: str) -> list[Judged]:
    """Whatever was typed is saved, readable or not. Nobody writes over what another has typed without seeing it."""
    found = []
    with store.changing(database, number) as (connection, drawing):
        for cell in cells:
            if cell.name not in (ID, *drawing.targets):
                raise InputError(f'"{cell.name}" is not measured on this part; reload the page')
            place, text = place_of(cell.spring, cell.name), " ".join(cell.text.split())
            before, typist = store.value_at(connection, number, "cell", place)
            if (there := before["text"] if before else "") not in (cell.was, text):
                message = f'{typist} has typed "{there}" here meanwhile, so "{text}" was not saved.'
                found.append(Judged("clash", there, message))
                continue
            now = {"text": text, "kept": cell.kept} if text else None
            if now != before:
                store.add(connection, number, by, [("cell", place, now)])
            counted = cell.name == "Lc" and store.value_at(connection, number, "cell", place_of(cell.spring, "nt"))[0]
            found.append(judged(drawing, cell.name, text, cell.kept, counted["text"] if counted else ""))
    return found


def of_draft(draft: Draft) -> dict[str, dict[str, Judged]]:
    """By row and characteristic. A row is known by its number, and may have been given the spring's own id."""
    typed: dict[str, dict[str, store.Entry]] = {}
    for place, entry in draft.latest("cell").items():
        spring, name = json.loads(place)
        typed.setdefault(spring, {})[name] = entry
    drawing = store.drawn(draft.part_file)
    found = {
        spring: {
            name: judged(
                drawing, name, **x.value, coils=row["nt"].value["text"] if "nt" in row and name == "Lc" else ""
            )
            for name, x in row.items()
        }
        for spring, row in typed.items()
    }
    times = Counter(x.casefold() for x in ids_of(found).values())
    for row in (row for row in found.values() if ID in row and times[row[ID].text.casefold()] > 1):
        row[ID] = row[ID]._replace(mark="unread", message=f"Two springs have the id {row[ID].text}; change one.")
    return found


def ids_of(cells: dict[str, dict[str, Judged]]) -> dict[str, str]:
    """By row, the id under which its spring goes on record."""
    return {spring: row[ID].text if ID in row else spring for spring, row in cells.items()}


def in_order(springs: list[str]) -> list[str]:
    """Springs that are only counted stand by their numbers, whichever was typed first."""
    return sorted(springs, key=lambda x: (0, len(x), x) if x.isdecimal() else (1, 0, ""))


def sheet(draft: Draft, cells: dict[str, dict[str, Judged]]) -> File | None:
    rows = {x: {name: cell.written for name, cell in cells[x].items() if cell.written} for x in in_order([*cells])}
    ids = ids_of(cells)
    used = {name: target for name, target in draft.targets.items() if any(name in row for row in rows.values())}
    return File(TYPED_SHEET, typed_sheet(used, {ids[x]: row for x, row in rows.items() if row})) if used else None


def log(draft: Draft) -> File:
    entries = (x for x in draft.entries if x.kind == "cell")
    rows = [[x.at.isoformat(), x.by, *json.loads(x.place), x.value["text"] if x.value else ""] for x in entries]
    return File(LOG, to_csv([["When", "Who", "Spring", "Characteristic", "Typed"], *rows]))


def notes(draft: Draft) -> list[str]:
    """Who typed, and each failing reading that was typed over: a spring is not measured until it passes unseen."""
    entries, drawing = [x for x in draft.entries if x.kind == "cell"], store.drawn(draft.part_file)
    last, changed = {x.place: x for x in entries}, {}
    for entry in (x for x in entries if x.value and x.value != last[x.place].value):
        (spring, name), now = json.loads(entry.place), last[entry.place]
        if judged(drawing, name, **entry.value).mark == "fail":
            changed[entry.place, entry.value["text"]] = (
                f"Changed: {name} of spring {spring} was typed as {entry.value['text']} by {entry.by}, and then "
                f"{'as ' + now.value['text'] if now.value else 'cleared'} by {now.by}."
            )
    typists = ", ".join(dict.fromkeys(x.by for x in entries))
    return [f"Typed by {typists}.", *changed.values()] if entries else []
