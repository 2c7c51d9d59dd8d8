"""Which plan judges each of a part's characteristics, for one lot."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import ClassVar

from pydantic import Field

import sampling
from sampling import Plan, SamplingError, Severity, Stage, VariablesPlan
from sampling.variables import check_limits
from springqc.base.errors import InputError
from springqc.base.messages import Action, Message, Place
from springqc.base.results import Result, Sentence, WithMessages, empty_list
from springqc.base.rounding import clean, exact, figure
from springqc.inspection.plan_words import plan_note, severity_word
from springqc.part import Part
from springqc.tolerances import Limit, Limits, check_lot_size

Severities = Severity | Mapping[str, Severity]
#: The tables of MIL-STD-414 start at this lot size.
_SMALLEST_FOR_VARIABLES = 3


class Ceiling(Result):
    """The share of a lot that may fail in a class of which every spring is tested."""

    percent: float
    #: Those whose failures count against it. A spring that broke counts too.
    characteristics: list[str]

    def most(self, lot_size: int) -> int:
        """Count the springs that may fail.

        >>> Ceiling(percent=5, characteristics=[]).most(59), Ceiling(percent=2.3, characteristics=[]).most(3000)
        (2, 69)
        """
        return math.floor(exact(self.percent) * lot_size / 100)

    def describe(self) -> str:
        return f"100 % inspection, ceiling {figure(self.percent, 12)} %"


class Scheme(WithMessages):
    _SENTENCES: ClassVar[tuple[str, ...]] = ("notes",)

    lot_size: int
    severity: dict[str, Severity]
    #: The plan that counts nonconforming springs, by class.
    classes: dict[str, Plan]
    #: By characteristic, for those that are judged alone.
    variables: dict[str, VariablesPlan] = Field(default_factory=dict)
    few: dict[str, int] = Field(default_factory=dict)
    #: The characteristics by which the lot was sorted: every spring is measured, and those that fail are removed.
    sorted: list[str] = Field(default_factory=empty_list)
    #: By class. The Ac of its plan is the most springs that its ceiling allows.
    ceilings: dict[str, Ceiling] = Field(default_factory=dict, exclude_if=lambda ceilings: not ceilings)
    notes: list[Sentence] = Field(default_factory=empty_list)

    def alone(self, name: str) -> bool:
        return name in self.variables or name in self.few or name in self.sorted

    def sorting(self, names: Sequence[str], limits: Limits) -> "Scheme":
        """The plans stay for the other characteristics."""
        variables = {name: plan for name, plan in self.variables.items() if name not in names}
        few = {name: n for name, n in self.few.items() if name not in names}
        counted = {x.class_ for name, x in limits.characteristics.items() if not (name in names or self.alone(name))}
        classes = {name: plan for name, plan in self.classes.items() if name in counted}
        return self.model_copy(update={"classes": classes, "variables": variables, "few": few, "sorted": list(names)})

    def needed(self, limit: Limit) -> int:
        """On how many springs a characteristic is measured, short of a second sample."""
        if limit.name in self.sorted:
            return self.lot_size
        if limit.name in self.variables:
            return self.variables[limit.name].n
        return self.few.get(limit.name) or self.classes[limit.class_].n

    @property
    def tests_every_spring(self) -> bool:
        return bool(self.ceilings) or any(plan.kind == "all" for plan in self.classes.values())

    @property
    def n(self) -> int:
        """How many springs to draw at first."""
        return max(
            [
                *(plan.n for plan in self.classes.values()),
                *(plan.n for plan in self.variables.values()),
                *self.few.values(),
                self.lot_size if self.sorted else 0,
            ]
        )


def switched_classes(part: Part) -> list[str]:
    """The classes whose severity follows the lot history."""
    return list(dict.fromkeys(item.class_ for item in part.characteristics.values() if not item.per))


def scheme_for(part: Part, limits: Limits, lot_size: int, severity: Severities = "normal") -> Scheme:
    """Raises RefusedError for a lot outside the standard's scope."""
    if not limits.characteristics:
        raise InputError(
            Message(
                "scheme.nothing-listed",
                "nothing is listed, so nothing can be judged; add the characteristics that are measured",
                Place(part.where, key="characteristics"),
            )
        )
    notes = [*check_lot_size(part, lot_size)]
    by_class: dict[str, Severity] = {
        name: severity if isinstance(severity, str) else severity.get(name, "normal") for name in switched_classes(part)
    }
    classes: dict[str, Plan] = {}
    variables: dict[str, VariablesPlan] = {}
    few: dict[str, int] = {}
    for name, limit in limits.characteristics.items():
        applied = by_class.get(limit.class_, "normal")
        try:
            if limit.sample:
                few[name] = _few(limit.sample, limit.at_least or 1, lot_size)
            elif plan := _variables_plan(part, limit, lot_size, applied, notes):
                variables[name] = plan
            elif limit.class_ not in classes:
                classes[limit.class_] = _class_plan(part, limit.class_, lot_size, applied)
                notes += [Message("scheme.plan-note", "{note}", note=plan_note(x)) for x in classes[limit.class_].notes]
        except SamplingError as error:
            where = Place(part.where, cells=Message("scheme.sampling-of", "sampling of {name}", name=name))
            raise InputError(Message("scheme.no-plan", "{why}", where, why=str(error))) from error
    scheme = Scheme(
        lot_size=lot_size,
        severity=by_class,
        classes=classes,
        variables=variables,
        few=few,
        notes=list(dict.fromkeys(notes)),
    )
    return _with_ceilings(scheme, part, limits)


