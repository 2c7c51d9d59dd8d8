"""Commands on forms."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from springqc.base.errors import InputError
from springqc.base.messages import Message, Place
from springqc.cli import options as o
from springqc.cli.arguments import Group
from springqc.cli.named_part import part_named
from springqc.cli.output import check_target, present, progress, tell, write
from springqc.cli.records import opened

if TYPE_CHECKING:
    from springqc.inspection.learning import Lesson
    from springqc.measurements.forms.model import Form
    from springqc.records.forms import StoredForm

Out = Annotated[Path | None, Option("--out", "-o", metavar="FILE", help="Write the form to this TOML file.")]


@dataclass(frozen=True, kw_only=True)
class Keeping(Group):
    """Where a new form goes, and who confirms it."""

    out: Out = None
    force: o.Force = False
    record: Annotated[bool, Option("--record", help="Store the form in the records, for the whole works.")] = False
    db: o.Db = None
    name: Annotated[
        str | None, Option("--name", metavar="TEXT", help="The form's name. By default it is the sheet's title.")
    ] = None
    by: Annotated[str | None, Option(metavar="NAME", help="The name of the person who confirms the form.")] = None
    confirm: Annotated[
        bool, Option("--confirm", help="State that you have read what the form says, so that you are not asked.")
    ] = False

    @property
    def is_wanted(self) -> bool:
        return self.record or self.out is not None

    def check(self, inputs: list[Path], attended: bool) -> None:
        """Refuse what cannot be done, before any file is read."""
        _check_out(self.out, inputs, self.force)
        if self.is_wanted and not attended and not (self.by or "").strip():
            raise InputError(Message("option.form-by", "a form names the person who confirmed it; give --by NAME"))
        if self.record and not attended and not self.confirm:
            raise InputError(
                Message(
                    "form.not-confirmed",
                    "--record makes the form hold for the whole works; run the command without it, read what the form "
                    "says, and then give --record --confirm",
                )
            )


def _check_out(out: Path | None, inputs: list[Path], force: bool) -> None:
    check_target(out, inputs, replace=force)
    if out and out.suffix.lower() != ".toml":
        raise InputError(Message("form.no-toml", "a form is a TOML file; end the name with .toml", Place(out)))


def form(
    part: o.PartFile,
    files: Annotated[
        list[Path],
        Argument(metavar="FILE...", help="Sheets of good lots, all filled in on one form.", show_default=False),
    ],
    keeping: Keeping,
    reading: o.Reading,
    lot: o.Lot = None,
    answer: o.Answer = None,
    as_json: o.Json = False,
) -> None:
    """Show how a sheet is understood, and keep that as its form, so that later lots ask only about what differs.

    Example: springqc form part.toml lot.xlsx --out form.toml --by "Quality manager"
    """
    from springqc.base.files import read_file
    from springqc.cli.asking import is_attended
    from springqc.cli.shelf import stored_forms
    from springqc.documents.forms import lesson_sheet
    from springqc.inspection.learning import learn

    attended = is_attended(may_ask=not as_json)
    keeping.check([part, *files], attended)
    drawing = part_named(part, keeping.db)
    options = reading.options()
    answers = o.answers(answer, keeping.by)
    shelf = stored_forms(keeping.db, may_be_missing=keeping.record)
    with progress("Reading the sheets"):
        lesson = learn(drawing, [read_file(path) for path in files], options, answers, stored_forms=shelf, lot=lot)
    if not as_json:
        present(lesson_sheet(lesson, keeping.name), None, False)
    made = lesson.form
    if keeping.is_wanted and not lesson.obstacles:
        made = _kept(_confirmed(lesson, keeping, attended), lesson, keeping)
    if as_json:
        present(lesson_sheet(lesson), _as_json(made, lesson), True)
    if lesson.obstacles:
        tell(Message("form.obstacles", "error: no form can be made, for the reasons above. Nothing was written."))
        raise Exit(2)
    if not keeping.is_wanted:
        tell(Message("form.only-shown", "Nothing was written. To keep this form, give --out FILE or --record."))


def _confirmed(lesson: "Lesson", keeping: Keeping, attended: bool) -> "Form":
    from springqc.cli.asking import confirming_name

    by = keeping.by
    if attended and not (keeping.confirm and by):
        by = confirming_name("Is all of this right, and does none of it speak against a lot?", by)
    if not by:
        tell(Message("form.declined", "Nothing was written."))
        raise Exit(2)
    return lesson.confirmed(by, keeping.name)


def _kept(made: "Form", lesson: "Lesson", keeping: Keeping) -> "Form":
    """Store and write a form. Gives it as it was kept, since the records may have given it another name."""
    if keeping.record:
        from springqc.cli.teaching import store

        with opened(keeping.db, create=True) as database:
            made = store(database, made, lesson)
    if keeping.out:
        write(keeping.out, made.toml().encode())
    return made


def _as_json(made: "Form", lesson: "Lesson") -> dict[str, Any]:
    return {
        "form": made.model_dump(mode="json"),
        "extends": lesson.extends.name if lesson.extends else None,
        "obstacles": [obstacle.to_dict() for obstacle in lesson.obstacles],
        "doubts": [doubt.to_dict() for doubt in lesson.doubts],
    }


def forms(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="One form's name. Without it, all are listed.", show_default=False)
    ] = None,
    out: Out = None,
    force: o.Force = False,
    retire: Annotated[
        str | None,
        Option(metavar="NAME", help="Take this form out of use. The lots that it has read stay as they are."),
    ] = None,
    by: o.By = None,
    db: o.Db = None,
    as_json: o.Json = False,
) -> None:
    """List the forms that are stored for the whole works, write one to a file, or retire one.

    Example: springqc forms "Final inspection" --out form.toml
    """
    from springqc.base.folders import current_user
    from springqc.documents.forms import stored_sheet
    from springqc.library import forms as library

    _check_out(out, [], force)
    if retire is not None and (name is not None or out):
        raise InputError(
            Message("forms.retire-alone", "--retire names its own form, and writes no file; give it alone")
        )
    if out and name is None:
        raise InputError(Message("forms.which", "--out writes one form; give its name too"))
    with opened(db) as database:
        if retire is not None:
            retired = library.retire(database, library.by_name(database, retire).number, by or current_user())
            tell(Message("forms.retired", 'The form "{name}" is retired.', name=retired.name))
        listed = library.listed(database) if name is None else [library.by_name(database, name)]
    if out:
        write(out, listed[0].text.encode())
    present(stored_sheet(listed), {"forms": [_listed(stored) for stored in listed]}, as_json)


def _listed(stored: "StoredForm") -> dict[str, Any]:
    return {
        "id": stored.number,
        "revision": stored.revision,
        **stored.form.model_dump(mode="json", include={"name", "confirmed_by", "confirmed_on"}),
        "by": stored.by,
        "at": stored.at.isoformat(),
    }
