"""A lot has one identity: it does not come back under another spelling, larger, or on the readings that failed."""

from collections import Counter
from dataclasses import replace

import numpy as np
import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.messages import Action, Message, Place
from springqc.doubts import Question, quoted
from springqc.inspection.case import Case
from springqc.inspection.request import Lot
from springqc.measurements.readings import Cover, Readings
from springqc.records import stored
from springqc.records.doubts import RECORDS
from springqc.records.lots import register
from springqc.records.lots.life import DESCRIBED, Life
from springqc.records.lots.states import spoken
from springqc.records.names import grouped_otherwise, key, loose, same_heats
from springqc.records.schema import lots
from springqc.records.twins import are_twins, fingerprint

#: While one of these kinds of doubt is open, it is not known what would be recorded, so nothing is.
SPELLING, REPEAT = UNRECORDED = ("spelling", "repeat")


def _ask(case: Case, question: Question, about: str | None = None) -> str | None:
    """Ask, and give the answer or None. `about` stands for what is asked about, where that is not the readings."""
    readings = fingerprint(case.readings)
    reply = case.inquiry.ask(RECORDS, readings if about is None else about, question, wider=readings)
    if reply.open:
        case.readings = case.readings.doubting(Cover())
    return None if reply.open else reply.answer


def _rename(case: Case, lot: Lot) -> None:
    case.request = replace(case.request, lot=lot)


def supplier_spelt_otherwise(connection: Connection, case: Case) -> None:
    """The part's lots came from "Acme Ltd.", and this one comes from "Acme Ltd"."""
    lot = case.request.lot
    if not lot.supplier:
        return
    c = lots.c
    alike = sa.select(c.supplier).where(c.part_key == key(case.part.part), c.supplier_loose == loose(lot.supplier))
    alike = alike.where(c.inspection.is_not(None)).limit(1)
    if connection.scalar(alike.where(c.supplier_key == key(lot.supplier))):
        return
    if known := connection.scalar(alike):
        answers = {
            "same-supplier": Message(
                "effect.same-supplier",
                "The lot is recorded under {supplier}, and joins that supplier's history.",
                supplier=quoted(known),
            ),
            "another-supplier": Message(
                "effect.another-supplier", "It is another company, whose history starts with this lot."
            ),
        }
        text = Message(
            "question.supplier",
            "The supplier {known} is on record for this part: is {supplier} the same?",
            known=quoted(known),
            supplier=quoted(lot.supplier),
        )
        if _ask(case, Question(SPELLING, "", text, answers, unchanged=answers), lot.supplier) == "same-supplier":
            _rename(case, replace(lot, supplier=known))


def lot_spelt_otherwise(connection: Connection, case: Case) -> None:
    """Lot 2611-A was rejected, and now lot 2611A is offered."""
    lot, part = case.request.lot, case.part.part
    rows = [row for row in register.alike(connection, part, lot.number or "") if register.counts(row)]
    rows = [row for row in rows if row.supplier_key == key(lot.supplier) or not (row.supplier and lot.supplier)]
    if any((row.part_key, row.lot_key) == (key(part), key(lot.number)) for row in rows):
        return
    # A misplaced hyphen must not give a lot that failed a fresh start.
    for row in (x for x in rows if x.state != "accepted" or not grouped_otherwise(x.lot, lot.number or "")):
        answers = {
            "same-lot": Message(
                "effect.same-lot",
                "The readings are offered for lot {lot}, under the rules for a lot on record.",
                lot=quoted(row.lot),
            ),
            "another-lot": Message(
                "effect.another-lot", "They are other springs, and are recorded as a lot of their own."
            ),
        }
        text = Message(
            "question.lot",
            "Lot {known} of {part} is on record as {state}: is {lot} the same lot?",
            known=quoted(row.lot),
            part=row.part,
            state=spoken(row.state),
            lot=quoted(lot.number or ""),
        )
        question = Question(SPELLING, "", text, answers, unchanged=answers, place=f"{row.part} {row.lot}")
        if (answer := _ask(case, question, lot.number or "")) == "same-lot":
            if row.part_key != key(part):
                raise RefusedError(
                    Message(
                        "part.spelt-otherwise",
                        "write the part's number as it is on record, {part}",
                        Place(case.part.where),
                        part=quoted(row.part),
                    )
                )
            _rename(case, replace(lot, number=row.lot))
        if answer != "another-lot":
            return


