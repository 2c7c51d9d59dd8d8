"""The commands that offer a lot to a witness, and by which the witness answers."""

from typing import Annotated

from typer import Option

from springqc.base.folders import current_user
from springqc.cli import options as o
from springqc.cli.output import present
from springqc.cli.records import opened
from springqc.cli.serving import secret

Witness = Annotated[str, Option(metavar="NAME", help="The name of the witness's account.")]


def offer(
    which: o.Recorded,
    witness: Witness,
    take_back: Annotated[bool, Option("--take-back", help="End the offer, and the confirmation with it.")] = False,
    by: o.By = None,
    as_json: o.Json = False,
) -> None:
    """Offer a lot to a witness, who can then see it and confirm it for a certificate of type 3.2.

    Example: springqc offer HS-2530 2611-A --witness "Inspecting engineer" --by "Quality manager"
    """
    from springqc.documents.lots import lot_sheet
    from springqc.records.lots import witnessing

    step = witnessing.take_back if take_back else witnessing.offer
    with opened(which.db) as database:
        done = step(database, which.name, witness, by or current_user())
    present(lot_sheet(done), done.to_dict(), as_json)


def confirm(
    which: o.Recorded,
    witness: Witness,
    decline: Annotated[bool, Option("--decline", help="Decline the lot, and say why with --remark.")] = False,
    remark: Annotated[str | None, Option(metavar="TEXT", help="A remark, which goes on record.")] = None,
    as_json: o.Json = False,
) -> None:
    """Confirm a lot as its witness. The witness's password or token is asked for, or read from a pipe.

    Example: springqc confirm HS-2530 2611-A --witness "Inspecting engineer"
    """
    from reports import Document
    from springqc.documents.witnessing import offers_table
    from springqc.library import witnessing

    credentials = witnessing.Credentials(witness, secret(f"Password or token of {witness}: "))
    with opened(which.db) as database:
        done = witnessing.answer_by_name(database, which.name, credentials, confirms=not decline, remark=remark)
    present(Document("", offers_table([done.offer])), done.to_dict(), as_json)
