"""The command on the list of parts in the records."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from springqc.base.errors import InputError
from springqc.base.folders import current_user
from springqc.base.messages import Message
from springqc.cli import options as o
from springqc.cli.arguments import Group, files_named
from springqc.cli.output import check_target, present, progress, tell, write
from springqc.cli.records import opened

if TYPE_CHECKING:
    from springqc.library.part_master import PartsAdded

#: What each action takes, and the fewest and the most words that this comes to.
_TAKES = {
    "add": ("FILE...", 1, None),
    "list": ("[TEXT]", 0, None),
    "export": ("FILE [TEXT]", 1, None),
    "copy": ("PART_NUMBER NEW_NUMBER", 2, 2),
}


@dataclass(frozen=True, kw_only=True)
class Adding(Group):
    """How parts are added."""

    reason: Annotated[str | None, Option(metavar="TEXT", help="Why a part that is on record gets a new revision.")] = (
        None
    )
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would be added or changed, and save nothing.")] = False
    columns: Annotated[
        list[str] | None,
        Option(
            "--column",
            metavar="NAME=HEADER",
            help="Say what a master's column holds, as in part=Item, F1=Load or ignore=Price. May be repeated.",
        ),
    ] = None
    decimal: o.Decimal = None
    encoding: o.Encoding = None
    sheet: o.Sheet = None


def part(
    action: Annotated[
        Literal["add", "list", "export", "copy"],
        Argument(help="What to do with the list of parts.", show_default=False),
    ],
    adding: Adding,
    words: Annotated[
        list[str] | None,
        Argument(
            metavar="[FILE...]",
            help="add takes part files or masters, list the words to search for, export the file to write, and copy "
            "two part numbers.",
            show_default=False,
        ),
    ] = None,
    force: o.Force = False,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Add parts to the records from part files or from a sheet, or list, export or copy them.

    Example: springqc part add master.xlsx --by "Quality manager"
    """
    words = words or []
    usage, fewest, most = _TAKES[action]
    if not fewest <= len(words) <= (most or len(words)):
        raise InputError(
            Message("part.usage", "give it as: springqc part {action} {usage}", action=action, usage=usage)
        )
    if action != "add" and adding.dry_run:
        raise InputError(Message("part.dry-run", "--dry-run is for part add; leave it out"))
    if action == "add":
        _show(_add(files_named(words), adding, by or current_user(), db), adding.dry_run, as_json)
    elif action == "list":
        _list(" ".join(words), db, as_json)
    elif action == "export":
        _export(Path(words[0]).expanduser(), " ".join(words[1:]), force, db)
    else:
        from springqc.library.part_list import copy

        with opened(db) as database:
            _show(copy(database, words[0], words[1], by or current_user()), False, as_json)


def _add(names: list[str], adding: Adding, by: str, db: str | None) -> "PartsAdded":
    from springqc.library import part_master
    from springqc.library.part_list import source_at
    from springqc.master.tables import MasterOptions, assigned_headers
    from springqc.records.database import NoRecordsError

    options = MasterOptions(
        headers=assigned_headers(adding.columns or ()),
        decimal=o.Reading(decimal=adding.decimal).options().decimal,
        encoding=adding.encoding,
        sheet=adding.sheet,
    )
    sources = [source_at(name) for name in names]
    checked = ""

    def note(done: int, total: int) -> None:
        nonlocal checked
        checked = f"{done} of {total}, "

    with ExitStack() as stack:
        try:
            database = stack.enter_context(opened(db, create=not adding.dry_run))
        except NoRecordsError:
            tell("There are no records here yet, so every part counts as new.")
            database = None
        with progress("Checking the parts", lambda: checked):
            proposal = part_master.propose(database, sources, options, note)
        if adding.dry_run or database is None:
            return proposal.result()
        return part_master.store(database, proposal, by, adding.reason)


def _show(result: "PartsAdded", dry_run: bool, as_json: bool) -> None:
    from reports import Block, Document, Facts, Paragraph, Table

    counts = {"Added": result.added, "Revised": result.revised, "Unchanged": result.unchanged}
    blocks: list[Block] = [Facts([(name, str(number)) for name, number in counts.items()])]
    if changes := [[number, *change] for number, own in result.changes.items() for change in own]:
        blocks.append(Table(["Part", "Entry", "Was", "Will be" if dry_run else "Is"], changes, "llll"))
    present(Document("Parts", [*blocks, *map(Paragraph, result.notes)]), result.to_dict(), as_json)
    if dry_run:
        tell("Nothing was saved. Leave out --dry-run to save it" + (", and give --reason." if result.revised else "."))


def _list(search: str, db: str | None, as_json: bool) -> None:
    from reports import Document, Paragraph, Table
    from springqc.library.part_list import Parts, listed

    with opened(db) as database:
        found = list(listed(database, search))
    rows = [[x.part, x.revision or "", x.description or "", x.tolerances] for x in found]
    table = Table(["Part", "Revision", "Description", "Tolerances"], rows, "llll")
    present(Document("Parts", [table if rows else Paragraph("There is none.")]), Parts(parts=found).to_dict(), as_json)


def _export(file: Path, search: str, force: bool, db: str | None) -> None:
    from springqc.library.part_list import exported, is_workbook

    as_workbook = is_workbook(file)
    check_target(file, replace=force)
    with opened(db) as database, progress("Exporting"):
        data = exported(database, as_workbook, search)
    write(file, data)
