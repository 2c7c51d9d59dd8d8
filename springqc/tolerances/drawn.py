"""A characteristic as the drawing has it: its unit, and what its notation means."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from springqc.base.messages import Message
from springqc.base.rounding import exact
from springqc.base.units import DEGREE, DrawnUnit, is_degrees, parse_unit
from springqc.part import Characteristic
from springqc.part.notation import Figure
from springqc.tolerances.names import LEANS_OVER, NAMED, Named
from springqc.tolerances.standard import LimitError, Rule, Standard

_RIGHT_ANGLE = 90


class CharacteristicError(LimitError):
    """What is wrong with one entry of `[characteristics]`."""


def converted(rule: Rule, convert: Callable[[float], float]) -> Rule:
    deviation, lower, upper = (x and convert(x) for x in (rule.deviation, rule.lower, rule.upper))
    solid = rule.solid_length
    solid = solid and replace(solid, dmax=convert(solid.dmax), tip=convert(solid.tip))
    return replace(rule, deviation=deviation, lower=lower, upper=upper, solid_length=solid)


def drawn_unit(name: str, item: Characteristic, named: Named, standard: Standard) -> DrawnUnit:
    """A name of the user's own keeps the unit that it is given, in every result."""
    unit = item.unit
    if unit is None:
        return standard.part.units.in_place_of(named.unit)
    if unit == named.unit or (name == "nt" and unit.casefold() in ("coils", "turns")):
        return DrawnUnit(named.unit)
    if is_degrees(unit) and name in LEANS_OVER:
        return DrawnUnit(DEGREE, _lean_length(name, standard))
    given, ours = parse_unit(unit), parse_unit(named.unit)
    if given and ours and given.dimension == ours.dimension:
        return DrawnUnit.named(unit)
    if ours:
        raise CharacteristicError(
            Message(
                "limit.other-dimension",
                "it is a {dimension}, and cannot be given in {unit}; check the unit",
                dimension=ours.dimension,
                unit=unit,
            )
        )
    raise CharacteristicError(
        Message(
            "limit.other-unit",
            "it is in {own}, and cannot be given in {unit}; check the unit",
            own=named.unit or "coils",
            unit=unit,
        )
    )


def _lean_length(name: str, standard: Standard) -> float:
    """Give the length in mm over which a lean is measured, from the dimensions or that size's own nominal value."""
    size = LEANS_OVER[name]
    if nominal := standard.part.nominal:
        return float(getattr(nominal, size))
    item = standard.part.characteristics.get(size)
    if item and (value := item.nominal or item.notation.nominal):
        return drawn_unit(size, item, NAMED[size], standard).to_ours(float(value))
    raise CharacteristicError(
        Message(
            "limit.angle-without-size",
            "an angle needs the nominal {size} over which it is measured; list {size} with its nominal value, or give "
            "this limit as a length",
            size=size,
        )
    )


def written_rule(name: str, item: Characteristic, drawn: DrawnUnit, nominal: float | None) -> Rule:
    said = item.notation
    lower, upper, rule = said.lower, said.upper, Rule("drawing", item.limits or "")
    if name in NAMED and NAMED[name].upper_only:
        return replace(rule, upper=float(_written_maximum(name, item, drawn)))
    if said.deviations:
        if nominal is None:
            raise CharacteristicError(
                Message(
                    "limit.deviations-without-nominal",
                    'deviations need a nominal value; add it, as in "60 {limits}"',
                    limits=item.limits or "",
                )
            )
        below, above = (x.of(exact(nominal)) for x in said.deviations)
        if below == -above:
            return replace(rule, deviation=float(above))
        lower, upper = exact(nominal) + below, exact(nominal) + above
    return replace(rule, lower=None if lower is None else float(lower), upper=None if upper is None else float(upper))


def _written_maximum(name: str, item: Characteristic, drawn: DrawnUnit) -> Decimal:
    """A lean may be either way, so that "±1°", "90° ±1°" and "0 to 1°" all mean at most 1°."""
    said = item.notation
    if said.upper is not None and not said.lower:
        return said.upper
    if drawn.is_angle and said.lower and said.upper and said.lower + said.upper == 2 * _RIGHT_ANGLE:
        return said.upper - _RIGHT_ANGLE
    about = (None, 0, *[_RIGHT_ANGLE] * drawn.is_angle)
    if said.deviations and name != "Lc" and said.nominal in about:
        below, above = said.deviations
        if not above.percent and below in (-above, Figure(Decimal(0))):
            return above.value
    raise CharacteristicError(
        Message(
            "limit.unclear-maximum",
            'it has an upper limit only, so "{limits}" is not clear; write max',
            limits=item.limits or "",
        )
    )
