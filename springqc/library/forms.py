"""Storing, editing and retiring the forms that the whole works shares."""

from collections import Counter
from collections.abc import Sequence

from sqlalchemy import Connection

from springqc.base.actions import YOUR_NAME
from springqc.base.errors import RefusedError
from springqc.base.files import File
from springqc.base.messages import Message
from springqc.measurements.forms.files import form_from
from springqc.measurements.forms.model import Column, Field, Form, plain
from springqc.measurements.forms.shelf import Shelved
from springqc.measurements.provenance import today
from springqc.records import forms
from springqc.records.database import Database
from springqc.records.forms import StoredForm
from springqc.records.names import key, named
from springqc.records.stored import NotOnRecordError

_ITS_NAME = Message("what.form-name", "the form's name")
#: What has no bearing on how a sheet is read.
_SIGNATURE = {"name", "confirmed_by", "confirmed_on"}


def listed(database: Database, retired: bool = False) -> list[StoredForm]:
    """List the forms in use, oldest first. With `retired`, those that no longer serve are among them."""
    with database.reading() as connection:
        return forms.latest(connection) if retired else forms.in_use(connection)


def shelf(database: Database) -> Sequence[Shelved]:
    """Give the forms in use as the reader chooses among them."""
    with database.reading() as connection:
        return forms.shelf(connection)


def revisions(database: Database, number: int) -> list[StoredForm]:
    """List all revisions of one form, oldest first."""
    with database.reading() as connection:
        return forms.revisions(connection, number)


def by_name(database: Database, name: str) -> StoredForm:
    """Find the form in use that has this name."""
    for stored in listed(database):
        if key(stored.name) == key(name):
            return stored
    raise NotOnRecordError(Message("record.no-form-of-name", 'no form named "{name}" is in use', name=name))


def store(database: Database, form: Form, by: str, *, extends: Form | None = None) -> StoredForm:
    """Store a confirmed form for the whole works, and give it as it is on record.

    It becomes the next revision of a form of its name if it only adds to that, or if it was taught from it, which
    `extends` says. Any other form is left in use, and this one gets a free name such as "Report (2)".
    """
    with database.writing() as connection:
        return store_within(connection, form, by, extends)


def store_within(connection: Connection, form: Form, by: str, extends: Form | None = None) -> StoredForm:
    """Do what `store` does, as part of a larger step. Only inside `writing`."""
    by = named(by, YOUR_NAME)
    form = _checked(form, form.name or "Form")
    in_use = {key(stored.name): stored for stored in forms.in_use(connection)}
    names = [form.name, *(f"{form.name} ({number})" for number in range(2, len(in_use) + 2))]
    namesakes = [in_use[key(name)] for name in names if key(name) in in_use]
    for stored in namesakes:
        if _reads_alike(form, stored.form):
            return stored
    for stored in namesakes:
        # A form that needs a further characteristic would no longer serve the parts that lack it.
        serves_its_parts = form.characteristics <= stored.form.characteristics
        if serves_its_parts and (stored.form == extends or _only_adds_to(form, stored.form)):
            return forms.add(connection, _checked(form, stored.name), by, after=stored)
    free = next(name for name in names if key(name) not in in_use)
    return forms.add(connection, _checked(form, free), by)


def edit(database: Database, number: int, form: Form, by: str, *, revision: int) -> StoredForm:
    """Put a form in the place of the revision that a person has looked at. Whoever edits it has confirmed it."""
    by = named(by, YOUR_NAME)
    signed = {"confirmed_by": by, "confirmed_on": today()}
    form = _checked(form.model_copy(update=signed), form.name)
    with database.writing() as connection:
        stored = _as_seen(connection, number, revision)
        if form.name == stored.name and _reads_alike(form, stored.form):
            return stored
        if any(key(other.name) == key(form.name) and other.number != number for other in forms.in_use(connection)):
            raise RefusedError(
                Message("form.name-taken", 'another form is named "{name}"; choose another name', name=form.name)
            )
        return forms.add(connection, form, by, after=stored)


def retire(database: Database, number: int, by: str, *, revision: int | None = None) -> StoredForm:
    """Take a form out of use. It stays on record, and so do the lots that were read by it."""
    by = named(by, YOUR_NAME)
    with database.writing() as connection:
        stored = _as_seen(connection, number, revision)
        return forms.add(connection, stored.form, by, after=stored, retired=True)


def _as_seen(connection: Connection, number: int, revision: int | None) -> StoredForm:
    """Give a form's latest revision, and refuse one that was retired or is not the one that was seen."""
    stored = forms.revisions(connection, number)[-1]
    if stored.retired:
        raise RefusedError(
            Message(
                "form.retired",
                '{by} has retired the form "{name}", so nothing was done',
                by=stored.by,
                name=stored.name,
            )
        )
    if revision is not None and revision != stored.revision:
        raise RefusedError(
            Message(
                "form.moved-on",
                '{by} has changed the form "{name}" since you looked at it, so nothing was done; look at it again',
                by=stored.by,
                name=stored.name,
            )
        )
    return stored


def _checked(form: Form, name: str) -> Form:
    """Give a form under this name as it will be read back. One that could not be would bar every later lot."""
    name = named(name, _ITS_NAME)
    text = form.model_copy(update={"name": name}).toml()
    return form_from(File(name, text.encode(errors="replace")))


def _reads_alike(form: Form, other: Form) -> bool:
    return form.model_dump(exclude=_SIGNATURE) == other.model_dump(exclude=_SIGNATURE)


def _only_adds_to(form: Form, earlier: Form) -> bool:
    """Say whether a form says all that an earlier one does, so that no sheet is read otherwise by it."""
    settings = {"layout", "decimal", "encoding", "sheet"}
    return (
        form.model_dump(include=settings) == earlier.model_dump(include=settings)
        and Counter(map(plain, earlier.texts)) <= Counter(map(plain, form.texts))
        and all(_allows_as_much(form.column(column.header), column) for column in earlier.columns)
        and all(_allows_as_much(form.field(field.label), field) for field in earlier.fields)
        and all(form.row(row.label) == row for row in earlier.rows)
        and earlier.answers.items() <= form.answers.items()
    )


def _allows_as_much(entry: Column | Field | None, earlier: Column | Field) -> bool:
    if entry is None or entry.model_dump(exclude={"good"}) != earlier.model_dump(exclude={"good"}):
        return False
    return set(map(plain, earlier.good)) <= set(map(plain, entry.good))
