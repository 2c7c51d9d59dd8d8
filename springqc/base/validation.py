"""What pydantic finds wrong with a part file, a profile, a form or a request, in our own words."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from springqc.base.messages import Message, Place, as_message
from springqc.base.rounding import figure

#: The bound that stands for "more than nothing", since a size that is next to nothing would overflow the formulas.
SMALLEST = 1e-6
_LONGEST_QUOTE = 40


class SeveralFaultsError(ValueError):
    """Raised by a validator that finds more than one thing wrong. Each argument is a fault of its own."""

    def __str__(self) -> str:
        return "\n".join(self.args)


def faults_of(item: Mapping[str, Any], place: Place) -> list[Message]:
    """Word one of a validation's errors by its type. A message that a validator raised keeps its code.

    >>> faults_of({"type": "less_than_equal", "input": 9, "ctx": {"le": 3}}, Place("part.toml", key="grade"))
    ['part.toml, grade: "9" cannot be used: it must be 3 or less']
    """
    if item["type"] == "value_error":
        error = item["ctx"]["error"]
        return [as_message(raised if isinstance(raised, str) else str(error)).at(place) for raised in error.args]
    if item["type"] == "missing":
        return [Message("value.missing", "missing; add it", place)]
    if item["type"] in ("model_type", "dict_type", "model_attributes_type"):
        return [Message("value.no-table", "must be a table: a [section], or { key = value } in braces", place)]
    rule = _broken_rule(item["type"], item.get("ctx", {}))
    given = item.get("input")
    # A list, a table or an upload would be quoted as Python writes it.
    if given == "" or not isinstance(given, str | int | float | Decimal):
        return [rule.at(place)]
    text = str(given).lower() if isinstance(given, bool) else str(given)[:_LONGEST_QUOTE]
    return [Message("value.unusable", '"{text}" cannot be used: {rule}', place, text=text, rule=rule)]


def _broken_rule(kind: str, context: Mapping[str, Any]) -> Message:
    return (
        _wrong_kind(kind)
        or _out_of_range(kind, context)
        or _wrong_size(kind, context)
        or _not_offered(kind, context)
        or Message("value.other", "it is not what is asked for here; check it")
    )


def _wrong_kind(kind: str) -> Message | None:
    match kind:
        case "int_type" | "int_parsing" | "int_parsing_size" | "int_from_float":
            return Message("value.no-whole-number", "it must be a whole number")
        case "float_type" | "float_parsing" | "decimal_type" | "decimal_parsing" | "finite_number":
            return Message("value.no-number", "it must be a number")
        case "bool_type" | "bool_parsing":
            return Message("value.no-flag", "it must be true or false")
        case "string_type" | "string_unicode":
            return Message("value.no-text", "it must be text")
        case "list_type" | "tuple_type" | "set_type" | "frozen_set_type":
            return Message("value.no-list", "it must be a list, in [square brackets]")
        case "date_type" | "date_parsing" | "date_from_datetime_parsing" | "date_from_datetime_inexact":
            return Message("value.no-date", "it must be a date, written as in 2026-03-31")
    return None


def _out_of_range(kind: str, context: Mapping[str, Any]) -> Message | None:
    bounds = {name: _shown(bound) for name, bound in context.items() if name in ("gt", "ge", "lt", "le")}
    if kind == "greater_than" or (kind == "greater_than_equal" and context["ge"] == SMALLEST):
        return Message("value.not-above", "it must be greater than {bound}", bound=bounds.get("gt", "0"))
    match kind:
        case "greater_than_equal":
            return Message("value.too-small", "it must be {bound} or more", bound=bounds["ge"])
        case "less_than":
            return Message("value.not-below", "it must be less than {bound}", bound=bounds["lt"])
        case "less_than_equal":
            return Message("value.too-large", "it must be {bound} or less", bound=bounds["le"])
    return None


def _shown(bound: object) -> str:
    return figure(bound, 12) if isinstance(bound, float | Decimal) else str(bound)


def _wrong_size(kind: str, context: Mapping[str, Any]) -> Message | None:
    match kind:
        case "string_too_short" | "too_short" if context["min_length"] == 1:
            return Message("value.empty", "it must not be empty")
        case "string_too_short":
            return Message("value.short", "it must have {least} characters or more", least=context["min_length"])
        case "string_too_long":
            return Message("value.long", "it may have no more than {most} characters", most=context["max_length"])
        case "too_short":
            return Message("value.too-few", "it must have {least} entries or more", least=context["min_length"])
        case "too_long":
            return Message("value.too-many", "it may have no more than {most} entries", most=context["max_length"])
        case "decimal_max_places":
            return Message("value.too-fine", "it may have no more than {most} decimals", most=context["decimal_places"])
    return None


def _not_offered(kind: str, context: Mapping[str, Any]) -> Message | None:
    match kind:
        case "literal_error" | "enum":
            # pydantic gives the choices only as one text: 'a', 'b' or 'c'.
            words = tuple(word.strip("'") for word in context["expected"].replace(" or ", ", ").split(", "))
            return Message("value.not-offered", "it must be one of {words}", words=words)
        case "string_pattern_mismatch":
            return Message("value.wrong-form", "it is not written in the form that is asked for; check it")
    return None
