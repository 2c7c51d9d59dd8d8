"""The command on a heat of steel."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from springqc.base.analysis import pairs_in
from springqc.base.errors import InputError
from springqc.base.files import read_file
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
    mill: Annotated[str | None, Option(metavar="NAME", help="The mill that made the steel.")] = None,
    analysis: Annotated[
        list[str] | None,
        Option(metavar="ELEMENT=PERCENT", help="A figure of the mill's analysis, such as C=0.52. May be repeated."),
    ] = None,
    attach: Annotated[
        list[Path] | None, Option(metavar="FILE", help="The mill certificate, which customers get. May be repeated.")
    ] = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """List every lot and delivery of a heat, enter its mill and analysis, or hold or release all of its lots.

    Example: springqc heat H-88 --mill "Example Steel" --analysis C=0.52 --attach mill.pdf

    Example: springqc heat H-88 --hold "inclusions in the steel" --by "Quality manager"
    """
    from springqc.documents.heats import heat_sheet
    from springqc.library.heats import HeatChanges, enter
    from springqc.records.lots import heats

    if hold is not None and release is not None:
        raise InputError(Message("command.hold-or-release", "--hold and --release contradict each other; give one"))
    changes = HeatChanges(mill=mill, analysis=pairs_in(analysis or ()), files=tuple(map(read_file, attach or ())))
    is_entering = changes != HeatChanges()
    if is_entering and (hold, release) != (None, None):
        raise InputError(
            Message("command.enter-or-hold", "a hold or a release is a step of its own; enter the details separately")
        )
    with opened(db, create=is_entering) as database:
        if is_entering:
            found = enter(database, name, changes, by or current_user())
        elif hold is not None:
            found = heats.hold(database, name, by or current_user(), hold)
        elif release is not None:
            found = heats.release(database, name, by or current_user(), release)
        else:
            found = heats.trace(database, name)
    present(heat_sheet(found), found.to_dict(), as_json)
