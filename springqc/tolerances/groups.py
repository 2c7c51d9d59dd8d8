"""The edges between a characteristic's groups, checked against its limits. All figures are in the drawing's unit."""

from decimal import Decimal
from typing import NamedTuple

from springqc.base.messages import Message
from springqc.base.rounding import rounded
from springqc.part.groups import OPEN_END
from springqc.tolerances.drawn import CharacteristicError


class Span(NamedTuple):
    """The rounded limits within which springs are accepted, and the guard band that was taken off each."""

    low: Decimal | None
    high: Decimal | None
    decimals: int
    guard: Decimal


def inner_edges(groups: int | dict[str, Decimal] | None, span: Span) -> list[float]:
    """Give the upper bound of each group but the last.

    >>> inner_edges(2, Span(Decimal(279), Decimal(295), 1, Decimal(0)))
    [287.0]
    """
    if groups is None:
        return []
    if isinstance(groups, int):
        return _equal_edges(groups, span)
    *inner, last = groups.items()
    _check_the_end(*last, span)
    for name, bound in inner:
        _check_inner(name, bound, span)
    return [float(bound) for _, bound in inner]


def _equal_edges(groups: int, span: Span) -> list[float]:
    if span.low is None or span.high is None:
        raise CharacteristicError(
            Message("limit.groups-one-sided", "groups needs both limits; give tolerance, or min and max")
        )
    return [float(rounded(span.low + (span.high - span.low) * i / groups, span.decimals)) for i in range(1, groups)]


def _check_the_end(name: str, bound: Decimal, span: Span) -> None:
    """Check that the last group ends at the upper limit. A guard band does not move the drawing's groups."""
    if span.high is None:
        if bound != OPEN_END:
            raise CharacteristicError(
                Message(
                    "groups.gap-without-limit",
                    "its groups leave a gap above {bound}, where {name} ends, since it has no upper limit; give it "
                    "one, or end {name} at inf",
                    name=name,
                    bound=str(bound),
                )
            )
        return
    upper = span.high + span.guard
    end = bound if bound == OPEN_END else rounded(bound, span.decimals)
    if end < upper:
        raise CharacteristicError(
            Message(
                "groups.gap",
                "its groups leave a gap between {bound}, where {name} ends, and the upper limit {upper}; end the "
                "last group at {upper}",
                name=name,
                bound=str(bound),
                upper=str(upper),
            )
        )
    if end > upper:
        raise CharacteristicError(
            Message(
                "groups.beyond-the-limit",
                "its last group, {name}, ends at {bound}, beyond the upper limit {upper}; end it at {upper}",
                name=name,
                bound=str(bound),
                upper=str(upper),
            )
        )


def _check_inner(name: str, bound: Decimal, span: Span) -> None:
    if span.low is not None and bound < span.low - span.guard:
        raise CharacteristicError(
            Message(
                "groups.below-the-limit",
                "its group {name} ends at {bound}, below the lower limit {lower}; give each group its upper bound, "
                "in the unit of the limits",
                name=name,
                bound=str(bound),
                lower=str(span.low - span.guard),
            )
        )
    if rounded(bound, span.decimals) != bound:
        raise CharacteristicError(
            Message(
                "groups.too-fine",
                "its group {name} ends at {bound}, but its readings are rounded to {decimals} decimals; round the "
                "bound, or give more decimals",
                name=name,
                bound=str(bound),
                decimals=span.decimals,
            )
        )
