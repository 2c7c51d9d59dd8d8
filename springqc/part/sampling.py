"""The `[sampling]` table: what the contract says about drawing springs."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from sampling import attributes, tables
from springqc.config import Lower, Positive, Section, Whole

#: The key under which a value given for every class is kept.
EVERY_CLASS = "*"


def inspection_level(value: object) -> str:
    """
    >>> inspection_level("s2")
    'S-2'
    """
    level = re.sub(r"^S\W?(?=\d$)", "S-", str(value).strip().upper())
    if level not in attributes.LEVELS:
        raise ValueError(f'"{value}" is not an inspection level; use one of {", ".join(attributes.LEVELS)}')
    return level


def _tabulated(aql: float) -> float:
    if aql > attributes.HIGHEST_PERCENT_AQL:
        raise ValueError(f"AQL {aql:g} counts nonconformities, not nonconforming springs; use 10 or less")
    usable = [text for text in tables.aqls("is2500_single") if float(text) <= attributes.HIGHEST_PERCENT_AQL]
    if aql not in map(float, usable):
        raise ValueError(f"AQL {aql:g} is not in the tables; use one of {', '.join(usable)}")
    return aql


def _by_class(value: object) -> object:
    if isinstance(value, Mapping) and not {"n", "ac", "kind"} & set(value):
        return {str(name).lower(): item for name, item in value.items()}
    return {EVERY_CLASS: value}


def _plan(value: object) -> object:
    return {"kind": value} if isinstance(value, str) else value


Aql = Annotated[Positive, AfterValidator(_tabulated)]


class PlanChoice(Section):
    kind: Annotated[Literal["single", "double", "zero", "all", "agreed"], Lower] = "agreed"
    n: Whole | None = None
    ac: Whole | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.kind != "agreed":
            if self.n is not None or self.ac is not None:
                raise ValueError("n and ac make an agreed plan; remove kind")
        elif self.n is None or self.ac is None or self.ac >= self.n:
            raise ValueError("an agreed plan needs n and a smaller ac, such as { n = 20, ac = 1 }")
        return self


class Sampling(Section):
    level: Annotated[str, BeforeValidator(inspection_level)] = "II"
    aql: Annotated[dict[str, Aql], BeforeValidator(_by_class)] = {}  # noqa: RUF012
    plan: Annotated[dict[str, Annotated[PlanChoice, BeforeValidator(_plan)]], BeforeValidator(_by_class)] = {}  # noqa: RUF012

    def aql_of(self, class_: str) -> float | None:
        return self.aql.get(class_, self.aql.get(EVERY_CLASS))

    def plan_of(self, class_: str) -> PlanChoice:
        return self.plan.get(class_) or self.plan.get(EVERY_CLASS) or PlanChoice(kind="single")
