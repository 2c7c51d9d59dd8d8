"""The commands on customers, attachments and dossiers."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from reports import Document
from springqc.base.errors import InputError
from springqc.base.files import is_dossier, read_file
from springqc.base.folders import current_user
from springqc.base.messages import Message
from springqc.cli import options as o
from springqc.cli.arguments import Group, one_file
from springqc.cli.output import check_pdf, check_target, present, progress, tell, write
from springqc.cli.records import opened

if TYPE_CHECKING:
    from springqc.library.attachments import Target


def customer(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="The customer. Without one, all are listed.", show_default=False)
    ] = None,
    language: o.Language = None,
    address: Annotated[
        list[str] | None, Option(metavar="TEXT", help="Their address. Repeat it for each further line.")
    ] = None,
    certificate_type: Annotated[
        str | None, Option("--type", metavar="TYPE", help="The type of their certificates: 2.1, 2.2, 3.1 or 3.2.")
    ] = None,
    remark: Annotated[str | None, Option(metavar="TEXT", help="A remark for each of their certificates.")] = None,
    annex: Annotated[
        bool | None, Option("--annex/--no-annex", help="Whether they want every reading.", show_default=False)
    ] = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Enter what a customer's papers need, or show it. What you leave out stays, and "" takes a detail away.

    Example: springqc customer "Example Rail" --language de+en --address "Werkstraße 7" --address Musterstadt
    """
    from springqc.documents.registers import customer_sheet, customers_sheet
    from springqc.library import customers

    lines = "\n".join(address) if address else None
    changes = customers.CustomerChanges(
        language=language, address=lines, type=certificate_type, remark=remark, annex=annex
    )
    is_entering = changes != customers.CustomerChanges()
    with opened(db, create=is_entering) as database:
        if is_entering:
            found = customers.enter(database, name or "", changes, by or current_user())
        elif name is not None:
            found = customers.entry(database, name)
        else:
            every = customers.listed(database)
            present(customers_sheet(every), {"customers": [x.to_dict() for x in every]}, as_json)
            return
    present(customer_sheet(found), found.to_dict(), as_json)


@dataclass(frozen=True, kw_only=True)
class Belonging(Group):
    """What a document belongs to, beside the part and the lot."""

    supplier: o.Supplier = None
    heat: Annotated[str | None, Option("--heat", metavar="HEAT", help="A heat, in place of a part or a lot.")] = None
    test: Annotated[
        int | None, Option(metavar="N", help="The number of a test's result, in place of a part or a lot.")
    ] = None
    db: o.Db = None

    def target(self, names: list[str]) -> "Target":
        from springqc.library.attachments import Target

        part, lot, *rest = [*names, None, None]
        if any(rest):
            raise InputError(
                Message(
                    "command.attach-one",
                    "there is more than a part, a lot and one file here; attach one file at a time, and put a name "
                    "that has spaces in quotes",
                )
            )
        return Target(part, lot, self.supplier, self.heat, self.test)


def attach(
    words: Annotated[
        list[str],
        Argument(
            metavar="[PART_NUMBER [LOT]] FILE",
            help="The part and its lot, or the part alone; and a PDF, PNG or JPEG of up to 20 MB.",
            show_default=False,
        ),
    ],
    belonging: Belonging,
    title: Annotated[
        str | None, Option(metavar="TEXT", help="What the document is. By default it is the file's name.")
    ] = None,
    for_customer: Annotated[
        bool | None,
        Option(
            "--for-customer/--internal",
            help="Whether it goes into dossiers. By default only a heat's does.",
            show_default=False,
        ),
    ] = None,
    by: o.By = None,
    as_json: o.Json = False,
) -> None:
    """Attach a drawing, photograph or report to a lot, a part, a heat or a test's result.

    Example: springqc attach HS-2530 2611-A report.pdf --title "Fatigue test" --for-customer
    """
    from springqc.documents.registers import attachments_table
    from springqc.library import attachments

    target = belonging.target(words[:-1])
    file = read_file(one_file(words[-1]))
    with opened(belonging.db, create=target.heat is not None) as database:
        done = attachments.attach(database, target, file, by or current_user(), title=title, for_customer=for_customer)
    if for_customer is None and not done.for_customer:
        tell("It is internal, and enters no dossier. Only what is attached with --for-customer does.")
    present(Document("", [attachments_table([done])]), done.to_dict(), as_json)


def attachments(
    belonging: Belonging,
    names: Annotated[
        list[str] | None,
        Argument(metavar="[PART_NUMBER [LOT]]", help="The part and its lot, or the part alone.", show_default=False),
    ] = None,
    as_json: o.Json = False,
) -> None:
    """List what is attached to a lot, a part, a heat or a test's result.

    Example: springqc attachments HS-2530 2611-A
    """
    from springqc.documents.registers import attachments_table
    from springqc.library.attachments import listed

    target = belonging.target(names or [])
    with opened(belonging.db) as database:
        found = listed(database, target)
    present(Document("", [attachments_table(found)]), {"attachments": [x.to_dict() for x in found]}, as_json)


def attachment(
    number: Annotated[int, Argument(metavar="NUMBER", help="The attachment's number.", show_default=False)],
    save: Annotated[Path | None, Option(metavar="FILE", help="Write it to this file, as it was attached.")] = None,
    withdraw: Annotated[
        str | None, Option(metavar="REASON", help="Keep it out of every later dossier. It stays on record.")
    ] = None,
    force: o.Force = False,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Fetch an attachment, or withdraw it.

    Example: springqc attachment 1 --save mill.pdf
    """
    from springqc.documents.registers import attachments_table
    from springqc.library import attachments as library

    check_target(save, replace=force)
    with opened(db) as database:
        if save:
            write(save, library.fetched(database, number).data)
        if withdraw is not None:
            library.withdraw(database, number, by or current_user(), withdraw)
        found = library.numbered(database, number)
    present(Document("", [attachments_table([found])]), found.to_dict(), as_json)


def dossier(
    note: Annotated[
        str, Argument(metavar="DELIVERY_NOTE", help="The number of the delivery note.", show_default=False)
    ],
    pdf: Annotated[Path, Option(metavar="FILE", help="Where to write the dossier.")],
    language: Annotated[
        str | None, Option(metavar="CODE", help="The language of the cover. By default it is the customer's.")
    ] = None,
    without_taken_back: Annotated[
        bool, Option("--without-taken-back", help="Leave out the deliveries that were taken back, and say so.")
    ] = False,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Write one PDF for a dispatch: a cover, each certificate, and the documents for the customer.

    Example: springqc dossier DN-1 --pdf dossier.pdf
    """
    from springqc.documents.dossier import contents_table
    from springqc.library import dossiers

    # An earlier dossier may be replaced, although it has certificates in it.
    check_pdf(pdf, certificate=pdf.is_file() and is_dossier(read_file(pdf).data))
    with opened(db) as database, progress("Putting the dossier together"):
        made = dossiers.make(database, note, language=language, without_taken_back=without_taken_back)
    for warning in made.dossier.warnings:
        tell(f"Warning: {warning}")
    write(pdf, made.pdf)
    present(Document("", [contents_table(made.dossier)]), made.dossier.to_dict(), as_json)
