"""A certificate for a lot, or for one delivery of it. It is numbered in the transaction that stores it: no gaps."""

from dataclasses import dataclass

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import InputError, RefusedError, count, some
from springqc.base.messages import Action, Message
from springqc.certificates import history
from springqc.documents.certificate import FORMAT, Details, Statement, certificate, digest_of
from springqc.documents.company import Company, load_company
from springqc.documents.report import attachments
from springqc.inspection.result import Inspection
from springqc.measurements.provenance import today
from springqc.records import stored
from springqc.records.database import Database, append, stamp
from springqc.records.lots import heats
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery
from springqc.records.lots.states import DELIVERABLE, spoken
from springqc.records.lots.steps import Which, life_of
from springqc.records.names import key, loose, named
from springqc.records.schema import certificates
from springqc.records.submitting import unrecorded

_GIVE_DELIVERY = Action(
    "action.give-delivery", "give --quantity and --delivery-note", "give the quantity and the delivery note"
)
_REVISE = Action("action.revise-certificate", "--correct", "a new revision of it", "lot")
_SAY_WHICH = Action(
    "action.name-certificate", "say which with --replaces NUMBER", "choose it among the lot's deliveries", "lot"
)
_REPLACING_NEEDS = Action("action.replace-certificate", "--replaces needs --correct", "a new revision needs a reason")


@dataclass(frozen=True)
class Issued:
    id: int
    serial: int
    inspection: int
    statement: Statement
    pdf: bytes
    #: False for one that was on record already.
    new: bool = False
    #: That the key which signed it will soon expire.
    warning: Message | None = None

    def differs_from(self, details: Details, quantity: int | None) -> bool:
        """Whether something was asked for that the stored file does not say."""
        own, asked = self.statement.details.model_dump(), details.model_dump(exclude_defaults=True)
        return quantity not in (None, self.statement.quantity) or any(own[name] != asked[name] for name in asked)


def issued(connection: Connection, *conditions: sa.ColumnElement[bool]) -> list[Issued]:
    """Oldest first."""
    rows = connection.execute(sa.select(certificates).where(*conditions).order_by(certificates.c.id))
    return [
        Issued(row.id, row.serial, row.inspection, Statement.model_validate_json(row.statement), row.pdf)
        for row in rows
    ]


def of_lot(connection: Connection, result: Inspection) -> list[Issued]:
    """Every revision of each of a lot's certificates, over all of its submissions."""
    life = Life.with_inspection(connection, result.record.id if result.record else 0)
    return issued(connection, certificates.c.inspection.in_(life.inspections))


def stored_certificate(connection: Connection, inspection: int, revision: int | None, number: str | None) -> Issued:
    """The lot's latest that stands; or with `revision` that one, whether it stands or not."""
    life = Life.with_inspection(connection, inspection)
    every = issued(connection, certificates.c.inspection.in_(life.inspections))
    found = [x for x in every if revision in (None, x.statement.revision) and number in (None, x.statement.number)]
    if revision is None:
        if life.state not in DELIVERABLE or life.inspections[inspection].submission != life.judged[-1].submission:
            raise RefusedError(
                Message(
                    "certificate.none-stands",
                    "no certificate stands for this inspection: the lot is {state}",
                    state=spoken(life.state),
                )
            )
        found = [x for x in found if any(x.id == y.id and y.standing == "stands" for y in life.deliveries)]
    if not found:
        raise stored.NotOnRecordError(Message("certificate.unknown", "no such certificate stands for this lot"))
    return found[-1]


