"""The head of a part file."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, ModelWrapValidatorHandler, PrivateAttr, ValidationError, model_validator

from springqc.base.config import Name, Section, Text
from springqc.base.messages import Place
from springqc.part.quantities import Conversion, KeyPath, Units


class Titled(Section):
    part: Name
    revision: Text | None = None
    description: Text | None = None
    #: The drawing's number, the customer's number of the part, and its material's grade. No limit uses them.
    drawing: Name | None = None
    customer_part: Name | None = None
    material_grade: Name | None = None
    units: Units = Field(default_factory=Units)

    _written: dict[KeyPath, str] = PrivateAttr(default_factory=dict)
    _where: str = PrivateAttr("part file")
    _text: str = PrivateAttr("")

    @model_validator(mode="wrap")
    @classmethod
    def _in_our_units(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(data, Mapping):
            return handler(data)
        try:
            conversion = Conversion(Units.model_validate(data.get("units", {})))
        except ValidationError as error:
            faults: list[Any] = [item | {"loc": ("units", *item["loc"])} for item in error.errors()]
            raise ValidationError.from_exception_data(cls.__name__, faults) from None
        converted = conversion.of(data)
        faults = [
            {"type": "value_error", "loc": place, "input": "", "ctx": {"error": error}}
            for place, error in conversion.faults.items()
        ]
        if faults:
            raise ValidationError.from_exception_data(cls.__name__, faults)
        part = handler(converted)
        part._written = conversion.written
        return part

    def as_written(self, *place: str) -> str:
        """A quantity with the unit that the file has it in. It is empty for a bare number in N or mm."""
        return self._written.get(place, "")

    def content(self) -> str:
        """Spell out all that it holds now: every value, which of them are given, and how and where they are written."""
        values = self.model_dump(warnings=False)
        given = self.model_dump(warnings=False, exclude_unset=True)
        return repr((values, given, self.__pydantic_private__))

    def place(self, key: str = "") -> Place:
        """Give the place of one of the file's keys, for a message."""
        return Place(self._where, key=key)

    @property
    def where(self) -> str:
        """The file's name, for messages."""
        return self._where

    @property
    def text(self) -> str:
        """The file as it was written."""
        return self._text

    @property
    def title(self) -> str:
        return f"{self.part} rev. {self.revision}" if self.revision else self.part
