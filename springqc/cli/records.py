"""Commands on the lot records."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Exit, Option

from springqc.base.errors import InputError
from springqc.base.messages import Message, Place
from springqc.cli import options as o
from springqc.cli.output import check_pdf, check_target, present, progress, show_inspection, tell, write, write_pdf

if TYPE_CHECKING:
    from springqc.inspection.result import Inspection
    from springqc.records.database import Database

_DAY = ["%Y-%m-%d"]
Since = Annotated[datetime | None, Option(formats=_DAY, metavar="YYYY-MM-DD", help="List the lots from this day on.")]
Until = Annotated[datetime | None, Option(formats=_DAY, metavar="YYYY-MM-DD", help="List the lots up to this day.")]
Backup = Annotated[Path, Argument(metavar="FILE", help="The backup file.", show_default=False)]


def opened(db: str | None, create: bool = False) -> "Database":
    """Only a command that can be the first to write passes `create`."""
    from springqc.records.database import Database

    with progress("Opening the records"):
        database = Database(db, create)
    tell_of_changes(database)
    return database


def tell_of_changes(database: "Database") -> None:
    if database.created:
        tell(
            Message(
                "records.created",
                "Created new, empty records in {name}. If you have records already, check --db and SPRINGQC_DB.",
                name=database.name,
            )
        )
    if database.copy:
        tell(
            Message(
                "records.upgraded",
                "The records were upgraded for this release. A copy of them as they were is in {copy}.",
                copy=database.copy,
            )
        )


def stored_lot(which: o.Recorded, submission: int | None) -> "Inspection":
    from springqc.records.lots.life import Life

    with opened(which.db) as database, database.reading() as connection, progress("Reading the record"):
        life = Life.named(connection, which.part, which.lot, which.supplier)
        return life.to_show(life.submission(submission) if submission else life.shown)


def history(
    part: o.PartNumber,
    supplier: o.Supplier = None,
    since: Since = None,
    until: Until = None,
    verdict: Annotated[
        Literal["accept", "reject", "incomplete", "voided"] | None, Option(help="List only the lots with this verdict.")
    ] = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """List a part's recorded lots, and the severity of its next one.

    Example: springqc history HS-2530 --since 2026-01-01 --verdict reject
    """
    from springqc.documents.history import history_sheet
    from springqc.records.database import NoRecordsError
    from springqc.records.history import History, Search, history

    if part.lower().endswith(".toml"):
        raise InputError(
            Message(
                "history.file-for-number",
                "this is the name of a file; give the part's number, which is written after `part =` in that file",
                Place(part),
            )
        )
    try:
        with opened(db) as database:
            found = history(database, part, Search(part, supplier, None, verdict, o.day(since), o.day(until)))
    except NoRecordsError as error:
        tell(f"Warning: {error}")
        found = History(part=part, lots=[], severity={}, switching={})
    present(history_sheet(found), found.to_dict(), as_json)


def report(
    which: o.Recorded,
    submission: o.Submission = None,
    pdf: o.Pdf = None,
    as_json: o.Json = False,
) -> None:
    """Show a recorded lot again, as it was judged.

    Example: springqc report HS-2530 2611-A --pdf report.pdf
    """
    check_pdf(pdf)
    if not show_inspection(stored_lot(which, submission), pdf, as_json):
        raise Exit(2)


def void(
    which: o.Recorded,
    reason: Annotated[str, Option(metavar="TEXT", help="Why the record is a mistake.")],
    submission: o.Submission = None,
    by: o.By = None,
) -> None:
    """Mark an inspection as a mistake. It stays on record and no longer counts.

    Example: springqc void HS-2530 2611-A --reason "wrong file"
    """
    from springqc.records import recording
    from springqc.records.lots.life import Life

    with opened(which.db) as database:
        with database.reading() as connection:
            number = Life.named(connection, which.part, which.lot, which.supplier).submission(submission)
        result = recording.void(database, number, reason, by)
    tell(f"Voided {result.part}, lot {result.lot}, submission {result.record and result.record.submission}.")


def decide(
    part: o.PartNumber,
    decision: Annotated[
        Literal["reduce", "normal", "restart"],
        Argument(help="The decision. With reduce, you also state that production is steady."),
    ],
    by: Annotated[str, Option(metavar="NAME", help="The name of the person who decides. It goes on record.")],
    class_: Annotated[
        str | None,
        Option(
            "--class",
            metavar="CLASS",
            help="The class of characteristics. By default the decision holds for every class that allows it.",
        ),
    ] = None,
    supplier: o.Supplier = None,
    db: o.Db = None,
) -> None:
    """Go to reduced inspection, back to normal, or restart after discontinuation.

    Example: springqc decide HS-2530 reduce --by "Quality manager"
    """
    from springqc.records.severity import Stream

    with opened(db) as database:
        for name, state in Stream(part, supplier).decide(database, decision, by, class_).items():
            tell(f"Class {name}: the next lot gets {state.severity} inspection.")


def backup(file: Backup, db: o.Db = None, force: o.Force = False) -> None:
    """Copy all records into one file, also while stations are working."""
    from springqc.records.backup import backup

    with opened(db) as database, progress("Copying"):
        check_target(file, [Path(database.name)] if database.sqlite else [], replace=force)
        count = backup(database, file)
    tell(f"Wrote {file}, with {count} inspections.")


def restore(file: Backup, db: o.Db = None) -> None:
    """Copy a backup into an empty database, SQLite or PostgreSQL."""
    from springqc.records.backup import opened_backup, restore

    with opened_backup(file) as source, opened(db, create=True) as database, progress("Copying"):
        count = restore(database, source)
    tell(f"Restored {count} inspections into {database.name}.")


def trend(
    part: o.PartNumber,
    supplier: o.Supplier = None,
    last: Annotated[int, Option(min=2, max=10**6, metavar="N", help="How many lots to show.")] = 50,
    baseline: Annotated[
        int | None,
        Option(
            min=2, metavar="N", help="Take the control limits from the first N lots shown. By default all are used."
        ),
    ] = None,
    spread: Annotated[Literal["s", "range"], Option(help="The measure of spread.")] = "s",
    pdf: o.Pdf = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Chart the mean and spread of a part's recorded lots, with Cp and Cpk.

    Example: springqc trend HS-2530 --pdf trend.pdf
    """
    from springqc.documents.trend import trend_sheet
    from springqc.records.trend import trend

    check_pdf(pdf)
    with opened(db) as database, database.reading() as connection:
        found = trend(connection, part, supplier, last, baseline, spread, as_drawn=not as_json)
    write_pdf(pdf, sheet := trend_sheet(found))
    present(sheet, found.to_dict(), as_json)


def export(
    which: o.Recorded,
    out: Annotated[Path, Option("--out", "-o", metavar="FILE", help="The file to write: .csv, .xlsx or .dfq (Q-DAS).")],
    submission: o.Submission = None,
    only_nonconforming: Annotated[
        bool, Option("--nonconforming", help="List only the nonconforming springs, with a row for each fault.")
    ] = False,
    force: o.Force = False,
) -> None:
    """Write a recorded lot's readings for another program.

    Example: springqc export HS-2530 2611-A --out lot.dfq
    """
    from springqc.documents import nonconforming
    from springqc.documents.export import export

    check_target(out, replace=force)
    result, kind = stored_lot(which, submission), out.suffix.lower().lstrip(".")
    with progress("Exporting"):
        data = nonconforming.export(result, kind) if only_nonconforming else export(result, kind)
    write(out, data)
