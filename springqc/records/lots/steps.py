"""The steps that a person decides on, and that need no readings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import Connection

from springqc.base.actions import YOUR_NAME
from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.records.database import Database, stamp
from springqc.records.lots.life import Life
from springqc.records.lots.model import LotRecord
from springqc.records.lots.states import Step
from springqc.records.names import named
from springqc.records.schema import voids
from springqc.records.severity import Stream

LONGEST_REASON = 1000
_REWORKED = Message("event.rework", "The lot goes to rework.")


@dataclass(frozen=True)
class LotName:
    """The supplier is needed only where two of them have the lot's number."""

    part: str
    lot: str
    supplier: str | None = None


#: A lot by its names, or by the number of any of its inspections.
Which = LotName | int


def life_of(connection: Connection, which: Which) -> Life:
    if isinstance(which, int):
        return Life.with_inspection(connection, which)
    return Life.named(connection, which.part, which.lot, which.supplier)


def lot(database: Database, which: Which) -> LotRecord:
    with database.reading() as connection:
        return life_of(connection, which).record()


def signed(by: str | None, reason: str | None) -> tuple[str, str]:
    return named(by, YOUR_NAME), named(reason, Message("what.reason", "the reason"), LONGEST_REASON)


@contextmanager
def taking(database: Database, which: Which, step: Step) -> Iterator[Life]:
    """Lock the records, and give the lot if it allows this step."""
    with database.writing() as connection:
        (life := life_of(connection, which)).require(step)
        yield life


def rework(database: Database, which: Which, by: str, reason: str | None = None) -> LotRecord:
    """The lot stays rejected until it is re-examined or sorted, by new readings alone."""
    with taking(database, which, "rework") as life:
        by, reason = signed(by, reason or _REWORKED)
        last = life.events[-1]
        if (last.kind, last.by, last.reason) == ("rework", by, reason):
            return life.record()
        return life.take("rework", by, reason).record()


def void(connection: Connection, inspection: int, by: str, reason: str) -> None:
    life = Life.with_inspection(connection, inspection)
    if not (row := next((x for x in life.submissions if x.id == inspection and not x.voided), None)):
        raise RefusedError(
            Message(
                "void.not-current",
                "lot {lot}: this inspection is voided already, or was completed by a later one",
                lot=life.row.lot,
            )
        )
    life.require("void")
    later = [x for x in life.judged if x.submission > row.submission]
    if row in life.judged and later and any(life.made_by[x].kind == "sort" for x in _of(life, later[0].submission)):
        raise life.refusal(
            "void",
            Message(
                "void.sorting-rests-on-it",
                "the sorting in submission {submission} rests on it; void that first",
                submission=later[0].submission,
            ),
        )
    connection.execute(voids.insert().values(inspection=inspection, reason=reason, who=by, at=stamp()))
    Stream(life.row.part, life.row.supplier).recount(connection, by)
    life.take("void", by, reason, inspection)


def _of(life: Life, submission: int) -> list[int]:
    return [row.id for row in life.inspections.values() if row.submission == submission]
