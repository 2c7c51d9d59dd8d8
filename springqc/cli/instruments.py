"""Commands on the instruments: their register, their calibrations, and gauge studies."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from springqc.base.errors import InputError
from springqc.base.folders import current_user
from springqc.base.messages import Message
from springqc.cli import options as o
from springqc.cli.output import check_pdf, present, write_pdf
from springqc.cli.records import opened

if TYPE_CHECKING:
    from springqc.records.database import Database


def _show(database: "Database", name: str | None, as_json: bool) -> None:
    from springqc.documents.instruments import instrument_sheet, register_sheet
    from springqc.records import studies
    from springqc.records.instruments import Register

    with database.reading() as connection:
        register, filed = Register.of(connection), studies.latest(connection, name) if name else []
    if name is None:
        entries = list(register.entries.values())
        present(register_sheet(entries), {"instruments": [x.to_dict() for x in entries]}, as_json)
    else:
        data = register.entry(name).to_dict() | {"studies": [x.study.to_dict() for x in filed]}
        present(instrument_sheet(register.entry(name), filed), data, as_json)


def instrument(
    name: Annotated[
        str | None, Argument(metavar="[ID]", help="The instrument's id. Without it, the whole register is listed.")
    ] = None,
    description: Annotated[str | None, Option(metavar="TEXT", help="What kind of instrument this is.")] = None,
    span: Annotated[
        tuple[float, float] | None,
        Option("--range", metavar="LOW HIGH", help="The lowest and the highest value that the instrument can measure."),
    ] = None,
    resolution: Annotated[
        float | None, Option(metavar="STEP", help="The smallest step that the instrument shows.")
    ] = None,
    unit: Annotated[
        str | None, Option(metavar="U", help="The unit of the range and the resolution, such as kN or mm.")
    ] = None,
    retired: Annotated[
        bool | None,
        Option(
            "--retire/--reinstate",
            help="Take the instrument out of use, or back into use. A retired one no longer falls due.",
        ),
    ] = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Show the register of instruments, or one of them. With any of its details, add it or change it.

    Example: springqc instrument G-7 --description "Load tester" --range 0 50 --resolution 0.01 --unit kN
    """
    from springqc.records import instruments

    given = {"description": description, "resolution": resolution, "unit": unit, "retired": retired}
    changes: dict[str, object] = {key: value for key, value in given.items() if value is not None}
    changes |= {"low": span[0], "high": span[1]} if span else {}
    if changes and name is None:
        raise InputError(Message("command.no-instrument-id", "these details need the instrument's id; give it first"))
    with opened(db, create=bool(changes)) as database:
        if name and changes:
            instruments.enter(database, name, changes, by or current_user())
        _show(database, name, as_json)


def calibrate(
    name: Annotated[str, Argument(metavar="ID", help="The instrument's id in the register.", show_default=False)],
    on: Annotated[datetime, Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The day of the calibration.")],
    due: Annotated[
        datetime | None,
        Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The day on which the next calibration is due."),
    ] = None,
    certificate: Annotated[
        str | None, Option(metavar="NUMBER", help="The number of the calibration's certificate.")
    ] = None,
    error: Annotated[
        str | None,
        Option(metavar="PERCENT", help="The largest error that was found, as a share of the reading, such as 0.8%."),
    ] = None,
    failed: Annotated[bool, Option("--failed", help="The instrument was found to read wrongly.")] = False,
    withdraw: Annotated[
        str | None, Option(metavar="REASON", help="Take back the failure of that day, which was entered by mistake.")
    ] = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Record an instrument's calibration.

    Example: springqc calibrate G-7 --on 2026-03-02 --due 2027-03-02 --certificate CAL-118
    """
    from springqc.library.instruments import calibrate
    from springqc.records import instruments

    if withdraw is not None:
        if due or certificate or error:
            raise InputError(
                Message("command.withdraw-alone", "--withdraw records no calibration; give that in a second command")
            )
        with opened(db) as database:
            instruments.withdraw_failure(database, name, on.date(), by or current_user(), withdraw)
            _show(database, name, as_json)
        return
    who = by or current_user()
    with opened(db) as database:
        calibrate(database, name, on.date(), who, due=o.day(due), certificate=certificate, failed=failed, error=error)
        _show(database, name, as_json)


def study(
    file: Annotated[Path, Argument(metavar="FILE", help="A sheet with the readings of the study.")],
    tolerance: Annotated[float | None, Option(metavar="T", help="The width from the lower limit to the upper.")] = None,
    method: Annotated[
        Literal["anova", "range"], Option(case_sensitive=False, help="How a gauge R&R study is worked out.")
    ] = "anova",
    reference: Annotated[
        float | None,
        Option(metavar="X", help="The true value of the part. Give it for a type-1 study, which has one column."),
    ] = None,
    instrument: Annotated[str | None, Option(metavar="ID", help="File the study under this instrument.")] = None,
    columns: Annotated[
        list[str] | None,
        Option(
            "--column",
            metavar="NAME=HEADER",
            help="Say which column holds the operator, part, trial or value, as in part=Sample. May be repeated.",
        ),
    ] = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    pdf: o.Pdf = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Say whether an instrument and its operators are fit for a tolerance: gauge R&R, or a type-1 study.

    Example: springqc study readings.csv --tolerance 4 --pdf study.pdf
    """
    from springqc.documents.study import study_sheet
    from springqc.studies.study import study

    check_pdf(pdf, [file])
    reading = o.Reading(columns=columns, sheet=sheet, decimal=decimal, encoding=encoding)
    found = study(file, tolerance, method, reference, options=reading.options())
    facts: list[tuple[str, object]] = []
    if instrument:
        from springqc.documents.instruments import about
        from springqc.records import studies

        with opened(db) as database:
            facts = about(studies.file(database, found, instrument, by or current_user()))
    report = study_sheet(found, [("Readings", file.name), *facts])
    write_pdf(pdf, report)
    present(report, found.to_dict(), as_json)
