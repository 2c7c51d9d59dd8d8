"""What a sheet says of the terms of its inspection: the revision, the heat, the material, the lot size and the plan.

Nothing is compared here. The claims are held against the part and the lot once all files are read.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from springqc.measurements.forms.kinds import count_in
from springqc.measurements.forms.labels import known_kind, label_kind
from springqc.measurements.forms.model import Form
from springqc.measurements.forms.statements import Statement
from springqc.measurements.readings import Claim, ClaimKind
from springqc.measurements.vocabulary import has_word, key, tokens, words

#: Whose revision a statement gives. A form has one too, and so has a standard.
_Owner = Literal["drawing", "form"] | None

_REVISION = r"(?:[A-Z]{1,2}\d?|\d{1,2})"
_BARE_REVISION = re.compile(rf"(?i)(?:rev\.?\s*)?({_REVISION})\.?")
_REVISION_IN_A_TEXT = re.compile(
    rf"\b(?i:rev(?:ision)?|index|issue)\b[.:\s-]*(?i:no\b[.:\s]*)?({_REVISION})(?![\w/-]|\.\d)"
)
_AQL = re.compile(r"(?i)\b(?:AQL|NQA|NCA|LQA)(?![a-z])")
_FIGURE = r"\d{1,2}(?:[.,]\d{1,3})?(?![\d.,]?\d)"
#: "1.0", "major 1.0 / minor 2.5" or "1.0 % major, 2.5 % minor", and not the "Ac 0" that may follow.
_CLASS = r"(?:critical|major|minor|value|level|wert)"
_AQLS = re.compile(rf"(?i)(?:(?:{_CLASS}|[\s:=%()/;,.-])*{_FIGURE})+")
_LEVEL = re.compile(r"\b(?i:level|niveau|prüfniveau|livello|nivel)\b[\s:=-]*(I{1,3}|S-?[1-4])(?![\w-])")
#: More words than this are a sentence, and no label.
_LONGEST_LABEL = 4


class _Term(NamedTuple):
    kind: ClaimKind
    value: str
    standing: Literal["named", "perhaps"] = "named"


def claims_of(statements: Sequence[Statement], form: Form, springs: int) -> list[Claim]:
    """Give the terms that the text around a table of so many springs states."""
    claims = []
    for number, statement in enumerate(statements):
        grid = statement.line.grid
        cells = grid.lines([statement.line.row])
        terms = [*_revisions(statements, number, form), *_plan(statement), *_of_the_lot(statement, form, springs)]
        claims += [Claim(grid, cells, kind, value, standing, said=statement.text) for kind, value, standing in terms]
    return claims


def names_the_heat(label: str) -> bool:
    """Say whether a label is that of the steel's heat, and nothing else.

    >>> [names_the_heat(x) for x in ("Heat No.", "N° colata", "Cast / Heat", "Heat treatment batch", "Schmelzen-Nr.")]
    [True, True, True, False, True]
    """
    return _is_only(label, "heat")


def _is_only(label: str, proposed: str) -> bool:
    """Say whether a label, or one half of "Colata / Heat", has a word of this list and only fillers beside it."""
    for half in label.split("/"):
        own = [word for word in tokens(half) if len(word) > 1 and word not in words("filler")]
        telling = [word for word in own if not has_word(word, "reference") and not has_word(word, "of_the_steel")]
        if has_word(half, proposed) and all(has_word(word, proposed) for word in telling):
            return True
    return False


def _of_the_lot(statement: Statement, form: Form, springs: int) -> Iterator[_Term]:
    label = statement.label
    value = statement.value
    if not label:
        # "Heat No. H-77" in one cell.
        label, _, value = value.rpartition(" ")
        if names_the_heat(label) and re.search(r"\d", value):
            yield _Term("heat", value)
        return
    if not value or len(label.split()) > _LONGEST_LABEL:
        return
    field = form.field(label)
    may_be_the_sample = known_kind(label) != "lot-size" and (count_in(value) or 0) <= springs
    if names_the_heat(label) or (field and field.holds == "heat" and label_kind(label) != "heat"):
        yield _Term("heat", value)
    elif has_word(label, "material"):
        yield _Term("material", value)
    elif (field.holds if field else label_kind(label)) == "lot-size" and not may_be_the_sample:
        yield _Term("lot size", value, "perhaps")


def _plan(statement: Statement) -> Iterator[_Term]:
    for after in _AQL.split(statement.text)[1:]:
        if found := _AQLS.match(after):
            yield from (_Term("aql", aql.replace(",", ".")) for aql in re.findall(_FIGURE, found[0]))
    if not re.search(r"(?i)\b414\b|Z1\.9|3951|PPAP", statement.text):
        # The tables for variables have levels of their own, and so has a submission for approval.
        yield from (_Term("level", level) for level in _LEVEL.findall(statement.text))


def _revisions(statements: Sequence[Statement], number: int, form: Form) -> Iterator[_Term]:
    statement = statements[number]
    field = form.field(statement.label) if statement.label else None
    bare = _BARE_REVISION.fullmatch(statement.value)
    is_labelled = has_word(statement.label, "revision") and not has_word(statement.label, "date")
    if bare and (is_labelled or key(statement.label) in words("revision") or (field and field.holds == "revision")):
        found = [(statement.label, bare[1])]
    else:
        found = [(statement.text[: x.start()], x[1]) for x in _REVISION_IN_A_TEXT.finditer(statement.text)]
    for before, revision in found:
        owner = _owner(before) or _owner_nearby(statements, number)
        is_plainly_a_revision = bool(bare) and not has_word(statement.label, "other_index")
        if owner == "drawing":
            yield _Term("revision", revision)
        elif owner is None and (is_plainly_a_revision or not before.strip()):
            yield _Term("revision", revision, "perhaps")


def _owner(text: str) -> _Owner:
    """Tell whose revision follows a text. Of several that it names, that is the last.

    >>> [_owner(x) for x in ("Drg. No. HS-25", "Format No: QA/F/12", "Part inspection form", "Date")]
    ['drawing', 'form', 'form', None]
    """
    for word in reversed(tokens(text)):
        if has_word(word, "form"):
            return "form"
        if has_word(word, "drawing"):
            return "drawing"
    return None


def _owner_nearby(statements: Sequence[Statement], number: int) -> _Owner:
    """Look at the field to the left of a revision, and else at the one above it."""
    own = statements[number]
    earlier = [x for x in reversed(statements[:number]) if x.line.grid is own.line.grid]
    beside = [x for x in earlier if x.line.row == own.line.row][:1]
    above = [x for x in earlier if x.line.row == own.line.row - 1 and x.columns[0] == own.columns[0]][:1]
    return next(filter(None, (_owner(x.label or x.value) for x in (*beside, *above))), None)
