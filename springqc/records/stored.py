"""Inspections as they are stored, and as they come back: never judged again."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import sqlalchemy as sa
from pydantic import ValidationError
from pydantic_core import to_json
from sqlalchemy import Connection

from springqc.base.errors import InputError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.inspection.result import Inspection, Record
from springqc.measurements.readings import Readings, Trace
from springqc.records import people
from springqc.records.database import RecordsError, with_next_id
from springqc.records.schema import events, files, inspections, lots, sources, voids

_later = inspections.alias("later")
#: An incomplete inspection stays, but the one that added to it stands in its place.
CURRENT = ~sa.exists().where(_later.c.completes == inspections.c.id)
WITH_VOIDS = inspections.outerjoin(voids)
HEADLINE = (
    *(c for c in inspections.c if c.name not in ("part_file", "result", "readings")),
    voids.c.reason.label("voided"),
)

Row = sa.Row[*tuple[Any, ...]]

_NUMBER = sa.bindparam("number", type_=sa.Integer)
_STATE = sa.select(lots.c.state).join_from(events, lots).where(events.c.inspection == _NUMBER).limit(1)
_REPLACED_BY = sa.select(_later.c.id).where(_later.c.completes == _NUMBER).limit(1)
_RESULT = (
    sa.select(*HEADLINE, inspections.c.result, voids.c.who.label("voider"), _STATE.scalar_subquery().label("state"))
    .add_columns(_REPLACED_BY.scalar_subquery().label("replaced_by"))
    .select_from(WITH_VOIDS)
    .where(inspections.c.id == _NUMBER)
)
_COMPLETES = sa.select(inspections.c.completes).where(inspections.c.id == _NUMBER)
_SOURCES = sa.select(sources.c.name, sources.c.sha256).where(sources.c.inspection == _NUMBER).order_by(sources.c.id)
_ADD_SOURCE = with_next_id(sources).inline()
_HAS_FILE = sa.select(files.c.sha256).where(files.c.sha256 == sa.bindparam("sha256"))
_ADD_FILE = files.insert()
#: By transaction, the text and the result that it parsed last. A step reads the same one several times over.
_last_parsed: WeakKeyDictionary[Connection, tuple[str, Inspection]] = WeakKeyDictionary()


def packed(readings: Readings) -> bytes:
    """As JSON, with null for a missing reading. Column by column, so that other threads get their turn."""
    columns = (
        to_json(name) + b":" + to_json(column.tolist(), inf_nan_mode="null") for name, column in readings.values.items()
    )
    rest = json.dumps({"ids": readings.ids.tolist(), "traces": [asdict(trace) for trace in readings.traces]})
    return zlib.compress(b'{"values":{' + b",".join(columns) + b"}," + rest[1:].encode(), 1)


def unpacked(blob: bytes) -> Readings:
    data = json.loads(zlib.decompress(blob))
    values = {name: np.array(column, dtype=np.float64) for name, column in data["values"].items()}
    return Readings(np.array(data["ids"], dtype=object), values, traces=[Trace(**trace) for trace in data["traces"]])


def keep_file(connection: Connection, file: File) -> None:
    if not connection.scalar(_HAS_FILE, {"sha256": file.digest}):
        connection.execute(_ADD_FILE, {"sha256": file.digest, "data": file.data})


def store_files(connection: Connection, inspection: int, given: list[File], earlier: int | None = None) -> None:
    """The files of the `earlier` inspection, to which this one adds, are listed first."""
    listed = _listed(connection, earlier) if earlier else []
    before = {sha256 for _, sha256 in listed}
    for file in (file for file in given if file.digest not in before):
        keep_file(connection, file)
        listed.append((file.name.replace("\0", ""), file.digest))
    if listed:
        rows = [{"inspection": inspection, "name": name, "sha256": sha256} for name, sha256 in listed]
        connection.execute(_ADD_SOURCE, rows)


def _listed(connection: Connection, inspection: int) -> list[tuple[str, str]]:
    return [(name, sha256) for name, sha256 in connection.execute(_SOURCES, {"number": inspection})]


def source_files(connection: Connection, inspection: int) -> list[File]:
    query = sa.select(sources.c.name, files.c.data).join_from(sources, files).where(sources.c.inspection == inspection)
    return [File(name, bytes(data)) for name, data in connection.execute(query.order_by(sources.c.id))]


@contextmanager
def _undamaged(lot: str | None) -> Iterator[None]:
    try:
        yield
    except (ValidationError, zlib.error) as error:
        raise RecordsError(
            Message(
                "record.damaged",
                "the record of lot {lot} is damaged; restore a backup into a new database",
                lot=str(lot),
            )
        ) from error


def load(connection: Connection, number: int) -> Inspection:
    result = without_readings(connection, number)
    blob = connection.scalar(sa.select(inspections.c.readings).where(inspections.c.id == number))
    with _undamaged(result.lot):
        return result.with_readings(unpacked(blob))


def without_readings(connection: Connection, number: int) -> Inspection:
    """Load the verdict and its figures only. A huge lot's readings take seconds to unpack."""
    if not 0 < number < 2**31 or (row := connection.execute(_RESULT, {"number": number}).first()) is None:
        raise NotOnRecordError(Message("record.no-such-number", "no inspection has the number {number}", number=number))
    with _undamaged(row.lot):
        result = _parsed(connection, row.result)
    record = Record(
        id=number, submission=row.submission, by=row.who, at=row.at, reexamined_by=row.reexamined_by,
        voided=row.voided and f"{row.voided} ({row.voider})", files=_listed(connection, number), state=row.state,
        replaced_by=row.replaced_by,
    )  # fmt: skip
    credit = people.Credit.of(result) if result.inspected_by else people.implied(connection, number)
    return result.model_copy(update={"record": record, **credit._asdict()})


def _parsed(connection: Connection, text: str) -> Inspection:
    last = _last_parsed.get(connection)
    if last is None or last[0] != text:
        last = _last_parsed[connection] = (text, Inspection.model_validate_json(text))
    return last[1]


def predecessors(connection: Connection, number: int | None) -> list[int]:
    """The inspections that this one completes or corrects, latest first."""
    found = []
    while number := connection.scalar(_COMPLETES, {"number": number}):
        found.append(number)
    return found


def part_file(connection: Connection, number: int) -> str:
    return str(connection.scalar(sa.select(inspections.c.part_file).where(inspections.c.id == number)))


def source_file(connection: Connection, number: int, position: int) -> File:
    query = sa.select(sources.c.name, files.c.data).join_from(sources, files).where(sources.c.inspection == number)
    if (row := connection.execute(query.order_by(sources.c.id).offset(position).limit(1)).first()) is None:
        raise NotOnRecordError(Message("record.no-such-file", "this inspection has no such file"))
    return File(row.name, row.data)


class NotOnRecordError(InputError):
    pass
