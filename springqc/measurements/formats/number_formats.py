"""What a cell's number format makes of its number (ECMA-376, 18.8.31), where that changes its meaning.

The rounding is not followed, since the stored number is the better reading.
"""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from springqc.base.rounding import figure
from springqc.base.units import DEGREE, is_degrees, parse_unit

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}

_TOKEN = re.compile(r'(?i)"[^"]*"?|[\\_*].|\[[^\]]*\]|general|standard|G/\w+|e[-+]|.', re.DOTALL)
_DIGITS = re.compile(r"(?i)[0#?@]|general|standard|G/\w+")
_CONDITION = re.compile(r"\[(<>|[<>]=?|=) *([-+]?\d*\.?\d+)\]")
_BOUND = re.compile("[<>]=?|[≤≥]")
_OTHER_SIGNS = str.maketrans({"＜": "<", "＞": ">", "≦": "≤", "≧": "≥", "％": "%", "”": '"', "“": '"'})
#: What stands before a number and only names it: a symbol such as Ø, or a name with an equals sign.
_NAME = re.compile(r"(?i)\W*(?:\w|dia\.?|.*=)?\W*")
#: The letters that stand for the thousands which a trailing comma takes off.
_MULTIPLES = {1000: ("k", "K"), 1000**2: ("M",)}
_DISPLAYED = re.compile(r"(\D*?)([-−]?)([.,]?\d(?:[\d.,'’ \xa0\u202f]*\d)?)([eE][-+]?\d+)?(\D*)")


class Shown(NamedTuple):
    """A cell as the sheet shows it."""

    value: float | str
    #: Whether the sheet shows nothing in its place, or only a dash.
    unseen: bool = False
    #: Words beside the number that are no unit known here, and so are not part of `value`.
    words: str = ""


class Condition(NamedTuple):
    sign: str
    number: float

    def holds(self, value: float) -> bool:
        return COMPARISONS[self.sign](value, self.number)


class _Meaning(NamedTuple):
    bound: str
    unit: str
    words: str


@dataclass(frozen=True)
class Section:
    """The part of a format that holds for some numbers."""

    before: str = ""
    after: str = ""
    has_digits: bool = True
    percent: bool = False
    #: What the number is divided by.
    divisor: float = 1
    condition: Condition | None = None

    @cached_property
    def meaning(self) -> _Meaning:
        before = self.before.translate(_OTHER_SIGNS)
        bound = found[0] if (found := _BOUND.search(before)) else ""
        before = _BOUND.sub("", before)
        after = self.after.translate(_OTHER_SIGNS).strip()
        if unit := "%" if self.percent else _unit(after):
            after = ""
        # One letter that touches the number begins an id, as in T101.
        elif len(before) > 1 and (unit := _unit(before.strip())):
            before = ""
        words = f"{'' if _NAME.fullmatch(before) else before} {after}".strip()
        return _Meaning(bound, unit, words if re.search(r"[^\W\d]|[<>≤≥]", words) else "")

    def shown(self, value: float) -> Shown:
        if not self.has_digits:
            text = (self.before + self.after).strip()
            return Shown(text) if re.search(r"\w", text) else Shown(value, unseen=True)
        bound, unit, words = self.meaning
        if words in _MULTIPLES.get(int(self.divisor), ()):
            words = ""
        elif self.divisor != 1:
            value = float(figure(value / self.divisor, 15))
        if not bound and not unit:
            return Shown(value, words=words)
        digits: str = figure(value * 100, 12) if self.percent else figure(value, 15)
        if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", digits):
            # With a fourth decimal, the point cannot be taken for one that groups thousands.
            digits += "0"
        return Shown(f"{bound}{digits} {unit}".strip(), words=words)


def _unit(text: str) -> str:
    if text == "''":
        return '"'
    if is_degrees(text):
        return DEGREE
    return text.strip("()[] ") if text == "%" or parse_unit(text) else ""


