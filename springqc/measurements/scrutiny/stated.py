"""Limits and statistics that the sheet states itself, where they disagree with the part or with the readings."""

from collections import defaultdict

import numpy as np

from springqc.base.messages import Message
from springqc.doubts import Question, quoted
from springqc.measurements.formats.grid import text_of
from springqc.measurements.layouts.model import Layout, Stated
from springqc.measurements.readings import Floats
from springqc.measurements.scrutiny.draft import Draft
from springqc.measurements.scrutiny.figures import last_digit
from springqc.measurements.targets import Target, Targets
from springqc.measurements.values.numbers import parse_number, unit_factor
from springqc.measurements.values.specification import Specification, parse_specification

#: A sheet's limits are often rounded, or worked out with other constants. This share of the tolerance allows for that.
_ROUNDED = 0.05


def scrutinise(draft: Draft) -> None:
    by_name = defaultdict(list)
    for stated in draft.layout.stated:
        if stated.name in draft.values and draft.context.targets[stated.name].words is None:
            by_name[stated.name].append(stated)
    for name, statements in by_name.items():
        target = draft.context.targets[name]
        if not np.isnan(draft.values[name]).all() and not other_specification(draft, target, statements):
            statistic_beyond_the_readings(draft, target, statements)


def units_from_specifications(layout: Layout, targets: Targets) -> None:
    """Under "1326 ± 102 kgf", a bare 1340 is in kgf. A reading of another size is left to be asked about."""
    for stated in layout.stated:
        said, target = parse_specification(stated.text), targets[stated.name]
        if not said or not said.lower or not said.upper or not unit_factor(said.unit, target.unit):
            continue
        for series in layout.read:
            if series.match and series.match.name == stated.name and not series.match.unit:
                first = parse_number(next(filter(None, map(text_of, layout.cells(series)[:20])), ""))
                if first and not first.unit and any(said.lower / 2 < x < said.upper * 2 for x in first[:2]):
                    series.match = series.match._replace(unit=said.unit)


def _figure(stated: Stated, target: Target, near: float | None = None) -> float | None:
    if not (number := parse_number(stated.text)) or (number.unit and not target.factor(number.unit)):
        return None
    factor = target.factor(number.unit or stated.unit) or 1
    wanted = (target.typical or 0) if near is None else near
    return min((value * factor for value in number[:2] if value == value), key=lambda value: abs(value - wanted))


def _specification(stated: Stated, target: Target, nominal: float | None) -> Specification:
    """In the characteristic's own unit."""
    factor = target.factor(stated.unit) or 1
    if found := parse_specification(stated.text, (target.typical or 0) / factor):
        if found.unit and not target.factor(found.unit):
            return Specification()
        factor = (target.factor(found.unit) or 1) if found.unit else factor
        middle, lower, upper, deviation = (None if value is None else value * factor for value in found[:4])
        if deviation is not None and nominal is not None and not target.one_sided:
            lower, upper = nominal - deviation, nominal + deviation
        return Specification(middle, lower, upper)
    if (value := _figure(stated, target, 0 if stated.kind.endswith("deviation") else None)) is None:
        return Specification()
    if stated.kind in ("upper_deviation", "lower_deviation") and nominal is not None:
        above = stated.kind == "upper_deviation"
        return Specification(upper=nominal + value) if above else Specification(lower=nominal - abs(value))
    if target.impossible(np.array([value]))[0]:
        return Specification()
    if stated.kind in ("min", "max"):
        # Either a limit or a rounded statistic.
        half = last_digit(value / factor) * factor
        return Specification(lower=value - half) if stated.kind == "min" else Specification(upper=value + half)
    if stated.kind in ("lower", "upper"):
        return Specification(lower=value) if stated.kind == "lower" else Specification(upper=value)
    return Specification(value if stated.kind in ("nominal", "specification") else None)


def _slack(target: Target) -> float:
    lower, upper = target.limit.tolerance_limits if target.limit else (None, None)
    width = (upper or 0) - (lower or 0) if upper is not None and (lower is not None or target.one_sided) else None
    return _ROUNDED * abs(width if width is not None else (lower or upper or 0) / 5)


