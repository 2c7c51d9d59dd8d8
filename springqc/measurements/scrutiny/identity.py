"""What a file says of the part and lot that it belongs to, and whether that is the lot at hand."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from string import ascii_letters
from typing import Literal

import numpy as np

from springqc.base.errors import some
from springqc.base.messages import Message
from springqc.doubts import FEW, Asking, Inquiry, Question, among, batches, quoted
from springqc.measurements.formats.grid import Grid, Row, coded
from springqc.measurements.layouts.columns import bare_name
from springqc.measurements.layouts.model import Line, Role
from springqc.measurements.readings import Claim, ClaimKind, Cover, Readings
from springqc.measurements.scrutiny.draft import Draft
from springqc.measurements.scrutiny.terms import names_the_heat
from springqc.measurements.scrutiny.unread import Unread
from springqc.measurements.vocabulary import key, words
from springqc.tolerances.limit import Drawing

_Label = tuple[ClaimKind, Literal["named", "perhaps", "unlabelled"]]
_LABELS: dict[str, _Label] = {
    "lot_size": ("lot size", "named"),
    "revision": ("revision", "named"),
    "part": ("part", "named"),
    "lot": ("lot", "named"),
    "perhaps_part": ("part", "perhaps"),
    "perhaps_lot": ("lot", "perhaps"),
}
#: A column with more different values than this holds readings or serial numbers, and no lot's number.
_MOST_LOTS = 200
_SHEET_NAME = Message("cells.sheet-name", "the sheet's name")
_FILE_NAME = Message("cells.file-name", "the file's name")
_OF_ANOTHER = {
    "part": Message("effect.other-part", "They are another part's, and are left out."),
    "lot": Message("effect.other-lot", "They are another lot's, and are left out."),
}
_TOKEN = re.compile(r"[^\s,;|:=()\[\]+&]+")


def _label(text: str) -> _Label | None:
    return next((label for name, label in _LABELS.items() if key(text) in words(name)), None)


def _spelt(text: str) -> str:
    return "".join(f" {part.lstrip('0') or '0'} " for part in re.findall(r"[^\W\d_]+|\d+", text.casefold()))


def _form(text: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[\W_]", "", text.casefold()))


def agrees(value: str, actual: str, revision: str = "") -> bool:
    """A name may come with more around it, but not with a second name like it.

    >>> [agrees(text, "HS-25") for text in ("hs 25 rev. B", "HS-251", "HS-25 + HS-26")]
    [True, False, False]
    """
    alike = {_spelt(token) for token in re.split(r"[\s,;+&/]+", value) if _form(token) == _form(actual)}
    # 2611-B is not lot 2611, but HS-25/B may be HS-25 in its revision B.
    variant = re.search(rf"(?i)(?<!\w){re.escape(actual)}(?:[-/.]|(?=[a-z]))(?!rev)([a-z\d]{{1,2}})$", value.strip())
    other = variant and variant[1].casefold() != revision.casefold()
    return _spelt(actual) in _spelt(value) and alike <= {_spelt(actual)} and not other


def contradicts(claim: Claim, actual: str, revision: str = "") -> bool:
    """A value with no digit is a description. One with no sure label counts only if it is written like ours."""
    if claim.kind == "lot size":
        return re.sub(r"\D", "", claim.value) not in ("", actual)
    if agrees(claim.value, actual, revision * (claim.kind == "part")):
        return False
    if claim.standing == "named":
        return any(map(str.isdigit, claim.value)) or (" " not in claim.value and not any(map(str.isdigit, actual)))
    alike = any(_form(token) == _form(actual) for token in _TOKEN.findall(claim.value)) and "9" in _form(actual)
    if claim.standing == "perhaps":
        return alike
    lettered = any(map(str.isalpha, actual))
    return alike and (
        lettered
        if claim.kind == "part"
        else len(actual) > 2 and claim.value[: len(actual) // 2] == actual[: len(actual) // 2]
    )


def claims_in(lines: Sequence[Line]) -> list[Claim]:
    """From "Lot no: 77" in one cell or in two, from "Report on lot 77", and from labels with their values below."""
    found = []
    for line, below in zip(lines, [*lines[1:], None], strict=False):
        if line.role in (Role.TITLE, Role.REMARK, Role.BYSTANDER):
            under = below.cells if below and below.role is line.role and below.row == line.row + 1 else []
            for (kind, how), value in _said(line.cells, under):
                # Whose revision it is depends on what stands around it, which `terms` looks at.
                if kind != "revision":
                    found.append(Claim(line.grid, line.grid.lines([line.row]), kind, value[:60], how))
    return found


def _said(row: Row, under: Row) -> Iterator[tuple[_Label, str]]:
    filled = [(i, text) for i, text in enumerate(row) if text]
    labels_only = len(filled) > 1 and not any(character.isdigit() for _, text in filled for character in text)
    for (i, cell), following in zip(filled, [*(text for _, text in filled[1:]), ""], strict=False):
        if label := _label(cell):
            heads_a_column = labels_only and i < len(under) and not _label(under[i])
            value = under[i] if heads_a_column and not (cell.endswith(":") and under[i].endswith(":")) else following
            yield from [(label, value)] * bool(value)
            continue
        # A comma begins a new statement only before a word.
        for statement in re.split(r"[;|]|, (?=[^\W\d]+[ :.])|\s{2}(?=[^\W\d]+[^:]*:)", cell[:500]):
            yield from _said_in(statement.strip())


def _said_in(statement: str) -> Iterator[tuple[_Label, str]]:
    name, *value = (part.strip() for part in re.split("[:=]", statement, maxsplit=1))
    if value and value[0] and (label := _label(name)):
        yield label, value[0]
        return
    found = _TOKEN.findall(statement)
    for i, token in enumerate(found):
        if any(map(str.isdigit, token)):
            starts = range(max(0, i - 3), i)
            start, label = next(((j, x) for j in starts if (x := _label(" ".join(found[j:i])))), (0, None))
            # "Part 5" is more likely a standard's, and "of lot 3" may be a sentence's.
            sure = label and not start and (label[0] != "part" or i - start > 1)
            yield (("part", "unlabelled") if not label else label if sure else (label[0], "perhaps")), token


def claims_in_names(grid: Grid, cover: Cover) -> list[Claim]:
    """A sheet called "Lot 2610", or a file called lot_2610.csv. A short number may only count the files."""
    names = {_SHEET_NAME: grid.sheet, _FILE_NAME: grid.file.name.rpartition(".")[0] if grid.file else ""}
    return [
        Claim(grid, cells, kind, value, "unlabelled" if how == "unlabelled" else "perhaps", cover)
        for cells, name in names.items()
        for (kind, how), value in _said_in(name.replace("_", " "))
        if len(value) > 2 and kind in ("part", "lot")
    ]


def other_parts(draft: Draft, part: Drawing) -> None:
    """A table that keeps several parts apart, ours among them, is read for ours without a question."""
    for series in draft.layout.unread:
        if _label(bare_name(series.header)) == _LABELS["part"] and isinstance(series.rows, slice):
            codes, texts = coded(draft.layout.cells(series))
            others = [
                text
                for text in texts
                if contradicts(Claim(draft.grid, "", "part", text, "named"), part.part, part.revision or "")
            ]
            if others and any(agrees(text, part.part, part.revision or "") for text in texts):
                draft.void(np.flatnonzero(np.isin(codes, [texts.index(text) for text in others[:_MOST_LOTS]])))
                draft.notes.append(
                    Message(
                        "rows.other-part",
                        "the rows of {parts} are another part's, and were left out.",
                        draft.grid.at(),
                        parts=some(others),
                    )
                )


def named_parts(grid: Grid) -> list[Claim]:
    """What a sheet's name and its first rows say of its part."""
    lines = [Line(grid, i, row, Role.TITLE) for i, row in enumerate(grid.head[:15])]
    found = [claim for claim in claims_in(lines) if claim.kind == "part" and claim.standing == "named"]
    return found or [Claim(grid, "", "part", grid.sheet, "unlabelled")]