@dataclass(frozen=True)
class NumberFormat:
    #: The first whose condition holds is used. With none, the number is shown as it is.
    sections: tuple[Section, ...] = ()
    date: bool = False
    hides_text: bool = False
    #: How many digits a format such as 00000 shows.
    least_digits: int = 0

    @cached_property
    def is_plain(self) -> bool:
        """Whether every number means what it is stored as."""
        return all(x.has_digits and x.divisor == 1 and not any(x.meaning) for x in self.sections)

    def shown(self, value: float) -> Shown:
        for section in () if self.is_plain else self.sections:
            if section.condition is None or section.condition.holds(value):
                return section.shown(value)
        return Shown(value)


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    """Read a format's code, as Excel writes it.

    >>> [number_format(code).shown(1250).value for code in ("0.0%", '0.0, "kN"', '">"0[$in]', "#,##0.0")]
    ['125000 %', '1.25 kN', '>1250 in', 1250]
    >>> number_format(";;;").shown(1250).unseen, number_format("dd/mm/yy").date
    (True, True)
    """
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code or "General"):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    bare = "".join(token for token in parts[0] if len(token) == 1 or re.fullmatch(r"(?i)\[[hms]+\]", token))
    if re.search("(?i)[dmyhs]", bare) and not re.search("[#?]|^[0., ]*0", bare):
        return NumberFormat(date=True)
    hides_text = len(parts) > 3 and not parts[3]
    if len(parts) > 1 and "@" in parts[-1]:
        parts.pop()
    # Without conditions of their own, the sections are for positive numbers, negative ones and the rest.
    usual: list[Condition | None] = [None]
    if len(parts) == 2:
        usual = [Condition(">=", 0), None]
    elif len(parts) > 2:
        usual = [Condition(">", 0), Condition("<", 0), None]
    least_digits = len(bare) if re.fullmatch("00+", bare) else 0
    return NumberFormat(tuple(map(_section, parts, usual)), hides_text=hides_text, least_digits=least_digits)


def _literal(token: str) -> str:
    """Give the text that a token of a format prints."""
    if token.startswith('"'):
        return token[1:].removesuffix('"')
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token.startswith("\\"):
        return token[1:]
    return token if len(token) == 1 and token not in "?.," else ""


def _section(tokens: list[str], usual: Condition | None) -> Section:
    conditions = (Condition(found[1], float(found[2])) for found in map(_CONDITION.fullmatch, tokens) if found)
    condition = next(conditions, usual)
    places = [i for i, token in enumerate(tokens) if _DIGITS.fullmatch(token)]
    # The accounting formats show 0 as a dash, and keep room for decimals after it.
    if not places or ('"-"' in tokens and all(tokens[i] == "?" for i in places)):
        # Unquoted letters are the name of a format, and a lone colour or condition leaves the number as it is.
        named = any(token.isalpha() and token.isascii() for token in tokens)
        only_brackets = bool(tokens) and usual is None and all(token.startswith("[") for token in tokens)
        if named or only_brackets:
            return Section(condition=condition)
        return Section("".join(map(_literal, tokens)), has_digits=False, condition=condition)
    # Commas that no digit follows divide by 1000 each, also before the decimal point.
    number = "".join(token if len(token) == 1 else "x" for token in tokens[places[0] :])
    thousands = sum(map(len, re.findall(r"(?<=[0#?.]),+(?![,0#?])", number)))
    return Section(
        before="".join(map(_literal, tokens[: places[0]])),
        after="".join(
            "." if token == "." and i else _literal(token) for i, token in enumerate(tokens[places[-1] + 1 :])
        ),
        percent="%" in tokens,
        divisor=1000**thousands,
        condition=condition,
    )


def as_displayed(value: float, text: str) -> Shown | None:
    """Tell the format from the text that it made of `value`. None if the text is not that number, as a date is not.

    >>> [as_displayed(*x).value for x in ((8.04, "8,0"), (0.0314, "3%"), (13140, "13.1 kN"), (0.41, '>.4"'))]
    [8.04, '3.14 %', '13.14 kN', '>0.41 "']
    """
    if not re.search(r"\w", text):
        # A column that is too narrow shows ###.
        return Shown(value, unseen="#" not in text)
    if not (found := _DISPLAYED.fullmatch(text)):
        return None
    before, _, digits, exponent, after = found.groups("")
    percent = "%" in after and _rounds_to(value * 100, digits, exponent)
    divisors = [1] if percent else [x for x in (1, *_MULTIPLES) if _rounds_to(value / x, digits, exponent)]
    # 13.100 kN may be 13100 with its thousands grouped, or taken off.
    if not divisors or (len(divisors) > 1 and parse_unit(after) and digits.strip("0.,")):
        return None
    return Section(before, after, percent=percent, divisor=divisors[0]).shown(value)


def _rounds_to(value: float, digits: str, exponent: str) -> bool:
    """Say whether `digits` are the value rounded, with either decimal mark."""
    for mark in ".,":
        whole, _, decimals = re.sub(rf"[^\d{mark}]", "", digits).partition(mark)
        if mark not in decimals and (mark in digits or not re.search(r"[.,](?!\d{3}\b)\d+$", digits)):
            last_digit = float(f"1{exponent}") / 10 ** len(decimals)
            if abs(abs(value) - float(f"{whole}.{decimals}{exponent}")) <= 0.5001 * last_digit:
                return True
    return False