def _differs(said: Specification, target: Target, values: Floats, only_if_it_fails: bool) -> bool:
    figures = np.array([x for x in said[:3] if x])
    # Figures that this characteristic cannot have are another table's, which stands in the same columns.
    if target.limit is None or (len(figures) and not target.one_sided and target.impossible(figures).all()):
        return False
    lower, upper = target.limit.tolerance_limits
    passing = values[~np.isnan(values) & ~target.fails(values)]
    half = target.limit.step / 2
    if (said.lower is not None and (passing < said.lower - half).any()) or (
        said.upper is not None and (passing > said.upper + half).any()
    ):
        return True
    if only_if_it_fails:
        return False
    # Under guarded acceptance a sheet may give the limits before the guard band, or after it.
    ends = ((said.lower, lower, target.limit.lower), (said.upper, upper, target.limit.upper))
    for stated, *own in ends:
        if stated is not None and all(end is not None and abs(stated - end) > _slack(target) for end in own):
            return True
    # A nominal value alone need not lie in the middle, but must lie between the limits.
    return said.nominal is not None and not target.one_sided and bool(target.fails(np.array([said.nominal]))[0])


def other_specification(draft: Draft, target: Target, statements: list[Stated]) -> bool:
    """The sheet says 60 ± 2 where the part has 59 to 61. One of the two is out of date, or is another part's."""
    nominals = (_figure(stated, target) for stated in statements if stated.kind in ("nominal", "specification"))
    nominal = next((value for value in nominals if value is not None), target.limit.nominal if target.limit else None)
    limits = [stated for stated in statements if stated.kind not in ("mean", "statistic", "control", "test_point")]
    values = draft.values[target.name][draft.keep]
    found = [
        stated
        for stated in limits
        if _differs(
            _specification(stated, target, nominal),
            target,
            values,
            draft.grid.own_limits or stated.kind in ("min", "max"),
        )
    ]
    if found and target.limit:
        said = [stated.text for stated in found]
        text = Message(
            "question.specification",
            "The sheet specifies {name} as {said} ({cells}), but the part's limits are {limits}: which is right?",
            name=target.name,
            said=quoted(said),
            cells=found[0].cells,
            limits=target.limit.stated(),
        )
        answers = {
            "part": Message("effect.part-is-right", "The part file is right, and its limits judge the lot."),
            "sheet": Message(
                "effect.sheet-is-right",
                "The sheet is right. {name} is not judged, and the part file must be corrected.",
                name=target.name,
            ),
        }
        # A smallest or largest figure may be a statistic, and so be about these very springs.
        only_limits = all(stated.kind not in ("min", "max") for stated in found)
        shared = (target.name, said) if only_limits else ()
        # Where the sheet's limits fail a spring, the answer that accepts it is not the likely one.
        fails = any(_differs(_specification(x, target, nominal), target, values, True) for x in found)
        likely = "sheet" if fails else "part"
        question = Question("specification", found[0].cells, text, answers, likely, ["part"], shared=shared)
        if draft.ask(question, None, [target.name]) == "sheet":
            draft.values[target.name][:] = np.nan
    return bool(found)


def statistic_beyond_the_readings(draft: Draft, target: Target, statements: list[Stated]) -> None:
    """The row "Max" says 15900, outside the limits, though no reading is. A row may have been deleted."""
    if target.fails(draft.values[target.name][draft.keep]).any():
        return
    figures = {stated: _figure(stated, target) for stated in statements if stated.kind in ("min", "max", "mean")}
    for stated, value in figures.items():
        near = np.array([np.nan if value is None else value]) + np.array([-1, 1]) * _slack(target)
        if target.fails(near).all() and not target.impossible(near).all():
            text = Message(
                "question.statistic",
                "The sheet gives {said} for {name} ({cells}), outside the limits, though no reading is: are readings "
                "missing?",
                said=quoted(stated.text),
                name=target.name,
                cells=stated.cells,
            )
            answers = {
                "harmless": Message(
                    "effect.figure-harmless",
                    "The figure is wrong or means something else, and the readings alone decide.",
                ),
                "unmeasured": Message(
                    "effect.sheet-not-whole", "The sheet is not whole. {name} counts as not measured.", name=target.name
                ),
            }
            if draft.ask(Question("remark", stated.cells, text, answers, "", ["harmless"]), []) == "unmeasured":
                draft.values[target.name][:] = np.nan
            return
