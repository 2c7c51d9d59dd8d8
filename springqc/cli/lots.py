"""Commands on a lot's files."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from springqc.base.cores import begun
from springqc.base.errors import InputError
from springqc.base.files import read_file
from springqc.base.messages import Message, Place
from springqc.cli import options as o
from springqc.cli.named_part import part_named
from springqc.cli.output import check_pdf, check_target, conclude, present, progress, tell, write

if TYPE_CHECKING:
    from springqc.inspection.scheme import Severities
    from springqc.part import Part


def template(
    part: o.PartFile,
    lot_size: o.LotSize,
    out: Annotated[
        Path | None,
        Option("--out", "-o", metavar="FILE", help="The .csv or .xlsx file to write. Without it, CSV is printed."),
    ] = None,
    severity: Annotated[
        Literal["normal", "tightened", "reduced"] | None,
        Option(
            case_sensitive=False,
            help="The severity of the inspection. By default it comes from the lot history, or is normal.",
        ),
    ] = None,
    force: o.Force = False,
    lot: o.Lot = None,
    supplier: o.Supplier = None,
    db: o.Db = None,
) -> None:
    """Write the lot sheet to fill in.

    Example: springqc template part.toml --lot-size 200 --out lot.xlsx
    """
    from springqc.documents.template import template as sheet
    from springqc.inspection.scheme import scheme_for
    from springqc.tolerances import limits

    check_target(out, [part], replace=force)
    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(
            Message("template.kind", "a template is CSV or xlsx; end the name with .csv or .xlsx", Place(out))
        )
    loaded = part_named(part, db, lot, supplier)
    found = limits(loaded)
    scheme = scheme_for(loaded, found, lot_size, severity or _severity_due(loaded, lot, supplier, db))
    data = sheet(loaded, found, scheme, bool(out and out.suffix.lower() == ".xlsx"), lot)
    if out:
        write(out, data)
        tell(
            f"It has {scheme.n} rows, for "
            f"{' and '.join(dict.fromkeys(scheme.severity.values())) or 'normal'} inspection."
        )
    else:
        sys.stdout.buffer.write(data)


def _severity_due(part: "Part", lot: str | None, supplier: str | None, db: str | None) -> "Severities":
    """No database is made for the sake of a template."""
    from springqc.cli.records import opened
    from springqc.records.database import NoRecordsError
    from springqc.records.recording import severity_due

    try:
        with opened(db) as database:
            return severity_due(database, part, lot, supplier)[0]
    except NoRecordsError:
        if db:
            raise
        return "normal"


def check(
    part: o.PartFile,
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Lot sheets and curve files.", show_default=False)],
    about: o.About,
    recording: o.Recording,
    reading: o.Reading,
    severity: o.Override = None,
    instrument: o.Instruments = None,
    calibration_due: o.CalibrationDue = None,
    inspected_on: o.InspectedOn = None,
    results: o.Results = None,
    result_report: o.ResultReport = None,
    keep_form: Annotated[
        bool,
        Option("--keep-form", help="Store the answer to the sheet's question as its form, for the whole works."),
    ] = False,
    pdf: o.Pdf = None,
    as_json: o.Json = False,
) -> None:
    """Judge a lot: accept, reject or incomplete.

    Example: springqc check part.toml lot.csv --lot-size 200 --pdf report.pdf
    """
    # A large file is fetched from the disk while the rest is imported.
    fetched = begun(lambda: [read_file(path) for path in files])
    from springqc.cli.asking import is_attended
    from springqc.inspection.request import Request
    from springqc.measurements.provenance import all_declared

    check_pdf(pdf, [part, *files])
    recording.check(about)
    if keep_form and not recording.record:
        raise InputError(Message("option.keep-form", "--keep-form stores a form in the records; add --record"))
    laboratory = o.laboratory(results, result_report)
    options = reading.options()
    details = replace(about.details(severity), inspected_on=o.day(inspected_on))
    instruments = all_declared(instrument or (), o.day(calibration_due))
    drawing = part_named(part, recording.db, about.lot, about.supplier)
    request = Request(drawing, details, fetched(), options, recording.answers, instruments)
    request = replace(request, laboratory=laboratory)
    result = recording.judged(request, may_ask=not as_json)
    if recording.record and not result.record:
        tell("Nothing was recorded: answer the questions first.")
    unkept = []
    if result.record and (keep_form or is_attended(may_ask=not as_json)):
        from springqc.cli import teaching

        unkept = teaching.keep_form(request, result, recording.db, ask_first=not keep_form)
    conclude(result, pdf, as_json, unkept)


def curve(
    file: Annotated[Path, Argument(metavar="FILE", help="A testing machine's export.", show_default=False)],
    reading: o.Reading,
    band: Annotated[
        tuple[float, float] | None,
        Option(metavar="LOW HIGH", help="The forces, in N, between which the rate is taken."),
    ] = None,
    part: Annotated[
        Path | None, Option("--part", metavar="PART", help="Take the band and test points from this part.")
    ] = None,
    as_json: o.Json = False,
    answer: o.Answer = None,
    by: o.By = None,
    db: o.Db = None,
) -> None:
    """Take the rate from a force-travel curve.

    Example: springqc curve spring.csv --band 7400 17200
    """
    from springqc.documents.curves import curve_sheet
    from springqc.measurements.curves.summary import summarise

    if band and part:
        raise InputError(Message("curve.band-twice", "--band and --part both set the band; give only one of them"))
    options = reading.options()
    with progress("Reading the curves"):
        found = summarise(read_file(file), part_named(part, db) if part else band, options, o.answers(answer, by))
    curves = [item.to_dict() for item in found]
    present(curve_sheet(file.name, found), {"curves": curves, "doubts": curves[0]["doubts"]}, as_json)
