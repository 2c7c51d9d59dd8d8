"""Whether a statement is understood: by the sheet's form, or without one by what is known of English and German."""

import re

from springqc.measurements.context import Context
from springqc.measurements.forms import kinds
from springqc.measurements.forms.kinds import Expected
from springqc.measurements.forms.labels import is_a_size, is_good_word, known_kind
from springqc.measurements.forms.model import BLANK, Field, Form, Kind, plain
from springqc.measurements.forms.statements import Statement
from springqc.measurements.layouts.headers import is_unit
from springqc.measurements.layouts.model import Role
from springqc.measurements.scrutiny.points import is_a_drawn_point
from springqc.measurements.values.dates import first_date
from springqc.measurements.values.numbers import MISSING, parse_number
from springqc.measurements.vocabulary import TICKS, key, tokens, words
from springqc.measurements.vocabulary.failure import is_against, is_plain_verdict, tells_of_failure
from springqc.measurements.vocabulary.labels import mentions
from springqc.measurements.vocabulary.whole_texts import is_a_direction, is_known_phrase, is_title

#: Above a table's columns, so many words are a heading. More are a remark.
_LONGEST_HEADING = 3
#: A label without a colon ends at "by", or before the first word that has a digit.
_UNMARKED_LABEL = re.compile(r"(?i)(\D*?\b(?:by|von|durch)) (.+)|(\D+) (\S*\d.*)")
#: An instrument's id, as a list of instruments has it before a date. Three letters may stand for a complaint.
_INSTRUMENT = re.compile(r"[A-Z]{1,2}-\d{1,4}")
_BETWEEN_PIECES = re.compile(r" [-–|] |[,;] ")
_TICK = re.compile(r"[☒☑■✓✔]|\[[xX]\]")


def as_a_field(statement: Statement) -> tuple[str, str, Kind | None] | None:
    """Give the label, the value and, where it is plain, the kind under which a form keeps a statement.

    None is for a fixed text. A text that has a date in it is the label of a field, with a blank for the date.
    """
    if statement.label:
        is_ticked = statement.is_choice or bool(_TICK.search(statement.value))
        if is_ticked:
            return statement.label, statement.value, "status"
        # Gauges with numbers come and go. A method in words does not, and "Waived" is none.
        is_a_method = statement.in_table and known_kind(statement.label) == "description"
        is_in_words = statement.value and not re.search(r"\d", statement.value)
        return statement.label, statement.value, "fixed" if is_a_method and is_in_words else None
    label = kinds.blanked(statement.value)
    if statement.is_choice or _TICK.search(label):
        return label, "", "status"
    day = first_date(statement.value)
    return (label, str(day or ""), "reference") if BLANK in label else None


def speaks_against(statement: Statement, form: Form) -> bool:
    """Say whether a statement is a known one of failure. A header, a requirement or a count of 0 is none."""
    label = statement.label
    value = statement.value
    if not label:
        is_heading = statement.line.role is Role.HEADER and known_kind(value) == "failures"
        is_heading |= statement.line.role is Role.HEADER and is_plain_verdict(value)
        return is_against(value) and not is_heading and not statement.in_a_list
    if statement.in_table and statement.line.role is Role.LIMIT:
        return is_plain_verdict(value) or key(value) in words("failure")
    if is_against(value) or (key(value) in words("no") - {"0"} and mentions(label, "good")):
        return tells_of_failure(statement.text) or not tells_of_failure(value) or not tells_of_failure(label)
    field = form.field(label)
    counts_failures = "failures" in (known_kind(label), field and field.holds)
    reports_none = kinds.is_nothing(value) or is_good_word(value) or key(value) in words("no") or value in "☐□"
    reports_none |= not words("denial").isdisjoint(tokens(value)[:1]) and not re.search("[1-9]", value)
    if counts_failures or (is_against(label) and value and not re.search(r"\d", label)):
        return not reports_none
    return is_against(label)


