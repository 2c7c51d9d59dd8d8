"""Whether a conditional format applies to a cell. Only the usual conditions are worked out; the rest are unknown."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from springqc.measurements.formats.grid import At
from springqc.measurements.formats.number_formats import COMPARISONS
from springqc.measurements.formats.references import Area, cell_of, reference_to

#: What a cell holds; None if it is empty.
Lookup = Callable[[At], object]

_REFERENCE = re.compile(r"(\$?)[A-Z]{1,3}(\$?)\d+")
_TOKEN = re.compile(r'"(?:[^"]|"")*"|[A-Za-z]+\(|[$A-Za-z][$\w]*|\d*\.?\d+(?:[eE][-+]?\d+)?|<>|[<>]=?|\S')
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
#: The operators, from those that bind least.
_LEVELS = (tuple(COMPARISONS), ("+", "-"), ("*", "/"))
_TRUTHS = {"TRUE": True, "FALSE": False}
#: Stands for the error that a search gives when it finds nothing.
_NOT_FOUND = ValueError()


def _search(wanted: str, text: str | None) -> object:
    if re.search("[*?~]", wanted):
        raise ValueError("wildcards")
    return float((text or "").casefold().find(wanted.casefold()) + 1) or _NOT_FOUND


def _truth(value: object) -> bool:
    if isinstance(value, str):
        raise TypeError("text is neither true nor false")
    return value is not _NOT_FOUND and bool(value)


_FUNCTIONS: dict[str, Callable[..., object]] = {
    "(": lambda value: value,
    "AND(": lambda *values: all(map(_truth, values)),
    "OR(": lambda *values: any(map(_truth, values)),
    "NOT(": lambda value: not _truth(value),
    "TRUE(": lambda: True,
    "FALSE(": lambda: False,
    "ABS(": lambda value: abs(value or 0.0),
    "LEN(": lambda text: float(len(text or "")),
    "TRIM(": lambda text: (text or "").strip(),
    "UPPER(": lambda text: (text or "").upper(),
    "LOWER(": lambda text: (text or "").lower(),
    "SEARCH(": _search,
    "ISBLANK(": lambda value: value is None,
    "ISNUMBER(": lambda value: isinstance(value, float),
    "ISTEXT(": lambda value: isinstance(value, str),
    "ISERROR(": lambda value: value is _NOT_FOUND or str(value).startswith("#"),
}


def comparison(at: At, sign: str, operands: Sequence[str]) -> str:
    """Write a rule on a cell's own value as a formula. `sign` may also be "between" or "outside".

    >>> comparison((1, 1), "outside", ["1", "$H$1"])
    'OR(B2<(1),B2>($H$1))'
    """
    cell = reference_to(at)
    one, other = [*operands, "", ""][:2]
    if sign == "between":
        return f"AND({cell}>=({one}),{cell}<=({other}))"
    if sign == "outside":
        return f"OR({cell}<({one}),{cell}>({other}))"
    return f"{cell}{sign}({one})"


@dataclass
class Rule:
    """A conditional format that strikes its cells through, or hides what they hold."""

    areas: list[Area]
    #: As it is written for the cell `origin`; empty where the condition is no formula.
    formula: str
    origin: At
    effect: Literal["struck", "unseen"] = "struck"

    @cached_property
    def _tokens(self) -> list[str]:
        return [token if token.startswith('"') else token.upper() for token in _TOKEN.findall(self.formula)]

    def applies(self, at: At, lookup: Lookup) -> bool | None:
        """Work the condition out for one cell. None where that cannot be done.

        >>> [Rule([], x, (0, 0)).applies((4, 0), {(4, 3): "X"}.get) for x in ('$D1="x"', "D$1>0", "TODAY()>1")]
        [True, False, None]
        """
        working = _Working(self._tokens[::-1], (at[0] - self.origin[0], at[1] - self.origin[1]), lookup)
        try:
            value = working.expression()
            return None if working.left else _truth(value)
        except (LookupError, ValueError, TypeError, AttributeError, ArithmeticError, RecursionError):
            return None


@dataclass
class _Working:
    """A formula that is being worked out for one cell."""

    #: The tokens still to be read, the next one last.
    left: list[str]
    #: How far that cell is from the one for which the formula is written.
    shift: At
    lookup: Lookup

    def expression(self, level: int = 0) -> Any:
        if level == len(_LEVELS):
            return self._operand()
        value = self.expression(level + 1)
        while self.left and self.left[-1] in _LEVELS[level]:
            sign = self.left.pop()
            other = self.expression(level + 1)
            if sign in COMPARISONS:
                value = COMPARISONS[sign](_ranked(value, other), _ranked(other, value))
            else:
                value = _ARITHMETIC[sign](float(value or 0), float(other or 0))
        return value

    def _operand(self) -> Any:
        token = self.left.pop()
        if token.endswith("("):
            return _FUNCTIONS[token](*self._arguments())
        if token == "-":
            return -self._operand()
        if token.startswith('"'):
            return token[1:-1].replace('""', '"')
        if reference := _REFERENCE.fullmatch(token):
            row, column = cell_of(token)
            row += 0 if reference[2] else self.shift[0]
            column += 0 if reference[1] else self.shift[1]
            value = self.lookup((row, column))
            return value == "True" if value in ("True", "False") else value
        return _TRUTHS[token] if token.isalpha() else float(token)

    def _arguments(self) -> list[object]:
        arguments: list[object] = []
        while self.left[-1] != ")":
            if arguments and self.left.pop() not in (",", ";"):
                raise ValueError("an unknown operator")
            arguments.append(self.expression())
        self.left.pop()
        return arguments


def _ranked(value: object, other: object) -> tuple[int, object]:
    """Order values as a spreadsheet does: numbers, text in any case, then truths. An empty cell is 0 or no text."""
    if value is None:
        value = 0.0 if other is None else type(other)()
    if isinstance(value, bool):
        return 2, value
    return (1, value.casefold()) if isinstance(value, str) else (0, value)
