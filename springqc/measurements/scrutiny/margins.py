"""Text above and below the readings. It is treated alike in both places, and is understood only as a whole.

A statement of failure, or one about a particular spring, gets a question of its own. All else that is not understood
joins the file's one question.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from math import inf
from typing import NamedTuple

from springqc.base.errors import count, some
from springqc.base.messages import Message
from springqc.doubts import NOTE, Question, batches, quoted, quoted_all
from springqc.measurements.context import Context
from springqc.measurements.forms import kinds
from springqc.measurements.forms.kinds import Expected
from springqc.measurements.forms.labels import label_kind, proposed_kind
from springqc.measurements.forms.model import plain
from springqc.measurements.forms.sighting import Section, Spot, Unknown
from springqc.measurements.forms.statements import Statement, statements_in
from springqc.measurements.forms.understanding import as_a_field, is_known, is_on_the_form, speaks_against
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.layouts.model import Line, Role, placed, span_of
from springqc.measurements.readings import Cover, Readings
from springqc.measurements.scrutiny import fields, identity
from springqc.measurements.scrutiny.remarks import HARMLESS, said_by_the_sheet
from springqc.measurements.values.numbers import parse_number
from springqc.measurements.values.specification import parse_specification
from springqc.measurements.vocabulary import has_word, key, words
from springqc.measurements.vocabulary.labels import figure_named

#: So many of a sheet's ids are looked for in its margins.
MOST_IDS = 5000
_WORD = re.compile(r"#|\w[\w-]*")
#: A name has no more words than this.
_LONGEST_NAME = 3
#: Stands in a form's text for the number of the table's springs.
_THE_SPRINGS = "(springs)"
#: "Page 1 of 2" has no more letters than this, in any language.
_LONGEST_PAGE_NUMBER = 30


class _Heard(NamedTuple):
    """The statements of one line that need a word from the inspector."""

    line: Line
    statements: list[Statement]
    #: The springs that they name beyond doubt.
    named: list[str]
    is_against: bool

    @property
    def texts(self) -> list[str]:
        return [statement.text for statement in self.statements]


def scrutinise(readings: Readings, lines: Sequence[Line], context: Context, failing: Collection[str] = ()) -> None:
    """`failing` are the springs that a reading condemns already, of which a margin may say so."""
    ids = set(readings.ids[:MOST_IDS].tolist())
    statements = statements_in(lines, context.form, _headers_and_ids(readings, ids))
    unexplained = [statement for statement in statements if not _is_understood(statement, readings, context)]
    cover = Cover(readings.ids, list(readings.values))
    claims = [*identity.claims_in(lines), *fields.claims_of(statements, context.form, len(readings))]
    readings.claims += [claim._replace(cover=cover) for claim in claims]

    own_questions = [
        _Heard(line, [broken], [], True) for line in lines if (broken := _breaks_its_limits(line, readings))
    ]
    unexplained = [x for x in unexplained if not any(x.line is heard.line for heard in own_questions)]
    for _, of_a_line in groupby(unexplained, key=lambda statement: id(statement.line)):
        heard = _heard(list(of_a_line), ids, context)
        if context.sighting.was_asked(heard.line) and not heard.is_against:
            continue
        if heard.named and set(heard.named) <= set(failing) and _only_says_that_they_failed(heard):
            continue
        if heard.is_against or heard.named or context.is_answered(heard.line.grid, _question([heard], len(readings))):
            own_questions.append(heard)
        else:
            context.sighting.unknown += [_unknown(each, len(readings), context) for each in heard.statements]
    for some_lines in batches(own_questions):
        _ask(readings, some_lines, context)


def _breaks_its_limits(line: Line, readings: Readings) -> Statement | None:
    """Give a line such as "Tensile strength, 1980-2200, 1500", whose result lies outside the limits before it."""
    cells = [text for text in line.cells if text and not is_unit(text)]
    is_a_row_of_limits = line.in_table and (line.grid.across or _stands_above_springs(line, readings))
    if len(cells) < 3 or is_a_row_of_limits or line.role is Role.HEADER or figure_named(cells[0]):
        return None
    for before, text in pairwise(cells[1:]):
        number = None if kinds.is_date(before) or "/" in before else parse_number(text)
        values = [value for value in number[:2] if value == value] if number and kinds.is_figure(text) else []
        said = parse_specification(before, values[0]) if values else None
        if said and not any((said.lower or -inf) <= value <= (said.upper or inf) for value in values):
            return Statement(line, (0,), "", ", ".join(cells))
    return None


def _stands_above_springs(line: Line, readings: Readings) -> bool:
    return any(x.grid is line.grid and bool((x.body.rows[-1:] > line.row).any()) for x in readings.layouts)


def _headers_and_ids(readings: Readings, ids: set[str]) -> set[str]:
    known = set(ids)
    for layout in readings.layouts:
        known |= {*layout.roles_by_header.values(), *(series.header for series in layout.series)}
        known |= {line.cells[line.label] for line in layout.lines if line.label is not None}
    return set(map(plain, known))


def _is_understood(statement: Statement, readings: Readings, context: Context) -> bool:
    """Note the statement for the form that the file amounts to, and say whether it may pass."""
    sighting = context.sighting
    times = 0
    if kept_as := as_a_field(statement):
        sighting.see_field(*kept_as)
        numbers = re.findall(r"\d+", statement.text[:_LONGEST_PAGE_NUMBER])
        if len(numbers) == 2 and has_word(statement.text, "page") and 0 < int(numbers[0]) <= int(numbers[1]):
            sighting.page_numbers.setdefault(plain(kept_as[0]), set()).add((int(numbers[0]), int(numbers[1])))
        _note_spots(statement, "fields", kept_as[0], context)
    else:
        times = sighting.see_text(statement.value)
        if statement.line.role is Role.TITLE:
            sighting.titles.append(statement.value)
        _note_spots(statement, "texts", statement.value, context)
    if is_on_the_form(statement, context.form, times, sighting.pages):
        return True
    if not kept_as and _is_on_the_form_but_for_its_count(statement.value, len(readings), context):
        return True
    if sighting.form or speaks_against(statement, context.form):
        return False
    is_a_machines_figure = sighting.way == "curve" and bool(statement.label) and kinds.is_measured(statement.value)
    return is_a_machines_figure or is_known(statement, context, len(readings))


def _is_on_the_form_but_for_its_count(text: str, springs: int, context: Context) -> bool:
    """In "Wszystkie 8 sztuk dobre", the number may change, so long as it is that of the table's springs."""
    counted = re.sub(rf"(?<![\d.,/-]){springs}(?![\d/-]|[.,]\d)", _THE_SPRINGS, text)
    if counted == text or springs < 2:
        return False
    context.sighting.see_text(counted)
    return plain(counted) in map(plain, context.form.texts)


