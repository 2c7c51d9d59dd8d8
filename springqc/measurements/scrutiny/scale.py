"""Readings that no spring of this drawing can give: a wrong unit, a slipped decimal, a deviation for a size."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from springqc.base.messages import Message
from springqc.base.rounding import figure
from springqc.base.units import DEGREE, USUAL_UNITS, DrawnUnit, Unit, is_degrees, parse_unit, spoken, units_mentioned
from springqc.doubts import Question, Reply, batches, either, quoted
from springqc.measurements.formats.grid import coded, text_of
from springqc.measurements.layouts.headers import split_header
from springqc.measurements.layouts.model import Role, Series
from springqc.measurements.readings import Cells, Floats, clean, to_ours
from springqc.measurements.scrutiny.draft import Draft, cut_short
from springqc.measurements.targets import Target
from springqc.measurements.values.numbers import unit_factor
from springqc.measurements.values.specification import parse_specification
from springqc.measurements.vocabulary import pattern

#: Where this share of a column is impossible, the fault is the column's and not that of single cells.
_MOST = 0.8
#: A remedy is offered if it brings the readings this near to the nominal value.
_NEAR = (0.7, 1.4)
#: A deviation from the nominal value is a small share of it.
_LARGEST_DEVIATION = 0.25
#: A lot does not lean by more than this many times its limit throughout, so that larger figures are in another unit.
_LIKE_A_LEAN = 2
#: Whoever measures in one of these measures lengths in inches.
_IMPERIAL = ("in", "lbf", "ozf", "kip")
AS_WRITTEN, UNMEASURED = "as-written", "unmeasured"


class Remedy(NamedTuple):
    effect: Message
    apply: Callable[[Floats], Floats]
    keepable: bool = False


def scrutinise(draft: Draft) -> None:
    stated = _units_of_the_sheet(draft)
    for series in draft.layout.read:
        target = draft.target(series)
        if target.words is not None:
            continue
        if target.any_unit:
            unit_that_the_part_lacks(draft, series)
        elif not draft.unit(series) and not limit_in_another_unit(draft, series):
            column_without_unit(draft, series, stated)
        values = draft.values[target.name]
        if len(values) and (np.fmin.reduce(values) < target.possible[0] or np.fmax.reduce(values) > target.possible[1]):
            impossible_readings(draft, series)


def _springs(draft: Draft, series: Series) -> Cells:
    springs = np.unique(draft.layout.springs_of(series.rows))
    return springs.compress(draft.keep[springs] & ~np.isnan(draft.values[draft.target(series).name][springs]))


def _written(draft: Draft, series: Series, springs: Cells) -> Message:
    own = np.isin(draft.layout.springs_of(series.rows), springs[:3])
    first = quoted(filter(None, map(text_of, draft.layout.cells(series)[own])))
    return cut_short(first) if len(springs) > 3 else first


def _units_of_the_sheet(draft: Draft) -> list[Unit]:
    """Those of its columns, and those that its margins mention."""
    layout = draft.layout
    texts = [text for line in layout.lines if line.role in (Role.TITLE, Role.REMARK) for text in line.cells]
    texts += [
        said.unit for stated in layout.stated if (said := parse_specification(stated.text)) and parse_unit(said.unit)
    ]
    if layout.springs is None:
        unknown = (coded(layout.cells(x)[:20])[1] for x in layout.unread if x.role is Role.UNKNOWN)
        texts += [text for cells in unknown if all(map(parse_unit, cells)) for text in cells]
        texts += [text for x in layout.unread if x.role is Role.UNIT for text in coded(layout.cells(x))[1][:20]]
    symbols = [draft.unit(series) for series in layout.read]
    symbols += [split_header(x.header).unit or x.unit for x in layout.unread if x.role is not Role.BYSTANDER]
    found = [*filter(None, map(parse_unit, symbols)), *units_mentioned(texts)]
    if any(part in _IMPERIAL for unit in found for part in unit.symbol.split("/")):
        found += filter(None, map(parse_unit, ("in", "lbf", "lbf/in")))
    return list(dict.fromkeys(found))


def _in_unit(target: Target, symbol: str, factor: float, keepable: bool) -> Remedy:
    return Remedy(
        Message(
            "effect.converted",
            "They are in {unit}, and are converted to {own} (× {factor}).",
            unit=spoken(symbol),
            own=target.bare.symbol,
            factor=figure(factor, 3),
        ),
        lambda x: clean(x * factor),
        keepable,
    )


def column_without_unit(draft: Draft, series: Series, stated: list[Unit]) -> None:
    """Beside "De (in)" stands a bare "e1" with 0.41, which is possible in mm and in inches."""
    target, kept = draft.target(series), parse_unit(draft.context.inquiry.kept(series.header) or "")
    others = (x for x in (kept, *stated) if x and x.symbol != target.bare.symbol)
    factors = {x.symbol: f for x in others if (f := unit_factor(x.symbol, target.bare.symbol))}
    if not factors or not len(springs := _springs(draft, series)):
        return
    values = draft.values[target.name][springs]

    def is_possible(factor: float) -> bool:
        return bool(target.impossible(values * factor).mean() < _MOST)

    # A lean is small beside the spring, so that no size of it settles its unit.
    factors = {symbol: f for symbol, f in factors.items() if f != 1 and (is_possible(f) or target.one_sided)}
    if not factors or not is_possible(1) or not values.any():
        return
    remedies = {symbol: _in_unit(target, symbol, factor, True) for symbol, factor in factors.items()}
    own = target.bare.symbol
    remedies[own] = Remedy(
        Message("effect.unit-as-it-stands", "They are in {unit}, as they stand.", unit=spoken(own)), lambda x: x, True
    )
    field = draft.field_of(series)
    text = Message(
        "question.no-unit",
        "The {field} ({shown}) states no unit, and the sheet uses {units}: which is it in?",
        field=field,
        shown=_written(draft, series, springs),
        units=either([spoken(symbol) for symbol in factors]),
    )
    likely = next((symbol for symbol, factor in factors.items() if is_possible(factor)), own)
    _settle(draft, series, springs, Question("unit", field, text, {}, likely, [own]), remedies)


def _unit_of_its_limit(draft: Draft, target: Target) -> DrawnUnit | None:
    """Where that is not the unit of bare numbers: in the part file, or as degrees in the sheet's own specification."""
    said = (stated.text for stated in draft.layout.stated if stated.name == target.name)
    if target.angle and (any(DEGREE in text for text in said) or _speaks_of_degrees(draft)):
        return target.angle
    return target.drawn if target.drawn.size != target.bare.size else None


