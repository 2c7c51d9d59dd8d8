"""Beginning a worksheet, or joining a lot's. What could not be recorded is refused before anybody measures."""

from datetime import date
from typing import Any

from sqlalchemy import Connection

from springqc.base.errors import RefusedError, some
from springqc.base.messages import Action, Message
from springqc.inspection.days import check_day
from springqc.inspection.scheme import scheme_for
from springqc.library import inspections
from springqc.measurements.options import Mend
from springqc.part import Part
from springqc.part.form_file import without_its_form
from springqc.records import due, opened, stored, worksheets
from springqc.records.database import Database
from springqc.records.lots import identity, stored_readings
from springqc.records.lots.life import Life
from springqc.records.lots.lookup import check_may_be_judged, life_on_record
from springqc.records.lots.states import DELIVERABLE, FINAL
from springqc.records.names import key, same_heats
from springqc.records.submitting.unrecorded import failures_on_record
from springqc.tolerances import limits
from springqc.worksheet.entries import Deed, Discarded, FileAdded, Mended, Recalled, Setup
from springqc.worksheet.model import Worksheet

_CHANGE_THEM = Action(
    "action.change-details",
    "change that on the web page, or give --discard to begin afresh",
    "open the lot from Home, and change that under “The lot's details”",
)
_BEGIN_AFRESH = Action(
    "action.begin-afresh",
    "give --discard, or discard its readings on the web page; and give --existing, so that the folder's files are read "
    "again",
    "discard its readings, and begin it again",
)
#: What a second start may add to a lot, but not change.
_DETAILS = {
    "lot_size": Message("detail.lot-size", "the lot size"),
    "heat": Message("detail.heat", "the heat"),
    "order": Message("detail.order", "the order"),
    "customer": Message("detail.customer", "the customer"),
    "inspected_on": Message("detail.inspected-on", "the day of inspection"),
}


def inspection(database: Database, which: Part | str, setup: Setup, by: str) -> int:
    """Begin a lot of this part, or of the one on record under this number. Gives the worksheet's number.

    A lot has one worksheet at a time. Whoever begins it again joins that, and what they say of the lot is added.
    """
    part = which if isinstance(which, Part) else inspections.part_for(database, which, setup.lot, setup.supplier)
    with database.writing() as connection:
        return begin_or_join(connection, part, setup, by)


def begin_or_join(connection: Connection, part: Part, setup: Setup, by: str) -> int:
    """Begin a lot, or join its worksheet, inside a write. Gives the worksheet's number."""
    # What a lot was opened with outlasts a worksheet that gives way to another revision's.
    ahead = opened.worksheet_of(connection, part.part, setup.details)
    begun = _begun(connection, part, setup, by)
    if earlier := begun or ahead:
        setup = _joined(earlier.setup, setup)
    if not begun:
        setup = setup.model_copy(update={"remembered": inspections.remembered_columns(connection, part)})
    check_may_be_recorded(connection, part, setup)
    return _opened(connection, begun, part, setup, by)


def check_may_be_recorded(connection: Connection, part: Part, setup: Setup) -> None:
    check_day(setup.inspected_on)
    life = life_on_record(connection, part.part, setup.lot, setup.supplier)
    severity, _ = due.severities(connection, part, setup.details, life, "the inspector")
    scheme_for(part, limits(part), setup.lot_size, severity)
    # Readings that fail are wanted for a lot that may leave, so whether it may have them shows only later.
    if life and (life.beneath not in DELIVERABLE or life.state in FINAL):
        check_may_be_judged(life, setup.reexamined_by)
    if life and life.standing and setup.reexamined_by:
        identity.check_not_grown(life, setup.lot_size)
    identity.newly_described(life, setup.details)


def _begun(connection: Connection, part: Part, setup: Setup, by: str) -> Worksheet | None:
    """Find the open worksheet that a start with this setup joins."""
    listed = worksheets.open_for(connection, part.part, setup.lot, setup.supplier)
    listed = [worksheet for worksheet in listed if bool(worksheet.setup.sorts) == bool(setup.sorts)]
    same_supplier = [worksheet for worksheet in listed if key(worksheet.setup.supplier) == key(setup.supplier)]
    listed = same_supplier or listed
    if not listed:
        return None
    if len(listed) > 1:
        raise RefusedError(
            Message(
                "worksheet.which-supplier",
                "lot {lot} was begun for each of {suppliers}; give the supplier",
                lot=setup.lot,
                suppliers=some([worksheet.setup.supplier for worksheet in listed]),
            )
        )
    begun = worksheets.load(connection, listed[0].id)
    # A new sample must not be mixed with the recorded one, which was brought back for its questions.
    is_the_old_sample = bool(setup.reexamined_by) and failures_on_record(connection, begun) is not None
    if without_its_form(begun.part_file) == without_its_form(part.text) and not is_the_old_sample:
        return begun
    if not begun.is_untouched and not is_the_old_sample:
        raise RefusedError(
            Message(
                "worksheet.other-part-file",
                "lot {lot} was begun with another version of this part file. To go on, give that version. To judge "
                "the lot by this version, {remedy}",
                lot=setup.lot,
                remedy=_BEGIN_AFRESH,
            )
        )
    worksheets.add(connection, begun.id, by, [Discarded()])
    worksheets.end(connection, begun.id)
    return None


