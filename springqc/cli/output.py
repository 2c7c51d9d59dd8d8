"""What commands print and write."""

import json
import os
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

from springqc.base.errors import InputError
from springqc.base.files import CERTIFICATE_MARK, read_file, write_whole
from springqc.base.messages import Message, Place, sentences

if TYPE_CHECKING:
    from reports import Document
    from springqc.inspection.result import Inspection

EXIT_CODES = {"accept": 0, "reject": 1, "incomplete": 3}


def tell(message: str) -> None:
    """On standard error, which leaves standard output to the result."""
    from reports.terminal import printable

    print(printable(message, lines=True), file=sys.stderr, flush=True)


def present(document: "Document", data: object, as_json: bool) -> None:
    if as_json:
        print(json.dumps(data, indent=2, default=str))
    else:
        from reports.terminal import show

        show(document)


def check_target(path: Path | None, inputs: Iterable[Path] = (), replace: bool = True) -> None:
    """Before any work: refuse to write over an input, or over a file that may hold someone's readings."""
    if path is not None and (not path.parent.is_dir() or path.is_dir()):
        raise InputError(
            Message("output.no-folder", "cannot be written; name a file in a folder that exists", Place(path))
        )
    if path is None or not path.exists():
        return
    if any(item.exists() and path.samefile(item) for item in inputs):
        raise InputError(
            Message("output.is-input", "is also an input, and would be lost; choose another name", Place(path))
        )
    if not replace:
        raise InputError(Message("output.exists", "exists already; choose another name, or give --force", Place(path)))


def check_pdf(path: Path | None, inputs: Iterable[Path] = (), certificate: bool = False) -> None:
    """Before anything goes on record. Only a certificate may replace a certificate."""
    check_target(path, inputs)
    if path is None or not path.is_file() or not path.stat().st_size:
        return
    # `--pdf *.csv`, with the PDF's name forgotten, would otherwise take the first lot sheet for it.
    if path.suffix.lower() != ".pdf":
        raise InputError(
            Message(
                "output.no-pdf",
                "exists and is not a PDF, so it is left alone; give a name that ends in .pdf",
                Place(path),
            )
        )
    # One that another program holds cannot be read now. It is looked at again before it is replaced.
    with suppress(OSError):
        path.open("rb").close()
        if not certificate:
            _check_no_certificate(path)


def _check_no_certificate(path: Path) -> None:
    if path.is_file() and CERTIFICATE_MARK.encode() in read_file(path).data:
        raise InputError(
            Message("output.is-certificate", "is a certificate, so it is left alone; choose another name", Place(path))
        )


def write(path: Path, data: bytes) -> None:
    write_whole(path, data)
    tell(f"Wrote {path}")


def write_pdf(path: Path | None, document: "Document") -> None:
    if path is not None:
        from springqc.languages.printing import in_english

        with progress("Writing the PDF"):
            data = in_english(document)
        _check_no_certificate(path)
        write(path, data)


def conclude(result: "Inspection", pdf: Path | None, as_json: bool, unwritten: Sequence[str] = ()) -> NoReturn:
    """The one verdict goes to the PDF, the screen and the exit code.

    A file that cannot be written costs no verdict. But 0 also says that all was written, so it then becomes 2.
    """
    whole = show_inspection(result, pdf, as_json, unwritten)
    if _held_with_its_heat(result):
        raise typer.Exit(EXIT_CODES["reject"])
    raise typer.Exit(EXIT_CODES[result.verdict] or (0 if whole else 2))


def _held_with_its_heat(result: "Inspection") -> bool:
    is_held = result.record is not None and result.record.state == "held"
    return is_held and any(warning.code == "heat.on-hold" for warning in result.warnings)


def show_inspection(result: "Inspection", pdf: Path | None, as_json: bool, unwritten: Sequence[str] = ()) -> bool:
    """Returns whether all was written. `unwritten` tells of other files that were not."""
    if pdf:
        from springqc.documents.report import report

        try:
            write_pdf(pdf, report(result))
        except InputError as error:
            unwritten = [*unwritten, f"{error}.", _way_to_the_report(result, pdf)]
    _show(result, as_json)
    sys.stdout.flush()
    if unwritten:
        if result.record:
            stands = Message(
                "output.recorded", "Lot {lot} is on record, and the verdict above stands.", lot=result.lot or ""
            )
        else:
            stands = Message("output.not-recorded", "Nothing was put on record, and the verdict above stands.")
        tell("\n".join([f"error: {unwritten[0]}", *unwritten[1:], stands]))
    return not unwritten


def _way_to_the_report(result: "Inspection", pdf: Path) -> Message:
    older = (
        Message("output.older-report", "The {name} that is there is NOT this report.", name=pdf.name)
        if pdf.exists()
        else ""
    )
    if not result.record:
        return sentences(
            older, Message("output.run-again", "To get the report, close that file and run the same command again.")
        )
    words = ["springqc", "report", result.part, result.lot or "", "--pdf", str(pdf)]
    words += ["--supplier", result.supplier] if result.supplier else []
    command = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    return sentences(
        older,
        Message(
            "output.run-report",
            "To get the report, close that file and run this, with the same --db if you gave one: {command}",
            command=command,
        ),
    )


def _show(result: "Inspection", as_json: bool) -> None:
    if as_json:
        print(result.model_dump_json(indent=2, ensure_ascii=True))
    else:
        from springqc.documents.report import summary

        present(summary(result), None, False)


@contextmanager
def progress(task: str, how_far: Callable[[], str] = str) -> Iterator[None]:
    """Says that work is going on once it has taken two seconds: every second on a terminal, else once."""
    done, started = threading.Event(), time.monotonic()

    def report() -> None:
        if done.wait(2):
            return
        if not sys.stderr.isatty():
            tell(f"{task} ...")
            return
        while not done.is_set():
            print(f"\r{task} ... {how_far()}{time.monotonic() - started:.0f} s", end="", file=sys.stderr, flush=True)
            done.wait(1)
        print("\r" + " " * (len(task) + len(how_far()) + 12), end="\r", file=sys.stderr, flush=True)

    thread = threading.Thread(target=report, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
