"""A lot that was opened for the inspectors: what was said of it then holds, by whichever front its readings come."""

from dataclasses import replace

from sqlalchemy import Connection

from springqc.base.errors import RefusedError, some
from springqc.base.messages import Action, Message
from springqc.inspection.request import Lot
from springqc.records import worksheets
from springqc.records.lots import register
from springqc.records.lots.life import DESCRIBED, Life
from springqc.records.names import key, same_heats
from springqc.worksheet.model import Worksheet

_DETAILS = {
    "size": Message("detail.lot-size", "the lot size"),
    "heat": Message("detail.heat", "the heat"),
    "order": Message("detail.order", "the order"),
    "customer": Message("detail.customer", "the customer"),
}
_NONE = Message("opened.none", "none")
_ON_THE_PAGE = Action(
    "action.change-opened",
    "open the lot from Home on the web page, and change it under “The lot's details”",
    "open the lot from Home, and change it under “The lot's details”",
)


def differences(known: Lot, given: Lot) -> list[Message]:
    """Name each detail that is given, and that the lot is not known with."""
    found = []
    for name, detail in _DETAILS.items():
        was = getattr(known, name)
        now = getattr(given, name)
        is_same = same_heats(was, now) if name == "heat" else key(str(was or "")) == key(str(now))
        if now and not is_same:
            found.append(
                Message("opened.difference", "{detail} is {was}, not {now}", detail=detail, was=was or _NONE, now=now)
            )
    return found


def check_as_opened(known: Lot, given: Lot) -> None:
    """Refuse details other than those with which the lot was opened."""
    if found := differences(known, given):
        raise RefusedError(
            Message(
                "opened.other-details",
                "lot {lot} is open with other details: {differences}. If those were a slip, {remedy}. Nothing was "
                "changed",
                lot=known.number or "",
                differences=some(found),
                remedy=_ON_THE_PAGE,
            )
        )


def as_recorded(life: Life) -> Lot:
    """Give the details of a lot on record, with the size that it had at first."""
    return Lot(
        life.ledger.first_size,
        life.row.lot,
        life.row.supplier,
        heat=life.heat,
        order=life.description["order"],
        customer=life.description["customer"],
    )


def worksheet_of(connection: Connection, part: str, lot: Lot) -> Worksheet | None:
    """Find the worksheet with which the lot was opened, if that has not ended. It has its setup alone."""
    listed = [x for x in worksheets.open_for(connection, part, lot.number or "", lot.supplier) if x.setup.opened]
    listed = [x for x in listed if key(x.setup.supplier) == key(lot.supplier)] or listed
    if len(listed) > 1:
        raise RefusedError(
            Message(
                "worksheet.which-supplier",
                "lot {lot} was begun for each of {suppliers}; give the supplier",
                lot=lot.number or "",
                suppliers=some([worksheet.setup.supplier for worksheet in listed]),
            )
        )
    return listed[0] if listed else None


def completed(connection: Connection, part: str, lot: Lot) -> Lot:
    """Add to a lot's first readings the details with which it was opened. A heat that is left out escapes no hold."""
    worksheet = worksheet_of(connection, part, lot)
    if worksheet is None:
        return lot
    known = worksheet.setup.details
    supplier = lot.supplier or known.supplier
    row = register.own(connection, part, worksheet.setup.lot, supplier)
    if row and register.counts(row):
        return lot
    whole = replace(lot, supplier=supplier, **{name: getattr(lot, name) or getattr(known, name) for name in DESCRIBED})
    check_as_opened(replace(known, **{name: getattr(known, name) or getattr(lot, name) for name in DESCRIBED}), whole)
    return whole


def end_if_needless(connection: Connection, part: str, lot: Lot, inspection: int) -> None:
    """End the worksheet of an opened lot whose readings came another way, if it holds nothing that the record lacks."""
    for heading in worksheets.open_for(connection, part, lot.number or "", lot.supplier):
        if not heading.setup.opened or not worksheets.load(connection, heading.id).is_untouched:
            continue
        life = Life.with_inspection(connection, inspection)
        is_theirs = not heading.setup.supplier or key(heading.setup.supplier) == life.row.supplier_key
        if is_theirs and not differences(as_recorded(life), heading.setup.details):
            worksheets.end(connection, heading.id, inspection)
