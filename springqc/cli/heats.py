"""The command on a heat of steel."""

from typing import Annotated

from typer import Argument, Option

from springqc.base.errors import InputError
from springqc.base.folders import current_user
from springqc.base.messages import Message
from springqc.cli import options as o
from springqc.cli.output import present
from springqc.cli.records import opened


def heat(
    name: Annotated[str, Argument(metavar="HEAT", help="The heat's number.", show_default=False)],
    hold: Annotated[
        str | None, Option(metavar="REASON", help="Put every lot of the heat on hold, and those still to come too.")
    ] = None,
    release: Annotated[
        str | None, Option(metavar="REASON", help="End the heat's hold on all of its lots. Their other holds stay.")
    ] = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """List every lot and delivery of a heat, or hold or release all of them.

    Example: springqc heat H-88 --hold "inclusions in the steel" --by "Quality manager"
    """
    from springqc.documents.heats import heat_sheet
    from springqc.records.lots import heats

    if hold is not None and release is not None:
        raise InputError(Message("command.hold-or-release", "--hold and --release contradict each other; give one"))
    with opened(db) as database:
        if hold is not None:
            found = heats.hold(database, name, by or current_user(), hold)
        elif release is not None:
            found = heats.release(database, name, by or current_user(), release)
        else:
            found = heats.trace(database, name)
    present(heat_sheet(found), found.to_dict(), as_json)
