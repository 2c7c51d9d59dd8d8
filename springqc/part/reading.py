"""From TOML to a part."""

from pathlib import Path

from springqc.base.config import MAX_CONFIG_BYTES, parse_toml, toml_text, validate
from springqc.base.errors import InputError, RefusedError
from springqc.base.files import File, PathLike, read_file
from springqc.base.messages import Action, Message, Place
from springqc.part.extension import ExtensionPart
from springqc.part.form_file import COPY, with_its_form
from springqc.part.model import Part
from springqc.part.table_files import with_its_table


def _parse(text: str, where: str, folder: Path | None = None) -> Part | ExtensionPart:
    data = parse_toml(text, where)
    named = data["tolerances"].get("table") if isinstance(data.get("tolerances"), dict) else None
    if isinstance(named, str) and "table" not in data:
        data = parse_toml(text := with_its_table(text, named, where, folder), where)
    form = data.get("form")
    if isinstance(form, str) and form.strip() and COPY not in data:
        text = with_its_form(text, form.strip(), where, folder)
        data = parse_toml(text, where)
    kind = data["spring"].get("kind") if isinstance(data.get("spring"), dict) else None
    extension = str(kind).strip().lower() == "extension"
    part = validate(ExtensionPart, data, where) if extension else validate(Part, data, where)
    part._where, part._text = where, text
    return part


def part_text(file: File) -> str:
    """Give a part file's text, and refuse a file that is plainly something else."""
    if file.name.lower().endswith((".csv", ".xlsx", ".xls", ".ods", ".dfq", ".pdf")):
        raise InputError(
            Message(
                "part-file.is-readings",
                "is no part file; the part file (TOML) comes first, then the readings",
                Place(file.name),
            )
        )
    if len(file.data) > MAX_CONFIG_BYTES:
        raise InputError(
            Message(
                "part-file.too-large",
                "the file is too large for a part file; check that it is the right one",
                Place(file.name),
            )
        )
    return toml_text(file)


def parse_part(text: str, where: str = "part file") -> Part:
    """A part from TOML text. `where` names it in errors."""
    return _compression(_parse(text, where))


def _compression(part: Part | ExtensionPart) -> Part:
    if isinstance(part, ExtensionPart):
        remedy = Action("action.calculate-extension", "only springqc calc takes them", "the page does not take them")
        raise RefusedError(
            Message(
                "extension.no-tolerances",
                "we have no tolerances for extension springs; {remedy}",
                part.place(),
                remedy=remedy,
            )
        )
    return part


def part_from(file: File) -> Part:
    return parse_part(part_text(file), file.name)


def load_part(path: PathLike) -> Part:
    """Read a part file. Raises InputError, naming each key that is wrong."""
    return _compression(load_any_part(path))


def load_any_part(path: PathLike) -> Part | ExtensionPart:
    """Read the part file of a compression or an extension spring."""
    file = read_file(path, MAX_CONFIG_BYTES)
    return _parse(part_text(file), file.name, Path(path).parent)