def _speaks_of_degrees(draft: Draft) -> bool:
    texts = (text for line in draft.layout.lines if line.role in (Role.TITLE, Role.REMARK) for text in line.cells)
    return any(pattern("degrees").search(text) for text in texts if not re.search(r"\d ?deg", text))


def _they_are_in(unit: str) -> Message:
    return Message("effect.unit", "They are in {unit}.", unit=spoken(unit))


def limit_in_another_unit(draft: Draft, series: Series) -> bool:
    """The drawing says "max 1°" or "1950 daN", and a bare column could be in that unit. Returns whether it could."""
    target = draft.target(series)
    if not (other := _unit_of_its_limit(draft, target)) or not len(springs := _springs(draft, series)):
        return False
    own, values = target.bare, draft.values[target.name][springs]

    def converted(x: Floats) -> Floats:
        return to_ours(clean(x / own.size), other)

    share = float(np.median(converted(values))) / (target.typical or 1)
    could_be = share <= _LIKE_A_LEAN if target.one_sided else _NEAR[0] < share < _NEAR[1]
    if not values.any() or not (could_be or (other.is_angle and _speaks_of_degrees(draft))):
        return False
    field, name = draft.field_of(series), "degrees" if other.is_angle else other.symbol
    if target.impossible(values).all():
        draft.values[target.name] = converted(draft.values[target.name])
        draft.notes.append(
            Message(
                "column.unit-by-size",
                "the {field} states no unit, and fits only in {unit}.",
                draft.grid.at(),
                field=field,
                unit=spoken(name),
            )
        )
        return True
    remedies = {
        name: Remedy(_they_are_in(name), converted, True),
        own.symbol: Remedy(_they_are_in(own.symbol), lambda x: x, True),
    }
    text = Message(
        "question.unit-of-limit",
        "The {field} ({shown}) states no unit, and its limit is in {unit}: which is it in?",
        field=field,
        shown=_written(draft, series, springs),
        unit=spoken(name),
    )
    _settle(draft, series, springs, Question("unit", field, text, {}, unchanged=[own.symbol]), remedies)
    return True