def newly_described(life: Life | None, lot: Lot) -> dict[str, str]:
    """A heat, order or customer may be added to a lot, but not changed."""
    known = life.description if life else dict.fromkeys(DESCRIBED)
    given = {name: text for name in DESCRIBED if (text := getattr(lot, name))}
    for name, text in given.items():
        is_same = same_heats(known[name], text) if name == "heat" else key(known[name]) == key(text)
        if known[name] and not is_same:
            raise RefusedError(
                Message(
                    "lot.described-otherwise",
                    "lot {lot} is on record with the {detail} {known}, not {given}; check that it is the same lot. If "
                    "the record was a mistake, amend it. Nothing was changed",
                    lot=lot.number or "",
                    detail=name,
                    known=known[name] or "",
                    given=text,
                )
            )
    return {name: text for name, text in given.items() if not known[name]}


def check_not_grown(life: Life, size: int) -> None:
    if size > life.left and life.stock.shipped:
        why = Message(
            "lot.partly-shipped",
            "it has {left} springs in the works, not {size}, since {shipped} were shipped. Give {left} as the lot "
            "size, or take a delivery back first",
            left=life.left,
            size=size,
            shipped=life.stock.shipped,
        )
        raise life.refusal("reexamine", why)
    if size > life.left:
        why = Message(
            "lot.grown",
            "it has {left} springs, not {size}, and a lot may shrink but never grow",
            left=life.left,
            size=size,
        )
        raise life.refusal("reexamine", why)


def _counted(readings: Readings, name: str) -> Counter[float]:
    column = readings.column(name)
    return Counter(column[~np.isnan(column)].tolist())


def mostly_the_rejected_readings(life: Life, case: Case) -> list[Message]:
    """A warning: the springs that passed may have been measured once, and those that failed replaced."""
    rejected = (row for row in life.submissions if row.verdict == "reject" and not row.voided)
    remedy = Action("action.correct-a-slip", "with `correct`", "on the lot's page", "lot")
    return [
        Message(
            "lot.mostly-rejected-readings",
            "Most of these readings are those of the rejected submission {submission}. A re-examination needs a new "
            "sample; a typing slip is put right {remedy}.",
            submission=row.submission,
            remedy=remedy,
        )
        for row in rejected
        if are_twins(case.readings, stored.load(life.connection, row.id).readings, case.limits)
    ]


def rejected_readings_again(life: Life, case: Case) -> None:
    """They are no re-examination, in another order or with rows dropped. Few or coarse ones may recur by chance."""
    for row in (row for row in life.submissions if row.verdict == "reject" and not row.voided):
        old = stored.load(life.connection, row.id)
        pairs = {name: (_counted(case.readings, name), _counted(old.readings, name)) for name in old.readings.values}
        pairs = {name: (ours, theirs) for name, (ours, theirs) in pairs.items() if ours and theirs}
        failed = {x["characteristic"] for x in old.nonconforming} | set(old.rejected_for())
        decisive = not failed or not pairs.keys().isdisjoint([*failed, *(old.rate_from if "R" in failed else ())])
        if not pairs or not decisive or any(ours - theirs for ours, theirs in pairs.values()):
            continue
        if not are_twins(case.readings, old.readings, case.limits):
            answers = {
                "copied": Message(
                    "effect.copied", "They are the earlier readings. They are refused, and the lot stays as it is."
                ),
                "measured-anew": Message(
                    "effect.measured-anew", "The springs were measured again and read alike by chance. They are judged."
                ),
            }
            text = Message(
                "question.repeat",
                "Each of these readings is among those that failed in submission {submission}: are they new?",
                submission=row.submission,
            )
            if _ask(case, Question(REPEAT, "", text, answers, unchanged=answers)) != "copied":
                continue
        why = Message(
            "lot.rejected-readings",
            "these are the readings that failed in submission {submission}",
            submission=row.submission,
        )
        raise life.refusal("reexamine", why)