def _joined(earlier: Setup, later: Setup) -> Setup:
    """Add what a second start says to what the first said. Neither may silently outdo the other."""
    for name, detail in _DETAILS.items():
        was = getattr(earlier, name)
        now = getattr(later, name)
        is_same = same_heats(was, now) if name == "heat" else key(str(was)) == key(str(now))
        if was and now and not is_same:
            raise RefusedError(
                Message(
                    "worksheet.other-details",
                    "Lot {lot} was begun with {detail} {was}, not {now}. Give the same to go on with it. If {was} was "
                    "a slip, {remedy}",
                    lot=earlier.lot,
                    detail=detail,
                    was=was,
                    now=now,
                    remedy=_CHANGE_THEM,
                )
            )
    said = {name: value for name, value in later if value and name != "lot"}
    # An instrument that has measured some of the springs is not forgotten by naming another.
    named_again = {instrument.id for instrument in later.instruments}
    others = [instrument for instrument in earlier.instruments if instrument.id not in named_again]
    return earlier.model_copy(update=said | {"instruments": [*others, *later.instruments]})


def _opened(connection: Connection, begun: Worksheet | None, part: Part, setup: Setup, by: str) -> int:
    if begun is None:
        return worksheets.create(connection, part, setup, by)
    if setup != begun.setup:
        worksheets.add(connection, begun.id, by, [setup])
    return begun.id


def _setup_of(life: Life) -> tuple[Part, Setup]:
    part, lot = stored_readings.part_and_lot(life)
    return part, Setup(lot=life.row.lot, lot_size=lot.size, supplier=lot.supplier, first=lot.first)


def sorting(database: Database, inspection: int, by: str) -> int:
    """Begin to sort the lot of this inspection."""
    with database.writing() as connection:
        life = Life.with_inspection(connection, inspection)
        life.require("sort")
        part, setup = _setup_of(life)
        rows = life.stock.in_works + life.stock.set_aside
        setup = setup.model_copy(update={"sorts": life.judged[-1].id, "lot_size": rows})
        if begun := _begun(connection, part, setup, by):
            # Springs may have been scrapped or taken back since the sorting was begun.
            earlier = begun.setup.model_copy(update={"lot_size": setup.lot_size})
            return _opened(connection, begun, part, _joined(earlier, setup), by)
        setup = setup.model_copy(update={"remembered": inspections.remembered_columns(connection, part)})
        return _opened(connection, None, part, setup, by)


def answering(database: Database, inspection: int, by: str) -> int:
    """Give a lot that is on record with open questions its own files and values again."""
    with database.writing() as connection:
        life = Life.with_inspection(connection, inspection)
        late = next((result.record for result in life.unsettled if result.open_doubts), None)
        how = life.made_by[late.id].details["read"] if late else life.standing and stored_readings.how_it_was_read(life)
        if not how:
            raise RefusedError(
                Message(
                    "worksheet.nothing-to-read",
                    "lot {lot} has no files that could be read again; start a new inspection of it",
                    lot=life.row.lot,
                )
            )
        part, setup = _setup_of(life)
        options = {name: value for name, value in how["options"].items() if name not in ("mends", "remembered")}
        remembered = how["options"].get("remembered", {})
        setup = setup.model_copy(update={"options": options, "columns": how["columns"], "remembered": remembered})
        if day := how.get("inspected_on"):
            setup = setup.model_copy(update={"inspected_on": date.fromisoformat(day)})
        begun = _begun(connection, part, setup, by)
        number = _opened(connection, begun, part, _joined(begun.setup, setup) if begun else setup, by)
        deeds = _as_it_was_read(connection, late.id if late else life.judged[-1].id, how)
        known = [entry.deed for entry in begun.entries] if begun else []
        worksheets.add(connection, number, by, [deed for deed in deeds if deed not in known])
        return number


def _as_it_was_read(connection: Connection, inspection: int, how: dict[str, Any]) -> list[Deed]:
    deeds: list[Deed] = []
    names: set[str] = set()
    for file in stored.source_files(connection, inspection):
        if file.digest in how["files"]:
            deeds.append(FileAdded(name=free_name(file.name, names), digest=file.digest))
    for mend in map(Mend._make, how["options"].get("mends", ())):
        deeds.append(Mended(**mend._asdict(), was="…"))
    if "values" in how:
        deeds.append(Recalled(digest=how["values"]))
    return deeds


def free_name(name: str, taken: set[str]) -> str:
    """Give a name that is not `taken`, and add it. Two files of one name that come together are both kept."""
    name = name.replace("\0", "").encode(errors="backslashreplace").decode()
    while name in taken:
        name = f"again {name}"
    taken.add(name)
    return name
