"""What belongs in the dossier of a delivery note: its certificates, which must all stand, and their documents."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.errors import RefusedError, some
from springqc.base.heats import named_in
from springqc.base.messages import Action, Message
from springqc.documents import dossier as words
from springqc.documents.dossier import CarriedCertificate, Dossier, Enclosure
from springqc.inspection.lab_results import LabResult, LabTest
from springqc.measurements.provenance import today
from springqc.records import attachments, customers, heat_details, stored
from springqc.records.attachments import Attached, Subject
from springqc.records.lots.deliveries import same_note
from springqc.records.lots.life import Life
from springqc.records.lots.model import Delivery
from springqc.records.names import loose, strict
from springqc.records.schema import lot_names
from springqc.records.stored import NotOnRecordError

_LEAVE_IT_OUT = Action(
    "action.without-taken-back",
    "To make the dossier of the rest, give --without-taken-back",
    "To make the dossier of the rest, choose to leave out what was taken back",
)


class Shipped(NamedTuple):
    """One delivery on a note, with its lot."""

    life: Life
    delivery: Delivery


class Dispatch(NamedTuple):
    dossier: Dossier
    #: The ids of the stored certificates, in the dossier's order.
    certificates: list[int]


def gathered(connection: Connection, note: str, without_taken_back: bool) -> Dispatch:
    """Find all that goes into a dossier, or refuse it."""
    every = on_the_note(connection, note)
    if not every:
        raise NotOnRecordError(
            Message(
                "dossier.no-certificate",
                "no certificate names the delivery note {note}; check the number, or certify each lot with it first",
                note=note,
            )
        )
    kept = [x for x in every if not x.delivery.taken_back]
    sent_again = {x.life.row.id for x in kept}
    taken_back = [x for x in every if x.delivery.taken_back and x.life.row.id not in sent_again]
    _check_they_stand(kept if kept and without_taken_back else [*kept, *taken_back], can_leave_out=bool(kept))

    name = _the_customer(kept)
    customer = customers.find(connection, name)
    dossier = Dossier(
        delivery_note=kept[0].delivery.delivery_note or note,
        customer=name,
        address=customer.address if customer else None,
        language=(customer.language if customer else None) or _language_of(kept[0]),
        made_on=today(),
        certificates=[_carried(shipped) for shipped in kept],
        documents=_enclosures(connection, kept),
        taken_back=[x.delivery.certificate for x in taken_back],
        warnings=list(_warnings(connection, kept)),
    )
    return Dispatch(dossier, [x.delivery.id for x in kept])


def on_the_note(connection: Connection, note: str) -> list[Shipped]:
    """List the deliveries whose certificate names this note in its last revision, by the certificate's number."""
    ever_named = sa.select(lot_names.c.lot).where(lot_names.c.name == loose(note), lot_names.c.kind == "delivery_note")
    lives = [Life.numbered(connection, number) for number in connection.scalars(ever_named).all()]
    found = [Shipped(life, x) for life in lives for x in life.deliveries if same_note(x.delivery_note, note)]
    return sorted(found, key=lambda shipped: shipped.delivery.certificate)


def _check_they_stand(deliveries: list[Shipped], can_leave_out: bool) -> None:
    faults = [
        Message(
            "dossier.does-not-stand",
            "no dossier: certificate {number} of {part}, lot {lot}, does not stand, since {objection}. {remedy}",
            number=delivery.certificate,
            part=life.row.part,
            lot=life.row.lot,
            objection=delivery.objection or delivery.standing,
            remedy=_remedy(delivery, can_leave_out),
        )
        for life, delivery in deliveries
        if delivery.standing != "stands"
    ]
    if faults:
        raise RefusedError(faults)


def _remedy(delivery: Delivery, can_leave_out: bool) -> Message:
    if delivery.taken_back:
        return _LEAVE_IT_OUT if can_leave_out else Message("dossier.certify-again", "Certify what is sent in its place")
    if delivery.standing == "on hold":
        return Message("dossier.release-first", "Settle the lot first, or take that delivery back")
    return Message("dossier.issue-anew", "Issue it anew once the lot allows that, or take that delivery back")


