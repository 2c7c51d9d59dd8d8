"""Where the user's tolerance tables are kept, and how one gets into a part."""

import re
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from springqc.base.config import MAX_CONFIG_BYTES, parse_toml, toml_text, validate
from springqc.base.errors import InputError
from springqc.base.files import File, read_file, write_whole
from springqc.base.folders import setting
from springqc.base.messages import Action, Message, Place
from springqc.part.table import Table


def _folder() -> Path:
    return setting("SPRINGQC_TABLES", "tables")


def table_from(file: File) -> Table:
    if len(file.data) > MAX_CONFIG_BYTES:
        raise InputError(
            Message(
                "tolerance-table.too-large",
                "the file is too large for a tolerance table; check that it is the right one",
                Place(file.name),
            )
        )
    return validate(Table, parse_toml(toml_text(file), file.name), file.name)


def kept_tables() -> list[str]:
    return sorted(path.name for path in _folder().glob("*.toml"))


def kept_table(name: str) -> File:
    if name not in kept_tables():
        raise InputError(
            Message("tolerance-table.not-kept", 'there is no table "{name}"; choose one from the list', name=name)
        )
    return read_file(_folder() / name, MAX_CONFIG_BYTES)


def keep_table(file: File) -> None:
    """It replaces one of the same name. Parts that are stored keep their copy of that."""
    table_from(file)
    if not re.fullmatch(r"\w[\w .-]{0,99}\.toml", name := PureWindowsPath(file.name).name):
        raise InputError(
            Message(
                "tolerance-table.bad-name",
                "a table's name has letters, digits, spaces and hyphens, and ends in .toml",
                Place(file.name),
            )
        )
    _folder().mkdir(parents=True, exist_ok=True)
    write_whole(_folder() / name, file.data)


def is_toml_file(path: Path) -> bool:
    with suppress(OSError):
        return path.suffix.lower() == ".toml" and path.is_file()
    return False


def _way_to_add(folder: Path | None) -> Action:
    if folder is None:
        return Action(
            "action.add-table", "an admin adds it under Settings", "an admin adds it under Settings", "settings"
        )
    return Action(
        "action.place-table",
        "put it beside the part file, or into {folder}",
        "an admin adds it under Settings",
        "settings",
        folder=_folder(),
    )


def with_its_table(text: str, name: str, where: str, folder: Path | None) -> str:
    """The part's text with a copy of the table. An upload has no `folder`, and cannot name a file on the server."""
    import tomli_w

    places = [*([folder / name] if folder else []), _folder() / PureWindowsPath(name).name]
    if not (path := next(filter(is_toml_file, places), None)):
        raise InputError(
            Message(
                "tolerance-table.not-found",
                'the TOML file "{name}" is not found; {remedy}',
                Place(where, key="tolerances.table"),
                name=name,
                remedy=_way_to_add(folder),
            )
        )
    table_from(file := read_file(path, MAX_CONFIG_BYTES))
    return f"{text.rstrip()}\n\n{tomli_w.dumps({'table': parse_toml(toml_text(file), file.name)})}"
