"""Commands on a lot's life after its verdict."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Exit, Option

from springqc.cli import options as o
from springqc.cli.output import check_pdf, conclude, present, show_inspection, tell, write
from springqc.cli.records import opened

if TYPE_CHECKING:
    from springqc.records.lots.model import LotRecord

Name = Annotated[str, Option(metavar="NAME", help="The name of the person who decides. It goes on record.")]
Reason = Annotated[str, Option(metavar="TEXT", help="The reason, which goes on record.")]


def _show(found: "LotRecord", as_json: bool) -> None:
    from springqc.documents.lots import lot_sheet

    present(lot_sheet(found), found.to_dict(), as_json)


def lot(which: o.Recorded, as_json: o.Json = False) -> None:
    """Show a lot's state, how many springs are good and delivered, and all that has happened to it.

    Example: springqc lot HS-2530 2611-A
    """
    from springqc.records.lots import steps

    with opened(which.db) as database:
        _show(steps.lot(database, which.name), as_json)


def dispose(
    which: o.Recorded,
    how: Annotated[
        Literal["sort", "rework", "scrap", "concession", "take-back", "return"],
        Argument(help="What is done with the lot.", show_default=False),
    ],
    by: Name,
    reading: o.Reading,
    files: Annotated[
        list[Path] | None,
        Argument(metavar="[FILE...]", help="The files with the readings of every spring. Only sort takes them."),
    ] = None,
    reference: Annotated[
        str | None, Option(metavar="TEXT", help="The number of the customer's concession, or of the return note.")
    ] = None,
    reason: Annotated[str | None, Option(metavar="TEXT", help="The reason, which goes on record.")] = None,
    as_json: o.Json = False,
    answer: o.Answer = None,
    quantity: Annotated[
        int | None,
        Option(
            parser=o.springs("--quantity"),
            metavar="N",
            help="How many springs in the works are scrapped. Without it, the whole lot is.",
        ),
    ] = None,
    delivery_note: Annotated[str | None, Option(metavar="TEXT", help="The delivery that is taken back.")] = None,
    certificate: Annotated[
        str | None, Option(metavar="NUMBER", help="The certificate that is taken back, if it has no delivery note.")
    ] = None,
    springs: Annotated[
        list[str] | None,
        Option(metavar="IDS", help="The springs that are scrapped, with commas between their ids. May be repeated."),
    ] = None,
) -> None:
    """Record what becomes of a lot: it is sorted, reworked, conceded, scrapped or returned, or a delivery comes back.

    Example: springqc dispose HS-2530 2611-A sort all.csv --by "Quality manager"
    """
    from springqc.cli.asking import submitted
    from springqc.inspection import lots
    from springqc.library import disposing
    from springqc.records.submitting.steps import NeedsAnswers

    options = reading.options()
    disposal = disposing.Disposal(
        how, by, reason, reference, lots.opened(files or ()), options, o.answers(answer, by),
        quantity=quantity, delivery_note=delivery_note, certificate=certificate,
        springs=",".join(springs) if springs else None,
    )  # fmt: skip
    with opened(which.db) as database:
        done = disposing.dispose(database, which.name, disposal, partial(submitted, may_ask=not as_json))
    if isinstance(done, NeedsAnswers):
        conclude(done.inspection, None, as_json)
    _show(done, as_json)


def hold(
    which: o.Recorded,
    reason: Reason,
    by: Name,
    as_json: o.Json = False,
) -> None:
    """Put a lot on hold. It gets no certificate, and those that it has do not verify, until it is released.

    Example: springqc hold HS-2530 2611-A --reason "heat H-88 is suspect" --by "Quality manager"
    """
    from springqc.records.lots import holding

    with opened(which.db) as database:
        _show(holding.hold(database, which.name, by, reason), as_json)


def release(
    which: o.Recorded,
    reason: Reason,
    by: Name,
    removed: Annotated[
        bool, Option("--removed", help="State that the springs whose readings put the lot on hold have been taken out.")
    ] = False,
    hold: Annotated[
        int | None, Option(min=1, metavar="N", help="The number of the hold that ends, where the lot has several.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """End a lot's hold. Once it has no other, the lot goes back to the state that it had.

    Example: springqc release HS-2530 2611-A --reason "the steel's analysis is in order" --by "Quality manager"
    """
    from springqc.records.lots import holding

    with opened(which.db) as database:
        _show(holding.release(database, which.name, by, reason, removed, hold), as_json)


def correct(
    which: o.Recorded,
    spring: Annotated[str, Argument(metavar="SPRING", help="The spring's id.", show_default=False)],
    name: Annotated[str, Argument(metavar="NAME", help="The characteristic, such as De.", show_default=False)],
    value: Annotated[
        str, Argument(metavar="VALUE", help="The right value, in the drawing's unit.", show_default=False)
    ],
    reason: Reason,
    by: Name,
    pdf: o.Pdf = None,
    as_json: o.Json = False,
    answer: o.Answer = None,
) -> None:
    """Put right one reading that was typed wrongly, and judge the lot again. The old value stays on record.

    Example: springqc correct HS-2530 2611-A 5 De 155.1 --reason "typing slip" --by "Quality manager"
    """
    from springqc.cli.asking import submitted
    from springqc.records.submitting import correcting

    check_pdf(pdf)
    slip = correcting.Slip(spring, name, value, reason)
    with opened(which.db) as database:
        step = correcting.correction(database, which.name, slip, by, o.answers(answer, by))
        result = submitted(database, step, by, may_ask=not as_json).inspection
    if not result.record:
        conclude(result, pdf, as_json)
    if not show_inspection(result, pdf, as_json):
        raise Exit(2)


def find(
    text: Annotated[str, Argument(metavar="TEXT", help="The name or number to look for.", show_default=False)],
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """List the lots with this number, heat, order, customer, delivery note, certificate or spring.

    Example: springqc find H-88
    """
    from springqc.documents.lots import found_sheet
    from springqc.records.lots import finding

    with opened(db) as database, database.reading() as connection:
        found = finding.find(connection, text)
    present(found_sheet(found), found.to_dict(), as_json)


def label(
    which: o.Recorded,
    pdf: Annotated[Path, Option(metavar="FILE", help="Where to write the label.")],
    language: o.Language = None,
    as_json: o.Json = False,
) -> None:
    """Write the label for a lot's bin, with its state in large type and a QR code.

    Example: springqc label HS-2530 2611-A --pdf label.pdf
    """
    from reports import Document
    from springqc.documents.label import bin_label, label_in
    from springqc.languages import Languages
    from springqc.languages.gaps import untranslated
    from springqc.records.lots import steps

    check_pdf(pdf)
    with opened(which.db) as database:
        found = steps.lot(database, which.name)
    languages = Languages.named(language)
    content = bin_label(found)
    write(pdf, label_in(languages, content))
    for warning in untranslated(languages, content):
        tell(f"warning: {warning}")
    present(Document("", []), found.to_dict(), as_json)