def _the_customer(deliveries: list[Shipped]) -> str | None:
    """Name the one customer of a note. A certificate that names nobody contradicts no other."""
    first_of_each: dict[str, Delivery] = {}
    for _, delivery in deliveries:
        if delivery.customer:
            first_of_each.setdefault(loose(delivery.customer), delivery)
    named = list(first_of_each.values())
    if len(named) > 1:
        each = [
            Message("dossier.customer-on", "{customer} on {number}", customer=x.customer or "", number=x.certificate)
            for x in named
        ]
        raise RefusedError(
            Message(
                "dossier.several-customers",
                "no dossier: the certificates of delivery note {note} name different customers: {customers}. Revise "
                "the one whose customer or delivery note is wrong",
                note=named[0].delivery_note or "",
                customers=some(each),
            )
        )
    return named[0].customer if named else None


def _language_of(shipped: Shipped) -> str:
    statement = shipped.life.ledger.shipments[shipped.delivery.certificate].statement
    return str(statement.get("language", "en"))


def _carried(shipped: Shipped) -> CarriedCertificate:
    life, delivery = shipped
    name = re.sub(r"[^\w.-]", "_", delivery.certificate)
    return CarriedCertificate(
        number=delivery.certificate,
        revision=delivery.revision,
        part=life.row.part,
        lot=life.row.lot,
        heat=delivery.heat,
        order=delivery.order,
        quantity=delivery.quantity,
        file=f"{name}.pdf" if delivery.revision == 1 else f"{name}-revision-{delivery.revision}.pdf",
    )


def _heats(deliveries: list[Shipped]) -> list[str]:
    spelt: dict[str, str] = {}
    for life, delivery in deliveries:
        for heat in named_in(delivery.heat or life.heat):
            spelt.setdefault(strict(heat), heat)
    return list(spelt.values())


def _results_behind(connection: Connection, shipped: Shipped) -> list[LabResult]:
    """List the results of tests on which a certificate rests. Those that were voided or entered later are none."""
    inspection = shipped.life.ledger.shipments[shipped.delivery.certificate].inspection
    return _results_in(stored.without_readings(connection, inspection).tests)


def _results_in(tests: list[LabTest]) -> list[LabResult]:
    return [result for test in tests if not test.is_lacking for result in test.results]


def documents_of(life: Life) -> list[Attached]:
    """List the documents for the customer that a delivery of this lot would take along, each file once."""
    results = _results_in(life.result.tests) if life.result else []
    subjects = [
        *map(Subject.heat, named_in(life.heat)),
        Subject.lot(life.row.id),
        *(Subject.test(result.id or 0) for result in results),
        Subject.part(life.row.part),
    ]
    first: dict[str, Attached] = {}
    for subject in subjects:
        for document in attachments.for_the_customer(life.connection, subject):
            first.setdefault(document.sha256, document)
    return list(first.values())


def _subjects(connection: Connection, deliveries: list[Shipped]) -> dict[Subject, Message]:
    """Give all that the certificates rest on, each with its name on the cover."""
    subjects = {Subject.heat(heat): words.of_heat(heat) for heat in _heats(deliveries)}
    for life, _ in deliveries:
        subjects[Subject.lot(life.row.id)] = words.of_lot(life.row.part, life.row.lot)
    for shipped in deliveries:
        for result in _results_behind(connection, shipped):
            subjects[Subject.test(result.id or 0)] = words.of_test(result.part, result.report or result.label)
    for life, _ in deliveries:
        subjects[Subject.part(life.row.part)] = words.of_part(life.row.part)
    return subjects


def _enclosures(connection: Connection, deliveries: list[Shipped]) -> list[Enclosure]:
    first: dict[str, Attached] = {}
    concerns: dict[str, list[Message]] = {}
    for subject, name in _subjects(connection, deliveries).items():
        for document in attachments.for_the_customer(connection, subject):
            first.setdefault(document.sha256, document)
            concerns.setdefault(document.sha256, []).append(name)
    return [Enclosure(attachment=document, concerns=concerns[digest]) for digest, document in first.items()]


def _warnings(connection: Connection, deliveries: list[Shipped]) -> Iterator[Message]:
    for heat in _heats(deliveries):
        if not attachments.for_the_customer(connection, Subject.heat(heat)):
            yield Message("dossier.no-mill-certificate", "The heat {heat} has no mill certificate attached.", heat=heat)
        yield from heat_details.corrected_since(connection, heat, [x.delivery for x in deliveries])
