"""A form's TOML file."""

from functools import lru_cache
from pathlib import PurePath

from springqc.base.config import MAX_CONFIG_BYTES, parse_toml, toml_text, validate
from springqc.base.errors import InputError
from springqc.base.files import File, PathLike, read_file
from springqc.base.messages import Message, Place
from springqc.measurements.forms.model import Form


@lru_cache(maxsize=64)
def parse_form(text: str, where: str = "form") -> Form:
    """Read a confirmed form from TOML text. `where` names it in errors, and is its name if it has none."""
    form = validate(Form, parse_toml(text, where), where)
    if not form.confirmed_by:
        raise InputError(
            Message("form.unconfirmed", "missing; give the name of the person", _at(where, "confirmed_by"))
        )
    if not form.columns:
        raise InputError(Message("form.no-columns", "missing; a form names its table's columns", _at(where, "columns")))
    return form if form.name else form.model_copy(update={"name": PurePath(where).stem})


def _at(where: str, key: str) -> Place:
    return Place(where, key=key)


def form_from(file: File) -> Form:
    if len(file.data) > MAX_CONFIG_BYTES:
        raise InputError(
            Message("form.too-large", "is too large for a form; check that it is the right file", Place(file.name))
        )
    return parse_form(toml_text(file), file.name)


def load_form(path: PathLike) -> Form:
    """Read a form's file. Raises InputError, naming each key that is wrong."""
    return form_from(read_file(path, MAX_CONFIG_BYTES))
