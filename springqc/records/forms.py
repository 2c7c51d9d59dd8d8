"""The forms that the whole works shares, each in all of its revisions."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple
from weakref import WeakKeyDictionary

import sqlalchemy as sa
from sqlalchemy import Connection, Engine

from springqc.base.messages import Message
from springqc.measurements.forms.files import parse_form
from springqc.measurements.forms.model import Form
from springqc.measurements.forms.shelf import Marks, Shelved
from springqc.records.database import append, stamp
from springqc.records.schema import forms
from springqc.records.stored import NotOnRecordError, Row

_IS_LATEST = forms.c.id.in_(sa.select(sa.func.max(forms.c.id)).group_by(forms.c.number))
_LATEST = forms.select().where(_IS_LATEST).order_by(forms.c.number)
_SHELF = sa.select(forms.c.marks, forms.c.form_file).where(_IS_LATEST, ~forms.c.retired).order_by(forms.c.number)
_LAST_ROW = sa.select(forms.c.id, forms.c.name, forms.c.at).order_by(forms.c.id.desc()).limit(1)
_REVISIONS = forms.select().where(forms.c.number == sa.bindparam("number")).order_by(forms.c.revision)
_VERSION = sa.select(sa.func.max(forms.c.id))
_LAST_NUMBER = sa.select(sa.func.max(forms.c.number))


@dataclass(frozen=True)
class StoredForm:
    """One revision of a form on record."""

    #: The same in all of its revisions.
    number: int
    #: Counted from 1.
    revision: int
    name: str
    #: The text of its file.
    text: str
    #: Who stored, edited or retired it, and when. The form itself says who confirmed it.
    by: str
    at: datetime
    retired: bool = False

    @property
    def form(self) -> Form:
        return parse_form(self.text)


class _Shelf(NamedTuple):
    last_row: Row
    forms: Sequence[Shelved]


#: Rows are only ever added, so a shelf holds for as long as the last row is the same, whichever process writes.
_shelves: WeakKeyDictionary[Engine, _Shelf] = WeakKeyDictionary()


def _stored(row: Row) -> StoredForm:
    at = datetime.fromisoformat(row.at)
    return StoredForm(row.number, row.revision, row.name, row.form_file, row.who, at, row.retired)


def latest(connection: Connection) -> list[StoredForm]:
    """List the latest revision of every form, the retired ones too, oldest first."""
    return [_stored(row) for row in connection.execute(_LATEST)]


def in_use(connection: Connection) -> list[StoredForm]:
    """List the forms by which sheets are read, oldest first."""
    return [stored for stored in latest(connection) if not stored.retired]


def revisions(connection: Connection, number: int) -> list[StoredForm]:
    """List all revisions of one form, oldest first."""
    rows = connection.execute(_REVISIONS, {"number": number}).all() if 0 < number < 2**31 else []
    if not rows:
        raise NotOnRecordError(Message("record.no-such-form", "no such form is on record"))
    return [_stored(row) for row in rows]


def shelf(connection: Connection) -> Sequence[Shelved]:
    """Give the forms in use as the reader chooses among them."""
    last_row = connection.execute(_LAST_ROW).first()
    if last_row is None:
        return ()
    known = _shelves.get(connection.engine)
    if known is None or known.last_row != last_row:
        shelved = tuple(Shelved(_marks_from(marks), text) for marks, text in connection.execute(_SHELF))
        known = _Shelf(last_row, shelved)
        _shelves[connection.engine] = known
    return known.forms


def version(connection: Connection) -> int:
    """Give a number that grows whenever a form is stored, edited or retired."""
    return connection.scalar(_VERSION) or 0


def _marks_from(text: str) -> Marks:
    return Marks(**{name: frozenset(marks) for name, marks in json.loads(text).items()})


def add(
    connection: Connection, form: Form, by: str, after: StoredForm | None = None, retired: bool = False
) -> StoredForm:
    """Add a new form, or the revision that comes after another. Only inside `writing`."""
    number = after.number if after else (connection.scalar(_LAST_NUMBER) or 0) + 1
    append(
        connection,
        forms,
        number=number,
        revision=after.revision + 1 if after else 1,
        name=form.name,
        form_file=form.toml(),
        marks=json.dumps({name: sorted(marks) for name, marks in Marks.of(form)._asdict().items()}),
        who=by,
        at=stamp(),
        retired=retired,
    )
    return revisions(connection, number)[-1]
