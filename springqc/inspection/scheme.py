"""Which plan judges each of a part's characteristics, for one lot."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from pydantic import Field

import sampling
from sampling import Plan, SamplingError, Severity, VariablesPlan
from sampling.variables import check_limits
from springqc.base.errors import InputError
from springqc.base.results import Result
from springqc.base.rounding import clean
from springqc.part import Part
from springqc.tolerances import Limit, Limits, check_lot_size

Severities = Severity | Mapping[str, Severity]
#: The tables of MIL-STD-414 start at this lot size.
_SMALLEST_FOR_VARIABLES = 3


class Scheme(Result):
    lot_size: int
    severity: dict[str, Severity]
    #: The plan that counts nonconforming springs, by class.
    classes: dict[str, Plan]
    #: By characteristic, for those that are judged alone.
    variables: dict[str, VariablesPlan] = Field(default_factory=dict)
    few: dict[str, int] = Field(default_factory=dict)
    #: The characteristics by which the lot was sorted: every spring is measured, and those that fail are removed.
    sorted: list[str] = Field(default_factory=list)
    notes: list[str] = Field(default_factory=list)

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
    def n(self) -> int:
        """How many springs to draw at first."""
        return max(
            [
                *(plan.n for plan in self.classes.values()),
                *(plan.n for plan in self.variables.values()),
                *self.few.values(),
                self.lot_size * bool(self.sorted),
            ]
        )


def switched_classes(part: Part) -> list[str]:
    """The classes whose severity follows the lot history."""
    return list(dict.fromkeys(item.class_ for item in part.characteristics.values()))


def scheme_for(part: Part, limits: Limits, lot_size: int, severity: Severities = "normal") -> Scheme:
    """Raises RefusedError for a lot outside the standard's scope."""
    if not limits.characteristics:
        raise InputError(
            f"{part.where}, characteristics: nothing is listed, so nothing can be judged; add the characteristics "
            "that are measured"
        )
    notes = check_lot_size(part, lot_size)
    by_class: dict[str, Severity] = {
        name: severity if isinstance(severity, str) else severity.get(name, "normal") for name in switched_classes(part)
    }
    classes, variables, few = dict[str, Plan](), dict[str, VariablesPlan](), dict[str, int]()
    for name, limit in limits.characteristics.items():
        applied = by_class.get(limit.class_, "normal")
        try:
            if limit.sample:
                few[name] = _few(limit.sample, lot_size)
            elif plan := _variables_plan(part, limit, lot_size, applied, notes):
                variables[name] = plan
            elif limit.class_ not in classes:
                classes[limit.class_] = _class_plan(part, limit.class_, lot_size, applied)
                notes += classes[limit.class_].notes
        except SamplingError as error:
            raise InputError(f"{part.where}, sampling of {name}: {error}") from error
    return Scheme(
        lot_size=lot_size,
        severity=by_class,
        classes=classes,
        variables=variables,
        few=few,
        notes=list(dict.fromkeys(notes)),
    )


def _few(sample: str, lot_size: int) -> int:
    return min(lot_size, math.ceil(Decimal(sample[:-1]) * lot_size / 100) if sample.endswith("%") else int(sample))


def _aql(part: Part, class_: str) -> float:
    if (aql := part.sampling.aql_of(class_)) is None:
        raise InputError(
            f"{part.where}, sampling.aql: the class {class_} has no AQL, and there is no default; "
            f"give the contract's, as in aql = {{ {class_} = 1.0 }}"
        )
    return aql


def _class_plan(part: Part, class_: str, lot_size: int, severity: Severity) -> Plan:
    choice, critical = part.sampling.plan_of(class_), class_ == "critical"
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
    part: Part, limit: Limit, lot_size: int, severity: Severity, notes: list[str]
) -> VariablesPlan | None:
    if (choice := part.characteristics[limit.name].variables) is None:
        return None
    if lot_size < _SMALLEST_FOR_VARIABLES and not choice.entered():
        notes.append(f"{limit.name}: the lot is too small for a variables plan, so it is counted in its class.")
        return None
    if plan := choice.entered():
        plan = replace(plan, sigma=plan.sigma and clean(plan.sigma * limit.drawn.slope))
        if severity != "normal":
            notes.append(f"{limit.name}: the n and k entered by the user are not changed by {severity} inspection.")
    else:
        plan = sampling.mil_std_414(lot_size, _aql(part, limit.class_), choice.level or "IV", severity)
        notes.append(
            "The switching rules of MIL-STD-414 are not built in; those of IS 2500 (Part 1) are applied to it."
        )
    check_limits(plan, limit.lower, limit.upper)
    if plan.n > lot_size:
        notes.append(
            f"{limit.name}: its variables plan needs {plan.n} springs, more than the lot has, so it is "
            "counted in its class."
        )
        return None
    if limit.name in ("e1", "e2"):
        notes.append(f"{limit.name} is skewed by nature, but a variables plan assumes a normal distribution.")
    return plan
