"""How the form that a part file names gets into the part. What the form says is checked where sheets are read by it."""

import tomllib
from pathlib import Path
from typing import Any

from springqc.base.config import MAX_CONFIG_BYTES, parse_toml, toml_text
from springqc.base.errors import InputError
from springqc.base.files import read_file
from springqc.base.messages import Action, Message, Place
from springqc.part.table_files import is_toml_file

#: The table of a part file that holds the copy.
COPY = "form_copy"

_STORE_IT = Action(
    "action.store-form",
    "remove this line, and give the form with the lot's files, or store it for the whole works",
    "remove this line, and confirm the form with the first lot's sheet",
)


def with_its_form(text: str, name: str, where: str, folder: Path | None) -> str:
    """Give the part's text with a copy of the form. An upload has no `folder`, and cannot name a file on the server."""
    import tomli_w

    place = Place(where, key="form")
    if folder is None:
        fault = Message(
            "part-form-file.not-sent",
            'the file "{name}" did not come with the part file; {remedy}',
            place,
            name=name,
            remedy=_STORE_IT,
        )
        raise InputError(fault)
    if not is_toml_file(folder / name):
        fault = Message(
            "part-form-file.not-found",
            'the TOML file "{name}" is not found; put it beside the part file',
            place,
            name=name,
        )
        raise InputError(fault)
    file = read_file(folder / name, MAX_CONFIG_BYTES)
    if not (keys := parse_toml(toml_text(file), file.name)):
        raise InputError(Message("part-form-file.empty", "the file is empty; make the form again", Place(file.name)))
    copy = tomli_w.dumps({COPY: keys})
    return f"{text.rstrip()}\n\n{copy}"


def without_its_form(text: str) -> dict[str, Any]:
    """Give the keys of a stored part file, for comparing. A form only helps to read sheets, and changes no drawing."""
    return {key: value for key, value in tomllib.loads(text).items() if key not in ("form", COPY)}
