"""What the mill says of each heat, entered once."""

from collections.abc import Iterable

import sqlalchemy as sa
from pydantic import Field
from sqlalchemy import Connection

from springqc.base.heats import named_in
from springqc.base.messages import Message
from springqc.base.mill import MillStatement
from springqc.records import entered_once
from springqc.records.database import append, stamp
from springqc.records.entered_once import Change
from springqc.records.lots.model import Delivery
from springqc.records.names import strict
from springqc.records.schema import certificates, heat_details


class HeatDetails(MillStatement):
    #: Oldest first.
    changes: list[Change] = Field(default_factory=list)


def find(connection: Connection, heat: str) -> HeatDetails | None:
    """Give the entry of one heat. Case and punctuation do not count, unless they group digits."""
    rows = entered_once.revisions(connection, heat_details, heat)
    if not rows:
        return None
    statement = MillStatement.model_validate_json(rows[-1].details)
    return HeatDetails(**dict(statement), changes=entered_once.changes_in(rows))


def of_heats(connection: Connection, text: str | None) -> list[MillStatement]:
    """Give the statement of each heat in a lot's text. That of a heat with no entry has only its name."""
    statements = []
    for heat in named_in(text):
        rows = entered_once.revisions(connection, heat_details, heat)
        statements.append(MillStatement.model_validate_json(rows[-1].details) if rows else MillStatement(name=heat))
    return statements


def latest(connection: Connection, most: int) -> list[MillStatement]:
    """List the heats that were entered or changed last."""
    rows = entered_once.latest_rows(connection, heat_details, most)
    return [MillStatement.model_validate_json(row.details) for row in rows]


def enter(connection: Connection, statement: MillStatement, by: str, seen: int | None) -> None:
    """Add a revision, unless the entry says the same already."""
    rows = entered_once.revisions(connection, heat_details, statement.name)
    entered_once.check_not_overtaken(rows, seen)
    statement = statement.model_copy(update={"name": entered_once.spelling_to_keep(rows, statement.name)})
    if rows and MillStatement.model_validate_json(rows[-1].details) == statement:
        return
    append(
        connection,
        heat_details,
        name_strict=strict(statement.name),
        details=statement.model_dump_json(ensure_ascii=True),
        last_certificate=connection.scalar(sa.select(sa.func.max(certificates.c.id))) or 0,
        who=by,
        at=stamp(),
    )


def corrected_since(connection: Connection, heat: str, deliveries: Iterable[Delivery]) -> list[Message]:
    """Warn of each certificate that was issued while the heat's entry said something that was corrected later."""
    rows = entered_once.revisions(connection, heat_details, heat)
    statements = [(row.last_certificate, MillStatement.model_validate_json(row.details)) for row in rows]
    warnings = []
    for delivery in deliveries:
        if delivery.standing == "withdrawn" or strict(heat) not in map(strict, named_in(delivery.heat)):
            continue
        earlier = [statement for last_certificate, statement in statements if last_certificate < delivery.id]
        if earlier and earlier[-1].is_contradicted_by(statements[-1][1]):
            warnings.append(
                Message(
                    "heat.corrected-since",
                    "Certificate {number} was issued before the mill or the analysis of the heat {heat} was "
                    "corrected. Issue a new revision of it.",
                    number=delivery.certificate,
                    heat=heat,
                )
            )
    return warnings
