"""One entry of `[characteristics]`: something that is measured and judged."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from springqc.base.config import Lower, Name, Positive, Section, Typed, Whole
from springqc.base.errors import all_of
from springqc.base.messages import Message
from springqc.part.description import Description
from springqc.part.groups import Groups
from springqc.part.notation import Notation, parse_limits
from springqc.part.sampling import Variables, variables_table
from springqc.part.uncertainty import Uncertainty


def _words(value: object) -> object:
    return [str(word) for word in (value if isinstance(value, list | tuple) else [value])]


def _sample(value: object) -> str:
    text = str(value).replace(" ", "")
    if not re.fullmatch(r"[1-9]\d{0,8}|\d{1,3}(\.\d{1,6})?%", text) or (
        text.endswith("%") and not 0 < float(text[:-1]) <= 100
    ):
        raise ValueError(
            Message(
                "characteristic.bad-sample",
                'must be a number of springs, such as 3, or a share of the lot, such as "10%"',
            )
        )
    return text


def _readable(text: str) -> str:
    parse_limits(text)
    return text


def _rising(band: tuple[float, float]) -> tuple[float, float]:
    if band[0] >= band[1]:
        raise ValueError(Message("characteristic.band-falls", "must be two different forces, the lower first"))
    return band


def _two_names(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(Message("characteristic.not-two-readings", 'must name two readings, as in ["L0", "L0_after"]'))
    return value


def _different(names: tuple[str, str]) -> tuple[str, str]:
    if names[0].casefold() == names[1].casefold():
        raise ValueError(Message("characteristic.one-reading-twice", "names one reading twice; name two"))
    return names


Words = Annotated[tuple[Name, ...], BeforeValidator(_words)]
#: What one result of a test stands for, where the test belongs to no spring.
Per = Literal["lot", "heat", "type"]


class Characteristic(Section):
    class_: Annotated[Name, Lower] = Field("major", alias="class")
    description: Description | None = None
    length: Positive | None = None
    deflection: Positive | None = None
    force: Positive | None = None
    lengths: tuple[Positive, Positive] | None = None
    #: The two forces between which the rate is read from a curve, for a part that has no `[spring]`.
    band: Annotated[tuple[Positive, Positive], AfterValidator(_rising)] | None = None
    #: The names of two readings of a spring. The characteristic is the first less the second.
    difference: Annotated[tuple[Name, Name], BeforeValidator(_two_names), AfterValidator(_different)] | None = None
    #: As the drawing prints them. They and the figures below are in `unit`, or else in the part's units.
    limits: Annotated[Name, AfterValidator(_readable)] | None = None
    nominal: Typed | None = None
    tolerance: Annotated[Typed, Field(gt=0)] | None = None
    min: Typed | None = None
    max: Typed | None = None
    unit: Name | None = None
    grade: Annotated[Whole, Field(ge=1, le=3)] | None = None
    decimals: Annotated[Whole, Field(le=9)] | None = None
    sample: Annotated[str, BeforeValidator(_sample)] | None = None
    #: The fewest springs that a share of the lot may come to.
    at_least: Annotated[Whole, Field(ge=1)] | None = None
    per: Annotated[Per, Lower] | None = None
    valid_months: Annotated[Whole, Field(ge=1, le=1200)] | None = None
    attribute: bool = False
    conforming: Words = ()
    nonconforming: Words = ()
    uncertainty: Uncertainty | None = None
    variables: Annotated[Variables, BeforeValidator(variables_table)] | None = None
    groups: Groups | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(points := self.given("length", "deflection", "force", "lengths", "difference")) > 1:
            raise ValueError(
                Message("characteristic.two-points", "{keys} cannot go together; keep one", keys=all_of(points))
            )
        if self.attribute and (numeric := self.given(*_NUMERIC_KEYS)):
            raise ValueError(
                Message(
                    "characteristic.attribute-with-figure",
                    "an attribute is OK or not OK and has no {key}; remove one of the two",
                    key=numeric[0],
                )
            )
        if not self.attribute and (words := self.given("conforming", "nonconforming")):
            raise ValueError(
                Message(
                    "characteristic.words-without-attribute",
                    "{key} is for attributes; add attribute = true",
                    key=words[0],
                )
            )
        if {word.casefold() for word in self.conforming} & {word.casefold() for word in self.nonconforming}:
            raise ValueError(
                Message("characteristic.word-twice", "a word is both conforming and nonconforming; keep it in one")
            )
        if self.at_least and not (self.sample or "").endswith("%"):
            raise ValueError(
                Message(
                    "characteristic.at-least-without-share",
                    'at_least goes with a share of the lot; add one, as in sample = "2%"',
                )
            )
        if self.variables and self.sample:
            raise ValueError(
                Message(
                    "characteristic.sample-with-variables",
                    "sample cannot go with variables, whose plan sets the number of springs; keep one",
                )
            )
        return self

    @model_validator(mode="after")
    def _belongs_to_no_spring(self) -> Self:
        if self.valid_months and not self.per:
            raise ValueError(
                Message(
                    "characteristic.validity-without-per",
                    'valid_months is for a test of a lot, a heat or a type; add per, as in per = "type"',
                )
            )
        if self.per and (of_springs := self.given(*_KEYS_OF_SPRINGS)):
            raise ValueError(
                Message(
                    "characteristic.per-with-springs",
                    "per gives one result for a whole {per}, and {key} is for readings of springs; keep one",
                    per=self.per,
                    key=of_springs[0],
                )
            )
        return self

    @model_validator(mode="after")
    def _figures_agree(self) -> Self:
        twice = self.given("tolerance", "min", "max")
        if self.notation.nominal is not None:
            twice += self.given("nominal")
        if self.limits and twice:
            raise ValueError(
                Message(
                    "characteristic.limits-twice", "limits cannot go with {key}; give one or the other", key=twice[0]
                )
            )
        if self.tolerance is not None and self.given("min", "max"):
            raise ValueError(
                Message(
                    "characteristic.tolerance-with-bounds", "tolerance cannot go with min or max; give one or the other"
                )
            )
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise ValueError(
                Message(
                    "characteristic.min-above-max",
                    "min {min} is not below max {max}; check both",
                    min=str(self.min),
                    max=str(self.max),
                )
            )
        if self.nominal is not None and (
            (self.min is not None and self.nominal < self.min) or (self.max is not None and self.nominal > self.max)
        ):
            raise ValueError(
                Message(
                    "characteristic.nominal-outside",
                    "nominal {nominal} lies outside min and max, which are limits, not deviations",
                    nominal=str(self.nominal),
                )
            )
        return self

    @property
    def notation(self) -> Notation:
        return parse_limits(self.limits) if self.limits else Notation()

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) not in (None, ())]


_KEYS_OF_SPRINGS = ("length", "deflection", "force", "lengths", "difference", "sample", "variables", "groups")
_NUMERIC_KEYS = (
    *("length", "deflection", "force", "lengths", "band", "nominal", "tolerance", "min", "max"),
    *("difference", "limits", "grade", "unit", "decimals", "uncertainty", "variables", "groups"),
)