def _note_spots(statement: Statement, section: Section, label: str, context: Context) -> None:
    line = statement.line
    for column in statement.columns if line.in_cells else ():
        is_label = column == statement.columns[0] and not statement.label_above
        at = (line.grid.sheet, *placed(line.grid, line.row, column))
        context.sighting.spots[at] = Spot(line.cells[column], section, label, is_label)
    if statement.label_above:
        row, text = statement.label_above
        at = (line.grid.sheet, *placed(line.grid, row, statement.columns[0]))
        context.sighting.spots[at] = Spot(text, section, label, True)


def _heard(statements: list[Statement], ids: set[str], context: Context) -> _Heard:
    named = [_named_springs(statement.text, ids) for statement in statements]
    against = any(speaks_against(statement, context.form) for statement in statements)
    springs = [spring for own in named for spring in own] if all(named) else []
    return _Heard(statements[0].line, statements, list(dict.fromkeys(springs)), against)


def _named_springs(text: str, ids: set[str]) -> list[str]:
    """Give the springs that a text names beyond doubt: every number in it is an id, and none of them is a count.

    >>> [_named_springs(x, {"2", "3", "S7"}) for x in ("Springs 2 and 3 broke", "S7 pęknięta", "3 springs cracked")]
    [['2', '3'], ['S7'], []]
    """
    named = []
    follows_a_label = False
    for word in _WORD.findall(kinds.undated(text)):
        if word in ids and re.search(r"\d", word) and (follows_a_label or not word.isdecimal()):
            named.append(word)
        elif re.search(r"\d", word):
            return []
        elif key(word) not in words("filler") or key(word) in words("row_number"):
            is_a_header = key(word).removesuffix("s") in words("spring_id", "row_number")
            follows_a_label = is_a_header or key(word) in words("one_spring")
    return named