def certify(
    database: Database, which: Which, details: Details, *, quantity: int | None = None, correction: str | None = None,
    replaces: str | None = None, by: str | None = None, company: Company | None = None, password: str | None = None,
) -> Issued:  # fmt: skip
    """For the whole lot, or for `quantity` springs of it. Asked for again, it is the stored one.

    With `correction` it is a new revision: of the certificate that `replaces` names, or else of this delivery's.
    `password` opens the company's key, where it has one.
    """
    if correction is not None:
        correction = named(correction, Message("what.reason-for-revision", "the reason for the correction"), 500)
    if quantity is not None and (quantity < 1 or not details.delivery_note):
        raise InputError(
            Message(
                "certificate.delivery-incomplete",
                "a delivery needs a quantity of 1 or more, and the number of its delivery note; {remedy}",
                remedy=_GIVE_DELIVERY,
            )
        )
    with database.writing() as connection:
        life = life_of(connection, which)
        life.require("certify")
        life = unrecorded.settle_for_a_certificate(life, details.approver)
        if isinstance(which, int) and life.inspections[which].submission != life.judged[-1].submission:
            raise RefusedError(
                Message(
                    "certificate.other-submission",
                    "no certificate: lot {lot} has another submission that stands; certify that submission",
                    lot=life.row.lot,
                )
            )
        earlier = _meant(life, details, quantity, replaces, bool(correction))
        details = _with_the_lots_own(life, details, earlier)
        last = issued(connection, certificates.c.id == earlier.id)[0] if earlier else None
        if earlier and last and earlier.standing == "stands":
            same = (last.statement.correction, last.statement.details, last.statement.quantity)
            if not correction or (correction, details, quantity or earlier.quantity) == same:
                return last
        if quantity is None and earlier and not earlier.whole:
            quantity = earlier.quantity
        _check_enough(life, earlier, quantity)
        reason = correction or (history.why_issued_anew(earlier) if earlier else None)
        return _issue(life, _Order(details, quantity, last, reason, by or details.approver), company, password)


def _with_the_lots_own(life: Life, details: Details, replaced: Delivery | None) -> Details:
    """A lot may go to several customers, but it has one heat."""
    certified = (x.heat for x in life.deliveries if x.heat and x != replaced and x.standing == "stands")
    known = life.description | {"heat": life.description["heat"] or next(certified, None)}
    if details.heat and known["heat"] and key(details.heat) != key(known["heat"]):
        raise RefusedError(
            Message(
                "certificate.other-heat",
                "lot {lot} is on record with the heat {known}, not {given}; check it",
                lot=life.row.lot,
                known=known["heat"],
                given=details.heat,
            )
        )
    if not known["heat"] and (on_hold := heats.held_heats(life.connection, details.heat)):
        raise life.refusal(
            "certify", Message("certificate.heat-on-hold", "the heat {heat} is on hold", heat=on_hold[0])
        )
    return details.model_copy(update={name: getattr(details, name) or text for name, text in known.items()})


def _meant(
    life: Life, details: Details, quantity: int | None, replaces: str | None, correcting: bool
) -> Delivery | None:
    """The earlier certificate that is asked for again, or is to be replaced."""
    every = life.deliveries
    note = loose(details.delivery_note)
    noted = next((x for x in reversed(every) if note and loose(x.delivery_note) == note), None)
    if replaces:
        found = next((x for x in every if key(x.certificate) == key(replaces)), None)
        if not found or not correcting or (noted and noted != found):
            numbers = some([x.certificate for x in every]) or Message("certificate.none-issued", "it has none")
            raise RefusedError(
                Message(
                    "certificate.cannot-replace",
                    "{needs}, a certificate of this lot ({numbers}), and a delivery note that no other has",
                    needs=_REPLACING_NEEDS,
                    numbers=numbers,
                )
            )
        return found
    if noted:
        return noted
    if correcting and not every:
        raise RefusedError(
            Message(
                "certificate.none-to-correct",
                "lot {lot} has 0 certificates; there is none to correct",
                lot=life.row.lot,
            )
        )
    if correcting and len(every) > 1:
        raise RefusedError(
            Message(
                "certificate.which-to-correct",
                "lot {lot} has {certificates}; {remedy}",
                lot=life.row.lot,
                certificates=count(len(every), "certificate"),
                remedy=_SAY_WHICH,
            )
        )
    return every[0] if correcting else next((x for x in every if x.whole and quantity is None), None)