def claims_of(column: Unread) -> list[Claim]:
    """Each covers its springs by their places in the sheet. Under an unknown header a number may be a lot's too."""
    labels = [label] if (label := _label(bare_name(column.header))) else []
    if names_the_heat(bare_name(column.header)):
        labels = [("heat", "named")]
    codes = np.unique(column.codes)
    if column.quoted(column.numeric)[:2] == ["1", "2"] and len(codes) == len(column.codes):
        # "Part no." counts the pieces.
        return []
    if not labels and column.series.role is Role.UNKNOWN and len(codes) <= FEW < len(column.codes) + 2:
        labels = [("lot", "unlabelled"), ("part", "unlabelled")]
    found = []
    for code in codes[:_MOST_LOTS].tolist() if labels else ():
        own = column.codes == code
        cells = column.field if own.all() else column.place(own)
        cover = Cover(column.springs[own])
        found += [Claim(column.draft.grid, cells, kind, column.texts[code][:60], how, cover) for kind, how in labels]
    return found


def foreign(claims: Sequence[Claim], actual: dict[str, str | None]) -> list[Claim]:
    """A number that may be the customer's does not count against a file that names ours plainly."""
    ours = {
        (x.grid.digest, x.kind)
        for x in claims
        if x.standing == "named" and agrees(x.value, actual.get(x.kind) or "\0", actual["revision"] or "")
    }
    return [
        claim
        for claim in claims
        if claim.kind != "revision"
        and (meant := actual.get(claim.kind))
        and contradicts(claim, meant, actual["revision"] or "")
        and (claim.standing == "named" or (claim.grid.digest, claim.kind) not in ours)
    ]


def _revision(text: str) -> str:
    return _spelt(re.sub(r"(?i)^rev(?:ision)?\b", "", text))


