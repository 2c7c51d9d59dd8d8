"""The command that watches a testing machine's folder."""

import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from springqc.base.errors import count, some
from springqc.base.folders import current_user
from springqc.cli import options as o
from springqc.cli.named_part import part_named
from springqc.cli.output import check_pdf, conclude, tell
from springqc.cli.records import opened

if TYPE_CHECKING:
    from springqc.library.worksheets.previewing import Preview
    from springqc.stations.watching import Intake

_PAUSE_SECONDS = 0.3


@dataclass(frozen=True, kw_only=True)
class Watched(o.About):
    """A watched lot needs its number, by which the same command finds it again."""

    lot: Annotated[str, Option(metavar="ID", help="The lot's number.")] = field()


def watch(
    part: o.PartFile,
    folder: Annotated[Path, Argument(metavar="FOLDER", help="Where the machine puts its files.", show_default=False)],
    about: Watched,
    recording: o.Recording,
    reading: o.Reading,
    existing: Annotated[
        bool, Option("--existing", help="The files that are there already are this lot's too.")
    ] = False,
    discard: Annotated[
        bool, Option("--discard", help="Begin afresh: discard the unrecorded readings of this lot and this folder.")
    ] = False,
    reason: Annotated[
        str | None, Option(metavar="TEXT", help="Why readings are discarded. It is needed if any of them fails.")
    ] = None,
    instrument: o.Instruments = None,
    inspected_on: o.InspectedOn = None,
    pdf: o.Pdf = None,
    as_json: o.Json = False,
) -> None:
    """Judge each file that a testing machine exports, as it comes, until the lot is decided.

    Ctrl-C pauses. The same command goes on, with the files that came meanwhile.

    Example: springqc watch part.toml exports --lot-size 200 --lot 2611-A --record
    """
    from springqc.library.worksheets import answering
    from springqc.measurements.provenance import all_declared
    from springqc.stations import watching
    from springqc.worksheet.entries import Setup

    check_pdf(pdf, [part])
    options = reading.options()
    answers = recording.answers
    name = recording.by or current_user()
    setup = Setup(
        **vars(about) | {"heat": about.details(None).heat},
        inspected_on=o.day(inspected_on),
        reexamined_by=recording.reexamined_by,
        instruments=all_declared(instrument or (), None),
        columns=dict(options.columns),
        options={key: value for key, value in options.as_stored().items() if value and key != "columns"},
    )
    drawing = part_named(part, recording.db, about.lot, about.supplier)
    with opened(recording.db, create=True) as database:
        source = watching.Source(folder, existing, discard, reason)
        intake, passed_over = watching.begin(database, drawing, setup, source, name)
        line = f"Watching {folder}. Ctrl-C pauses."
        if passed_over:
            line += f" Its {count(passed_over, 'earlier file')} will be left alone; --existing takes them."
        tell(line)
        for doubt, word in answers.given.items():
            answering.answer(database, intake.number, doubt, word, name)
        with suppress(KeyboardInterrupt):
            _follow(intake)
        result = intake.conclude(name if recording.record else None)
    if result is None:
        tell("Paused, with no readings yet. The same command goes on.")
        raise typer.Exit(3)
    if not result.record:
        tell("The lot is not on record yet. Its files are kept, for this command or for the page.")
    conclude(result, pdf, as_json)


def _follow(intake: "Intake") -> None:
    found = intake.preview()
    while True:
        if names := intake.look():
            before = found
            found = intake.preview()
            _tell_of(names, before, found)
        if not intake.folder.pending and (found.faults or found.has_its_sample):
            return
        time.sleep(_PAUSE_SECONDS)


def _tell_of(names: list[str], before: "Preview", now: "Preview") -> None:
    unread = [item.why for item in now.contents.unread if item not in before.contents.unread]
    for why in unread:
        tell(f"NOT READ: {why}")
    if now.result is None or len(unread) >= len(names):
        return
    failed_before = before.result.remove if before.result else []
    if failed := [spring for spring in now.result.remove if spring not in failed_before]:
        outcome = f"FAIL: spring {', '.join(failed)}"
    else:
        outcome = "a question" if now.result.open_doubts else "pass"
    tell(f"{some(names, 5)}: {outcome}. {now.result.tally}")
