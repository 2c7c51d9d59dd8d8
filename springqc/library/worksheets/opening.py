"""Opening a lot for the inspectors, before it has any readings."""

from springqc.base.actions import YOUR_NAME
from springqc.base.errors import InputError, RefusedError, some
from springqc.base.messages import Message
from springqc.inspection.request import Lot
from springqc.library import inspections, shipping
from springqc.library.worksheets import beginning
from springqc.part import Part
from springqc.part.form_file import without_its_form
from springqc.records import opened, parts, worksheets
from springqc.records.database import Database
from springqc.records.feed.status import LotStatus
from springqc.records.lots import register
from springqc.records.lots.life import Life
from springqc.records.lots.lookup import life_on_record
from springqc.records.names import named, optional
from springqc.worksheet.entries import Setup


def open_lot(database: Database, which: Part | str, lot: Lot, by: str) -> LotStatus:
    """Give a lot a worksheet, and say how it stands. A lot that is opened or on record already is left as it is."""
    setup = _setup(lot)
    by = named(by, YOUR_NAME)
    part = which if isinstance(which, Part) else inspections.part_for(database, which, setup.lot, setup.supplier)
    with database.writing() as connection:
        life = life_on_record(connection, part.part, setup.lot, setup.supplier)
        earlier = opened.worksheet_of(connection, part.part, setup.details)
        if life and register.counts(life.row):
            _check_as_recorded(life, setup.details)
        elif earlier:
            opened.check_as_opened(earlier.setup.details, setup.details)
        else:
            beginning.begin_or_join(connection, part, setup, by)
        return shipping.status_in(connection, part.part, setup.lot, setup.supplier)


def _setup(lot: Lot) -> Setup:
    if isinstance(lot.size, bool) or not isinstance(lot.size, int) or lot.size < 1:
        raise InputError(Message("opened.size", "the lot size must be a whole number of springs, at least 1"))
    return Setup(
        lot=named(lot.number, "the lot's number"),
        lot_size=lot.size,
        supplier=optional(lot.supplier, "the supplier"),
        heat=optional(lot.heat, "the heat"),
        order=optional(lot.order, "the order"),
        customer=optional(lot.customer, "the customer"),
        first=lot.first,
        opened=True,
    )


def _check_as_recorded(life: Life, lot: Lot) -> None:
    if found := opened.differences(opened.as_recorded(life), lot):
        raise RefusedError(
            Message(
                "opened.recorded-otherwise",
                "lot {lot} is on record with other details: {differences}. Check that it is the same lot; if the "
                "record is wrong, amend or void it. Nothing was changed",
                lot=life.row.lot,
                differences=some(found),
            )
        )


def by_the_latest_revision(database: Database, number: int, by: str) -> int:
    """Give the worksheet on which to enter readings: a new one, if the part was revised while the opened lot waited."""
    with database.reading() as connection:
        heading = worksheets.heading(connection, number)
        if not (heading.waits and heading.setup.opened):
            return number
        revisions = parts.revisions(connection, heading.part.part)
        if not revisions or without_its_form(revisions[-1].text) == without_its_form(heading.part_file):
            return number
        if not worksheets.load(connection, number).is_untouched:
            return number
    return beginning.inspection(database, heading.part.part, heading.setup, by)
