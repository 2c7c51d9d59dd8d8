"""The `[sampling]` table: what the contract says about drawing springs."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from sampling import SamplingError, VariablesPlan, attributes, tables, variables
from springqc.base.config import Lower, Name, Positive, Section, Typed, Whole
from springqc.base.errors import from_sampling
from springqc.base.messages import Message

#: The key under which a value given for every class is kept.
EVERY_CLASS = "*"


def _level(value: object) -> str:
    level = tables.level_named(str(value))
    if level not in attributes.LEVELS:
        raise ValueError(
            Message(
                "part-sampling.unknown-level",
                '"{level}" is not an inspection level; use one of {levels}',
                level=str(value),
                levels=tuple(attributes.LEVELS),
            )
        )
    return level


def _tabulated(aql: float) -> float:
    if aql > attributes.HIGHEST_PERCENT_AQL:
        raise ValueError(
            Message(
                "part-sampling.aql-too-high",
                "AQL {aql} counts nonconformities, not nonconforming springs; use 10 or less",
                aql=f"{aql:g}",
            )
        )
    usable = [text for text in tables.aqls("is2500_single") if float(text) <= attributes.HIGHEST_PERCENT_AQL]
    if aql not in map(float, usable):
        raise ValueError(
            Message(
                "part-sampling.unknown-aql",
                "AQL {aql} is not in the tables; use one of {usable}",
                aql=f"{aql:g}",
                usable=tuple(usable),
            )
        )
    return aql


def _by_class(value: object) -> object:
    if isinstance(value, Mapping) and not {"n", "ac", "kind"} & set(value):
        return {str(name).lower(): item for name, item in value.items()}
    return {EVERY_CLASS: value}


def _plan(value: object) -> object:
    return {"kind": value.replace(" ", "").replace("=", "")} if isinstance(value, str) else value


def _without_percent_sign(value: object) -> object:
    return value.strip().removesuffix("%").strip() if isinstance(value, str) else value


def _share_of_a_lot(percent: Decimal) -> Decimal:
    if not 0 <= percent < 100:
        raise ValueError(
            Message(
                "part-sampling.bad-ceiling",
                "must be the percentage of the lot that may fail, from 0 to below 100, such as 5",
            )
        )
    return percent


Aql = Annotated[Positive, AfterValidator(_tabulated)]
Ceiling = Annotated[Typed, BeforeValidator(_without_percent_sign), AfterValidator(_share_of_a_lot)]


class PlanChoice(Section):
    kind: Annotated[Literal["single", "double", "zero", "all", "agreed", "c0"], Lower] = "agreed"
    n: Whole | None = None
    ac: Whole | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.kind != "agreed":
            if self.n is not None or self.ac is not None:
                raise ValueError(
                    Message("part-sampling.kind-with-numbers", "n and ac make an agreed plan; remove kind")
                )
        elif self.n is None or self.ac is None or self.ac >= self.n:
            raise ValueError(
                Message(
                    "part-sampling.agreed-incomplete",
                    "an agreed plan needs n and a smaller ac, such as { n = 20, ac = 1 }",
                )
            )
        return self


def variables_table(value: object) -> object:
    return {"method": value} if isinstance(value, str) else value


class Variables(Section):
    """A characteristic's variables plan: MIL-STD-414's, or one whose constants the user enters."""

    method: Annotated[Literal["s", "sigma", "range", "mil-std-414"], Lower] = "s"
    n: Whole | None = None
    k: Positive | None = None
    M: Annotated[Positive, Field(lt=100)] | None = None
    f: Positive | None = None
    sigma: Positive | None = None
    level: Name | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.method == "mil-std-414":
            if self.model_fields_set - {"method", "level"}:
                raise ValueError(
                    Message(
                        "part-sampling.own-constants",
                        "MIL-STD-414 takes its constants from its tables; keep only method and level",
                    )
                )
            if self.level and self.level not in variables.LEVELS:
                raise ValueError(
                    Message(
                        "part-sampling.variables-level",
                        "MIL-STD-414 has the levels {levels}; use one of them",
                        levels=tuple(variables.LEVELS),
                    )
                )
        elif self.n is None or self.level:
            raise ValueError(
                Message(
                    "part-sampling.variables-incomplete",
                    'give your table\'s n and k and no level, as in { n = 10, k = 1.72 }, or "MIL-STD-414"',
                )
            )
        try:
            self.entered()
        except SamplingError as error:
            raise ValueError(from_sampling(str(error))) from error
        return self

    def entered(self) -> VariablesPlan | None:
        """The user's own plan; None for MIL-STD-414, which depends on the lot."""
        if self.method == "mil-std-414":
            return None
        return VariablesPlan(self.n or 0, self.k, self.M, self.method, self.f, self.sigma)


class Sampling(Section):
    level: Annotated[str, BeforeValidator(_level)] = "II"
    aql: Annotated[dict[str, Aql], BeforeValidator(_by_class)] = {}  # noqa: RUF012
    plan: Annotated[dict[str, Annotated[PlanChoice, BeforeValidator(_plan)]], BeforeValidator(_by_class)] = {}  # noqa: RUF012
    #: The percentage of the lot that may fail in a class whose plan is "all".
    ceiling: Annotated[dict[str, Ceiling], BeforeValidator(_by_class)] = {}  # noqa: RUF012

    def aql_of(self, class_: str) -> float | None:
        return self.aql.get(class_, self.aql.get(EVERY_CLASS))

    def plan_of(self, class_: str) -> PlanChoice:
        return self.plan.get(class_) or self.plan.get(EVERY_CLASS) or PlanChoice(kind="single")

    def ceiling_of(self, class_: str) -> Decimal | None:
        """Give the percentage that may fail in a class. A sampled class has none, and no critical fault may pass."""
        if class_ == "critical" or self.plan_of(class_).kind != "all":
            return None
        return self.ceiling.get(class_, self.ceiling.get(EVERY_CLASS))

    def check_ceilings(self, counted: Collection[str]) -> None:
        """Refuse a ceiling that would limit nothing. `counted` are the classes in which a plan counts springs."""
        in_full = [class_ for class_ in counted if self.plan_of(class_).kind == "all"]
        for class_, percent in self.ceiling.items():
            if class_ == EVERY_CLASS:
                limited = in_full
                fault = Message(
                    "part-sampling.ceiling-without-all",
                    "a ceiling is for a class of which every spring is tested, and there is none; "
                    'give a class the plan "all", or remove the ceiling',
                )
            else:
                limited = [name for name in in_full if name == class_]
                fault = Message(
                    "part-sampling.ceiling-on-a-sample",
                    'the class "{class_name}" has a ceiling, but nothing in it is tested on every spring; '
                    'give it the plan "all" and a characteristic without a sample of its own, or remove the ceiling',
                    class_name=class_,
                )
            if not limited:
                raise ValueError(fault)
            if percent and limited == ["critical"]:
                raise ValueError(
                    Message(
                        "part-sampling.ceiling-on-critical",
                        "one critical fault rejects a lot, so the class critical can have no ceiling; remove it",
                    )
                )
