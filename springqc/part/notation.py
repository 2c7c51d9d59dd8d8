"""Limits as drawings print them, such as "290 +3/-2" or "max 1°". Text that could mean two things is an error."""

import re
import unicodedata
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from springqc.base.errors import all_of
from springqc.base.messages import Message
from springqc.base.rounding import decimals_typed
from springqc.base.units import DEGREE, is_degrees, parse_unit

_NUMBER = r"\d+(?:[.,]\d+)*|[.,]\d+"
#: Inch drawings divide by halves.
_FRACTION = r"(?:(\d{1,3})[ -])?(\d\d?)[/⁄](2|4|8|16|32|64)(?![\d.,])"
_TOKENS = {
    "n": _NUMBER,
    "p": r"±|\+ ?/? ?-",
    "+": r"\+",
    "-": "-",
    "t": r"~|÷|\.\.\.?|(?:to|bis)(?![a-z])",
    "/": "/",
    "X": r"max(?:imum)?(?![a-z])\.?",
    "I": r"min(?:imum)?(?![a-z])\.?",
    "<": "≤|≦|<=",
    ">": "≥|≧|>=",
    "%": "%",
    " ": r"[\s(),;:=Øø⌀∅φϕ⊥∥]|(?:dia|typ)(?![a-z])\.?",
    "u": r'°|"|′′|[^\W\d_]+(?:/[^\W\d_]+)?(?:(?<=HV)\d{1,2}(?= |$))?\.?',
}
_SCANNER = "(?i)" + "|".join(f"({pattern})" for pattern in _TOKENS.values())
_FORMS = Message("notation.forms", 'write them as in "290 +3/-2", "62 ±10%", "415-460" or "max 1.5"')
#: Minutes of arc are kept to this many decimals of a degree.
_MINUTES = Decimal("0.0001")
_LARGEST = 10**9


@dataclass(frozen=True)
class Figure:
    value: Decimal
    percent: bool = False

    def __neg__(self) -> "Figure":
        return replace(self, value=-self.value)

    def of(self, nominal: Decimal) -> Decimal:
        return abs(nominal) * self.value / 100 if self.percent else self.value


@dataclass(frozen=True)
class Notation:
    """Either deviations, about `nominal` or the spring's own, or the limits themselves."""

    nominal: Decimal | None = None
    deviations: tuple[Figure, Figure] | None = None
    lower: Decimal | None = None
    upper: Decimal | None = None
    unit: str = ""

    @property
    def in_percent(self) -> bool:
        """Whether no figure of it needs a unit."""
        return self.nominal is None and bool(self.deviations) and all(x.percent for x in self.deviations or ())

    @property
    def decimals(self) -> int:
        """The most that were typed."""
        amounts = [figure.value for figure in self.deviations or () if not figure.percent]
        typed = (x for x in (self.nominal, self.lower, self.upper, *amounts) if x is not None)
        return max(map(decimals_typed, typed), default=0)


def unit_symbol(text: str) -> str:
    """Our spelling of a unit that we know, and any other as it is."""
    return DEGREE if is_degrees(text) else unit.symbol if (unit := parse_unit(text)) else text


def number(text: str, marks: frozenset[str] = frozenset()) -> Decimal:
    """`marks` are the decimal marks that the figures beside it are known to use.

    >>> [str(number(x)) for x in ("1,5", ".015", "0,150", "1,150.5", "1.150")]
    ['1.5', '0.015', '0.150', '1150.5', '1.150']
    """
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text) and marks != {text[-4]} and (marks or "," in text):
        digits = re.sub(r"\D", "", text)
        raise ValueError(
            Message(
                "notation.thousands",
                '"{text}" could be {whole} or {decimal}; write it with no thousands mark',
                text=text,
                whole=digits,
                decimal=text.replace(",", "."),
            )
        )
    if re.fullmatch(r"\d{1,3}(?:,\d\d\d?)*,\d{3}\.\d+|\d{1,3}(?:,\d\d\d?)+,\d{3}", text):
        text = text.replace(",", "")
    if not re.fullmatch(r"\d*[.,]?\d{1,9}", text) or Decimal(text := text.replace(",", ".")) > _LARGEST:
        raise ValueError(
            Message("notation.no-number", '"{text}" is not a number that a drawing can have; check it', text=text)
        )
    return Decimal(text)


def decimal_marks(numbers: list[str]) -> frozenset[str]:
    """Three digits after a mark show nothing, unless no thousands can stand before it."""
    found = (re.fullmatch(r"0?([.,])\d+|\d+([.,])(?:\d\d?|\d{4,})|\d{4,}([.,])\d+", text) for text in numbers)
    return frozenset(mark for match in found if match for mark in match.groups() if mark)


def tidied(text: str) -> str:
    """With plain signs, and with decimals in place of fractions and of minutes of arc."""

    def degrees(found: re.Match[str]) -> str:
        return f"{(int(found[1] or 0) + Decimal(found[2]) / 60).quantize(_MINUTES).normalize():f}°"

    def fraction(found: re.Match[str]) -> str:
        proper = int(found[2]) % 2 and int(found[2]) < int(found[3])
        return str(int(found[1] or 0) + Decimal(found[2]) / int(found[3])) if proper else found[0]

    text = re.sub(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞])", " ", text.replace("º", "°").replace("”", '"'))
    text = re.sub("[−–—]", "-", unicodedata.normalize("NFKC", text))
    text = re.sub(r"(?:(\d{1,2})° ?)?(?<![\d.,])([0-5]?\d)['′](?!['′])", degrees, text)
    text = re.sub(rf"(?<![\d.,]){_FRACTION}", fraction, text)
    return re.sub(r"(?<![\d.,])\d{1,3}(?: \d{3})+(?!\d)", lambda found: found[0].replace(" ", ""), text)