def _with_ceilings(scheme: Scheme, part: Part, limits: Limits) -> Scheme:
    ceilings = {}
    plans = dict(scheme.classes)
    for class_, plan in scheme.classes.items():
        if (percent := part.sampling.ceiling_of(class_)) is None:
            continue
        names = [name for name, x in limits.characteristics.items() if x.class_ == class_ and not scheme.alone(name)]
        ceilings[class_] = Ceiling(percent=float(percent), characteristics=names)
        most = ceilings[class_].most(scheme.lot_size)
        plans[class_] = replace(plan, stages=(Stage(plan.n, most, most + 1),))
    return scheme.model_copy(update={"classes": plans, "ceilings": ceilings})


def _few(sample: str, at_least: int, lot_size: int) -> int:
    """Count the springs of a slow test. A share is rounded up, and no sample is larger than the lot.

    >>> _few("2%", 3, 50), _few("2%", 3, 151), _few("2%", 3, 2)
    (3, 4, 2)
    """
    asked = math.ceil(Decimal(sample[:-1]) * lot_size / 100) if sample.endswith("%") else int(sample)
    return min(lot_size, max(asked, at_least))


def _aql(part: Part, class_: str) -> float:
    if (aql := part.sampling.aql_of(class_)) is None:
        give = Action(
            "action.give-aql",
            "give the contract's, as in aql = {example}",
            "choose the one that the contract names",
            "part",
            example=f"{{ {class_} = 1.0 }}",
        )
        raise InputError(
            Message(
                "scheme.no-aql",
                "the class {class_name} has no AQL, and there is no default; {remedy}",
                Place(part.where, key="sampling.aql"),
                class_name=class_,
                remedy=give,
            )
        )
    return aql


def _class_plan(part: Part, class_: str, lot_size: int, severity: Severity) -> Plan:
    choice = part.sampling.plan_of(class_)
    critical = class_ == "critical"
    if choice.kind == "all":
        plan = sampling.full_inspection(lot_size)
    elif choice.kind == "agreed":
        plan = sampling.agreed_plan(lot_size, choice.n or 0, choice.ac or 0)
    elif choice.kind == "c0":
        plan = sampling.c0_plan(lot_size, _aql(part, class_), severity)
    else:
        from_tables = sampling.double_plan if choice.kind == "double" and not critical else sampling.single_plan
        plan = from_tables(lot_size, _aql(part, class_), part.sampling.level, severity)
    return sampling.zero_acceptance(plan) if critical or choice.kind == "zero" else plan


def _variables_plan(
    part: Part, limit: Limit, lot_size: int, severity: Severity, notes: list[Message]
) -> VariablesPlan | None:
    if (choice := part.characteristics[limit.name].variables) is None:
        return None
    if lot_size < _SMALLEST_FOR_VARIABLES and not choice.entered():
        notes.append(
            Message(
                "variables.lot-too-small",
                "{name}: the lot is too small for a variables plan, so it is counted in its class.",
                name=limit.name,
            )
        )
        return None
    if plan := choice.entered():
        plan = replace(plan, sigma=plan.sigma and clean(plan.sigma * limit.drawn.slope))
        if severity != "normal":
            notes.append(
                Message(
                    "variables.entered-plan-stays",
                    "{name}: the n and k entered by the user are not changed by {severity} inspection.",
                    name=limit.name,
                    severity=severity_word(severity),
                )
            )
    else:
        plan = sampling.mil_std_414(lot_size, _aql(part, limit.class_), choice.level or "IV", severity)
        notes.append(
            Message(
                "variables.switching",
                "The switching rules of MIL-STD-414 are not built in; those of IS 2500 (Part 1) are applied to it.",
            )
        )
    check_limits(plan, limit.lower, limit.upper)
    if plan.n > lot_size:
        notes.append(
            Message(
                "variables.plan-too-large",
                "{name}: its variables plan needs {n} springs, more than the lot has, so it is counted in its class.",
                name=limit.name,
                n=plan.n,
            )
        )
        return None
    if limit.name in ("e1", "e2"):
        notes.append(
            Message(
                "variables.skewed",
                "{name} is skewed by nature, but a variables plan assumes a normal distribution.",
                name=limit.name,
            )
        )
    return plan
