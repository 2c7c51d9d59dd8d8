"""The works' stored forms and results, for commands that record nothing."""

from collections.abc import Sequence
from dataclasses import replace

from springqc.base.errors import SpringQCError
from springqc.base.folders import may_have_records
from springqc.base.messages import Message
from springqc.cli.output import tell
from springqc.inspection.request import Request
from springqc.measurements.forms.shelf import Shelved


def stored_forms(db: str | None, may_be_missing: bool = False) -> Sequence[Shelved]:
    """Give the stored forms, if there are records. If they cannot be read, say so and give none.

    Records that `db` names are expected to be there, unless they `may_be_missing`.
    """
    if not db and not may_have_records():
        return ()
    try:
        return _shelf(db)
    except SpringQCError as error:
        if error.faults[0].code != "records.missing" or (db and not may_be_missing):
            tell(Message("forms.not-looked-up", "The stored forms are not used: {why}.", why=error.faults[0]))
        return ()


def _shelf(db: str | None) -> Sequence[Shelved]:
    from springqc.records.glance import surely_has_no_forms

    if surely_has_no_forms(db):
        return ()
    from springqc.library import forms
    from springqc.records.read_only import ReadOnly

    with ReadOnly(db) as database:
        return forms.shelf(database)


def with_stored_forms(request: Request, db: str | None) -> Request:
    """Give a request with the stored forms. Even a sheet that asks nothing may be read otherwise by its form."""
    return replace(request, stored_forms=stored_forms(db))


def with_stored_results(request: Request, db: str | None) -> Request:
    """Give a request with the results on record for its lot, its heats and its type, if there are records."""
    if not any(item.per for item in request.part.characteristics.values()):
        return request
    from springqc.library import lab_results
    from springqc.records.database import NoRecordsError
    from springqc.records.read_only import ReadOnly

    try:
        with ReadOnly(db) as database:
            found = lab_results.lookup(database)(request.part.part, request.lot)
    except NoRecordsError:
        return request
    return replace(request, laboratory=replace(request.laboratory, on_record=lambda _part, _lot: found))