def _check_enough(life: Life, earlier: Delivery | None, quantity: int | None) -> None:
    others = [x for x in life.deliveries if x != earlier and x.standing != "withdrawn"]
    if whole := next((x for x in others if x.whole), None):
        raise life.refusal(
            "certify",
            Message(
                "certificate.covers-the-lot",
                "certificate {number} covers the whole lot; {remedy} can change that",
                number=whole.certificate,
                remedy=_REVISE,
            ),
        )
    if earlier and earlier.standing != "withdrawn" and (quantity or life.good) <= earlier.quantity:
        # Springs that have left get their certificate anew, whichever of the outdated ones comes first.
        others = [x for x in others if x.standing == "stands"] if quantity else others
    left = max(0, life.good - sum(x.quantity for x in others))
    if quantity is None and others:
        raise life.refusal(
            "certify",
            Message(
                "certificate.partly-delivered",
                "{springs} are left of it; {remedy}",
                springs=count(left, "spring"),
                remedy=_GIVE_DELIVERY,
            ),
        )
    if (quantity or life.good or 1) > left:
        raise life.refusal(
            "certify",
            Message(
                "certificate.too-many",
                "{left} of its {good} good springs are left, and not {quantity}",
                left=left,
                good=life.good,
                quantity=quantity or life.good or 1,
            ),
        )


@dataclass(frozen=True)
class _Order:
    details: Details
    quantity: int | None
    replaced: Issued | None
    correction: str | None
    by: str


def _issue(life: Life, order: _Order, company: Company | None, password: str | None) -> Issued:
    from reports.pdf import to_pdf

    connection, last, inspection = life.connection, order.replaced, life.judged[-1].id
    company, result = company or load_company(), stored.load(connection, inspection)
    serial = last.serial if last else (connection.scalar(sa.select(sa.func.max(certificates.c.serial))) or 0) + 1
    readings, result_json = data = attachments(result)
    plain = order.quantity is None and life.removed == result.remove and not (life.concession or result.scheme.sorted)
    statement = Statement(
        format=1 if plain else FORMAT,
        number=last.statement.number if last else f"{company.prefix}{serial:06d}",
        revision=last.statement.revision + 1 if last else 1,
        correction=order.correction,
        issued_on=today(),
        issuer=company.name,
        part=result.part,
        lot=result.lot or "",
        quantity=order.quantity or life.good,
        details=order.details,
        digest=digest_of(result_json.data, readings.data),
        signed=bool(company.key),
        whole=order.quantity is None,
        concession=life.concession and life.concession.details["reference"],
        removed=life.removed,
        history=history.for_the_customer(life),
    )
    pdf, warning = to_pdf(certificate(statement, result, data, company)), None
    if company.key:
        from springqc.certificates.keys import key_of
        from springqc.certificates.signing import sign

        (signing_key := key_of(company, password)).check_valid_now(company.key)
        pdf, warning = sign(pdf, signing_key), signing_key.warning
    number = append(
        connection, certificates, serial=serial, revision=statement.revision, inspection=inspection,
        number=statement.number, digest=statement.digest, statement=statement.model_dump_json(ensure_ascii=True),
        pdf=pdf, who=order.by, at=stamp(),
    )  # fmt: skip
    names = order.details.model_dump(include={"heat", "order", "customer", "delivery_note"}, exclude_none=True)
    life.take("certify", order.by, _what_was_issued(statement), certificate=statement.number, **names)
    return Issued(number, serial, inspection, statement, pdf, new=True, warning=warning)


def _what_was_issued(statement: Statement) -> Message:
    springs = count(statement.quantity, "spring")
    if note := statement.details.delivery_note:
        return Message(
            "event.certify-delivery",
            "Certificate {title}, for {springs} on delivery note {note}.",
            title=statement.title,
            springs=springs,
            note=note,
        )
    return Message("event.certify", "Certificate {title}, for {springs}.", title=statement.title, springs=springs)