def _scanned(text: str) -> tuple[str, list[Figure], str]:
    """A letter for each token, the figures, and the unit."""
    tokens = [(list(_TOKENS)[(found.lastindex or 1) - 1], found[0]) for found in re.finditer(_SCANNER, text)]
    if "".join(word for _, word in tokens) != text:
        if re.search("[<>](?!=)", text):
            raise ValueError(
                Message("notation.strict", "a reading on a limit conforms, so write max or min, or ≤ or ≥")
            )
        raise ValueError(_FORMS)
    marks = decimal_marks([word for kind, word in tokens if kind == "n"])
    shape, figures, units = "", list[Figure](), set[str]()
    for kind, word in tokens:
        if kind == "u":
            units.add(unit_symbol(word))
        elif kind == "%" and shape.endswith("n") and not figures[-1].percent:
            figures[-1] = replace(figures[-1], percent=True)
        elif kind != " ":
            shape += kind
            figures += [Figure(number(word, marks))] if kind == "n" else []
    if len(units) > 1:
        raise ValueError(
            Message(
                "notation.two-units",
                "{units} cannot go together; give all figures in one unit",
                units=all_of(sorted(units)),
            )
        )
    return shape, figures, "".join(units)


def _signed(shape: str, figures: list[Figure]) -> list[Figure]:
    return [-x if sign == "-" else x for sign, x in zip(re.findall(r"([-+]?)n", shape), figures, strict=True)]


def _deviations(shape: str, figures: list[Figure]) -> Notation | None:
    if re.fullmatch("n?pn", shape):
        *nominal, size = figures
        return _about(nominal, [-size, size])
    if not (found := re.fullmatch(r"(n?)(?:([-+])n/?([-+]?)n|n/?[-+]n)", shape)):
        return None
    nominal, (first, second) = figures[: len(found[1])], _signed(shape, figures)[-2:]
    unsigned = first if not found[2] else None if found[3] else second
    if unsigned and unsigned.value:
        return None
    # "0-5" runs from 0 to 5, but "0/-5" is two deviations.
    if shape == "n-n":
        return None
    if first.percent and not second.percent and second.value:
        raise ValueError(
            Message(
                "notation.half-percent",
                "the second deviation could be in per cent or not; give both in per cent, or neither",
            )
        )
    # In "+10/-5%" the sign stands for both, as a unit would.
    first = replace(first, percent=first.percent or second.percent)
    return _about(nominal, sorted((first, second), key=lambda figure: figure.value))


def _about(nominal: list[Figure], deviations: list[Figure]) -> Notation:
    if deviations[0].value == deviations[1].value:
        raise ValueError(Message("notation.no-tolerance", "the deviations leave no tolerance; check them"))
    return Notation(_amount(nominal[0]) if nominal else None, (deviations[0], deviations[1]))


def _amount(figure: Figure) -> Decimal:
    if figure.percent:
        raise ValueError(Message("notation.percent-limit", 'only a deviation can be in per cent, as in "62 ±10%"'))
    return figure.value


def _range(shape: str, figures: list[Figure]) -> Notation | None:
    if not re.fullmatch(r"n[-/]n|[-+]?nt[-+]?n", shape):
        return None
    first, second = map(_amount, figures if shape == "n-n" else _signed(shape, figures))
    if shape == "n-n" and first > second:
        raise ValueError(
            Message(
                "notation.range-or-deviation",
                'it could be a range or a deviation; write "{first} +0/-{second}" or "{second} to {first}"',
                first=str(first),
                second=str(second),
            )
        )
    return _between(*sorted((first, second)))


def _bounds(shape: str, figures: list[Figure]) -> Notation | None:
    """The word stands before each figure, or after each."""
    if not re.fullmatch(r"[XI<>]-?n(?:/?[XI<>]-?n)?|-?n[XI](?:/?-?n[XI])?", shape):
        return None
    words = re.findall("[XI]", shape.replace("<", "X").replace(">", "I"))
    ends = dict(zip(words, map(_amount, _signed(shape, figures)), strict=True))
    return _between(ends.get("I"), ends.get("X")) if len(ends) == len(words) else None


def _between(lower: Decimal | None, upper: Decimal | None) -> Notation:
    if lower is not None and upper is not None and lower >= upper:
        raise ValueError(
            Message("notation.reversed", "{lower} is not below {upper}; check both", lower=str(lower), upper=str(upper))
        )
    return Notation(lower=lower, upper=upper)


@lru_cache(maxsize=256)
def parse_limits(text: str) -> Notation:
    """Raises ValueError, which says what is wrong.

    >>> found = parse_limits("Ø25 +0,2 +0,1 mm")
    >>> found.nominal, [str(x.value) for x in found.deviations], found.unit
    (Decimal('25'), ['0.1', '0.2'], 'mm')
    """
    try:
        shape, figures, unit = _scanned(tidied(text))
        for form in (_deviations, _range, _bounds):
            if found := form(shape, figures):
                return replace(found, unit=unit)
        if re.fullmatch(r"n?[-+]n", shape):
            raise ValueError(
                Message(
                    "notation.one-deviation", 'one deviation alone leaves the other side open; give both, as in "+3/-0"'
                )
            )
        if shape == "n":
            raise ValueError(Message("notation.figure-alone", "a figure alone is no limit; {forms}", forms=_FORMS))
        raise ValueError(_FORMS)
    except ValueError as error:
        fault = Message("notation.unusable", '"{text}" cannot be used: {why}', text=text, why=error.args[0])
        raise ValueError(fault) from None
