"""Which sheets of a workbook, or parts of a Q-DAS file, are the lot's."""

import itertools
import re
from collections.abc import Collection, Sequence
from contextlib import suppress

from springqc.base import actions
from springqc.base.errors import InputError, choices, some
from springqc.base.messages import Message
from springqc.doubts import Question, quoted
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import Grid
from springqc.measurements.formats.spans import place_of
from springqc.measurements.forms.labels import label_kind
from springqc.measurements.forms.model import BLANK
from springqc.measurements.forms.sighting import Unknown
from springqc.measurements.layouts.choosing import sheets_that_fit
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.remedies import SHEET_BY_NAME
from springqc.measurements.scrutiny.identity import agrees, contradicts, named_parts
from springqc.measurements.vocabulary import tokens, words
from springqc.tolerances.limit import Drawing

#: So many ids at either end show whether one sheet goes on where another stops.
_ENDS = 2000


def chosen(name: str, grids: list[Grid], context: Context) -> tuple[list[Grid], list[Grid], dict[Grid, Message]]:
    """Those to read, those that are hidden or that --sheet leaves out, and a note on each that is not read."""
    wanted, grids = (
        context.options.sheet,
        [grid for grid in grids if any(map(any, grid.head)) or grid.looks.boxes or grid.sheet == context.options.sheet],
    )
    if wanted is not None and any(grid.sheet for grid in grids):
        if not (own := [grid for grid in grids if grid.sheet == wanted]):
            choice = choices(wanted, [grid.sheet for grid in grids])
            raise InputError(
                Message(
                    "sheet.unknown",
                    'no sheet is named "{sheet}"; {choice}',
                    place_of(name),
                    sheet=wanted,
                    choice=choice,
                )
            )
    else:
        own = [grid for grid in grids if not grid.hidden]
    others = _other_parts(grids, context.limits) if context.limits and len(grids) > 1 else []
    others = [grid for grid in others if grid.sheet != wanted]
    left_out = [grid for grid in grids if grid not in own and grid not in others]
    notes = {
        grid: Message("sheet.other-part", "{source} is another part's, and was left out.", source=grid.at())
        for grid in others
    }
    notes |= {grid: _left_out(grid) for grid in left_out}
    if not own:
        raise InputError(
            Message(
                "sheet.all-hidden",
                "only its hidden sheets hold anything; name one with {option}",
                place_of(name),
                option=SHEET_BY_NAME,
            )
        )
    return [grid for grid in own if grid not in others] or own, left_out, notes


def _left_out(grid: Grid) -> Message:
    if grid.hidden:
        return Message("sheet.hidden", "{source} was left out, since it is hidden.", source=grid.at())
    return Message("sheet.not-chosen", "{source} was left out by {option}.", source=grid.at(), option=actions.SHEET)


def _other_parts(grids: list[Grid], drawing: Drawing) -> list[Grid]:
    """A file that keeps several parts apart, one of them ours, asks nothing."""
    part, revision = drawing.part, drawing.revision or ""
    claims = {grid: named_parts(grid) for grid in grids}
    ours = [grid for grid, found in claims.items() if any(agrees(claim.value, part, revision) for claim in found)]
    return [
        grid
        for grid, found in claims.items()
        if ours and grid not in ours and any(contradicts(x, part, revision) for x in found)
    ]