def _only_says_that_they_failed(heard: _Heard) -> bool:
    for text in heard.texts:
        rest = text.rpartition(heard.named[-1])[2]
        if key(rest) not in words("failure", "bad") or len(_WORD.findall(text.partition(heard.named[0])[0])) > 2:
            return False
    return True


def _unknown(statement: Statement, springs: int, context: Context) -> Unknown:
    line = statement.line
    cells = [placed(line.grid, line.row, column) for column in statement.columns if line.in_cells]
    place = replace(line.grid.at(), rows=tuple({row for row, _ in cells}), columns=tuple({x for _, x in cells}))
    said = quoted(statement.text)
    kept_as = as_a_field(statement)
    if kept_as is None:
        return Unknown(said, place, statement.value)
    label, value, kind = kept_as
    if field := context.form.field(label):
        may_name = (
            field.holds in ("status", "fixed", "name")
            and label_kind(label) != "status"
            and 0 < len(value.split()) <= _LONGEST_NAME
        )
        if field.good and any(field.good):
            said = Message("words.not-as-usual", "{said} (on the form: {good})", said=said, good=quoted(field.good))
        return Unknown(said, place, statement.text, label if may_name else "")
    kind = kind or proposed_kind(label, [value], springs)
    may_change = kind in ("name", "date", "reference", "number") and kinds.fits(value, Expected(kind))
    if context.sighting.way == "curve" and kinds.is_measured(value) and not kinds.is_nothing(value):
        may_change = True
    return Unknown(said, place, label if may_change else statement.text)


def _question(found: Sequence[_Heard], springs: int) -> Question:
    """Under the table stands "Spring 3 cracked", or over it "Lot on hold"."""
    cells = span_of([heard.line for heard in found])
    said = quoted_all(text for heard in found for text in heard.texts)
    answers = {"harmless": HARMLESS}
    if named := _named_by_all(found):
        answers["nonconforming"] = Message(
            "effect.against-named", "It counts against spring {ids}, to be removed as nonconforming.", ids=some(named)
        )
    answers["all-nonconforming"] = Message(
        "effect.against-all", "It counts against all {springs} of this sheet.", springs=count(springs, "spring")
    )
    text = Message(
        "question.margin", "In {cells} the sheet says {said}: what does that mean for the lot?", cells=cells, said=said
    )
    against = any(heard.is_against for heard in found)
    return Question(
        NOTE,
        cells,
        text,
        answers,
        likely=list(answers)[1] if against else "harmless",
        unchanged=["harmless"],
        # Words that name no spring, and stand whole in many files, belong to the form.
        shared=() if named else tuple((heard.line.row, heard.texts) for heard in found),
        against=against,
    )


def _named_by_all(found: Sequence[_Heard]) -> list[str]:
    if not all(heard.named for heard in found):
        return []
    return list(dict.fromkeys(spring for heard in found for spring in heard.named))


def _ask(readings: Readings, found: Sequence[_Heard], context: Context) -> None:
    reply = context.ask(found[0].line.grid, _question(found, len(readings)))
    if reply.open or reply.answer == "harmless":
        return
    springs = _named_by_all(found) if reply.answer == "nonconforming" else readings.ids.tolist()
    said = quoted_all(text for heard in found for text in heard.texts)
    readings.faults |= dict.fromkeys(springs, said_by_the_sheet(said))
