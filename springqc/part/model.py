"""The part file as a whole, and the checks that need more than one of its tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from springqc.config import MAX_CONFIG_BYTES, Lower, Name, Section, Text, Whole, parse_toml, toml_text, validate
from springqc.errors import InputError, choices
from springqc.files import File, PathLike, read_file
from springqc.part.characteristic import Characteristic
from springqc.part.sampling import EVERY_CLASS, Sampling
from springqc.part.service import Service
from springqc.part.spring import Spring
from springqc.rounding import figure
from springqc.spring.nominal import Nominal

CLASSES = ("critical", "major", "minor")


class Tolerances(Section):
    standard: Name
    grade: Annotated[Whole, Field(ge=1, le=3)] | None = None
    agreed: Name | None = None
    rounding: Annotated[Literal["is2", "none"], Lower] = "is2"
    acceptance: Annotated[Literal["simple", "guarded"], Lower] = "simple"


class Part(Section):
    """A drawing: the spring, what is judged on it, and how lots are sampled."""

    part: Name
    revision: Text | None = None
    description: Text | None = None
    spring: Spring
    tolerances: Tolerances = Field(default_factory=lambda: Tolerances(standard="drawing"))
    characteristics: dict[Name, Characteristic] = Field(default_factory=dict)
    sampling: Sampling = Field(default_factory=Sampling)
    columns: dict[Name, Name] = Field(default_factory=dict)
    service: Service = Field(default_factory=Service)

    _where: str = PrivateAttr("part file")
    _text: str = PrivateAttr("")

    @model_validator(mode="after")
    def _classes_are_known(self) -> Self:
        # A misspelt class would get a count of its own, and so halve the real one's.
        declared = [name for name in (*self.sampling.aql, *self.sampling.plan) if name != EVERY_CLASS]
        used = {item.class_: name for name, item in self.characteristics.items()}
        for class_, name in used.items():
            if class_ not in (*CLASSES, *declared):
                raise ValueError(f'characteristics.{name}.class "{class_}" is unknown; {choices(class_, CLASSES)}')
        for class_ in declared:
            if class_ not in (*CLASSES, *used):
                raise ValueError(f'sampling names the class "{class_}", which nothing has; {choices(class_, CLASSES)}')
        return self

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

    @property
    def nominal(self) -> Nominal:
        nominal = self.spring.nominal(self.service.loading == "dynamic")
        if nominal.sn <= 0:
            raise InputError(
                f"{self.where}, spring.free_length: {figure(nominal.L0)} is not above the shortest test length Ln "
                f"{figure(nominal.Ln)}; check it, or give the drawing's min_test_length"
            )
        return nominal


def parse_part(text: str, where: str = "part file") -> Part:
    """A part from TOML text. `where` names it in errors."""
    part = validate(Part, parse_toml(text, where), where)
    part._where, part._text = where, text
    return part


def part_from(file: File) -> Part:
    if len(file.data) > MAX_CONFIG_BYTES:
        raise InputError(f"{file.name}: too large for a part file; check that it is the right one")
    return parse_part(toml_text(file), file.name)


def load_part(path: PathLike) -> Part:
    """Read a part file. Raises InputError, naming each key that is wrong."""
    return part_from(read_file(path, MAX_CONFIG_BYTES))