def continues(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether one list of ids goes on where the other stops.

    >>> continues(["1", "2"], ["3", "4"]), continues(["1", "2"], ["1", "2"]), continues(["A1", "A2"], ["B3"])
    (True, False, False)
    """

    def numbered(ids: Sequence[str]) -> list[tuple[str, int]]:
        found = (re.fullmatch(r"(.*?)(\d{1,18})", name) for name in [*ids[:_ENDS], *ids[-_ENDS:]])
        return [(match[1], int(match[2])) for match in found if match]

    a, b = numbered(first), numbered(second)
    if not a or not b or not set(a).isdisjoint(b):
        return False
    (early, last), (late, following) = (max(a), min(b)) if max(a) < min(b) else (max(b), min(a))
    # Springs that were drawn at random have gaps between their numbers, and between two pages as large a one.
    usual_gap = max((max(ids)[1] - min(ids)[1]) / max(1, len(set(ids)) - 1) for ids in (a, b))
    return early == late and following - last <= (1 if usual_gap <= 1 else 5 * usual_gap) + 1


def left_out_sheet(grid: Grid, ids: Sequence[str], context: Context) -> bool:
    """--sheet picks "Page 1" with springs 1 to 8, and "Page 2" has 9 to 12. Gives whether to read that too."""
    own: list[str] = []
    with suppress(InputError):
        layouts = [layout for fit in sheets_that_fit(grid, context)[:1] for layout in fit.lay_out()]
        for layout in layouts:
            if layout.ids is not None and not layout.one_piece:
                own += list(layout.ids if layout.unfilled is None else layout.ids[~layout.unfilled])
    if not continues(ids, own):
        return False
    answers = {
        "read": Message("effect.further-page", "It is a further page of this lot, and is judged with it."),
        "leave-out": Message("effect.other-lots-sheet", "It is another lot's."),
    }
    if grid.hidden:
        text = Message(
            "question.hidden-sheet",
            "The sheet {sheet} is hidden, but its ids ({ids}) continue this lot's: is it this lot's?",
            sheet=quoted(grid.sheet),
            ids=quoted(own, 3),
        )
    else:
        text = Message(
            "question.left-out-sheet",
            "The sheet {sheet} was left out, but its ids ({ids}) continue this lot's: is it this lot's?",
            sheet=quoted(grid.sheet),
            ids=quoted(own, 3),
        )
    return context.ask(grid, Question("sheet", "", text, answers, "leave-out")).answer == "read"


def _are_pages(sheets: Collection[str], parts: list[Readings]) -> bool:
    """Sheets called "Page 1" and "Page 2" whose ids run on."""
    named = all(tokens(sheet) and set(tokens(sheet)) <= words("page") for sheet in sheets)
    return named and all(continues(list(a.ids), list(b.ids)) for a, b in itertools.pairwise(parts))


def _are_proposed_as_pages(name: str, sheets: list[str], parts: list[Readings], context: Context) -> bool:
    """Sheets whose ids run on, and whose names in another language differ only in a number, may be pages too."""
    stems = {re.sub(r"\d+", BLANK, sheet) for sheet in sheets}
    stem = stems.pop()
    run_on = all(continues(list(a.ids), list(b.ids)) for a, b in itertools.pairwise(parts))
    if stems or not run_on or label_kind(stem.replace(BLANK, "")) is not None:
        return False
    context.sighting.see_field(stem, "", "reference")
    if not context.form.field(stem):
        said = Message("words.pages", "the sheets {sheets} are pages of this lot", sheets=quoted(sheets))
        context.sighting.proposed.append(Unknown(said, place_of(name), stem))
        context.sighting.in_doubt |= {characteristic for part in parts for characteristic in part.values}
    return True


def several_sheets(name: str, found: dict[Grid, Readings], context: Context) -> list[Readings]:
    """Two sheets hold F1, each for springs of its own. They may be two pages of one lot, or two lots."""
    tables = {grid: part for grid, part in found.items() if not part.layouts[0].one_piece}
    measured = {
        grid: {x for x, column in part.values.items() if (column == column).any()} for grid, part in tables.items()
    }
    rivals = {
        grid: part
        for grid, part in tables.items()
        if any(measured[grid] & measured[x] for x in tables if x is not grid)
    }
    if not rivals:
        return list(found.values())
    parts, sheets = list(rivals.values()), [grid.sheet for grid in rivals]
    if len({spring for part in parts for spring in part.ids}) < sum(map(len, parts)):
        shared = sorted(set.intersection(*(measured[grid] for grid in rivals)) or measured[next(iter(rivals))])
        raise InputError(
            Message(
                "sheet.rivals",
                "the sheets {sheets} each have {names}; choose this lot's with {option}",
                place_of(name),
                sheets=some(sheets),
                names=some(shared),
                option=SHEET_BY_NAME,
            )
        )
    if _are_pages(sheets, parts) or _are_proposed_as_pages(name, sheets, parts, context):
        return list(found.values())
    answers = {"all": Message("effect.all-sheets", "They are pages of this lot, and are judged together.")}
    for number, sheet in enumerate(sheets, 1):
        answers[f"sheet-{number}"] = Message("effect.one-sheet", "Only {sheet} is this lot's.", sheet=quoted(sheet))
    text = Message(
        "question.sheets",
        "The sheets {sheets} each hold readings of other springs: are they all this lot's?",
        sheets=quoted(sheets),
    )
    first = next(iter(rivals))
    reply = context.inquiry.ask(name, first.digest, Question("sheet", "", text, answers))
    for part in parts if reply.open else ():
        part.doubted.append(Cover(part.ids))
    dropped = [] if reply.answer == "all" else [x for i, x in enumerate(rivals, 1) if f"sheet-{i}" != reply.answer]
    return [part for grid, part in found.items() if grid not in dropped]
