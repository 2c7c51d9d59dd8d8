"""TOML files checked against pydantic models, with errors that name the key and the way out."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import PurePath
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from springqc.base.errors import InputError, choices
from springqc.base.files import File
from springqc.base.messages import Action, Argument, Message, Place
from springqc.base.text import to_utf8
from springqc.base.validation import SMALLEST, SeveralFaultsError, faults_of

MAX_CONFIG_BYTES = 2**20


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(Message("value.flag-for-number", "must be a number, not true or false"))
    return value


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float | Decimal) and not isinstance(value, bool) else value


def _lower(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


Lower = BeforeValidator(_lower)
Text = Annotated[str, BeforeValidator(_as_text)]
Name = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_as_text)]
Number = Annotated[float, Field(ge=-1e9, le=1e9), BeforeValidator(_not_boolean)]
Positive = Annotated[float, Field(ge=SMALLEST, le=1e9), BeforeValidator(_not_boolean)]
NotNegative = Annotated[float, Field(ge=0, le=1e9), BeforeValidator(_not_boolean)]
Whole = Annotated[int, Field(ge=0, le=10**12), BeforeValidator(_not_boolean)]
#: A number that remembers how many decimals were typed.
Typed = Annotated[Decimal, Field(ge=-(10**9), le=10**9, decimal_places=9), BeforeValidator(_not_boolean)]


def key_named(name: str) -> Message:
    """Name a key within a message, so that a form can show its own label there, and put the fault at that field."""
    return Message("config.key", "{name}", name=name)


def keys_in(value: Argument) -> Iterator[str]:
    """Give the keys that a message names, in the order of its arguments."""
    if isinstance(value, Message) and value.code == "config.key":
        yield str(value.arguments["name"])
    elif isinstance(value, Message):
        for argument in value.arguments.values():
            yield from keys_in(argument)


def with_labels(message: Message, labels: Mapping[str, str]) -> Message:
    """Give a message with a form's label in place of each key that has one. An action has its own words for that.

    >>> with_labels(Message("example", "{key} is missing", key=key_named("rate")), {"rate": "Drawing's rate"})
    "Drawing's rate is missing"
    """
    if isinstance(message, Action):
        return message
    if message.code == "config.key":
        name = str(message.arguments["name"])
        return key_named(labels.get(name, name))
    arguments = {name: with_labels(x, labels) if isinstance(x, Message) else x for name, x in message.arguments.items()}
    return Message(message.code, message.template, message.place, **arguments)


def _unknown_key(key: str, known: list[str]) -> Message:
    return Message("config.unknown-key", 'unknown key "{key}"; {choices}', key=key, choices=choices(key, known))


class Section(BaseModel):
    """A TOML table. An unknown key is an error that suggests the nearest one."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: object) -> object:
        if isinstance(data, Mapping):
            known = [field.alias or name for name, field in cls.__pydantic_fields__.items()]
            if unknown := [_unknown_key(str(key), known) for key in data if key not in known]:
                raise SeveralFaultsError(*unknown)
        return data

    def written(self) -> list[tuple[str, str]]:
        """The keys that the file gives, so that keys which a later release adds change nothing."""
        values = {name: getattr(self, name) for name in self.model_fields_set}
        return [(name, repr(sorted(x.written()) if isinstance(x, Section) else x)) for name, x in values.items()]


S = TypeVar("S", bound=Section)


def toml_text(file: File) -> str:
    return to_utf8(file)[0].decode()


def parse_toml(text: str, where: str | PurePath) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\xa0", " "), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        fault = Message(
            "config.not-toml",
            'the file is not valid TOML: {cause}. Write one key = value a line, text in "straight quotes" and numbers '
            "with a decimal point",
            Place(where),
            cause=_toml_fault(str(error)),
        )
        raise InputError(fault) from error


def _toml_fault(said: str) -> Action:
    """Give tomllib's words for a terminal, and the line alone for a page. Before Python 3.14 only its words have it."""
    if line := re.search(r"\(at line (\d+)", said):
        return Action("config.toml-line", "{said}", "line {line} cannot be read", said=said, line=int(line[1]))
    return Action("config.toml-end", "{said}", "it cannot be read to its end", said=said)


def validate(model: type[S], data: Mapping[str, Any], where: str | PurePath) -> S:
    """Check the data against a model. Each fault has `where` and its key as its place."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = []
        for item in error.errors():
            faults += faults_of(item, Place(where, key=".".join(map(str, item["loc"]))))
        raise InputError(faults) from error
