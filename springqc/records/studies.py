"""Gauge studies on record, each under its instrument if it names one."""

from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from springqc.base.actions import YOUR_NAME
from springqc.base.messages import Message
from springqc.records.database import Database, append, stamp
from springqc.records.instruments import Register
from springqc.records.names import loose, named
from springqc.records.schema import studies
from springqc.records.stored import NotOnRecordError
from springqc.studies.study import Study, from_json

_LISTED = 20


class Filed(NamedTuple):
    id: int
    study: Study
    instrument: str | None
    by: str
    at: datetime


def file(database: Database, study: Study, instrument: str | None, by: str) -> Filed:
    with database.writing() as connection:
        own = loose(Register.of(connection).entry(instrument).details.id) if instrument else None
        values = {"result": study.model_dump_json(), "who": named(by, YOUR_NAME), "at": stamp()}
        return filed(connection, append(connection, studies, name_loose=own, **values))


def _listed(connection: Connection, condition: sa.ColumnElement[bool]) -> list[Filed]:
    names = {own: entry.details.id for own, entry in Register.of(connection).entries.items()}
    rows = connection.execute(studies.select().where(condition).order_by(studies.c.id.desc()).limit(_LISTED))
    return [
        Filed(x.id, from_json(x.result), names.get(x.name_loose), x.who, datetime.fromisoformat(x.at)) for x in rows
    ]


def filed(connection: Connection, number: int) -> Filed:
    if not 0 < number < 2**31 or not (found := _listed(connection, studies.c.id == number)):
        raise NotOnRecordError(Message("record.no-such-study", "no such study is on record"))
    return found[0]


def latest(connection: Connection, instrument: str | None = None) -> list[Filed]:
    return _listed(connection, studies.c.name_loose == loose(instrument) if instrument else sa.true())
