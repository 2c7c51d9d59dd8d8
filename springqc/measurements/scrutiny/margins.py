"""Text above and below the readings. Below, all but the harmless is asked about; above, only known failure."""

import re
from collections.abc import Collection, Iterator, Sequence

from springqc.base.errors import count, some
from springqc.base.messages import Message
from springqc.doubts import NOTE, Question, batches, quoted
from springqc.measurements.context import Context
from springqc.measurements.layouts.columns import IDENTITY, bare_name, is_unlisted_size
from springqc.measurements.layouts.model import Line, Role, span_of
from springqc.measurements.readings import Readings
from springqc.measurements.scrutiny.remarks import HARMLESS, LONGEST_NAME, said_by_the_sheet
from springqc.measurements.values.numbers import is_number, parse_number
from springqc.measurements.vocabulary import key, tokens, words
from springqc.measurements.vocabulary.labels import figure_named, is_bystander, mentions
from springqc.measurements.vocabulary.statements import is_harmless, is_plain_verdict, tells_of_failure

#: A company's name or a person's title has no more words than this.
_LONGEST_TITLE = 8
#: The numbers of a sampling plan, which report nothing.
_PLAN = re.compile(r"(?i)\baccept:? ?\d+ reject:? ?\d+")


def _statements(line: Line) -> Iterator[tuple[int, str]]:
    """Each cell, with its value where it is a label and the next cell is that value: "Rejected" and "0"."""
    filled = [(i, text) for i, text in enumerate(line.cells) if text]
    while filled:
        i, text = filled.pop(0)
        following = filled[0][1] if filled else ""
        counted = parse_number(following) or key(following) in words("none", "no", "good", "bad")
        is_label = text.endswith(":") or (not parse_number(text) and ":" not in text and (counted or _is_label(text)))
        if following and is_label and not following.endswith(":") and filled[0][0] not in line.explained:
            text = f"{text.rstrip(':')}: {filled.pop(0)[1]}"
        yield i, text


def _is_label(text: str) -> bool:
    return key(text) in words(*IDENTITY, "test_point") or is_bystander(text, True)


def _is_harmless(text: str, springs: int) -> bool:
    """
    >>> [_is_harmless(x, 8) for x in ("Checked by: QC 2", "Approved: no", "Notes: none", "Uwagi: brak")]
    [True, False, True, False]
    """
    label, colon, value = (part.strip() for part in text.partition(":"))
    if not colon and (signed := re.match(r"(?i)(.*?\b(?:by|von|durch))\b(.*)", text)):
        label, value = signed[1], signed[2].strip()
    if re.fullmatch(rf"(?i)n ?= ?{springs}", text):
        return True
    if not value and mentions(label, "status", "remark") and len(tokens(label)) <= 2:
        return True
    if _is_label(label):
        refused = key(value) in words("no", "bad") - {"0"} and not is_bystander(label)
        # A list of instruments or an address is longer than a name, but has no more words between its commas.
        return all(len(tokens(part)) <= LONGEST_NAME for part in re.split("[,;]", value)) and not refused
    if colon and (figure_named(label) or is_unlisted_size(label)) and (not value or parse_number(value)):
        return True
    if colon and key(bare_name(label)) in words("status", "remark"):
        return is_harmless(value, springs)
    return is_harmless(text, springs) or _signs(text) or bool(re.fullmatch(r"[-_=.`\s]+", text))


def _signs(text: str) -> bool:
    """Whether it is a line of a signature block or an address.

    >>> [_signs(x) for x in ("For Example Springs Pvt. Ltd.", "(A. B. Name)", "SSE/QC", "Inspector found it bent")]
    [True, True, True, False]
    """
    said = re.findall(r"[^\W\d_][\w'’]*", text)
    named = sum(not word[0].isupper() and key(word) not in words("signatory", "filler", "harmless") for word in said)
    initials = re.fullmatch(r"\(?(?:[A-Z]\. ?)+[^\W\d_]+\)?", text)
    return bool(initials) or (not named and len(said) <= _LONGEST_TITLE and mentions(text, "signatory"))


def _is_refusal(text: str) -> bool:
    """
    >>> [_is_refusal(x) for x in ("Status: NG", "Lot accepted: No", "Lot accepted: yes", "Painted: no")]
    [True, True, False, False]
    """
    label, _, value = text.rpartition(":")
    return is_plain_verdict(value) or (key(value) in words("no") - {"0"} and mentions(label, "good"))


