"""The `description` of a characteristic: one text, or a text for each language."""

from functools import cache
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidatorFunctionWrapHandler, WrapValidator

from springqc.base.config import Name
from springqc.base.messages import Message
from springqc.base.tags import ENGLISH, code_of


@cache
def _adapter(is_table: bool) -> TypeAdapter[Any]:
    return TypeAdapter(Annotated[dict[str, Name], Field(min_length=1)] if is_table else Name)


def _read(value: object, _: ValidatorFunctionWrapHandler) -> str | dict[str, str]:
    """Check the one form that was written, so that a fault is not reported once for each form."""
    checked = _adapter(isinstance(value, dict)).validate_python(value)
    if isinstance(checked, str):
        return checked
    texts = {}
    for name, text in checked.items():
        code = code_of(name)
        if code is None or code in texts:
            raise ValueError(
                Message(
                    "description.bad-language",
                    '"{name}" is not the code of a further language; give each text under a code such as en, de or hi',
                    name=name,
                )
            )
        texts[code] = text
    return texts


def usual_text(description: str | dict[str, str] | None) -> str | None:
    """Give the text for the screen and for a language that has none: the English one, or else the first.

    >>> usual_text({"de": "Lack", "en": "Paint"}), usual_text({"de": "Lack"})
    ('Paint', 'Lack')
    """
    if isinstance(description, dict):
        return description.get(ENGLISH) or next(iter(description.values()))
    return description


def texts_by_language(description: str | dict[str, str] | None) -> dict[str, str]:
    return description if isinstance(description, dict) else {}


Description = Annotated[str | dict[str, str], WrapValidator(_read)]
