"""The `[units]` table, and the quantities of a part file on their way to N and mm."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Annotated, Any

from pydantic import AfterValidator

from springqc.base.config import Name, Section
from springqc.base.errors import all_of
from springqc.base.messages import Message
from springqc.base.rounding import clean
from springqc.base.units import USUAL_UNITS, Dimension, DrawnUnit, parse_unit
from springqc.part.notation import number, parse_limits, tidied, unit_symbol
from springqc.part.uncertainty import is_percentage

_LENGTHS = """wire_diameter mean_diameter outside_diameter inside_diameter free_length tip_thickness wire_tolerance
    min_test_length loop_length working_lengths length deflection lengths"""
_DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys(_LENGTHS.split(), "length"),
    **dict.fromkeys(("force", "band", "initial_tension", "transverse_force"), "force"),
    "rate": "rate",
}
#: A characteristic's figures. They stay in its own unit, in which it is rounded and judged.
_FIGURES = ("nominal", "tolerance", "min", "max", "uncertainty")
_QUANTITY = re.compile(r"\s*[Øø⌀]?\s*([-+−]?)(\d[\d.,]*|[.,]\d+)\s*((?!e[-+]?\d)[^\d\s.,_].*?)\s*", re.IGNORECASE)

#: The keys that lead to a value in the file.
KeyPath = tuple[str, ...]


def dimension_of(key: str) -> Dimension | None:
    """Give the dimension of a size or a test point. A characteristic's own figures have that of the characteristic."""
    return _DIMENSIONS.get(key)


def symbol_of(dimension: Dimension, text: str) -> str:
    usual = USUAL_UNITS[dimension][:5]
    if (unit := parse_unit(text)) is None:
        raise ValueError(
            Message(
                "quantity.unknown-unit",
                '"{text}" is no unit of {dimension}; use one such as {usual}',
                text=text,
                dimension=dimension,
                usual=usual,
            )
        )
    if unit.dimension != dimension:
        raise ValueError(
            Message(
                "quantity.other-dimension",
                '"{text}" is a unit of {given}, not of {dimension}; use one such as {usual}',
                text=text,
                given=unit.dimension,
                dimension=dimension,
                usual=usual,
            )
        )
    return unit.symbol


class Units(Section):
    """Of the bare numbers in a part file and in its lot sheets, and of all that is shown."""

    length: Annotated[Name, AfterValidator(partial(symbol_of, "length"))] = "mm"
    force: Annotated[Name, AfterValidator(partial(symbol_of, "force"))] = "N"
    #: By default the quotient of the other two.
    rate: Annotated[Name, AfterValidator(partial(symbol_of, "rate"))] | None = None

    def of(self, dimension: Dimension) -> DrawnUnit:
        symbols = {"length": self.length, "force": self.force, "rate": self.rate or f"{self.force}/{self.length}"}
        return DrawnUnit.named(symbols[dimension])

    def in_place_of(self, base: str) -> DrawnUnit:
        """What stands for N, mm or N/mm. Any other unit stands for itself."""
        unit = parse_unit(base)
        return self.of(unit.dimension) if unit and unit.factor == 1 else DrawnUnit(base)


def quantity(value: object) -> tuple[Decimal, str] | None:
    """A figure and its unit, which is empty for a bare number. None for anything else.

    >>> quantity("2,5 kN"), quantity(3), quantity("many")
    ((Decimal('2.5'), 'kN'), (Decimal('3'), ''), None)
    """
    value = tidied(value[:200]) if isinstance(value, str) else value
    if isinstance(value, str) and (found := _QUANTITY.fullmatch(value)):
        return number(found[2]) * (-1 if found[1] in ("-", "−") else 1), unit_symbol(found[3])
    with suppress(ArithmeticError, ValueError):
        if isinstance(value, int | float | Decimal | str) and (figure := Decimal(str(value))).is_finite():
            return figure, ""
    return None


