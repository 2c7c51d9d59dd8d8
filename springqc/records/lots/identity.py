"""A lot has one identity: it does not come back under another spelling, with a suffix, or larger."""

from dataclasses import replace

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError
from springqc.base.messages import Message, Place
from springqc.doubts import Question, quoted
from springqc.inspection.case import Case
from springqc.inspection.request import Lot
from springqc.measurements.readings import Cover
from springqc.records import stored
from springqc.records.earlier_readings import RECORDS, REPEAT, fingerprint
from springqc.records.lots import register
from springqc.records.lots.life import DESCRIBED, Life
from springqc.records.lots.states import spoken
from springqc.records.lots.variants import is_variant, spellings
from springqc.records.names import grouped_otherwise, key, loose, same_heats
from springqc.records.schema import inspections, lots, voids

SPELLING = "spelling"
#: While one of these kinds of doubt is open, it is not known what would be recorded, so nothing is.
UNRECORDED = (SPELLING, REPEAT)
#: The states in which a lot has nothing to shed.
_UNBLEMISHED = ("open", "accepted", "conceded")

_SPELT = sa.select(lots).where(
    lots.c.part_loose == sa.bindparam("part"), lots.c.lot_loose.in_(sa.bindparam("spellings", expanding=True))
)


def _ask(case: Case, question: Question, about: str) -> str | None:
    """Ask about a name, and give the answer or None."""
    reply = case.inquiry.ask(RECORDS, about, question, wider=fingerprint(case.readings))
    if reply.open:
        case.readings = case.readings.doubting(Cover())
    return None if reply.open else reply.answer


def _rename(case: Case, lot: Lot) -> None:
    case.request = replace(case.request, lot=lot)


def supplier_spelt_otherwise(connection: Connection, case: Case) -> None:
    """The part's lots came from "Acme Ltd.", and this one comes from "Acme Ltd". Or "Acme" had a lot rejected."""
    lot = case.request.lot
    if not lot.supplier:
        return
    c = lots.c
    alike = sa.select(c.supplier).where(c.part_key == key(case.part.part), c.supplier_loose == loose(lot.supplier))
    alike = alike.where(c.inspection.is_not(None)).limit(1)
    if connection.scalar(alike.where(c.supplier_key == key(lot.supplier))):
        return
    if known := connection.scalar(alike) or _rejected_namesake(connection, case.part.part, lot.supplier):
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


def _are_akin(supplier: str | None, other: str | None) -> bool:
    return is_variant(supplier, other) or is_variant(other, supplier)


def _rejected_namesake(connection: Connection, part: str, supplier: str) -> str | None:
    """Find a supplier who had a lot of the part rejected, and whose name is a longer or shorter form of this one."""
    c = inspections.c
    rejected = sa.select(c.supplier).select_from(stored.WITH_VOIDS).distinct()
    rejected = rejected.where(c.part_key == key(part), c.verdict == "reject", voids.c.reason.is_(None))
    return next((x for x in sorted(filter(None, connection.scalars(rejected))) if _are_akin(supplier, x)), None)


def _blemished_variants(connection: Connection, case: Case) -> list[stored.Row]:
    """Find the lots that may not be delivered, and of which this one's number or supplier is a variant."""
    lot = case.request.lot
    # Whoever was asked about the supplier has said whose lot it is.
    is_settled = any(doubt.kind == SPELLING for doubt in case.inquiry.listed())
    rows = connection.execute(_SPELT, {"part": loose(case.part.part), "spellings": sorted(spellings(lot.number))})
    found = []
    for row in sorted(rows, key=lambda row: -row.id):
        is_theirs = _may_be_theirs(row, lot) or (not is_settled and _are_akin(row.supplier, lot.supplier))
        if is_theirs and row.state not in _UNBLEMISHED and is_variant(lot.number, row.lot):
            found.append(row)
    return found


def _may_be_theirs(row: stored.Row, lot: Lot) -> bool:
    return bool(row.supplier_key == key(lot.supplier) or not (row.supplier and lot.supplier))


def lot_spelt_otherwise(connection: Connection, case: Case) -> None:
    """Lot 2611-A was rejected, and now lot 2611A or 2611-A-R is offered."""
    lot, part = case.request.lot, case.part.part
    rows = [row for row in register.alike(connection, part, lot.number or "") if register.counts(row)]
    rows = [row for row in rows if _may_be_theirs(row, lot)]
    if any((row.part_key, row.lot_key) == (key(part), key(lot.number)) for row in rows):
        return
    # A misplaced hyphen must not give a lot that failed a fresh start.
    rows = [row for row in rows if row.state != "accepted" or not grouped_otherwise(row.lot, lot.number or "")]
    for row in {row.id: row for row in (*rows, *_blemished_variants(connection, case))}.values():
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
        if not _may_be_theirs(row, lot):
            text = Message(
                "question.lot-of-a-namesake",
                "Lot {known} from {supplier} is on record as {state}: is {lot} from {given} the same lot?",
                known=quoted(row.lot),
                supplier=quoted(row.supplier),
                state=spoken(row.state),
                lot=quoted(lot.number or ""),
                given=quoted(lot.supplier or ""),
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
            _rename(
                case, replace(lot, number=row.lot, supplier=lot.supplier if _may_be_theirs(row, lot) else row.supplier)
            )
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
