"""The command that corrects a lot's details."""

from functools import partial
from typing import Annotated

from typer import Option

from springqc.base.folders import current_user
from springqc.base.heats import joined
from springqc.cli import options as o
from springqc.cli.life import Reason
from springqc.cli.output import conclude, present
from springqc.cli.records import opened


def amend(
    which: o.Recorded,
    reason: Reason,
    by: o.By = None,
    heat: o.Heat = None,
    order: o.Order = None,
    customer: o.Customer = None,
    reference: Annotated[str | None, Option(metavar="TEXT", help="The number of the customer's concession.")] = None,
    answer: o.Answer = None,
    as_json: o.Json = False,
) -> None:
    """Put right a lot's heat, order, customer or concession's reference. Its certificates are then to be issued anew.

    Example: springqc amend HS-2530 2611-A --heat H-89 --reason "typing slip" --by "Quality manager"
    """
    from springqc.cli.asking import submitted
    from springqc.documents.lots import lot_sheet
    from springqc.library import amending
    from springqc.records.submitting.steps import NeedsAnswers

    asked = amending.Amendment(
        by or current_user(), reason, joined(heat or ()), order, customer, reference, o.answers(answer, by)
    )
    with opened(which.db) as database:
        done = amending.amend(database, which.name, asked, partial(submitted, may_ask=not as_json))
    if isinstance(done, NeedsAnswers):
        conclude(done.inspection, None, as_json)
    present(lot_sheet(done), done.to_dict(), as_json)