def other_revisions(claims: Sequence[Claim], revision: str | None) -> list[Claim]:
    """Pick the claims of another revision than the part's.

    One that may be the form's own counts only if it is written like the part's, and is the only one in its sheet.
    """
    if not revision:
        return []
    ours = _revision(revision)
    stated = [claim for claim in claims if claim.kind == "revision" and _revision(claim.value)]
    by_sheet: dict[Grid, set[str]] = {}
    for claim in stated:
        by_sheet.setdefault(claim.grid, set()).add(_revision(claim.value))
    confirmed = {claim.grid.digest for claim in stated if _revision(claim.value) == ours}

    def counts(claim: Claim) -> bool:
        is_alike = _revision(claim.value).strip().isalpha() == ours.strip().isalpha()
        is_alone = len(by_sheet[claim.grid]) == 1 and claim.grid.digest not in confirmed
        return claim.standing == "named" or (is_alike and is_alone)

    return [claim for claim in stated if _revision(claim.value) != ours and counts(claim)]


def names_another_heat(value: str, heats: str) -> bool:
    """Say whether a sheet's heat is none of the lot's, or has another one beside it.

    >>> [names_another_heat(x, "H-88, H-89") for x in ("h 88", "88", "H-89 (cert. 3.1)", "H-77", "H-88 / H-90", "n/a")]
    [False, False, False, True, True, False]
    """
    names = [name for name in re.split(r"[\s,;+&/()]+", value) if re.search(r"\d", name)]
    ours = [name for name in re.split(r"[\s,;+&/()]+", heats) if re.search(r"\d", name)]
    others = [name for name in names if not any(_spelt(name) in _spelt(x) or _is_named(name, x) for x in ours)]
    if not others or _spelt(value) == _spelt(heats):
        return False
    return len(others) == len(names) or any(_form(name) in map(_form, ours) for name in others)


def _is_named(name: str, number: str) -> bool:
    """Say whether a name is a bare number with letters before it, as "H-88" is of 88."""
    return number.isdecimal() and _spelt(name.lstrip(ascii_letters)) == _spelt(number)


def other_part_or_lot(readings: Readings, part: Drawing, lot: str | None, inquiry: Inquiry) -> Readings:
    """The file says "Lot: 1802" and the lot is 2611. With no lot given, the files must at least agree on one."""
    named = Counter(
        x.value for x in readings.claims if x.kind == "lot" and x.standing == "named" and re.search(r"\d", x.value)
    )
    meant = {
        "part": part.part,
        "revision": part.revision,
        "lot": lot or (named.most_common(1)[0][0] if len(named) > 1 else None),
        "lot size": None,
    }
    for kind in ("part", "lot"):
        by_file: dict[tuple[str, str], list[Claim]] = {}
        for claim in (claim for claim in foreign(readings.claims, meant) if claim.kind == kind):
            by_file.setdefault((claim.value, claim.grid.digest), []).append(claim)
        asking = partial(_whose, meant[kind] or "", bool(lot))
        for cases, reply in inquiry.ask_each(list(by_file.values()), asking, _by_value):
            for claim in (claim for claims in cases for claim in claims):
                if reply.open:
                    readings = readings.doubting(claim.cover)
                elif reply.answer == "leave-out":
                    readings = readings.without(claim.cover)
    return readings


def _by_value(cases: Sequence[list[Claim]]) -> list[Sequence[list[Claim]]]:
    """Put the files that give one name into one question, and those that give many names too."""
    found: dict[str, list[list[Claim]]] = {}
    for claims in cases:
        found.setdefault(claims[0].value, []).append(claims)
    return [[claims for value in values for claims in found[value]] for values in batches(list(found))]


def _whose(meant: str, lot_is_given: bool, cases: Sequence[list[Claim]]) -> Asking:
    claims = [claim for own in cases for claim in own]
    first = claims[0]
    values = quoted(claim.value for claim in claims)
    if first.kind == "part":
        text = Message(
            "question.other-part",
            "The file gives the part as {values}, but this is part {meant}: are these readings this lot's?",
            values=values,
            meant=meant,
        )
    elif lot_is_given:
        text = Message(
            "question.other-lot",
            "The file gives the lot as {values}, but this is lot {meant}: are these readings this lot's?",
            values=values,
            meant=meant,
        )
    else:
        text = Message(
            "question.lots-differ",
            "The file gives the lot as {values}, but others give lot {meant}: are these readings this lot's?",
            values=values,
            meant=meant,
        )
    answers = {
        "this-lot": Message(
            "effect.other-name", "They are this lot's. {values} is another name for it, or a slip.", values=values
        ),
        "leave-out": _OF_ANOTHER[first.kind],
    }
    names = {claim.value for claim in claims}
    question = Question(
        "identity",
        first.cells,
        text,
        answers,
        unchanged=["this-lot"],
        place=(first.kind, values, first.cells),
        shared=(first.kind, first.value) if len(names) == 1 else (),
    )
    digest = "".join(sorted({claim.grid.digest for claim in claims}))
    return Asking(among([claim.grid.at(claim.cells) for claim in claims]), digest, question)