def is_on_the_form(statement: Statement, form: Form, times: int, pages: int) -> bool:
    """Say whether a form allows a statement. `times` is how often a fixed text has stood so far."""
    kept_as = as_a_field(statement)
    if kept_as is None:
        listed = sum(plain(text) == plain(statement.value) for text in form.texts)
        return times <= listed * max(pages, 1) or (not listed and _allows(form.field(statement.value), ""))
    label, value, _ = kept_as
    field = form.field(label)
    if field is None:
        return not value and plain(label) in map(plain, form.texts)
    # A blank stands for a reference, and never for "2611-NG".
    has_gained_a_failure = not statement.label and is_against(statement.value) and not is_against(label)
    return _allows(field, value) and not has_gained_a_failure


def _allows(field: Field | None, value: str) -> bool:
    if field is None:
        return False
    # An empty field says nothing, unless the form has never seen it empty and it may be a verdict.
    if not value and field.holds == "fixed":
        return not field.good or "" in field.good or BLANK in field.label
    return kinds.fits(value, Expected(field.holds, field.good))


def is_known(statement: Statement, context: Context, springs: int) -> bool:
    """Say whether a statement is understood with no form."""
    if statement.in_table and statement.line.role is Role.LIMIT:
        return not tells_of_failure(statement.value)
    if statement.label:
        return _is_a_known_field(statement.label, statement.value, context, springs)
    text = statement.value
    if statement.line.role in (Role.HEADER, Role.UNIT):
        has_a_good_side = any(mentions(cell, "good") for cell in statement.line.cells)
        return len(tokens(text)) <= _LONGEST_HEADING and (has_a_good_side or not is_against(text))
    if is_a_direction(text, statement.line.grid.sheet) or (statement.in_a_list and _is_for_lists(statement)):
        return True
    pieces = _BETWEEN_PIECES.split(text)
    return _is_a_known_text(text, context, springs) or all(_is_a_known_text(x, context, springs) for x in pieces)


def _is_for_lists(statement: Statement) -> bool:
    return key(statement.line.grid.sheet) in words("instructions")


def _is_a_known_text(text: str, context: Context, springs: int) -> bool:
    if is_known_phrase(text, springs) or is_title(text) or kinds.is_plainly_a_name(text.strip("()")):
        return True
    if not kinds.blanked(text).strip(f"{BLANK} ") or (known_kind(text) and not is_against(text)):
        return True
    match = context.matcher.match(text)
    if match and not match.fault:
        return True
    found = _UNMARKED_LABEL.fullmatch(text)
    return bool(found and _is_a_known_field(found[1] or found[3], found[2] or found[4], context, springs))


def _is_a_known_field(label: str, value: str, context: Context, springs: int) -> bool:
    kind = known_kind(label)
    if key(label) in words("unit"):
        return all(map(is_unit, re.split(r"[,; ]+", value))) or not value
    if _INSTRUMENT.fullmatch(label) and kinds.is_date(value):
        return True
    if kind is None:
        match = context.matcher.match(label)
        is_ours = match is not None and not match.fault and kinds.is_figure(value)
        return is_ours or (not value and is_known_phrase(label)) or (is_title(label) and is_title(value))
    if value.casefold() in MISSING:
        return True
    if is_a_size(label) and (kind == "fixed" or kinds.is_figure(value)):
        return kinds.is_figure(value) and _gives_no_other_point(label, value, context)
    if kind in ("status", "fixed", "count", "failures") and _says_yes(label, value, springs):
        return True
    if kind == "count" and mentions(label, "signing") and kinds.count_in(value) is None:
        kind = "name"
    if kind == "part" and not re.search(r"\d", value):
        kind = "description"
    return kinds.fits(value, Expected(kind, strict=False))


def _says_yes(label: str, value: str, springs: int) -> bool:
    is_yes = key(value) in {*words("yes"), *TICKS} - {"1"} and mentions(label, "good", "done")
    return is_yes or is_known_phrase(value, springs)


def _gives_no_other_point(label: str, value: str, context: Context) -> bool:
    """A test length on a cover sheet is seen by no other rule."""
    number = parse_number(value)
    return key(label) not in words("test_point") or number is None or is_a_drawn_point(number, context)
