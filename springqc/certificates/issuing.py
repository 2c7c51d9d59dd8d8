"""A certificate for a recorded, accepted lot. Its number is taken in the transaction that stores it: no gaps."""

from dataclasses import dataclass

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.company import Company, beside, load_company
from springqc.documents.certificate import Details, Statement, certificate, digest_of
from springqc.documents.report import attachments
from springqc.errors import RefusedError
from springqc.inspection.result import Inspection
from springqc.measurements.provenance import today
from springqc.records import stored
from springqc.records.database import Database, append, key, named, stamp
from springqc.records.schema import certificates


@dataclass(frozen=True)
class Issued:
    id: int
    serial: int
    inspection: int
    statement: Statement
    pdf: bytes
    #: False for one that was on record already.
    new: bool = False


def issued(connection: Connection, *conditions: sa.ColumnElement[bool]) -> list[Issued]:
    """Oldest first."""
    rows = connection.execute(sa.select(certificates).where(*conditions).order_by(certificates.c.id))
    return [
        Issued(row.id, row.serial, row.inspection, Statement.model_validate_json(row.statement), row.pdf)
        for row in rows
    ]


def of_lot(connection: Connection, result: Inspection) -> list[Issued]:
    """The revisions of a lot's certificate, over all of its submissions."""
    rows = stored.submissions(connection, result.part, result.lot or "")
    return issued(
        connection, certificates.c.inspection.in_([row.id for row in rows if row.supplier_key == key(result.supplier)])
    )


def objection(connection: Connection, inspection: int) -> str | None:
    """Why an inspection cannot be certified, or why its certificate no longer stands."""
    result = stored.without_readings(connection, inspection)
    if result.record and result.record.voided:
        return f"the inspection of lot {result.lot} was voided: {result.record.voided}"
    if result.verdict != "accept":
        return (
            f"lot {result.lot} is {'rejected' if result.verdict == 'reject' else 'incomplete'}: "
            f"{' '.join(result.reasons)}"
        )
    if stored.find(connection, result.part, result.lot or "", result.supplier) != inspection:
        return f"lot {result.lot} has a later submission"
    return None


def certify(
    database: Database, inspection: int, details: Details, *, correction: str | None = None, by: str | None = None,
    company: Company | None = None, password: str | None = None,
) -> Issued:  # fmt: skip
    """The lot's certificate: the stored one if there is one, or with `correction` a new revision.

    `password` opens the company's key, where it has one.
    """
    from reports.pdf import to_pdf

    correction = None if correction is None else named(correction, "the reason for the correction", 500)
    with database.writing() as connection:
        if reason := objection(connection, inspection):
            raise RefusedError(f"no certificate: {reason}")
        result = stored.load(connection, inspection)
        last = next(reversed(of_lot(connection, result)), None)
        if (
            last
            and last.inspection == inspection
            and (not correction or (correction, details) == (last.statement.correction, last.statement.details))
        ):
            return last
        if correction and not last:
            raise RefusedError(f"lot {result.lot} has no certificate yet, so there is none to correct")
        company = company or load_company()
        serial = last.serial if last else (connection.scalar(sa.select(sa.func.max(certificates.c.serial))) or 0) + 1
        readings, result_json = data = attachments(result)
        statement = Statement(
            number=last.statement.number if last else f"{company.prefix}{serial:06d}",
            revision=last.statement.revision + 1 if last else 1,
            correction=correction or ("the lot was inspected again" if last else None),
            issued_on=today(),
            issuer=company.name,
            part=result.part,
            lot=result.lot or "",
            quantity=result.lot_size - len(result.remove),
            details=details,
            digest=digest_of(result_json.data, readings.data),
            signed=bool(company.key),
        )
        pdf = to_pdf(certificate(statement, result, data, company))
        if company.key:
            from springqc.certificates.signing import sign

            pdf = sign(pdf, beside(company.key), password)
        number = append(
            connection, certificates, serial=serial, revision=statement.revision, inspection=inspection,
            number=statement.number, digest=statement.digest, statement=statement.model_dump_json(ensure_ascii=True),
            pdf=pdf, who=by or details.approver, at=stamp(),
        )  # fmt: skip
        return Issued(number, serial, inspection, statement, pdf, new=True)