def _suspect(line: Line, signed: set[int], springs: int) -> list[str]:
    """`signed` are the columns in which a label such as "Checked by" stands above."""
    found, statements = [], list(_statements(line))
    if _PLAN.search(" ".join(text for _, text in statements)):
        statements = [(i, text) for i, text in statements if not re.fullmatch(r"(?i)\w+:? ?\d+", text)]
    label, *counts = [text for text in line.cells if text]
    if counts and tells_of_failure(label) and all(map(str.isdecimal, counts)) and line.role is not Role.LIMIT:
        # "No. of NG", and a count for each characteristic.
        return [f"{label.rstrip(':')}: {', '.join(counts)}"] if any(text.strip("0") for text in counts) else []
    # Bare numbers belong to the words that begin their line.
    labelled = bool(statements) and not is_number(statements[0][1])
    for column, text in statements:
        own = column in line.explained
        failure = tells_of_failure(text) or _is_refusal(text)
        lenient = line.role is Role.TITLE or own or (column in signed and len(tokens(text)) <= LONGEST_NAME)
        harmless = lenient or (labelled and is_number(text)) or _is_harmless(text, springs)
        if (failure and not (own and line.role is Role.LIMIT)) or not harmless:
            found.append(text)
    return found


def without_lists(lines: list[Line]) -> list[Line]:
    """On a sheet with no table, a lone NG beside a lone OK is a choice in a drop-down list."""
    if not any(key(text) in words("good") for line in lines for text in line.cells):
        return lines
    lone = [line for line in lines if not any(character.isdigit() for text in line.cells for character in text)]
    return [
        x._replace(cells=[t * (key(t) not in words("bad", "failure")) for t in x.cells]) if x in lone else x
        for x in lines
    ]


def scrutinise(readings: Readings, lines: Sequence[Line], context: Context, failing: Collection[str] = ()) -> None:
    """`failing` are the springs that a reading condemns already, of which a margin may say so."""
    ids, found, signed = set(readings.ids[:5000].tolist()), [], set[int]()
    letterhead = {tuple(tokens(" ".join(line.cells))) for line in lines if line.role is Role.TITLE}
    for above, line in zip([None, *lines], lines, strict=False):
        adjacent = above and above.row + 1 == line.row and above.role in (Role.REMARK, Role.BYSTANDER)
        signed = (
            signed | {i for i, text in enumerate(above.cells) if _heads_names(text)} if above and adjacent else set()
        )
        if line.role is Role.HEADER or not any(line.cells):
            continue
        # A printed sheet repeats its letterhead on each page.
        repeated = tuple(tokens(" ".join(line.cells))) in letterhead - {()}
        if texts := _suspect(line._replace(role=Role.TITLE) if repeated else line, signed, len(readings)):
            named = [word for text in texts for word in re.findall(r"\w[\w-]*", text) if word in ids]
            if not named or set(named) - set(failing):
                found.append((line, texts, named))
    for some_ in batches(found):
        unexplained_text(readings, some_, context)


def _heads_names(text: str) -> bool:
    return bool(text) and (is_bystander(text, True) or key(text) in words("spring_id"))


def unexplained_text(readings: Readings, found: Sequence[tuple[Line, list[str], list[str]]], context: Context) -> None:
    """Under the table stands "Sprężyna 3 pęknięta", or over it "Lot on hold"."""
    grid, said = found[0][0].grid, quoted(text for _, texts, _ in found for text in texts)
    cells, named = span_of([line for line, _, _ in found]), [*dict.fromkeys(x for *_, ids in found for x in ids)]
    answers = {"harmless": HARMLESS}
    if named:
        answers["nonconforming"] = Message(
            "effect.against-named", "It counts against spring {ids}, to be removed as nonconforming.", ids=some(named)
        )
    answers["all-nonconforming"] = Message(
        "effect.against-all", "It counts against all {springs} of this sheet.", springs=count(len(readings), "spring")
    )
    text = Message(
        "question.margin", "In {cells} the sheet says {said}: what does that mean for the lot?", cells=cells, said=said
    )
    # Words that name no spring, and stand whole in many files, belong to the form.
    shared = () if named else tuple((line.row, texts) for line, texts, _ in found)
    reply = context.ask(grid, Question(NOTE, cells, text, answers, unchanged=["harmless"], shared=shared))
    if reply.answer != "harmless":
        springs = named if reply.answer == "nonconforming" else readings.ids.tolist()
        readings.faults |= dict.fromkeys(springs, said_by_the_sheet(said))
