"""Rounding as IS 2 has it: once, half to even, on the decimal value."""

from decimal import ROUND_HALF_EVEN, Context, Decimal

from springqc.base.messages import Figure

#: Digits of a computed float that are its value; beyond them is the noise of binary arithmetic.
SIGNIFICANT = 12
_EXACT = Context(prec=400, rounding=ROUND_HALF_EVEN)


def exact(value: float | Decimal) -> Decimal:
    """The decimal number that a computed float stands for.

    >>> exact(10.1 + 0.2)
    Decimal('10.3')
    """
    return value if isinstance(value, Decimal) else Decimal(f"{value:.{SIGNIFICANT}g}")


def clean(value: float) -> float:
    """Without the binary noise that would put a sum on the wrong side of a table's edge."""
    return float(exact(value))


def rounded(value: float | Decimal, decimals: int) -> Decimal:
    """
    >>> str(rounded(2.675, 2)), str(rounded(2.665, 2))
    ('2.68', '2.66')
    """
    number = value if isinstance(value, Decimal) else Decimal(str(value))
    return _EXACT.plus(number.quantize(Decimal(1).scaleb(-decimals), context=_EXACT))


def fixed(value: float | None, decimals: int) -> Figure:
    """A number as it is judged and printed; a dash for none."""
    return Figure("–" if value is None else f"{rounded(value, decimals):f}")


def figure(value: float | Decimal, digits: int = 6) -> Figure:
    """A number for a formula or a note, with no exponent and no trailing zeros.

    >>> figure(218.08234), figure(1348003.1), figure(25.0)
    ('218.082', '1348003', '25')
    """
    number = exact(value)
    return Figure(f"{rounded(number, max(0, digits - 1 - number.adjusted())).normalize(_EXACT):f}")


def with_unit(number: str, unit: str) -> Figure:
    """Put a unit, if there is one, after a number that `fixed` or `figure` gave."""
    return Figure(f"{number} {unit}".rstrip())


def decimals_for(value: Decimal, digits: int) -> int:
    """How many decimals show `value` to `digits` significant figures.

    >>> decimals_for(Decimal("17.719"), 3), decimals_for(Decimal("1758.29"), 3)
    (1, 0)
    """
    return max(0, digits - 1 - (value.adjusted() if value else 0))


def decimals_typed(value: Decimal) -> int:
    return max(0, -int(value.as_tuple().exponent))
