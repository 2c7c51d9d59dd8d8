"""The command on the list of parts in the records."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from springqc.base.folders import current_user
from springqc.cli import options as o
from springqc.cli.output import present
from springqc.cli.records import opened


def part(
    action: Annotated[Literal["add"], Argument(help="What to do with the list of parts.", show_default=False)],
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Part files (TOML).", show_default=False)],
    reason: Annotated[
        str | None, Option(metavar="TEXT", help="Why a part that is on record gets a new revision.")
    ] = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Add part files to the records, as new parts or as new revisions.

    Example: springqc part add part.toml --by "Quality manager"
    """
    from reports import Document, Facts
    from springqc.library import parts
    from springqc.part import load_part

    loaded = [load_part(path) for path in files]
    with opened(db, create=True) as database:
        counts = parts.add_all(database, loaded, by or current_user(), reason)
    facts = Facts([(name.capitalize(), str(number)) for name, number in counts._asdict().items()])
    present(Document("Parts", [facts]), counts._asdict(), as_json)