def unit_that_the_part_lacks(draft: Draft, series: Series) -> None:
    """The part file gives "gap" no unit, and its column is in inches. The limits may be in inches, or in mm."""
    unit, target = parse_unit(draft.unit(series)), draft.target(series)
    if unit is None or (usual := target.units.of(unit.dimension)).size == unit.factor:
        return
    if not len(springs := _springs(draft, series)):
        return
    field, factor = draft.field_of(series), unit.factor / usual.size
    remedies = {
        unit.symbol: Remedy(
            Message(
                "effect.limits-in-same-unit",
                "The limits are in {unit}, and the readings are judged as they stand.",
                unit=spoken(unit.symbol),
            ),
            lambda x: x,
        ),
        usual.symbol: Remedy(
            Message(
                "effect.limits-in-other-unit",
                "The limits are in {unit}, and the readings are converted.",
                unit=spoken(usual.symbol),
            ),
            lambda x: clean(x * factor),
        ),
    }
    text = Message(
        "question.part-lacks-unit",
        "The {field} is in {unit}, and the part file gives {name} no unit: which are its limits in?",
        field=field,
        unit=spoken(unit.symbol),
        name=target.name,
    )
    _settle(draft, series, springs, Question("unit", field, text, {}, unchanged=[unit.symbol]), remedies)


def impossible_readings(draft: Draft, series: Series) -> None:
    """F1 is 15.1 throughout, or one De is 1551. A weak spring, such as one of 10400 N, is not asked about."""
    target, springs = draft.target(series), _springs(draft, series)
    values = draft.values[target.name]
    wrong = springs[target.impossible(values[springs])]
    whole = len(wrong) > 1 and len(wrong) >= _MOST * len(springs)
    for some in map(np.asarray, [wrong.tolist()] if whole else batches(wrong.tolist())):
        # The unit is the column's, so it goes for those readings too that are possible as they stand.
        others = np.setdiff1d(springs, some) if whole else some[:0]
        remedies = remedies_for(values[some], target, draft.unit(series), whole or len(springs) == 1)
        place = draft.field_of(series) if whole else draft.place(some, series)
        shown = _written(draft, series, some)
        but = why_impossible(target)
        if whole:
            text = Message(
                "question.impossible-column",
                "{name} is {shown} in the {cells}, {but}: what was measured?",
                name=target.name,
                shown=shown,
                cells=place,
                but=but,
            )
        else:
            text = Message(
                "question.impossible",
                "{name} is {shown} in {cells}, {but}: what was measured?",
                name=target.name,
                shown=shown,
                cells=place,
                but=but,
            )
        # Readings stay as written unless the sheet speaks for a remedy: good readings beside them, or a missing unit.
        among_good = 2 * len(wrong) < len(springs) and not whole
        backed = [x for x, remedy in remedies.items() if among_good or (whole and remedy.keepable and parse_unit(x))]
        resorts = last_resorts(values[some], target)
        likely = next(iter([*backed, *reversed(resorts)]))
        answer, waiting = _settle(draft, series, some, Question("scale", place, text, {}, likely), remedies | resorts)
        if len(others) and answer in remedies and remedies[answer].keepable:
            draft.values[target.name][others] = remedies[answer].apply(values[others])
        if answer == AS_WRITTEN and not waiting and target.geometric:
            draft.condemn(some[~target.fails(values[some])], impossible_fault(target.name))


def impossible_fault(name: str) -> Message:
    return Message("fault.impossible", "its {name} is none that this spring can have", name=name)


def why_impossible(target: Target) -> Message:
    """Say what the spring should give, as a clause that follows a reading which it cannot."""

    def with_unit(value: str) -> str:
        unit = target.drawn.symbol
        return Message("limits.with-unit", "{limits} {unit}", limits=value, unit=unit) if unit else value

    if target.typical and not target.one_sided:
        typical = with_unit(figure(target.drawn.from_ours(target.typical), 4))
        return Message("words.should-give-about", "but this spring should give about {value}", value=typical)
    if target.limit and target.one_sided:
        upper = with_unit(target.limit.show(target.limit.upper))
        return Message("words.should-give-up-to", "but this spring should give 0 to {value}", value=upper)
    if target.limit is None:
        low, high = (figure(target.drawn.from_ours(end), 2) for end in target.possible)
        return Message(
            "words.can-give", "but this spring can only give about {low} to {high}", low=low, high=with_unit(high)
        )
    limits = with_unit(target.limit.describe())
    return Message("words.should-give", "but this spring should give {limits}", limits=limits)


