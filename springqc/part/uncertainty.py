"""A characteristic's `uncertainty`: a figure in its own unit, or a percentage of its limit."""

import re
from collections.abc import Iterable
from decimal import ROUND_CEILING, Decimal
from typing import Annotated

from pydantic import Field, GetPydanticSchema, PlainSerializer, ValidatorFunctionWrapHandler, WrapValidator

from springqc.base.config import Typed
from springqc.base.messages import Message
from springqc.base.rounding import decimals_for

#: A percentage is worked out to this many significant figures, which is more than any uncertainty is known to.
_FIGURES = 3


def is_percentage(value: object) -> bool:
    return isinstance(value, str) and value.strip().endswith("%")


def _figure_or_percentage(value: object, as_figure: ValidatorFunctionWrapHandler) -> Decimal | str:
    if not is_percentage(value):
        figure: Decimal = as_figure(value)
        return figure
    text = "".join(str(value).split()).removeprefix("±").replace(",", ".")
    if not re.fullmatch(r"[0-9]{1,2}(\.[0-9]{1,6})?%", text) or not Decimal(text[:-1]):
        raise ValueError(
            Message("characteristic.bad-percentage", 'must be a percentage above 0 and below 100, such as "1%"')
        )
    return text


#: A figure, or a text such as "1%".
Uncertainty = Annotated[
    Decimal | str,
    GetPydanticSchema(lambda _, schema_of: schema_of(Annotated[Typed, Field(gt=0)])),
    WrapValidator(_figure_or_percentage),
    PlainSerializer(lambda value: value),
]


def share_of(percentage: str, limits: Iterable[Decimal | None]) -> Decimal:
    """Work out a percentage of the larger limit, rounded up, so that it covers every reading between the limits.

    >>> share_of("1%", [Decimal(11342), Decimal(14851)])
    Decimal('149')
    """
    larger = max(abs(limit) for limit in limits if limit is not None)
    share = larger * Decimal(percentage[:-1]) / 100
    return share.quantize(Decimal(1).scaleb(-decimals_for(share, _FIGURES)), ROUND_CEILING)