def _is_share_of_the_limit(item: Mapping[str, Any]) -> bool:
    """Tell whether an uncertainty such as "1%" is a share, and not a figure of what is itself measured in per cent."""
    own_unit = [item.get(key) for key in ("unit", "nominal", "tolerance", "min", "max")]
    if isinstance(limits := item.get("limits"), str):
        own_unit.append(parse_limits(limits.strip()).unit)
    return is_percentage(item.get("uncertainty")) and not any(map(is_percentage, own_unit))


@dataclass
class Conversion:
    """What is no quantity is left as it is, for the models to refuse."""

    units: Units
    #: Each quantity that is not in N or mm, as it was written, by its place in the file.
    written: dict[KeyPath, str] = field(default_factory=dict)
    faults: dict[KeyPath, ValueError] = field(default_factory=dict)

    def of(self, data: Mapping[str, Any]) -> dict[str, Any]:
        converted = dict(data)
        for name in ("spring", "service"):
            if isinstance(table := data.get(name), Mapping):
                converted[name] = self._sizes((name,), table)
        if isinstance(listed := data.get("characteristics"), Mapping):
            converted["characteristics"] = {
                name: self._characteristic(("characteristics", str(name).strip()), item)
                if isinstance(item, Mapping)
                else item
                for name, item in listed.items()
            }
        return converted

    def _guarded(self, place: KeyPath, value: Any, convert: Callable[[Any], Any]) -> Any:
        try:
            return convert(value)
        except ValueError as error:
            self.faults[place] = error
            return value

    def _sizes(self, place: KeyPath, table: Mapping[str, Any]) -> dict[str, Any]:
        return {
            key: self._guarded((*place, key), value, partial(self.size, (*place, key), _DIMENSIONS[key]))
            if key in _DIMENSIONS
            else value
            for key, value in table.items()
        }

    def size(self, place: KeyPath, dimension: Dimension, value: object) -> object:
        if isinstance(value, list | tuple):
            return [self.size((*place, str(i)), dimension, each) for i, each in enumerate(value)]
        if (found := quantity(value)) is None:
            return value
        unit = DrawnUnit.named(symbol_of(dimension, found[1])) if found[1] else self.units.of(dimension)
        if unit.size == 1 and not found[1]:
            return found[0]
        self.written[place] = f"{found[0]:f} {unit.symbol}"
        return clean(float(found[0]) * unit.size)

    def _characteristic(self, place: KeyPath, item: Mapping[str, Any]) -> dict[str, Any]:
        return dict(self._guarded(place, self._sizes(place, item), self._in_one_unit))

    def _in_one_unit(self, item: dict[str, Any]) -> dict[str, Any]:
        """The units come off the figures and go under `unit`."""
        plan = dict(item["variables"]) if isinstance(item.get("variables"), Mapping) else {}
        given = {key: item.get(key) for key in _FIGURES} | {"sigma": plan.get("sigma")}
        if _is_share_of_the_limit(item):
            del given["uncertainty"]
        found = {key: figure for key, value in given.items() if (figure := quantity(value))}
        units = {key: unit for key, (_, unit) in found.items()}
        if isinstance(item.get("limits"), str):
            notation = parse_limits(item["limits"].strip())
            units |= {"limits": notation.unit} if notation.unit or not notation.in_percent else {}
        if not (stated := set(units.values()) - {""}):
            return item
        if "unit" in item:
            stated.add(unit_symbol(str(item["unit"])))
        if len(stated) > 1:
            raise ValueError(
                Message(
                    "quantity.two-units",
                    "{units} cannot go together; give all its figures in one unit",
                    units=all_of(sorted(stated)),
                )
            )
        symbol, bare = stated.pop(), [key for key, unit in units.items() if not unit]
        usual = self.units.of(unit.dimension).symbol if (unit := parse_unit(symbol)) else None
        if bare and "unit" not in item and (usual not in (None, symbol) or symbol == "°"):
            raise ValueError(
                Message(
                    "quantity.bare-figure",
                    "{key} could be in {unit} or in {usual}; give it its unit",
                    key=bare[0],
                    unit=symbol,
                    usual=usual or self.units.length,
                )
            )
        figures = {key: value for key, (value, _) in found.items()}
        if "sigma" in figures:
            item = item | {"variables": plan | {"sigma": figures.pop("sigma")}}
        return item | figures | {"unit": symbol}
