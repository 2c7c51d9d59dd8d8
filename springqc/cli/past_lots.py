"""The command that imports past lots."""

import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from springqc.base.files import read_file
from springqc.base.folders import current_user
from springqc.cli import options as o
from springqc.cli.output import present, tell
from springqc.cli.records import opened

if TYPE_CHECKING:
    from springqc.doubts import Doubt
    from springqc.library.past.importing import Progress

#: Progress is told so often on a terminal, and so often in a log.
_ON_A_TERMINAL_SECONDS = 0.5
_IN_A_LOG_SECONDS = 5
_LINE_WIDTH = 40


class _Meter:
    """Tells on standard error how far the import has come. A short import says nothing."""

    def __init__(self) -> None:
        self.told_at = time.monotonic()

    def show(self, progress: "Progress") -> None:
        on_a_terminal = sys.stderr.isatty()
        if time.monotonic() - self.told_at < (_ON_A_TERMINAL_SECONDS if on_a_terminal else _IN_A_LOG_SECONDS):
            return
        self.told_at = time.monotonic()
        print(progress.said.ljust(_LINE_WIDTH), end="\r" if on_a_terminal else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if sys.stderr.isatty():
            print(" " * _LINE_WIDTH, end="\r", file=sys.stderr, flush=True)


def import_(
    file: Annotated[Path, Argument(metavar="FILE", help="The register, with one row a spring.", show_default=False)],
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would be added, and store nothing.")] = False,
    columns: o.Columns = None,
    forms: o.Forms = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    sheet: o.Sheet = None,
    first: o.First = False,
    answer: o.Answer = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """Add past lots from a register. They show in trends and searches, and get no certificate.

    Beside the readings, the register has the columns part, lot, lot size and measured on.

    Example: springqc import register.xlsx --column "lot=Works order" --dry-run
    """
    from springqc.documents.past_lots import import_sheet, own_questions
    from springqc.library.past.importing import Import, import_lots

    options = o.Reading(forms=forms, columns=columns, decimal=decimal, encoding=encoding, sheet=sheet).options()
    asked = Import(read_file(file), options, o.answers(answer, by), first, dry_run)
    meter = _Meter()
    with opened(db) as database:
        try:
            done = import_lots(database, asked, by or current_user(), meter.show)
        finally:
            meter.clear()
    present(import_sheet(done), done.to_dict(), as_json)
    if not as_json:
        for doubt in (*(doubt for lot in own_questions(done) for doubt in lot.doubts), *done.doubts):
            _tell_question(doubt)
    if done.doubts:
        raise Exit(3)


def _tell_question(doubt: "Doubt") -> None:
    tell(f"\n{' '.join(doubt.where.split())}\n{doubt.question}")
    for answer, effect in doubt.effects.items():
        tell(f"  --answer {doubt.id}={answer}: {effect}")
