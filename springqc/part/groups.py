"""The `groups` of a characteristic: a number of equal bands, or a name for each band with its upper bound."""

from decimal import Decimal
from functools import cache
from itertools import pairwise
from string import ascii_uppercase
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidatorFunctionWrapHandler, WrapValidator

from springqc.base.config import Typed, Whole
from springqc.base.messages import Message

#: Equal bands are lettered, so there are no more groups than letters.
MOST_GROUPS = len(ascii_uppercase)
#: A name must fit on a label and across the rig's screen.
LONGEST_NAME = 30
#: The last bound of a characteristic that has no upper limit. In TOML it is `inf`.
OPEN_END = Decimal("Infinity")


@cache
def _adapter(kind: str) -> TypeAdapter[Any]:
    if kind == "count":
        return TypeAdapter(Annotated[Whole, Field(ge=2, le=MOST_GROUPS)])
    return TypeAdapter(Annotated[dict[str, Typed | None], Field(min_length=2, max_length=MOST_GROUPS)])


def _read(value: object, _: ValidatorFunctionWrapHandler) -> int | dict[str, Decimal]:
    """Check the one form that was written, so that a fault is not reported once for each form."""
    if not isinstance(value, dict):
        return int(_adapter("count").validate_python(value))
    finite = {name: None if str(bound).lower() in ("inf", "infinity") else bound for name, bound in value.items()}
    table = _adapter("table").validate_python(finite)
    _check_names(list(table))
    bounds = {name.strip(): OPEN_END if bound is None else bound for name, bound in table.items()}
    _check_order(bounds)
    return bounds


def _check_names(names: list[str]) -> None:
    seen = set()
    for name in map(str.strip, names):
        if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
            raise ValueError(
                Message("groups.bad-name", "a group's name must have 1 to {most} characters", most=LONGEST_NAME)
            )
        if name.casefold() in seen:
            raise ValueError(Message("groups.name-twice", "two groups are named {name}; rename one", name=name))
        seen.add(name.casefold())


def _check_order(bounds: dict[str, Decimal]) -> None:
    for (before, start), (name, end) in pairwise(bounds.items()):
        if end <= start:
            raise ValueError(
                Message(
                    "groups.overlap",
                    "{name} ends at {end} and so overlaps {before}, which ends at {start}; give each group its own "
                    "upper bound, from the lowest to the highest",
                    name=name,
                    end=str(end),
                    before=before,
                    start=str(start),
                )
            )


Groups = Annotated[int | dict[str, Decimal], WrapValidator(_read)]
