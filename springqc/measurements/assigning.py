"""Columns that a person has assigned, and what is said when they, or the part's own names, fit nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from springqc.base import actions
from springqc.base.errors import InputError, choices, some
from springqc.base.messages import Action, Message, Place
from springqc.base.text import likely_encoding
from springqc.doubts import Inquiry, quoted_all
from springqc.measurements.context import Context
from springqc.measurements.formats.grid import HEAD_ROWS, Grid
from springqc.measurements.formats.spans import place_of
from springqc.measurements.forms.asking import MAKE_FORM
from springqc.measurements.forms.model import Form
from springqc.measurements.layouts import long
from springqc.measurements.layouts.headers import ID, TOLD, Matcher
from springqc.measurements.options import CURVE_ROLES, ReadOptions
from springqc.measurements.readings import Readings
from springqc.measurements.targets import targets_of
from springqc.part import Part
from springqc.tolerances import Limits

#: A sheet's header, if it has one, is looked for among so many rows when nothing fits.
_TOP_ROWS = 30

_RENAME_OR_ASSIGN = Action(
    "action.rename-or-assign",
    "Rename the columns, or give --column NAME=HEADER; for a table with one row a reading, give --column "
    "characteristic=HEADER and --column value=HEADER; for a curve, --column force=HEADER and --column travel=HEADER",
    "Rename the columns, or assign them under “How the files are read”",
    "reading",
)


def context_for(part: Part, limits: Limits, options: ReadOptions, inquiry: Inquiry) -> Context:
    """Give the context of a lot, with the columns that its part and its options assign."""
    targets = targets_of(part, limits)
    known = [*targets, ID, *CURVE_ROLES, *long.ROLES]
    _check_names(part.columns, [*known, *limits.tests], Place(part.where, key="columns"))
    _check_names(options.columns, known, Place(source=actions.COLUMN))
    columns = {name: header for name, header in part.columns.items() if header not in options.columns.values()}
    columns |= options.columns
    told = {name: header for name, header in columns.items() if name in targets or name == ID}
    if "spring" in columns and "spring" not in targets:
        told.setdefault(ID, columns["spring"])
    return Context(replace(options, columns=columns), inquiry, limits, Matcher(targets, told))


def nothing_fits(name: str, grids: list[Grid], forms: Sequence[Form], context: Context) -> Message:
    remedies = [_RENAME_OR_ASSIGN, *_other_remedies(grids, forms)]
    remedy: Message = remedies[0]
    for further in remedies[1:]:
        remedy = Message("remedies.two", "{first}. {second}", first=remedy, second=further)
    return Message(
        "file.nothing-fits",
        "no header fits {names}; found {found}. {remedy}",
        place_of(name),
        names=some(list(context.targets)),
        found=some([repr(text[:30]) for text in likely_headers(grids)]),
        remedy=remedy,
    )


def _other_remedies(grids: list[Grid], forms: Sequence[Form]) -> list[Message]:
    found: list[Message] = []
    guessed = any(note.code == "file.encoding-guessed" for note in grids[0].notes)
    if guessed and grids[0].file and (encoding := likely_encoding(grids[0].file.data)):
        found.append(
            Action(
                "action.try-encoding",
                "If those names look garbled, give --encoding {encoding}",
                "If those names look garbled, give {encoding} as the “Encoding” there",
                "reading",
                encoding=encoding,
            )
        )
    if any(len(grid.head) == HEAD_ROWS for grid in grids):
        found.append(
            Message(
                "remedy.header-too-low",
                "Only the first {limit} rows are searched for a header; if it stands lower, remove the rows above it",
                limit=HEAD_ROWS,
            )
        )
    for form in forms[:1]:
        found.append(
            Message(
                "remedy.other-form",
                "The form {form} has the headers {headers}; if this is another kind of sheet, {remedy}",
                form=quoted_all([form.name]),
                headers=quoted_all(column.header for column in form.columns),
                remedy=MAKE_FORM,
            )
        )
    return found


def check_all_found(parts: list[Readings], given: ReadOptions, context: Context) -> None:
    """Refuse a column that was assigned for this lot, and that no file has."""
    of_files = [part for part in parts if not part.entered]
    if parts and not of_files:
        return
    columns = [column for part in of_files for source in part.sources for column in source.columns]
    for name, header in given.columns.items():
        told = (context.matcher.match(column.header) for column in columns if column.name == name)
        if name in context.matcher.told and not any(match and match.rank == TOLD for match in told):
            raise InputError(
                Message(
                    "column.in-no-file",
                    'no file has the header "{header}"; {choice}',
                    _setting(name),
                    header=header,
                    choice=choices(header, [x.header for x in columns]),
                )
            )
        if name in CURVE_ROLES and name not in context.targets and all(x.name != name for x in columns):
            raise InputError(
                Message(
                    "column.in-no-curve",
                    'no curve has the header "{header}"; {choice}',
                    _setting(name),
                    header=header,
                    choice=choices(header, [x.header for x in columns]),
                )
            )


def _setting(name: str) -> Place:
    return Place(
        source=Action(
            "setting.assigned-column",
            "--column {name}",
            "the column of {name} under “How the files are read”",
            "reading",
            name=name,
        )
    )


def _check_names(names: Iterable[str], known: list[str], place: Place) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                Message(
                    "column.unknown-name",
                    '"{name}" names nothing that this part has; {choice}',
                    place,
                    name=name,
                    choice=choices(name, known),
                )
            )


def likely_headers(grids: list[Grid]) -> list[str]:
    """The row with the most words, for a user to assign where we cannot."""
    rows = [row for grid in grids for row in grid.head[:_TOP_ROWS]]
    wordiest = max(rows, key=lambda row: sum(any(map(str.isalpha, text)) for text in row), default=[])
    return [text for text in wordiest if text]