def _settle(draft: Draft, series: Series, springs: Cells, asked: Question, remedies: dict[str, Remedy]) -> Reply:
    name, keepable = draft.target(series).name, [answer for answer, remedy in remedies.items() if remedy.keepable]
    question = replace(
        asked,
        answers={answer: remedy.effect for answer, remedy in remedies.items()},
        header=series.header,
        keepable=keepable,
        shared=(name, series.header, draft.unit(series)) if asked.kind == "unit" else (),
    )
    reply = draft.reply(question, springs, [name])
    draft.values[name][springs] = remedies[reply.answer].apply(draft.values[name][springs])
    return reply


def _is_near(values: Floats, target: Target) -> bool:
    if target.impossible(values).any():
        return False
    if not target.typical or not target.geometric:
        return True
    share = float(np.median(values)) / target.typical
    return share > 1 / 50 if target.one_sided else _NEAR[0] < share < _NEAR[1]


def _point_moved(values: Floats, target: Target) -> Floats:
    """Each by the fewest places that make it likely."""
    wanted = abs(target.typical or 1) / (3 if target.one_sided else 1)
    with np.errstate(all="ignore"):
        return clean(values * 10.0 ** np.nan_to_num(np.rint(np.log10(wanted / np.abs(values))), posinf=0))


def remedies_for(values: Floats, target: Target, unit: str, whole: bool) -> dict[str, Remedy]:
    """What would make these readings possible, the likeliest first. `whole` says that they are all of their column."""
    base, stated = parse_unit(target.unit), target.factor(unit) or 1
    found: dict[str, Remedy] = {}
    for symbol in USUAL_UNITS[base.dimension] if base and not is_degrees(unit) else ():
        found[symbol] = _in_unit(target, symbol, (unit_factor(symbol, target.unit) or 1) / stated, whole and not unit)
    moved = figure(float(_point_moved(values, target)[0]) / stated, 12)
    if len(values) == 1:
        effect = Message("effect.point-slipped", "The decimal point slipped. It is {value}.", value=moved)
    else:
        effect = Message(
            "effect.points-slipped",
            "The decimal point slipped. It is moved, so that the first is {value}.",
            value=moved,
        )
    slip = {moved if len(values) == 1 else "decimal-point": Remedy(effect, lambda x: _point_moved(x, target))}
    found = {answer: remedy for answer, remedy in found.items() if _is_near(remedy.apply(values), target)}
    found = dict(sorted(found.items(), key=lambda x: abs(np.median(x[1].apply(values)) - (target.typical or 0))))
    found = found | slip if whole else slip | found
    if (values < 0).all():
        effect = Message("effect.size", "The minus sign shows only a direction, and is dropped.")
        found = {"size": Remedy(effect, np.abs)} | found
    if not target.one_sided and (nominal := target.typical) and (np.abs(values) < _LARGEST_DEVIATION * nominal).all():
        effect = Message(
            "effect.deviations", "They are deviations, and are added to {nominal}.", nominal=target.drawn.say(nominal)
        )
        deviation = {"deviation": Remedy(effect, lambda x: clean(x + nominal), whole)}
        signed = (values < 0).any() or not any(map(parse_unit, found))
        found = (deviation | found if signed else found | deviation) if whole else found
    return {answer: remedy for answer, remedy in found.items() if _is_near(remedy.apply(values), target)}


def last_resorts(values: Floats, target: Target) -> dict[str, Remedy]:
    if len(values) == 1:
        lost = Message("effect.unmeasured-one", "It counts as not measured, and must be measured again.")
        stands = Message("effect.as-written-one", "That is what was measured, and the spring is nonconforming.")
    else:
        lost = Message("effect.unmeasured", "They count as not measured, and must be measured again.")
        stands = Message("effect.as-written", "That is what was measured, and the springs are nonconforming.")
    if not target.geometric and not target.fails(values).all():
        stands = Message("effect.as-it-stands", "That is what was measured, and it is judged as it stands.")
    found = {UNMEASURED: Remedy(lost, lambda x: x * np.nan)}
    if not (target.never_negative and (values < 0).any()):
        found[AS_WRITTEN] = Remedy(stands, lambda x: x)
    return found
