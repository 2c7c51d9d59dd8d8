"""A certificate for a lot, or for one delivery of it. It is numbered in the transaction that stores it: no gaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.certificate_types import SPECIFIC
from springqc.base.errors import InputError, RefusedError, count
from springqc.base.messages import Action, Message, sentences
from springqc.certificates import allotting, customers, history, picking, terms, witnessing
from springqc.certificates.own_works import check_same_works
from springqc.certificates.picking import Wanted
from springqc.documents.certificate import Details, Statement, digest_of
from springqc.documents.certificate.figures import figures_of, group_figures_of
from springqc.documents.certificate.statement import KEPT_APART
from springqc.documents.company import Company, load_company
from springqc.documents.data_files import attachments
from springqc.inspection.result import Inspection
from springqc.languages import Languages
from springqc.measurements.provenance import today
from springqc.records import heat_details, parts, stored, worksheets
from springqc.records.database import Database, append, stamp
from springqc.records.lots import heats, named_springs
from springqc.records.lots.deliveries import is_covered, same_note
from springqc.records.lots.ledger import SHIPPED, SHIPPED_IDS
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery
from springqc.records.lots.states import DELIVERABLE, spoken
from springqc.records.lots.steps import Which, life_of
from springqc.records.names import loose, named, same_heats
from springqc.records.schema import certificates

_REVISE_IT = Action(
    "action.revise-issued", "revise it with a reason for the correction", "revise it from the lot's page", "lot"
)
#: What a new revision keeps, if its springs had left before the lot's standing inspection.
_AS_IT_LEFT = ("format", "concession", "removed", "history", "group", "sent_as")
_GIVE_THE_NOTE = Action("action.give-note", "give --delivery-note", "fill it in")


@dataclass(frozen=True)
class Issued:
    id: int
    serial: int
    inspection: int
    statement: Statement
    pdf: bytes
    #: False for one that was on record already.
    new: bool = False
    #: That the key which signed it will soon expire, or that some of its words stayed in English.
    warning: Message | None = None

    def differs_from(self, details: Details, quantity: int | None) -> bool:
        """Whether something was asked for that the stored file does not say."""
        if self.statement.has_other_terms(details):
            return True
        own = self.statement.details.model_dump()
        own["annex"] |= self.statement.every_reading
        asked = details.model_dump(exclude_none=True, exclude=set(KEPT_APART))
        return quantity not in (None, self.statement.quantity) or any(own[name] != asked[name] for name in asked)

    def is_another_delivery(self, details: Details, quantity: int | None) -> bool:
        """Say whether another quantity, customer, order, delivery note, type or language was asked for."""
        if self.statement.has_other_terms(details):
            return True
        own = self.statement.details
        if details.delivery_note and not same_note(details.delivery_note, own.delivery_note):
            return True
        names = ((details.customer, own.customer), (details.order, own.order))
        if any(asked and loose(asked) != loose(had) for asked, had in names):
            return True
        return quantity not in (None, self.statement.quantity)

    @property
    def issued_already(self) -> Message:
        return Message(
            "certify.issued-already",
            "certificate {number} was issued for this already, with other details, and nothing was changed; "
            "{remedy}, or give another delivery note",
            number=self.statement.title,
            remedy=_REVISE_IT,
        )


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
    group: str | None = None, springs: Sequence[str] | None = None,
) -> Issued:  # fmt: skip
    """Certify the whole lot, or a `quantity`, a `group` or `springs` of it. Asked for again, it is the stored one.

    With `correction` it is a new revision: of the certificate that `replaces` names, or else of this delivery's.
    `password` opens the company's key, where it has one.
    """
    if correction is not None:
        correction = named(correction, Message("what.reason-for-revision", "the reason for the correction"), 500)
        correction = " ".join(correction.splitlines())
    if quantity is not None and (quantity < 1 or not details.delivery_note):
        raise InputError(
            Message(
                "certificate.delivery-incomplete",
                "a delivery needs a quantity of 1 or more, and the number of its delivery note; {remedy}",
                remedy=allotting.GIVE_DELIVERY,
            )
        )
    wanted = Wanted(quantity, group, named_springs.given(springs))
    if wanted.is_particular and not details.delivery_note:
        raise InputError(
            Message(
                "certificate.note-missing",
                "a delivery of a group or of named springs needs the number of its delivery note; {remedy}",
                remedy=_GIVE_THE_NOTE,
            )
        )
    check_same_works(database)
    with database.writing() as connection:
        life = life_of(connection, which)
        life.require("certify")
        life = _with_its_worksheets_settled(life, details.approver)
        if isinstance(which, int) and life.inspections[which].submission != life.judged[-1].submission:
            raise RefusedError(
                Message(
                    "certificate.other-submission",
                    "no certificate: lot {lot} has another submission that stands; certify that submission",
                    lot=life.row.lot,
                )
            )
        earlier = allotting.meant(life, details, wanted, replaces, bool(correction))
        if earlier and wanted.is_particular and not correction:
            picking.check_same_springs(life, earlier, wanted)
        details = customers.as_delivered(life, details, earlier, bool(correction))
        details = customers.under_the_concession(life, details, earlier if correction else None)
        details = _with_the_lots_own(life, details, earlier)
        last = issued(connection, certificates.c.id == earlier.id)[0] if earlier else None
        if earlier and last and earlier.standing == "stands":
            same = (last.statement.correction, last.statement.details, last.statement.quantity)
            is_the_same = (correction, details.as_stated(), quantity or earlier.quantity) == same
            is_the_same = is_the_same and not last.statement.has_other_terms(details)
            if not correction or (is_the_same and picking.is_repeated(life, earlier, wanted)):
                return last
        if picked := picking.pick(life, earlier, wanted):
            allotment = allotting.allot_picked(life, earlier, picked)
        else:
            allotment = allotting.allot(life, earlier, quantity, bool(correction))
        details = witnessing.as_witnessed(details, last.statement if last else None)
        reason = correction or (history.why_issued_anew(earlier) if earlier else None)
        was_away = earlier is not None and not is_covered(life, earlier)
        order = _Order(details, allotment, last, reason, by or details.approver, was_away)
        return _issue(life, order, company, password)


def _with_its_worksheets_settled(life: Life, by: str) -> Life:
    if not worksheets.not_on_record(life.connection, life.row.part, life.row.lot, life.row.supplier):
        return life
    # This brings in the reader of sheets, which is slow to import.
    from springqc.records.submitting import unrecorded

    return unrecorded.settle_for_a_certificate(life, by)


def _with_the_lots_own(life: Life, details: Details, replaced: Delivery | None) -> Details:
    """A lot may go to several customers, but it has one heat."""
    certified = (x.heat for x in life.deliveries if x.heat and x != replaced and x.standing == "stands")
    known = life.description | {"heat": life.description["heat"] or next(certified, None)}
    if details.heat and known["heat"] and not same_heats(details.heat, known["heat"]):
        raise RefusedError(
            Message(
                "certificate.other-heat",
                "lot {lot} is on record with the heat {known}, not {given}; check it, and amend the lot if its record "
                "is wrong",
                lot=life.row.lot,
                known=known["heat"],
                given=details.heat,
            )
        )
    in_sheets = None if known["heat"] else life.heat_in_sheets
    if details.heat and in_sheets and _is_another_heat(in_sheets, details.heat):
        why = Message(
            "certificate.other-heat-in-sheets",
            "its sheet gives the heat as {said}, not {given}. If the sheet is wrong, amend the lot's heat first",
            said=in_sheets,
            given=details.heat,
        )
        raise life.refusal("certify", why)
    if not known["heat"] and (on_hold := heats.held_heats(life.connection, details.heat)):
        raise life.refusal(
            "certify", Message("certificate.heat-on-hold", "the heat {heat} is on hold", heat=on_hold[0])
        )
    return details.model_copy(update={name: getattr(details, name) or text for name, text in known.items()})


def _is_another_heat(in_sheets: str, given: str) -> bool:
    # Few certificates need the reader of sheets, which is slow to import.
    from springqc.measurements.scrutiny.identity import names_another_heat

    return names_another_heat(in_sheets, given)


@dataclass(frozen=True)
class _Order:
    details: Details
    allotment: allotting.Allotment
    replaced: Issued | None
    correction: str | None
    by: str
    #: Whether it revises the certificate of springs that had left before the lot's standing inspection.
    was_away: bool


def _statement(life: Life, order: _Order, result: Inspection, company: Company, serial: int, digest: str) -> Statement:
    last = order.replaced.statement if order.replaced else None
    allotment = order.allotment
    agreed = terms.terms_for(life.connection, order.details)
    terms.check(agreed, order.details, company.name)
    is_plain = allotment.whole and life.removed == result.remove and not (life.concession or result.scheme.sorted)
    statement = Statement(
        format=1 if is_plain else 2,
        number=last.number if last else f"{company.prefix}{serial:06d}",
        revision=last.revision + 1 if last else 1,
        correction=order.correction,
        issued_on=today(),
        issuer=company.name,
        part=result.part,
        lot=result.lot or "",
        quantity=allotment.quantity,
        details=order.details.as_stated(),
        digest=digest,
        signed=bool(company.key),
        whole=allotment.whole,
        concession=life.reference,
        removed=life.removed,
        history=[*history.for_the_customer(life), *history.of_the_springs(life, allotment)],
        heats=heat_details.of_heats(life.connection, order.details.heat),
        **agreed._asdict(),
    )
    if picked := allotment.picked:
        sent_as = picked.sent_as if picked.moved else None
        statement = statement.model_copy(update={"springs": picked.springs, "group": picked.group, "sent_as": sent_as})
    if last and order.was_away:
        statement = statement.model_copy(update={name: getattr(last, name) for name in _AS_IT_LEFT})
    if _is_beyond_format_2(statement, result):
        statement = statement.model_copy(update={"format": 3})
    if statement.springs and statement.type in SPECIFIC:
        statement = statement.model_copy(update={"group_figures": group_figures_of(result, statement.springs)})
    return statement.model_copy(update={"figures": figures_of(result, statement.left_out(result))})


def _is_beyond_format_2(statement: Statement, result: Inspection) -> bool:
    """Say whether a release that knows only format 2 would misjudge it, or pass what it cannot check."""
    has_a_difference = any(limit.difference for limit in result.characteristics.values())
    of_the_part = has_a_difference or result.tests or result.scheme.ceilings or result.nominal is None
    return bool(statement.type != "3.1" or statement.springs or of_the_part)


def _issue(life: Life, order: _Order, company: Company | None, password: str | None) -> Issued:
    from springqc.documents.certificate.paper import certificate
    from springqc.languages.printing import printed

    connection = life.connection
    last = order.replaced
    allotment = order.allotment
    inspection = last.inspection if last and order.was_away else life.judged[-1].id
    company = company or load_company()
    result = stored.load(connection, inspection)
    read_part = partial(parts.parsed, stored.part_file(connection, inspection), result.part)
    serial = last.serial if last else (connection.scalar(sa.select(sa.func.max(certificates.c.serial))) or 0) + 1
    readings, result_json = data = attachments(result)
    statement = _statement(life, order, result, company, serial, digest_of(result_json.data, readings.data))
    confirmation = witnessing.confirmation_for(life, order.details, inspection, order.by)
    statement = statement.model_copy(update={"confirmation": confirmation})
    pdf, warnings = printed(
        certificate(statement, result, read_part, data, company), Languages.named(statement.language)
    )
    warnings += terms.warnings_for(statement, result)
    if company.key:
        from springqc.certificates.keys import key_of
        from springqc.certificates.signing import sign

        (signing_key := key_of(company, password)).check_valid_now(company.key)
        pdf = sign(pdf, signing_key)
        if signing_key.warning:
            warnings.append(signing_key.warning)
    number = append(
        connection, certificates, serial=serial, revision=statement.revision, inspection=inspection,
        number=statement.number, digest=statement.digest, statement=statement.model_dump_json(ensure_ascii=True),
        pdf=pdf, who=order.by, at=stamp(),
    )  # fmt: skip
    names = order.details.model_dump(include={"heat", "order", "customer", "delivery_note"}, exclude_none=True)
    if allotment.shipped and allotment.shipped != allotment.quantity:
        names[SHIPPED] = allotment.shipped
        if allotment.picked:
            names[SHIPPED_IDS] = allotment.picked.out
    life.take("certify", order.by, _what_was_issued(statement), certificate=statement.number, **names)
    warning = sentences(*warnings) if warnings else None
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
