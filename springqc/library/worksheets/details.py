"""Changing what was said of a lot, and of how its files are read."""

from collections.abc import Mapping

from springqc.base.errors import RefusedError
from springqc.base.messages import Message
from springqc.library.worksheets.beginning import check_may_be_recorded
from springqc.library.worksheets.previewing import preview
from springqc.measurements.options import ReadOptions
from springqc.records import worksheets
from springqc.records.database import Database
from springqc.worksheet.contents import with_columns
from springqc.worksheet.entries import Setup

#: What a person can put right on a lot that is begun. Its number and its supplier say which lot it is.
_CORRECTABLE = ("lot_size", "heat", "order", "customer")


def correct(database: Database, number: int, said: Setup, seen: int | None, by: str) -> None:
    """Give the lot the size, heat, order and customer of `said`."""
    _change(database, number, {name: getattr(said, name) for name in _CORRECTABLE}, seen, by)


def declare_first(database: Database, number: int, first: bool, seen: int | None, by: str) -> None:
    _change(database, number, {"first": first}, seen, by)


def read_otherwise(
    database: Database, number: int, options: ReadOptions, columns: Mapping[str, str], seen: int | None, by: str
) -> None:
    given = {name: value for name, value in options.as_stored().items() if value}
    _change(database, number, {"options": given, "columns": dict(columns)}, seen, by)


def _change(database: Database, number: int, changes: Mapping[str, object], seen: int | None, by: str) -> None:
    """`seen` is the number of the setup entry that the person's page shows."""
    preview(database, number)
    with worksheets.changing(database, number) as connection:
        worksheet = worksheets.load(connection, number)
        last = worksheet.all(Setup)[-1]
        if seen not in (None, last.number):
            raise RefusedError(
                Message(
                    "worksheet.details-changed",
                    "{by} has changed this lot's details meanwhile, so nothing was done; reload the page",
                    by=last.by,
                )
            )
        setup = last.deed.model_copy(update=dict(changes))
        with_columns(worksheet.part, setup.columns)
        if any(getattr(setup, name) != getattr(last.deed, name) for name in _CORRECTABLE):
            if setup.sorts:
                raise RefusedError(Message("worksheet.sorting-details", "a sorting has the details of its lot"))
            check_may_be_recorded(connection, worksheet.part, setup)
        if setup != last.deed:
            worksheets.add(connection, number, by, [setup])
    preview(database, number)
