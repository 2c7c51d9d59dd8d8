"""A force that was taken at another length than the drawing's, or a length under another load."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import Question, quoted
from springqc.measurements.context import Context
from springqc.measurements.layouts.columns import bare_name, is_unlisted_size
from springqc.measurements.layouts.headers import is_at, point_in, split_header
from springqc.measurements.layouts.model import Line, Role
from springqc.measurements.readings import Cells, Flags, Floats
from springqc.measurements.scrutiny.draft import Draft
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.targets import Target
from springqc.measurements.values.numbers import MISSING, Number, parse_number
from springqc.measurements.vocabulary import key, words
from springqc.measurements.vocabulary.labels import mentions
from springqc.tolerances import Limits, geometry
from springqc.tolerances.working_range import WorkingRange, points_by, working_range

#: A length that is off by this share of the whole stroke changes the force by as much of Fn, which is within any gauge.
_NEGLIGIBLE = 0.005
#: A deflection and a length differ by the spring's own free length, which varies by up to this share.
_FREE_LENGTH_VARIES = 0.03


def _is_the_point(values: Floats, target: Target, v: WorkingRange) -> Flags:
    if target.point is None:
        return np.zeros(len(values), dtype=bool)
    if not target.is_force:
        return np.abs(values - target.point.value) <= _NEGLIGIBLE * v.full_load
    direct: Flags = np.abs(values - target.point.value) <= _NEGLIGIBLE * v.travel
    if v.free_length is None:
        return direct
    other = v.free_length - target.point.value
    converse = np.abs(values - other) <= min(_FREE_LENGTH_VARIES * v.free_length, abs(other - target.point.value) / 2)
    return direct | converse


class _Elsewhere(NamedTuple):
    """Cells that give another test point."""

    cells: Message
    #: What they say, as the question quotes it and in full.
    said: Message
    texts: list[str]


def _said_in(cells: Message, text: str) -> _Elsewhere:
    return _Elsewhere(
        cells, Message("words.sheet-says", "In {cells} the sheet says {said}", cells=cells, said=quoted(text)), [text]
    )


def _ask(draft: Draft, target: Target, found: _Elsewhere, springs: Cells | None, header: str | None = None) -> None:
    answers = {
        "elsewhere": Message(
            "effect.elsewhere", "They are no readings of {name}, which counts as not measured.", name=target.name
        ),
        "as-drawn": Message(
            "effect.as-drawn",
            "The figure means something else, and the readings are judged as {name}.",
            name=target.name,
        ),
    }
    text = Message(
        "question.test-point",
        "{said}, but the drawing's {name} is the {point}: where were the readings taken?",
        said=found.said,
        name=target.name,
        point=target.point.in_a_sentence() if target.point else "",
    )
    question = Question(
        "test-point",
        found.cells,
        text,
        answers,
        unchanged=["as-drawn"],
        header=header,
        keepable=["as-drawn"] if header else [],
        shared=(target.name, found.texts) if springs is None else (),
    )
    if draft.ask(question, springs, [target.name]) == "elsewhere":
        draft.values[target.name][slice(None) if springs is None else springs] = np.nan


def point_in_header(draft: Draft) -> None:
    """Ask where F1 is read from "Carga a 300 mm", and the drawing has it at 310 mm."""
    for series in draft.layout.read:
        target = draft.target(series)
        if target.point and not _has_its_point(series.header, target, draft.context):
            field = draft.field_of(series)
            said = Message("words.read-as", "The {field} is read as {name}", field=field, name=target.name)
            _ask(draft, target, _Elsewhere(field, said, [series.header]), None, series.header)


def _has_its_point(header: str, target: Target, context: Context) -> bool:
    column = context.form.column(header)
    written = parse_number(column.at) if column else None
    at = point_in(header, target) or (written and (np.fmax(written.point, written.comma), written.unit))
    if not at or is_at(target, at):
        return True
    # In a language that we do not know, the figure may as well be the deflection.
    values = np.array([at[0] * (target.point_factor(at[1]) or 1)])
    if split_header(header).at or context.limits is None:
        return False
    return bool(_is_the_point(values, target, working_range(context.limits))[0])


def is_a_drawn_point(number: Number, context: Context) -> bool:
    """Say whether a figure is a test point of the drawing. Where the drawing has none, it contradicts nothing."""
    targets = [x for x in context.targets.values() if x.point and x.point_factor(number.unit)]
    if not context.limits or not targets:
        return True
    v = working_range(context.limits)
    return any(_is_the_point(np.array(number[:2]) * (x.point_factor(number.unit) or 1), x, v).any() for x in targets)


def _pointed(draft: Draft, label: str, unit: str) -> list[Target]:
    """The characteristics that were read and whose test point a label could give. "L2" can only give that of F2."""
    found = [draft.context.targets[name] for name in draft.values]
    found = [x for x in found if x.point and (not unit or x.point_factor(unit))]
    if number := re.search(r"\d$", key(label)):
        found = [x for x in found if x.name.endswith(number[0])]
    return found


def _names_a_point(label: str, target: Target) -> bool:
    stem = key(label).rstrip("0123456789")
    if stem in words("test_point"):
        return target.is_force != any(stem.endswith(word) for word in words("force") - {"f"}) or "length" in stem
    return stem != key(label) and stem in words("length" if target.is_force else "force")


def _looks_like_a_point(column: Unread, values: Floats, limits: Limits) -> bool:
    """Under any header: one length throughout, between the solid and the free length, and no size of the spring."""
    if column.series.role is not Role.UNKNOWN or is_unlisted_size(column.header) or np.isnan(values).any():
        return False
    length = float(np.median(values))
    steady = len(values) > 1 and (np.abs(values - length) <= _NEGLIGIBLE * working_range(limits).travel).mean() > 0.5
    sizes = geometry.sizes_of(limits)
    is_a_size = any(abs(length / size - 1) <= _FREE_LENGTH_VARIES for name, size in sizes.items() if name != "d")
    shortest, longest = _lengths_under_load(limits)
    return bool(steady and shortest < length < longest and not is_a_size)


def _lengths_under_load(limits: Limits) -> tuple[float, float]:
    """Give the solid and the free length. Where one is not known, the test lengths suggest a bound in its place."""
    sizes = geometry.sizes_of(limits)
    tested = points_by("length", limits.characteristics.values())
    shortest = sizes.get("Lc", min(tested, default=0) / geometry.SIZE_FACTOR)
    return shortest, sizes.get("L0", max(tested, default=0) * geometry.SIZE_FACTOR)


def point_in_column(column: Unread) -> bool:
    """A column "Test length" says 300 where the drawing says 310. Returns whether the column gives test points."""
    draft, label = column.draft, bare_name(column.header)
    if not draft.context.limits or not (targets := _pointed(draft, label, column.unit)):
        return False
    v = working_range(draft.context.limits)
    named = [target for target in targets if _names_a_point(label, target)]
    targets = named or [target for target in targets if target.is_force]
    if not targets:
        return False
    values = column.numbers("mm" if targets[0].is_force else "N", targets[0].point.value if targets[0].point else 0)
    if not named and not _looks_like_a_point(column, values, draft.context.limits):
        return False
    off = ~np.isnan(values) & ~np.any([_is_the_point(values, target, v) for target in targets], axis=0)
    if draft.layout.springs is not None and isinstance(column.series.rows, slice):
        own = [np.asarray(series.rows) for series in draft.layout.read if draft.target(series) in targets]
        off &= np.isin(column.rows, np.concatenate(own))
    if off.any():
        nearest = min(targets, key=lambda x: abs((x.point.value if x.point else 0) - values[off][0]))
        texts = column.quoted(off)
        said = Message("words.field-says", "The {field} says {said}", field=column.field, said=quoted(texts))
        found = _Elsewhere(column.place(off), said, texts)
        _ask(draft, nearest, found, column.springs[off], None if named else column.header)
    column.series.role = Role.LIMIT
    return True


def point_in_row(draft: Draft) -> None:
    """A row "Test length" under the header says 300 under F1, or its specification is "13085 ± 1758 at 300 mm"."""
    for stated in draft.layout.stated:
        target, at = draft.context.targets[stated.name], split_header(stated.text).at
        number = (
            Number(at[0], at[0], at[1]) if at else parse_number(stated.text) if stated.kind == "test_point" else None
        )
        if number and target.point and draft.context.limits:
            factor = target.point_factor(number.unit or stated.unit * (not at)) or target.point_factor("") or 1
            if not _is_the_point(np.array(number[:2]) * factor, target, working_range(draft.context.limits)).any():
                _ask(draft, target, _said_in(stated.cells, stated.text), None)


def _points_said(line: Line) -> Iterator[tuple[str, str, Number]]:
    """The label, the statement and the figure of "Test length: 300", "L1 = 300 mm" and "Tested at 300 mm"."""
    cells = [text for text in line.cells if text.casefold() not in MISSING]
    for cell, following in zip(cells, [*cells[1:], ""], strict=False):
        label, *rest = (part.strip() for part in re.split("[:=]", cell, maxsplit=1))
        text = "".join(rest) or following
        if (at := split_header(cell).at) and at[1]:
            yield "", cell, Number(at[0], at[0], at[1])
        elif number := parse_number(text):
            yield bare_name(label), f"{label}: {text}", number._replace(unit=number.unit or split_header(label).unit)


class _Said(NamedTuple):
    """A test point that a line gives for the characteristic `name`."""

    name: str
    label: str
    line: Line
    statement: str


def point_in_margin(draft: Draft) -> None:
    """A title or a footer gives a test length that is not the drawing's.

    Beside the drawing's own length it is taken for another test, unless one label gives both, as on two pages, or
    the text says that the springs were tested there.
    """
    if not draft.context.limits:
        return
    v = working_range(draft.context.limits)
    right: list[_Said] = []
    off: list[_Said] = []
    # A row "Test length" whose figure happens to stand under no force is a footer like any other.
    placed = {
        stated.row
        for stated in draft.layout.stated
        if stated.kind == "test_point" and draft.context.targets[stated.name].point and parse_number(stated.text)
    }
    for line in (x for x in draft.layout.lines if x.role in (Role.TITLE, Role.REMARK, Role.LIMIT)):
        in_table = line.role is Role.LIMIT
        if in_table and line.grid is draft.grid and line.row in placed:
            continue
        for label, statement, number in (x for x in _points_said(line) if x[0] or not in_table):
            targets = [x for x in _pointed(draft, label, number.unit) if not label or _names_a_point(label, x)]
            values = np.array(number[:2]) * ((targets and targets[0].point_factor(number.unit)) or 1)
            if found := [x.name for x in targets if _is_the_point(values, x, v).any()]:
                right += [_Said(name, key(label), line, statement) for name in found]
            elif targets and (label or not targets[0].is_force or 0 < values[0] < (v.free_length or np.inf)):
                off.append(_Said(targets[0].name, key(label), line, statement))
    asked = set[str]()
    for said in off:
        own = [x for x in right if x.name == said.name]
        contradicted = any(x.label == said.label != "" and x.line.row != said.line.row for x in own)
        says_so = not said.label and mentions(said.statement, "testing") and not mentions(said.statement, "another")
        if said.name not in asked and (contradicted or says_so or not own):
            asked.add(said.name)
            draft.context.sighting.note_asked(said.line)
            cells = said.line.grid.lines([said.line.row])
            _ask(draft, draft.context.targets[said.name], _said_in(cells, said.statement), None)
